import { Mail } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { Answer, Schemas } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { language } from '../preferences/language.js';
import { mailPeers } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { explainDeliveryError } from '../texts/delivery-errors.js';
import { inviting } from '../texts/pairing/inviting.js';
import { Button } from '../ui/button.js';
import { Copyable } from '../ui/copy.js';
import { Dialog, DialogButtons } from '../ui/dialog.js';
import { TechnicalDetail } from '../ui/disclosure.js';
import { Field, Select, TextField } from '../ui/fields.js';
import type { FormValues } from '../ui/form-values.js';
import { Form } from '../ui/form.js';
import { Notice } from '../ui/notice.js';
import { QrCode } from '../ui/qr-code.js';
import { ExactTime } from '../ui/time.js';
import { UsedBy, WrongTries } from './invitation-list.js';
import { PairedDialog, usePeerWithDevice } from './invitation-peers.js';

/** The largest QR code holds 2,331 bytes, which a code with many long addresses can exceed. */
const MAX_QR_LENGTH = 2300;

interface MadeProps {
  made: Answer<'createInvitation'>;
  /** Where the partner gets mail, if that is known. */
  email?: string | null;
}

/** Shows the code for as long as it can be used, and then what became of it. */
export function MadeInvitationDialog({ made, email }: MadeProps): ReactNode {
  const { id, companyId } = made;
  const { data: invitation = made } = useAnswer(
    'getInvitation',
    { params: { id } },
    { isMoving: ({ state }) => state === 'open' },
  );
  const { state, usedBy } = invitation;

  if (state === 'open') return <OpenInvitation made={made} email={email} invitation={invitation} />;
  if (state === 'used') return <UsedInvitation companyId={companyId} deviceId={usedBy ?? ''} />;

  return (
    <Dialog title={inviting.ended[state]} description={inviting.endedHelp}>
      <WrongTries invitation={invitation} />
      <DialogButtons />
    </Dialog>
  );
}

function OpenInvitation({ made, email, invitation }: MadeProps & { invitation: Schemas['Invitation'] }): ReactNode {
  const { code, url, isLocal, expiresAt } = made;
  const [isMailing, setIsMailing] = useState(false);

  return (
    <Dialog title={inviting.made} description={inviting.madeHelp} wide>
      <Notice tone="warning">{common.shownOnce}</Notice>
      <div className="identity invitation">
        <div className="stack-tight">
          <strong>{inviting.code}</strong>
          <Copyable label={inviting.code}>{code}</Copyable>
          <strong>{inviting.link}</strong>
          <Copyable label={inviting.link}>{url}</Copyable>
          {isLocal && <small>{inviting.isLocal}</small>}
        </div>
        {url.length <= MAX_QR_LENGTH && <QrCode label={inviting.qrCode} text={url} />}
      </div>
      {isMailing && <MailForm made={made} email={email} />}
      <div className="lines" role="status">
        <small>
          {inviting.unused} <ExactTime at={expiresAt} />
        </small>
        <WrongTries invitation={invitation} />
      </div>
      <DialogButtons>
        {!isMailing && (
          <Button icon={Mail} onClick={() => setIsMailing(true)}>
            {inviting.byMail}
          </Button>
        )}
      </DialogButtons>
    </Dialog>
  );
}

function MailForm({ made: { id, code }, email }: MadeProps): ReactNode {
  const valija = useValija();
  const [sent, setSent] = useState<Answer<'mailInvitation'> & { to: string }>();

  const send = async (values: FormValues): Promise<void> => {
    const to = values.text('email');
    const body = { code, email: to, language: values.text('language') === 'es' ? 'es' : 'en' } as const;

    setSent(undefined);
    setSent({ ...(await valija.call('mailInvitation', { params: { id }, body })), to });
  };

  return (
    <Form submitLabel={inviting.send} submit={send}>
      <div className="field-grid">
        <TextField label={inviting.email} name="email" type="email" defaultValue={email ?? ''} required autoFocus />
        <Field label={inviting.mailLanguage}>
          {(control) => <Select {...control} name="language" options={mailPeers.languages} defaultValue={language} />}
        </Field>
      </div>
      {sent?.mailed && (
        <Notice tone="good" role="status">
          {inviting.mailed(sent.to)}
        </Notice>
      )}
      {sent?.mailed === false && <NotMailed error={sent.mailError} />}
    </Form>
  );
}

function NotMailed({ error }: { error: Answer<'mailInvitation'>['mailError'] }): ReactNode {
  const { cause, remedy } = explainDeliveryError(error?.code ?? 'no_mail_server');
  const lacksServer = !error || error.code === 'no_mail_server';

  // The other remedies are about documents, which are tried again by themselves. An invitation's mail is not.
  return (
    <Notice tone="warning" role="alert" title={inviting.notMailed}>
      <p>
        {cause}. {lacksServer && remedy} {inviting.passOnYourself}
      </p>
      {!lacksServer && <TechnicalDetail>{error.message}</TechnicalDetail>}
    </Notice>
  );
}

function UsedInvitation({ companyId, deviceId }: { companyId: string; deviceId: string }): ReactNode {
  const peer = usePeerWithDevice(companyId, deviceId);
  if (peer) return <PairedDialog peer={peer} />;

  return (
    <Dialog title={inviting.used}>
      <UsedBy companyId={companyId} deviceId={deviceId} />
      <DialogButtons />
    </Dialog>
  );
}
