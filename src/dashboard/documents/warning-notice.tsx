import type { ReactNode } from 'react';
import { invoices } from '../texts/invoices.js';
import type { WarningText } from '../texts/warnings.js';
import { ButtonLink } from '../ui/button.js';
import { Notice } from '../ui/notice.js';

interface WarningProps extends WarningText {
  /** The earlier document that the warning is about. */
  documentId?: string | null;
  children?: ReactNode;
}

export function WarningNotice({ cause, remedy, documentId, children }: WarningProps): ReactNode {
  const toEarlier = documentId && (
    <ButtonLink small to={`/documents/${documentId}`}>
      {invoices.viewEarlier}
    </ButtonLink>
  );

  return (
    <Notice tone="warning" title={cause} actions={toEarlier}>
      {remedy}
      {children}
    </Notice>
  );
}
