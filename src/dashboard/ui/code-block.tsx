import type { ReactNode } from 'react';

/** Focusable, so that it can be scrolled with the keyboard. */
export function CodeBlock({ label, children }: { label: string; children: string }): ReactNode {
  return (
    <pre className="code-block" role="group" aria-label={label} tabIndex={0}>
      {children}
    </pre>
  );
}
