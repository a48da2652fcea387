import { ChevronLeft } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { AboutCompany, useScopeFollowing, type Subject } from '../navigation/about-company.js';
import { Link } from '../navigation/link.js';
import { useWayBack, type Back } from '../navigation/origin.js';

interface PageProps {
  title: string;
  /** The company that the whole view is about. Its dialogs name it, and the switcher names no other. */
  companyId?: Subject;
  description?: ReactNode;
  back?: Back;
  badges?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function useWindowTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Valija`;
  }, [title]);
}

export function Page({ title, companyId, description, back, badges, actions, children }: PageProps): ReactNode {
  useWindowTitle(title);
  useScopeFollowing(companyId);

  return (
    <AboutCompany id={companyId}>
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
    </AboutCompany>
  );
}

/** If the user came from the list, leads back to it with the same filters and page. */
function BackLink(usual: Back): ReactNode {
  const { to, label } = useWayBack(usual);

  return (
    <Link to={to} className="back">
      <ChevronLeft />
      {label}
    </Link>
  );
}
