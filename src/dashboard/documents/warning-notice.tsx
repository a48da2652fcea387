import type { ReactNode } from 'react';
import { invoices } from '../texts/invoices.js';
import type { WarningText } from '../texts/warnings.js';
import { ButtonLink } from '../ui/button.js';
import { Notice } from '../ui/notice.js';

interface WarningProps extends WarningText {
  /** The other document that the warning is about. */
  documentId?: string | null;
  actions?: ReactNode;
  isGrave?: boolean;
  children?: ReactNode;
}

export function WarningNotice({ cause, remedy, documentId, actions, isGrave, children }: WarningProps): ReactNode {
  const toEarlier = documentId && (
    <ButtonLink small to={`/documents/${documentId}`}>
      {invoices.viewEarlier}
    </ButtonLink>
  );

  return (
    <Notice
      tone={isGrave ? 'danger' : 'warning'}
      title={cause}
      actions={
        (toEarlier || actions) && (
          <>
            {toEarlier}
            {actions}
          </>
        )
      }
    >
      {remedy}
      {children}
    </Notice>
  );
}
