import type { ReactNode } from 'react';
import { invoices } from '../texts/invoices.js';

interface PartyProps {
  part: string;
  name: ReactNode;
  taxId: string | null | undefined;
  children?: ReactNode;
}

/** One column of `.parties`. */
export function Party({ part, name, taxId, children }: PartyProps): ReactNode {
  return (
    <p className="lines">
      <small>{part}</small>
      <strong>{name ?? invoices.notStated}</strong>
      <span className="muted">{taxId}</span>
      {children && <span>{children}</span>}
    </p>
  );
}
