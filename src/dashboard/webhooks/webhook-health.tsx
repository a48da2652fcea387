import { Ban, Check, History, Hourglass, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Schemas } from '../../client/index.js';
import { textFor } from '../texts/say.js';
import { webhooks } from '../texts/webhooks.js';
import { Badge, type Appearance } from '../ui/badge.js';

export type Webhook = Schemas['Webhook'];

type State = keyof typeof webhooks.states;
type Owed = Pick<Webhook, 'waitingCalls' | 'missedCalls'>;

const APPEARANCES: Record<State, Appearance> = {
  healthy: { tone: 'good', icon: Check },
  waiting: { tone: 'info', icon: Hourglass },
  behind: { tone: 'warning', icon: History },
  failing: { tone: 'danger', icon: TriangleAlert },
  disabled: { tone: 'neutral', icon: Ban },
};

/** A test, an edit or enabling ends the run of failures, so an endpoint is healthy only when it is owed nothing too. */
export function stateOf({ enabled, failingSince, missedCalls, waitingCalls }: Webhook): State {
  if (!enabled) return 'disabled';
  if (failingSince !== null) return 'failing';
  if (missedCalls > 0) return 'behind';

  return waitingCalls > 0 ? 'waiting' : 'healthy';
}

export function WebhookHealth({ webhook }: { webhook: Webhook }): ReactNode {
  const state = stateOf(webhook);

  return <Badge {...APPEARANCES[state]}>{webhooks.states[state]}</Badge>;
}

/** Such as "2 calls waiting · 1 call missed". Empty if the endpoint is owed nothing. */
export function describeOwed({ waitingCalls, missedCalls }: Owed): string {
  return [waitingCalls > 0 && webhooks.waitingCalls(waitingCalls), missedCalls > 0 && webhooks.missedCalls(missedCalls)]
    .filter(Boolean)
    .join(' · ');
}

export function explainDisabling(reason: string): string {
  return textFor(webhooks.disabledReasons, reason) ?? webhooks.states.disabled;
}

/** Without the scheme, and without a password or a query, which often hold a secret. */
export function endpointName(url: string): string {
  const { host, pathname } = new URL(url);

  // A viewer gets "…" in place of the path.
  return pathname === '/' ? host : host + pathname.replace(encodeURIComponent('…'), '…');
}
