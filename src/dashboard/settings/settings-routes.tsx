import type { ReactNode } from 'react';
import type { RouteObject } from 'react-router';
import { RequireRight, useRights, type Rights } from '../access/rights.js';
import { OutgoingMail } from '../mail/outgoing-mail.js';
import { SignInSettings } from '../provider/sign-in-settings.js';
import { SIGN_IN_SETTINGS_PATH } from '../provider/trouble.js';
import { mailServers } from '../texts/mail-servers.js';
import { apiKeys, settings, users } from '../texts/settings.js';
import { provider } from '../texts/sign-in/provider.js';
import { words } from '../texts/words.js';
import { Page } from '../ui/page.js';
import { Tabs } from '../ui/tabs.js';
import { AccountSettings } from './account-settings.js';
import { ApiKeySettings } from './api-key-settings.js';
import { AuditLog } from './audit-log.js';
import { GeneralSettings } from './general-settings.js';
import { UserSettings } from './user-settings.js';

interface Part {
  path: string;
  label: string;
  needs?: keyof Rights;
  element: ReactNode;
}

const PARTS: Part[] = [
  { path: '/settings', label: settings.general, element: <GeneralSettings /> },
  { path: '/settings/users', label: users.title, needs: 'own', element: <UserSettings /> },
  { path: SIGN_IN_SETTINGS_PATH, label: provider.tab, needs: 'own', element: <SignInSettings /> },
  { path: '/settings/mail-server', label: mailServers.title, needs: 'own', element: <OutgoingMail /> },
  { path: '/settings/api-keys', label: apiKeys.title, needs: 'manageTenant', element: <ApiKeySettings /> },
  { path: '/settings/audit-log', label: words.auditLog, needs: 'manageTenant', element: <AuditLog /> },
  { path: '/settings/account', label: settings.account, element: <AccountSettings /> },
];

export const SETTINGS_ROUTES: RouteObject[] = PARTS.map((part) => {
  const view = <SettingsView shown={part} />;

  return { path: part.path, element: part.needs ? <RequireRight right={part.needs}>{view}</RequireRight> : view };
});

function SettingsView({ shown }: { shown: Part }): ReactNode {
  const rights = useRights();
  const tabs = PARTS.filter(({ needs }) => needs === undefined || rights[needs]).map((part) => ({
    to: part.path,
    label: part.label,
    isCurrent: part === shown,
  }));

  return (
    <Page title={words.settings}>
      <Tabs label={words.settings} tabs={tabs} />
      {shown.element}
    </Page>
  );
}
