import type { ReactNode } from 'react';
import { common } from '../texts/common.js';

export function Disclosure({
  label,
  open,
  children,
}: {
  label: string;
  open?: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <details className="disclosure" open={open}>
      <summary>{label}</summary>
      <div className="stack">{children}</div>
    </details>
  );
}

/** Shows the gateway's own message, which is in English and meant for its operator. */
export function TechnicalDetail({ children }: { children: string }): ReactNode {
  return (
    <Disclosure label={common.technicalDetail}>
      <code lang="en" className="keeps-lines">
        {children}
      </code>
    </Disclosure>
  );
}
