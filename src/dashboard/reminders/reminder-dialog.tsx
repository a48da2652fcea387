import { useState, type ReactNode } from 'react';
import type { Answer } from '../../client/index.js';
import { LIMITS } from '../../base/limits.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { mailPeers } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { problems } from '../texts/problems.js';
import { reminders as texts } from '../texts/register/mails.js';
import { textFor } from '../texts/say.js';
import { Button } from '../ui/button.js';
import { useDialogs } from '../ui/dialog-host.js';
import { Dialog, DialogButtons } from '../ui/dialog.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Field, Select, TextArea, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import { useToast } from '../ui/toasts.js';

type Sent = Answer<'sendReminder'>;
type Draft = NonNullable<Answer<'listReminders'>['next']>;

interface Subject {
  params: { id: string; index: number };
  isUndelivered: boolean;
}

export function ReminderDialog(subject: Subject): ReactNode {
  const answer = useAnswer('listReminders', { params: subject.params });

  // While this dialog's own mail is on its way, the list already has it, and offers no other.
  const [sending, setSending] = useState<Draft>();

  return (
    <Dialog title={texts.dialogTitle} description={texts.dialogHelp} wide>
      <Loaded from={answer}>
        {({ data, next, obstacle }) => {
          const draft = next ?? sending;
          if (!draft)
            return <Refusal text={obstacle === 'already_reminded' ? problems.already_reminded : texts.notOwed} />;

          if (!draft.hasMailServer) {
            const { cause, remedy } = explainDeliveryError('no_mail_server');

            return <Refusal title={cause} text={remedy} />;
          }

          return <ReminderForm {...subject} draft={draft} formerEmail={data[0]?.email} onSend={setSending} />;
        }}
      </Loaded>
    </Dialog>
  );
}

function Refusal({ title, text }: { title?: string; text: string }): ReactNode {
  return (
    <>
      <Notice tone="warning" title={title}>
        {text}
      </Notice>
      <DialogButtons />
    </>
  );
}

function ReminderForm(
  props: Subject & { draft: Draft; formerEmail?: string; onSend: (draft: Draft) => void },
): ReactNode {
  const { params, isUndelivered, draft, formerEmail, onSend } = props;
  const valija = useValija();
  const showToast = useToast();
  const { close } = useDialogs();
  const [firstEmail] = useState(draft.email ?? formerEmail);
  const [language, setLanguage] = useState(draft.language);
  const [note, setNote] = useState('');
  const [failure, setFailure] = useState<Sent['mailError']>(null);
  const { subject, text } = draft.texts[language];

  const send = (values: FormValues): Promise<Sent> => {
    const body = { email: values.text('email'), language, note, outstanding: draft.outstanding };

    setFailure(null);
    onSend(draft);

    return valija.call('sendReminder', { params, body });
  };

  const report = ({ outcome, email, mailError }: Sent): void => {
    if (outcome === 'not_sent') setFailure(mailError);
    else close();

    if (outcome === 'taken') showToast('good', texts.takenFor(email));
    if (outcome === 'unknown') showToast('danger', texts.unknownHelp);
  };

  return (
    <Form
      submitLabel={texts.send}
      submit={send}
      onDone={report}
      otherButtons={<Button onClick={close}>{common.cancel}</Button>}
    >
      {isUndelivered && <Notice tone="warning">{texts.undelivered}</Notice>}
      <div className="field-grid">
        <TextField
          label={texts.to}
          name="email"
          type="email"
          defaultValue={firstEmail}
          hint={firstEmail === undefined ? texts.noAddress : undefined}
          required
        />
        <Field label={texts.language}>
          {(control) => (
            <Select
              {...control}
              name="language"
              options={mailPeers.languages}
              value={language}
              onChange={({ target }) => setLanguage(target.value === 'es' ? 'es' : 'en')}
            />
          )}
        </Field>
      </div>
      <TextArea
        label={texts.note}
        name="note"
        maxLength={LIMITS.reminderNoteLength}
        onChange={({ target }) => setNote(target.value)}
        optional
      />
      <div className="reminder-preview stack-tight" role="group" aria-label={texts.preview}>
        <strong lang={language}>{subject}</strong>
        <p lang={language}>{`${text}\n${note.trim()}`.trim()}</p>
      </div>
      {draft.replyTo === null ? (
        <Notice tone="warning">{texts.repliesLost}</Notice>
      ) : (
        <small>{texts.repliesGoTo(draft.replyTo)}</small>
      )}
      {failure && <NotSent {...failure} />}
    </Form>
  );
}

/** The usual remedies of some codes are about documents, which are tried again by themselves. A reminder is not. */
function NotSent({ code, message }: NonNullable<Sent['mailError']>): ReactNode {
  const { cause, remedy } = explainDeliveryError(code);

  return (
    <div ref={bringIntoSight}>
      <Notice tone="danger" role="alert" title={texts.notSent}>
        <p>
          {cause}. {textFor(texts.remedies, code) ?? remedy}
        </p>
        <TechnicalDetail>{message}</TechnicalDetail>
      </Notice>
    </div>
  );
}

function bringIntoSight(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}
