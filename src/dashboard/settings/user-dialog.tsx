import type { ReactNode } from 'react';
import type { Answer, Input } from '../../client/index.js';
import { isProvidersUser, type User } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { language } from '../preferences/language.js';
import { access } from '../texts/access.js';
import { mailPeers } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { mailedLinks } from '../texts/mail-servers.js';
import { users } from '../texts/settings.js';
import { waysIn } from '../texts/sign-in/two-step.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Facts } from '../ui/facts.js';
import { Field, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { SecretDialog } from '../ui/secret-dialog.js';
import { GrantFacts, GrantFields, readGrant } from './grant.js';

interface UserLink {
  email: string;
  link: Answer<'createUserLink'>;
}

export function UserLinkDialog({ email, link: { url, mailed, mailError } }: UserLink): ReactNode {
  return (
    <SecretDialog
      title={mailed ? mailedLinks.mailed : users.linkTitle}
      description={(mailed ? mailedLinks.mailedHelp : mailedLinks.notMailedHelp)(email)}
      secrets={{ [users.link]: url }}
    >
      {mailError && (
        <Notice tone="neutral" title={explainDeliveryError(mailError.code).cause}>
          <TechnicalDetail>{mailError.message}</TechnicalDetail>
        </Notice>
      )}
    </SecretDialog>
  );
}

/** Edits the user, or invites one if `user` is undefined. */
export function UserDialog({ user }: { user?: User }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const tied = user && isProvidersUser(user) ? user : undefined;

  const save = async (values: FormValues): Promise<UserLink | undefined> => {
    if (user) {
      await values.saveChanges(readFields, (body) => valija.call('changeUser', { params: { id: user.id }, body }));

      return undefined;
    }

    const body = {
      ...readFields(values),
      email: values.text('email'),
      language: values.text('language') as typeof language,
    };
    const { email, link } = await valija.call('inviteUser', { body });

    return { email, link };
  };

  return (
    <FormDialog
      title={user ? users.edit : users.invite}
      description={user?.email}
      submitLabel={user ? common.save : users.inviteSubmit}
      submit={save}
      success={user && common.saved}
      onDone={(invitation) => invitation && dialogs.open(<UserLinkDialog {...invitation} />)}
    >
      <div className="field-grid">
        {!user && <TextField label={access.email} name="email" type="email" required />}
        <TextField
          label={common.name}
          hint={tied && waysIn.nameFollows}
          optional
          name="name"
          defaultValue={user?.name ?? ''}
          maxLength={200}
        />
        {!user && (
          <Field label={mailedLinks.language}>
            {(control) => <Select {...control} name="language" options={mailPeers.languages} defaultValue={language} />}
          </Field>
        )}
      </div>
      {tied ? (
        <>
          <Facts>
            <GrantFacts {...tied} />
          </Facts>
          <Notice tone="neutral">{waysIn.fromGroups}</Notice>
        </>
      ) : (
        <GrantFields grant={user} />
      )}
    </FormDialog>
  );
}

function readFields(values: FormValues): Omit<Input<'inviteUser'>['body'], 'email'> {
  return { name: values.textOrNull('name'), ...readGrant(values) };
}
