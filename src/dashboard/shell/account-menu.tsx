import { BookOpen, LogOut, Rocket, UserRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRights, useUser } from '../access/rights.js';
import { useScopedNavigate } from '../navigation/scope.js';
import { guide } from '../texts/guide.js';
import { roleName, settings } from '../texts/settings.js';
import { shell } from '../texts/shell.js';
import { Menu } from '../ui/menu.js';
import { initialsOf, SidebarButton } from './sidebar-button.js';

export function AccountMenu({ onSignOut }: { onSignOut: () => void }): ReactNode {
  const go = useScopedNavigate();
  const { name, email, role } = useUser();
  const { change } = useRights();
  const shown = name ?? email;

  return (
    <Menu
      trigger={(attributes) => (
        <SidebarButton
          avatar={initialsOf(shown)}
          first={shown}
          second={roleName(role)}
          aria-haspopup="menu"
          {...attributes}
        />
      )}
      entries={[
        { label: settings.account, icon: UserRound, run: () => go('/settings/account') },
        change && { label: guide.title, icon: Rocket, run: () => go('/start') },
        { label: shell.apiReference, icon: BookOpen, run: () => void open('/docs', '_blank', 'noopener') },
        { label: shell.signOut, icon: LogOut, run: onSignOut },
      ]}
    />
  );
}
