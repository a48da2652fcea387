import type { ReactNode } from 'react';
import { Navigate, type RouteObject } from 'react-router';
import { useUser } from '../access/rights.js';
import { formatCount } from '../formats/numbers.js';
import { useScope } from '../navigation/scope.js';
import { useOverview } from '../overview/use-overview.js';
import { mail as texts } from '../texts/mailboxes.js';
import { Page } from '../ui/page.js';
import { Tabs } from '../ui/tabs.js';
import { MailList } from './mail-list.js';
import { MailView } from './mail-view.js';
import { MailboxesCard } from './mailboxes-card.js';
import { MAIL_PATHS, type MailTab } from './mail-facts.js';

const TABS = Object.keys(MAIL_PATHS) as MailTab[];

export const MAIL_ROUTES: RouteObject[] = [
  ...TABS.map((tab) => ({ path: MAIL_PATHS[tab], element: <MailTabs shown={tab} /> })),
  { path: '/mail/:id', element: <MailView /> },
];

function MailTabs({ shown }: { shown: MailTab }): ReactNode {
  const companyId = useScope();
  const hasTray = useUser().companyIds === null;
  const counted = useOverview('steady').data?.mail;

  if (shown === 'tray' && !hasTray) return <Navigate to={MAIL_PATHS.waiting} replace />;

  const counts: Partial<Record<MailTab, number>> = {
    waiting: counted?.waiting,
    tray: counted?.tray,
    problem: counted?.problems,
  };

  const tabs = TABS.filter((tab) => hasTray || tab !== 'tray').map((tab) => ({
    to: MAIL_PATHS[tab],
    label: counts[tab] ? `${texts.tabs[tab]} (${formatCount(counts[tab])})` : texts.tabs[tab],
    isCurrent: tab === shown,
  }));

  return (
    <Page title={texts.title} description={texts.description}>
      <Tabs label={texts.title} tabs={tabs} />
      {shown === 'mailboxes' ? <MailboxesCard /> : <MailList key={shown} tab={shown} companyId={companyId} />}
    </Page>
  );
}
