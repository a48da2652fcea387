import type { ReactNode } from 'react';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { peers } from '../texts/peers.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Notice } from '../ui/notice.js';
import { RelativeTime } from '../ui/time.js';

interface DeliveryTroubleProps {
  tone: 'warning' | 'danger';
  /** The peer or the document. */
  about?: { test: boolean };
  error: { code: string; message: string };
  nextAttemptAt: string | null | undefined;
  actions?: ReactNode;
  children?: ReactNode;
}

/** Why nothing gets through, what to do about it, and when it is tried next. */
export function DeliveryTrouble({
  tone,
  about,
  error,
  nextAttemptAt,
  actions,
  children,
}: DeliveryTroubleProps): ReactNode {
  const { cause, remedy } = explainDeliveryError(error.code, about);

  return (
    <Notice tone={tone} title={cause} actions={actions}>
      <p>
        {remedy}{' '}
        {nextAttemptAt && (
          <>
            {peers.nextAttempt} <RelativeTime at={nextAttemptAt} upcoming />.
          </>
        )}
      </p>
      {children}
      <TechnicalDetail>{`${error.code}: ${error.message}`}</TechnicalDetail>
    </Notice>
  );
}
