import { MailAccount, MailServerError, SmtpConnection } from '../../mail/index.js';
import { failed, passed } from '../../peers/connection-tests.js';
import { adviceFor } from '../../peers/mail/faults.js';
import { outboundOf } from '../../server/outbound.js';
import type { Settings } from '../../server/settings.js';
import type { DoctorStep } from './doctor-background.js';

const TIMEOUT_MS = 10_000;

const NO_LINKS: DoctorStep = {
  step: 'Put links in mails',
  outcome: 'warning',
  detail: 'There is no public URL, so invitations are not mailed.',
  advice: 'Set VALIJA_PUBLIC_URL. Guest links need it too, or VALIJA_PARTNER_URL.',
};

/** Signs in to the deployment's mail server, if it has one, and sends nothing. */
export async function checkMailServer(settings: Settings): Promise<DoctorStep[]> {
  const { smtpUrl, publicUrl } = settings;
  if (!smtpUrl) return [];

  const name = `Sign in to the mail server ${smtpUrl.host}:${smtpUrl.port}`;

  try {
    const connection = await SmtpConnection.open(
      new MailAccount(smtpUrl, { outbound: outboundOf(settings), timeoutMs: TIMEOUT_MS }),
    );
    await connection.close();

    const size = connection.maxBytes === undefined ? '' : ` It takes up to ${connection.maxBytes} bytes.`;

    return [passed(name, `It is ready to take mail.${size}`), ...(publicUrl === undefined ? [NO_LINKS] : [])];
  } catch (error) {
    if (!(error instanceof MailServerError)) throw error;

    return [failed(name, error.message, `${adviceFor(error)} It is set by VALIJA_SMTP_URL.`)];
  }
}
