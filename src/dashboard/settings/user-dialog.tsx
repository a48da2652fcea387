import { X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Answer, Input } from '../../client/index.js';
import type { User } from '../access/rights.js';
import { useValija } from '../api/connection.js';
import { CompanyName } from '../companies/company-name.js';
import { CompanyPicker } from '../companies/company-picker.js';
import { language } from '../preferences/language.js';
import { access } from '../texts/access.js';
import { mailPeers } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { mailedLinks } from '../texts/mail-servers.js';
import { roles, users } from '../texts/settings.js';
import { IconButton } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { FormDialog } from '../ui/dialog.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Choice, Choices, Field, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Notice } from '../ui/notice.js';
import { SecretDialog } from '../ui/secret-dialog.js';

type Role = Input<'inviteUser'>['body']['role'];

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
  const [role, setRole] = useState<string>(user?.role ?? 'member');
  const [companyIds, setCompanyIds] = useState(user?.companyIds ?? []);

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
        <TextField label={common.name} optional name="name" defaultValue={user?.name ?? ''} maxLength={200} />
        {!user && (
          <Field label={mailedLinks.language}>
            {(control) => <Select {...control} name="language" options={mailPeers.languages} defaultValue={language} />}
          </Field>
        )}
      </div>
      <Choices label={users.role}>
        {Object.entries(roles).map(([value, { name, help }]) => (
          <Choice
            key={value}
            type="radio"
            name="role"
            value={value}
            label={name}
            hint={help}
            checked={role === value}
            onChange={() => setRole(value)}
          />
        ))}
      </Choices>
      {role !== 'owner' && <CompanyLimits companyIds={companyIds} onChange={setCompanyIds} />}
    </FormDialog>
  );
}

function readFields(values: FormValues): Omit<Input<'inviteUser'>['body'], 'email'> {
  const companyIds = values.has('companyIds') ? values.all('companyIds') : null;

  return { name: values.textOrNull('name'), role: values.text('role') as Role, companyIds };
}

function CompanyLimits(props: { companyIds: string[]; onChange: (companyIds: string[]) => void }): ReactNode {
  const { companyIds, onChange } = props;
  const without = (id: string): string[] => companyIds.filter((other) => other !== id);

  return (
    <div className="stack-tight">
      <CompanyPicker
        label={users.limitTo}
        hint={users.limitToHint}
        optional
        value={undefined}
        onPick={(id) => {
          if (id !== undefined) onChange([...without(id), id]);
        }}
      />
      {companyIds.map((id) => (
        <div key={id} className="copyable">
          <input type="hidden" name="companyIds" value={id} />
          <CompanyName id={id} />
          <IconButton label={users.removeCompany} icon={X} onClick={() => onChange(without(id))} />
        </div>
      ))}
    </div>
  );
}
