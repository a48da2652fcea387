// For a mail that must not arrive twice, whose sender so needs to know whether it surely did not go.
import { randomUUID } from 'node:crypto';
import type { OutgoingMail, SendOutcome, SmtpTurn } from '../../mail/index.js';
import { MailFault } from './faults.js';
import type { Mailer, OutgoingServer } from './mailer.js';
import { AUTOMATIC_HEADERS, NOTICE_TIMEOUT_MS, REFUSAL_CODES } from './notices.js';
import { domainOf } from './return-addresses.js';

export const HANDOVER_OUTCOMES = ['taken', 'not_sent', 'unknown'] as const;

export interface Handover {
  /** `unknown`: the whole mail was written, and the server did not answer. */
  outcome: (typeof HANDOVER_OUTCOMES)[number];
  mailError: { code: string; message: string } | null;
}

export interface SingleMail extends Pick<OutgoingMail, 'replyTo' | 'subject' | 'text'> {
  tenantId: string;
  server: OutgoingServer;
  fromName: string;
  to: string;
}

export function notSent(code: string, message: string): Handover {
  return { outcome: 'not_sent', mailError: { code, message } };
}

export function unanswered(cause: string): Handover {
  return {
    outcome: 'unknown',
    mailError: { code: 'mail_unanswered', message: `It may or may not have gone. ${cause}` },
  };
}

/**
 * `mayGo` is asked last, once the server has let us in. Only a mail that the server took, refused or may have counts against
 * the tenant's hour. If this throws, the mail may have gone.
 */
export async function mailOnce(
  mailer: Mailer,
  mail: SingleMail,
  mayGo: () => Promise<boolean> = () => Promise.resolve(true),
): Promise<Handover> {
  const { tenantId, server } = mail;
  const deadline = AbortSignal.timeout(NOTICE_TIMEOUT_MS);
  let turn: SmtpTurn | undefined;

  try {
    await mailer.rates.requireRoom(tenantId);
    turn = await mailer.takeTurn(server, tenantId, deadline);
    if (!(await mayGo())) return notSent('mail_withdrawn', 'The mail is no longer wanted.');

    await mailer.rates.take(tenantId);

    return await sendCounted(mailer, turn, mail);
  } catch (error) {
    if (error instanceof MailFault) return notSent(error.code, error.message);
    if (error !== deadline.reason) throw error;

    return notSent('mail_server_unreachable', `No mail server answered within ${NOTICE_TIMEOUT_MS / 1000} s.`);
  } finally {
    turn?.end();
  }
}

async function sendCounted(mailer: Mailer, { connection }: SmtpTurn, mail: SingleMail): Promise<Handover> {
  const { tenantId, server, fromName, to, replyTo, subject, text } = mail;
  let sent: SendOutcome;

  try {
    sent = await connection.send({
      from: { address: server.fromAddress, name: fromName },
      to: { address: to },
      messageId: `${randomUUID()}@${domainOf(server.fromAddress)}`,
      headers: AUTOMATIC_HEADERS,
      ...{ replyTo, subject, text },
    });
  } catch (cause) {
    const error = mailer.explain(cause, server);
    if (error instanceof MailFault) await mailer.rates.giveBack(tenantId);

    throw error;
  }

  if (sent.kind === 'taken') return { outcome: 'taken', mailError: null };
  if (sent.kind === 'deferred' && sent.mayHaveIt) return unanswered(sent.words);
  if (sent.kind === 'deferred') await mailer.rates.giveBack(tenantId);

  return notSent(REFUSAL_CODES[sent.kind], sent.words);
}
