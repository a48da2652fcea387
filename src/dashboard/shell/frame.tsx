import { Menu, X, type LucideIcon } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Outlet, useLocation } from 'react-router';
import { Link } from '../navigation/link.js';
import { useScope } from '../navigation/scope.js';
import { Preferences } from '../preferences/preferences.js';
import { shell } from '../texts/shell.js';
import { IconButton } from '../ui/button.js';
import { Brand } from './brand.js';

export interface Section {
  to: string;
  label: string;
  icon: LucideIcon;
  badge?: ReactNode;
}

interface FrameProps {
  sections: (Section | false)[];
  switcher?: ReactNode;
  account: ReactNode;
  notices?: ReactNode;
}

/** The sidebar around a view. On a phone it folds into a bar with the switcher and a menu. */
export function Frame({ sections, switcher, account, notices }: FrameProps): ReactNode {
  const { pathname, key } = useLocation();
  const companyId = useScope();
  const [openedAt, setOpenedAt] = useState<string>();
  const isOpen = openedAt === key;
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(pathname);

  // Move the focus to the new view, so that the keyboard and screen readers start at its top, as after a page load.
  useEffect(() => {
    if (shownPath.current !== pathname) main.current?.focus({ preventScroll: true });
    shownPath.current = pathname;
  }, [pathname]);

  return (
    <div className="shell">
      <header className="sidebar" data-open={isOpen}>
        <button type="button" className="button skip-link" onClick={() => main.current?.focus()}>
          {shell.skip}
        </button>
        <div className="sidebar-content">
          <div className="sidebar-top">
            <Brand />
            {switcher}
            <IconButton
              label={shell.menu}
              icon={isOpen ? X : Menu}
              aria-expanded={isOpen}
              onClick={() => setOpenedAt(isOpen ? undefined : key)}
            />
          </div>
          <div className="sidebar-body">
            <nav className="navigation" aria-label={shell.sections}>
              {sections.map((section) => section && <SectionLink key={section.to} {...section} />)}
            </nav>
            <Preferences />
            <div>{account}</div>
          </div>
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        {notices}
        {/* Nothing that a view holds, such as rows, ticks or typed text, may carry over to another company. */}
        <Outlet key={`${pathname} ${companyId ?? ''}`} />
      </main>
    </div>
  );
}

function SectionLink({ to, label, icon: Icon, badge }: Section): ReactNode {
  const { pathname } = useLocation();
  const isCurrent = pathname === to || pathname.startsWith(`${to}/`);

  return (
    <Link to={to} aria-current={isCurrent ? 'page' : undefined}>
      <Icon />
      {label}
      {badge}
    </Link>
  );
}
