import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { isProvidersUser, useSignIn, useUser, type User } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { formatBriefTime } from '../formats/times.js';
import { usePaging } from '../navigation/paging.js';
import { access } from '../texts/access.js';
import { common } from '../texts/common.js';
import { textFor } from '../texts/say.js';
import { roleName, users } from '../texts/settings.js';
import { waysIn } from '../texts/sign-in/two-step.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { PagedTable } from '../ui/paged-table.js';
import { NoMatches } from '../ui/states.js';
import { Time, useNow } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { CompanyAccess } from './grant.js';
import { UserDialog } from './user-dialog.js';
import { UserMenu } from './user-menu.js';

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
          { label: words.companies, cell: (user) => <CompanyAccess {...user} /> },
          { label: waysIn.title, cell: (user) => <WayIn user={user} /> },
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

function WayIn({ user }: { user: User }): ReactNode {
  const { provider } = useSignIn();
  const { signsInWith, accessEnded, twoStep } = user;
  if (signsInWith === null) return <span className="muted">{waysIn.nothing}</span>;

  const way = isProvidersUser(user) ? (provider?.name ?? waysIn.provider) : access.password;
  if (accessEnded === null) return <TwoLines second={twoStep && waysIn.withTwoStep}>{way}</TwoLines>;

  return (
    <TwoLines second={textFor(waysIn.ends, accessEnded)}>
      {way} <Badge tone="warning">{waysIn.ended}</Badge>
    </TwoLines>
  );
}
