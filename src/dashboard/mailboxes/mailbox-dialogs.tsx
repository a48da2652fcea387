import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import type { Answer, Schemas } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { factsOf } from '../api/field-faults.js';
import { TranslatedError } from '../api/problems.js';
import { CompanyPicker } from '../companies/company-picker.js';
import { dateFieldValue, startOfLocalDay } from '../formats/times.js';
import { ConnectionFields, explainRefusedHost, readConnection } from '../mail/connection-fields.js';
import { common } from '../texts/common.js';
import { mailboxes as texts, mailDecisions } from '../texts/mailboxes.js';
import { Button } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog, DialogButtons, FormDialog } from '../ui/dialog.js';
import { TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { ProblemNotice } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Loading } from '../ui/states.js';
import { useNow } from '../ui/time.js';
import { MailboxError } from './mailbox-error.js';

export type Mailbox = Schemas['Mailbox'];

/** Edits `saved`, or adds a mailbox. It is for `companyId` if that is given, and otherwise the user chooses. */
export function MailboxDialog({ saved, companyId }: { saved?: Mailbox; companyId?: string }): ReactNode {
  const valija = useValija();
  const dialogs = useDialogs();
  const { manageTenant } = useRights();
  const [ownerId, setOwnerId] = useState(companyId);
  const today = dateFieldValue(new Date(useNow()));
  const savedDay = saved && dateFieldValue(new Date(saved.since));

  const save = (values: FormValues): Promise<Mailbox> => {
    const day = values.text('since');
    const body = {
      ...readConnection(values),
      address: values.text('address'),
      username: values.textOrNull('username') ?? values.text('address'),
      folder: values.text('folder'),
      authservId: values.textOrNull('authservId'),
      since: day === '' || day === savedDay ? undefined : startOfLocalDay(day),
    };

    if (saved) return valija.call('changeMailbox', { params: { id: saved.id }, body });
    if (ownerId === undefined && !manageTenant) throw new TranslatedError(mailDecisions.chooseCompany);

    return valija.call('createMailbox', { body: { ...body, companyId: ownerId } });
  };

  return (
    <FormDialog
      title={saved ? texts.edit : texts.add}
      description={texts.description}
      submitLabel={common.save}
      submit={(values) => save(values).catch(explainRefusedHost).catch(explainTwin)}
      success={common.saved}
      onDone={(mailbox) => dialogs.open(<TestDialog mailbox={mailbox} />)}
    >
      {!saved && companyId === undefined && (
        <CompanyPicker
          label={texts.owner}
          hint={manageTenant ? texts.ownerHint : undefined}
          none={manageTenant ? texts.wholeFirm : undefined}
          value={ownerId}
          onPick={setOwnerId}
        />
      )}
      <TextField label={texts.address} name="address" type="email" defaultValue={saved?.address} required />
      <ConnectionFields protocol="imap" saved={saved} />
      <TextField label={texts.folder} name="folder" defaultValue={saved?.folder ?? 'INBOX'} required />
      <TextField
        label={texts.since}
        hint={saved ? texts.sinceAgainHint : texts.sinceHint}
        name="since"
        type="date"
        max={today}
        defaultValue={savedDay}
        optional={!saved}
      />
      <AuthservIdField saved={saved} />
    </FormDialog>
  );
}

/** The name that was seen is only offered, since a sender can forge it. */
function AuthservIdField({ saved }: { saved: Mailbox | undefined }): ReactNode {
  const [name, setName] = useState(saved?.authservId ?? '');
  const seen = saved?.seenAuthservId;

  const adopt = (
    <Button small onClick={() => setName(seen ?? '')}>
      {texts.useSeen}
    </Button>
  );

  return (
    <>
      <TextField
        label={texts.authservId}
        hint={texts.authservIdHint}
        name="authservId"
        value={name}
        onChange={({ target }) => setName(target.value)}
        optional
      />
      {seen && seen !== name && (
        <Notice tone="info" actions={adopt}>
          {texts.seen(seen)}
        </Notice>
      )}
    </>
  );
}

export function TestDialog({ mailbox }: { mailbox: Mailbox }): ReactNode {
  const { id, address, authservId } = mailbox;
  const valija = useValija();
  const dialogs = useDialogs();
  const [result, setResult] = useState<Answer<'testMailbox'>>();

  const test = useChange(() => valija.call('testMailbox', { params: { id } }), {
    onDone: setResult,
    showsOwnError: true,
  });
  const start = useEffectEvent(() => test.run());
  useEffect(() => start(), []);

  const seenAuthservId = result?.seenAuthservId ?? mailbox.seenAuthservId;

  return (
    <Dialog title={texts.testTitle(address)}>
      {test.error ? <ProblemNotice error={test.error} /> : !result && <Loading />}
      {result && (
        <Notice tone={result.error ? 'danger' : 'good'} role="status">
          {result.error ? <MailboxError error={result.error} /> : texts.works}
          {result.ok && authservId === null && <small>{texts.provesNobody}</small>}
        </Notice>
      )}
      <DialogButtons>
        <Button onClick={() => dialogs.open(<MailboxDialog saved={{ ...mailbox, seenAuthservId }} />)}>
          {common.edit}
        </Button>
      </DialogButtons>
    </Dialog>
  );
}

export function RemoveMailboxDialog({ mailbox: { id, address } }: { mailbox: Mailbox }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={texts.removeTitle(address)}
      description={texts.removeHelp}
      submitLabel={texts.remove}
      danger
      submit={() => valija.call('deleteMailbox', { params: { id } })}
      success={texts.removed}
    />
  );
}

function explainTwin(error: unknown): never {
  const { field, rule } = factsOf(error);

  throw field === 'folder' && rule === 'not_allowed' ? new TranslatedError(texts.alreadyRead) : error;
}
