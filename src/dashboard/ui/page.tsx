import { ChevronLeft } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { useLocation } from 'react-router';
import { Link } from '../navigation/link.js';

interface PageProps {
  title: string;
  description?: ReactNode;
  back?: { to: string; label: string };
  badges?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function useWindowTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Valija`;
  }, [title]);
}

export function Page({ title, description, back, badges, actions, children }: PageProps): ReactNode {
  useWindowTitle(title);

  return (
    <>
      <div className="page-header">
        <div className="page-heading">
          {back && <BackLink {...back} />}
          <div className="row">
            <h1>{title}</h1>
            {badges}
          </div>
          {description && <p className="muted">{description}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {children}
    </>
  );
}

/** If the user came from the list, leads back to it with the same filters and page. */
function BackLink({ to, label }: { to: string; label: string }): ReactNode {
  const { list = to } = (useLocation().state ?? {}) as { list?: string };

  return (
    <Link to={list.split('?')[0] === to.split('?')[0] ? list : to} className="back">
      <ChevronLeft />
      {label}
    </Link>
  );
}
