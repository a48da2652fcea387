import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { Loaded } from '../ui/states.js';
import type { Webhook } from './webhook-health.js';

/** For the part of a dialog that states an endpoint's counts or secrets, which may change while it is open. */
export function CurrentWebhook({ id, children }: { id: string; children: (webhook: Webhook) => ReactNode }): ReactNode {
  return <Loaded from={useAnswer('getWebhook', { params: { id } }, { pace: 'brisk' })}>{children}</Loaded>;
}
