import type { ReactNode } from 'react';

interface CardProps {
  title?: string;
  description?: ReactNode;
  actions?: ReactNode;
  /** Removes the padding, for a table or a list that runs from edge to edge. */
  flush?: boolean;
  children: ReactNode;
}

export function Card({ title, description, actions, flush, children }: CardProps): ReactNode {
  return (
    <section className="card">
      {title !== undefined && (
        <div className="card-header">
          <div className="lines">
            <h2>{title}</h2>
            {description && <small>{description}</small>}
          </div>
          {actions && <div className="row">{actions}</div>}
        </div>
      )}
      <div className={flush ? undefined : 'card-body stack'}>{children}</div>
    </section>
  );
}
