import { Link2, Pencil, Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useUser, type User } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { CompanyName } from '../companies/company-name.js';
import { formatBriefTime } from '../formats/times.js';
import { usePaging } from '../navigation/paging.js';
import { language } from '../preferences/language.js';
import { common } from '../texts/common.js';
import { roleName, users } from '../texts/settings.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { MoreMenu } from '../ui/menu.js';
import { PagedTable } from '../ui/paged-table.js';
import { NoMatches } from '../ui/states.js';
import { Time, useNow } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { UserDialog, UserLinkDialog } from './user-dialog.js';

export function UserSettings(): ReactNode {
  const { id: ownId } = useUser();
  const paging = usePaging();
  const list = useAnswer('listUsers', { query: paging.query }, { keepsLast: true });

  const invite = (
    <DialogButton variant="primary" icon={Plus} opens={<UserDialog />}>
      {users.invite}
    </DialogButton>
  );

  const person = ({ id, name, email, invited, invitationExpiresAt }: User): ReactNode => (
    <TwoLines second={name !== null && email}>
      {name ?? email} {id === ownId && <Badge>{users.you}</Badge>}
      {invited && <Invitation expiresAt={invitationExpiresAt} />}
    </TwoLines>
  );

  return (
    <Card title={users.title} description={users.help} actions={invite} flush>
      <PagedTable
        label={users.title}
        list={list}
        paging={paging}
        empty={<NoMatches />}
        columns={[
          { label: users.user, kind: 'title', cell: person },
          { label: users.role, kind: 'short', cell: ({ role }) => roleName(role) },
          { label: words.companies, cell: (user) => <CompanyAccess user={user} /> },
          { label: common.created, kind: 'short', cell: ({ createdAt }) => <Time at={createdAt} /> },
          { label: common.actions, kind: 'actions', cell: (user) => <UserMenu user={user} /> },
        ]}
      />
    </Card>
  );
}

function Invitation({ expiresAt }: { expiresAt: string | null }): ReactNode {
  const nowMs = useNow();

  return expiresAt === null ? (
    <Badge tone="warning">{users.invitationExpired}</Badge>
  ) : (
    <Badge tone="info">{users.invitedUntil(formatBriefTime(expiresAt, nowMs))}</Badge>
  );
}

export function CompanyAccess({ user: { companyIds } }: { user: User }): ReactNode {
  return companyIds && companyIds.length > 1 ? (
    users.companyCount(companyIds.length)
  ) : (
    <CompanyName id={companyIds?.[0] ?? null} />
  );
}

function UserMenu({ user }: { user: User }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const params = { id: user.id };

  const makeLink = useChange(() => valija.call('createUserLink', { params, query: { language } }), {
    onDone: (link) => dialogs.open(<UserLinkDialog email={user.email} link={link} />),
  });

  const removing = (
    <FormDialog
      title={users.removeTitle(user.email)}
      description={users.removeHelp}
      danger
      submitLabel={users.remove}
      submit={() => valija.call('deleteUser', { params })}
      success={users.removed}
    />
  );

  return (
    <MoreMenu
      of={user.email}
      entries={[
        { label: common.edit, icon: Pencil, opens: <UserDialog user={user} /> },
        { label: user.invited ? users.inviteAgain : users.resetLink, icon: Link2, run: makeLink.run },
        { label: users.remove, icon: Trash2, danger: true, opens: removing },
      ]}
    />
  );
}
