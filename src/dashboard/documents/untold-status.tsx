import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { DeadlineLine, type Deadline } from '../payments/deadline.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { invoices, type Invoice } from '../texts/invoices.js';
import { ButtonLink } from '../ui/button.js';
import { Notice } from '../ui/notice.js';
import { RetryButton } from './document-controls.js';

interface Untold {
  id: string;
  status: keyof typeof invoices.untold;
}

/** The message that carries an invoice's status, as long as the invoice's sender does not have it. */
export function untoldStatusOf({ statusMessage }: Invoice): Untold | undefined {
  const { id = '', status } = statusMessage ?? {};

  return status === 'queued' || status === 'failed' ? { id, status } : undefined;
}

export function UntoldStatusNotice(props: Untold & { mayRetry: boolean; deadline: Deadline }): ReactNode {
  const { id, status, mayRetry, deadline } = props;
  const message = useAnswer('getDocument', { params: { id } }).data;

  const actions = (
    <>
      <ButtonLink small to={`/documents/${id}`}>
        {invoices.viewMessage}
      </ButtonLink>
      {mayRetry && <RetryButton small id={id} hasFailed={status === 'failed'} />}
    </>
  );

  return (
    <Notice tone={status === 'failed' ? 'danger' : 'warning'} title={invoices.untold[status]} actions={actions}>
      {message?.lastError && `${explainDeliveryError(message.lastError.code, message).cause}.`}
      <DeadlineLine of={deadline} isUntold />
    </Notice>
  );
}
