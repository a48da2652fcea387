import type { ReactNode } from 'react';
import { invoiceAddress } from '../documents/invoice-address.js';
import { leftOut as texts, type Balance } from '../texts/books/payments.js';
import { ButtonLink } from '../ui/button.js';
import { Notice } from '../ui/notice.js';

export function LeftOutNotice({ balance: { leftOut, countedId } }: { balance: Balance }): ReactNode {
  if (leftOut === null) return null;

  const [documentId, index] = countedId?.split('.') ?? [];
  const counted = documentId !== undefined && (
    <ButtonLink small to={invoiceAddress(documentId, Number(index))}>
      {texts.viewCounted}
    </ButtonLink>
  );

  return (
    <Notice tone="neutral" title={texts.title} actions={counted}>
      {texts.reasons[leftOut]}
    </Notice>
  );
}
