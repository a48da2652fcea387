// Mails that are no document: invitations, password links and tests. Each is tried once, and is not queued.
import { randomUUID } from 'node:crypto';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { tenantSuspended } from '../../accounts/callers.js';
import { untilAborted } from '../../base/deferred.js';
import { emailAddressOf } from '../../base/email-address.js';
import type { OutgoingMail, SendOutcome } from '../../mail/index.js';
import type { Tenant } from '../../store/generated/client.js';
import { MailFault } from './faults.js';
import type { Mailer, OutgoingServer } from './mailer.js';
import { domainOf } from './return-addresses.js';

/** Somebody is waiting for the answer. */
export const NOTICE_TIMEOUT_MS = 20_000;

/** Tells mail programs not to answer with an out-of-office reply. */
export const AUTOMATIC_HEADERS = { 'Auto-Submitted': 'auto-generated' };

export const REFUSAL_CODES = {
  deferred: 'mail_deferred',
  refused: 'mail_refused',
  too_large: 'mail_too_large',
} as const;

export interface Notice {
  tenant: Pick<Tenant, 'id' | 'name' | 'suspended'>;
  /** Whose server to use. A user's link names none, since whoever runs a company's server could read it. */
  company?: { id: string; name: string };
  to: string;
  subject: string;
  text: string;
}

export interface NoticeResult {
  /** Whether a mail server took it. */
  mailed: boolean;
  mailError: { code: string; message: string } | null;
}

export async function sendNotice(mailer: Mailer, notice: Notice, audit?: AuditRecord): Promise<NoticeResult> {
  const { tenant, company, to, subject, text } = notice;

  if (tenant.suspended) return notMailed('tenant_suspended', tenantSuspended().message);
  if (emailAddressOf(to) === undefined) return notMailed('mail_refused', `Valija cannot write to the address ${to}.`);

  const deadline = AbortSignal.timeout(NOTICE_TIMEOUT_MS);

  try {
    const server = await mailer.requireServer(tenant.id, company?.id ?? null);
    await mailer.rates.take(tenant.id, audit);

    const mail = {
      from: { address: server.fromAddress, name: (company ?? tenant).name },
      to: { address: to },
      messageId: `${randomUUID()}@${domainOf(server.fromAddress)}`,
      headers: AUTOMATIC_HEADERS,
      subject,
      text,
    };
    const { kind, words } = await untilAborted(handOver(mailer, server, tenant.id, mail, deadline), deadline);

    return kind === 'taken' ? { mailed: true, mailError: null } : notMailed(REFUSAL_CODES[kind], words);
  } catch (error) {
    if (error instanceof MailFault) return notMailed(error.code, error.message);
    if (error !== deadline.reason) throw error;

    return notMailed('mail_server_unreachable', `No mail server took it within ${NOTICE_TIMEOUT_MS / 1000} s.`);
  }
}

export function notMailed(code: string, message: string): NoticeResult {
  return { mailed: false, mailError: { code, message } };
}

async function handOver(
  mailer: Mailer,
  server: OutgoingServer,
  tenantId: string,
  mail: OutgoingMail,
  signal: AbortSignal,
): Promise<SendOutcome> {
  const turn = await mailer.takeTurn(server, tenantId, signal);

  try {
    return await turn.connection.send(mail);
  } catch (error) {
    throw mailer.explain(error, server);
  } finally {
    turn.end();
  }
}
