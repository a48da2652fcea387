import type { ReactNode } from 'react';
import { AboutCompany, type Subject } from '../navigation/about-company.js';
import { Mark, type Appearance } from './badge.js';

interface ItemProps extends Appearance {
  title: ReactNode;
  /** The company that the actions' dialogs name, if the view is about several. */
  companyId?: Subject;
  /** A checkbox that selects the line. */
  selector?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

/** A line of a `ul.items`: something to know, and what can be done about it. */
export function Item({ tone, icon, title, companyId, selector, actions, children }: ItemProps): ReactNode {
  return (
    <li>
      <div className="item-text">
        {selector}
        <Mark tone={tone} icon={icon} />
        <div className="lines">
          <strong>{title}</strong>
          {children}
        </div>
      </div>
      <AboutCompany id={companyId}>{actions && <div className="row">{actions}</div>}</AboutCompany>
    </li>
  );
}
