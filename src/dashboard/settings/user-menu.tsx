import { Link2, Pencil, ShieldOff, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { isProvidersUser, useUser, type User } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { language } from '../preferences/language.js';
import { common } from '../texts/common.js';
import { users } from '../texts/settings.js';
import { twoStep, waysIn } from '../texts/sign-in/two-step.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { MoreMenu } from '../ui/menu.js';
import { Notice } from '../ui/notice.js';
import { UserDialog, UserLinkDialog } from './user-dialog.js';

type Link = Answer<'createUserLink'>;

export function UserMenu({ user }: { user: User }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const isOwn = useUser().id === user.id;
  const isTied = isProvidersUser(user);
  const params = { id: user.id };

  const createLink = (): Promise<Link> => valija.call('createUserLink', { params, query: { language } });
  const showLink = (link: Link): void => dialogs.open(<UserLinkDialog email={user.email} link={link} />);
  const makeLink = useChange(createLink, { onDone: showLink });

  const untying = (
    <FormDialog
      title={waysIn.linkTitle(user.email)}
      description={waysIn.linkHelp}
      submitLabel={users.resetLink}
      submit={createLink}
      onDone={showLink}
    />
  );

  const resetting = (
    <FormDialog
      title={waysIn.resetTitle(user.email)}
      description={waysIn.resetHelp}
      danger
      submitLabel={twoStep.turnOff}
      submit={() => valija.call('resetTwoStep', { params })}
      success={twoStep.turnedOff}
    />
  );

  const removing = (
    <FormDialog
      title={users.removeTitle(user.email)}
      description={users.removeHelp}
      danger
      submitLabel={users.remove}
      submit={() => valija.call('deleteUser', { params })}
      success={users.removed}
    >
      {isTied && <Notice tone="warning">{waysIn.returns}</Notice>}
    </FormDialog>
  );

  return (
    <MoreMenu
      of={user.email}
      entries={[
        { label: common.edit, icon: Pencil, opens: <UserDialog user={user} /> },
        !(isTied && isOwn) && {
          label: user.invited ? users.inviteAgain : users.resetLink,
          icon: Link2,
          ...(isTied ? { opens: untying } : { run: makeLink.run }),
        },
        user.twoStep && !isOwn && { label: waysIn.reset, icon: ShieldOff, opens: resetting },
        { label: users.remove, icon: Trash2, danger: true, opens: removing },
      ]}
    />
  );
}
