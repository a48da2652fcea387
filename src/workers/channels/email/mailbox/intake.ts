// Takes one mail in. Each step can be repeated, so a mail that is read twice, in whole or in part, is stored once.
import { hash } from 'node:crypto';
import { LIMITS } from '../../../../base/limits.js';
import { taxKeyOf } from '../../../../base/tax-id.js';
import { firstCharacters } from '../../../../base/text.js';
import {
  isFromProved,
  MAIL_LIMITS,
  readMail,
  readMailHeaders,
  UnreadableMail,
  type FetchedMail,
  type MailHeaders,
  type ReceivedMail,
} from '../../../../mail/index.js';
import { withoutSecrets } from '../../../../peers/mail/message-id.js';
import { readInvoicesOf, type Findings } from '../../../../queue/documents/invoice-rows.js';
import { glanceAt } from '../../../../queue/mailboxes/mail-files.js';
import { findFiles, passOver, placeFile } from '../../../../queue/mailboxes/place-file.js';
import {
  earlierRecipients,
  NOTHING_NEW,
  recordMail,
  type MailFacts,
  type MailProblem,
  type Plan,
  type Whereabouts,
} from '../../../../queue/mailboxes/record-mail.js';
import { addressedCompanies, sortFiles } from '../../../../queue/mailboxes/sort-mail.js';
import type { Mailbox } from '../../../../store/generated/client.js';
import type { Store } from '../../../../store/store.js';
import { takeBounce } from '../bounces.js';
import { StagedAttachments, type Intake } from './staged-attachments.js';

const TOO_LARGE: MailProblem = {
  code: 'too_large',
  message: `The mail is larger than ${MAIL_LIMITS.mailBytes} bytes.`,
};
const NO_ATTACHMENT: MailProblem = { code: 'no_attachment', message: 'The mail has no file.' };
const BOUNCE: MailProblem = { code: 'bounce', message: 'It is a bounce, and its document has been failed.' };
const UNMATCHED: MailProblem = { code: 'unmatched_bounce', message: 'It is a bounce, but of no mail from Valija.' };

export interface Taken {
  mailId: string;
  /** The name that the topmost Authentication-Results gives. */
  authservId: string | undefined;
}

/** Nothing for a mail that is gone. One that cannot be read is recorded as a problem. */
export async function takeIn(intake: Intake, where: Whereabouts, fetched: FetchedMail): Promise<Taken | undefined> {
  const { store } = intake.queue;

  if (fetched.kind === 'gone') return undefined;
  if (fetched.kind === 'withheld') return setAside(store, where, { code: 'withheld', message: fetched.words });
  if (fetched.kind === 'too_large') return setAside(store, where, TOO_LARGE, fetched.headers);

  const mail = await readMail(fetched.bytes).catch(keepIfUnreadable);

  return mail instanceof UnreadableMail
    ? setAside(store, where, { code: mail.code, message: mail.message }, fetched.bytes)
    : { mailId: await takeReadable(intake, where, mail), authservId: mail.authservId };
}

/** Records a mail from which nothing is taken, with what its `start` tells, so that it blocks no other. */
export async function setAside(store: Store, where: Whereabouts, problem: MailProblem, start?: Buffer): Promise<Taken> {
  const { mailbox, uidValidity, uid } = where;
  const read = start && (await readMailHeaders(start).catch(keepIfUnreadable));
  const headers = read instanceof UnreadableMail ? undefined : read;

  const facts: MailFacts = {
    ...factsOfHeaders(mailbox, headers),
    fingerprint: start ? `unread ${hash('sha256', start)}` : `${mailbox.id} ${uidValidity} ${uid}`,
    text: null,
    problem,
    companyIds: await addressedCompanies(store, mailbox, headers?.recipients ?? []),
  };

  return { mailId: await recordMail(store, where, facts, NOTHING_NEW), authservId: headers?.authservId };
}

async function takeReadable(intake: Intake, where: Whereabouts, mail: ReceivedMail): Promise<string> {
  const { queue, signal } = intake;
  const { store } = queue;
  const { mailbox } = where;
  const staged = new StagedAttachments(intake, mailbox, mail);

  const earlier = await earlierRecipients(store, mailbox, mail.fingerprint);
  const addressed = await addressedCompanies(store, mailbox, mail.recipients);

  // A bounce that is read again must not fail a document that has been sent again since.
  const hasFailedDocument = earlier === undefined && (await takeBounce(queue, mailbox, mail));

  try {
    const facts = factsOf(mailbox, mail, addressed, staged.attachments.length > 0, hasFailedDocument);
    const plan = earlier
      ? await planAgain(store, mailbox, staged, addressed, earlier)
      : await planFiles(store, mailbox, staged, addressed, facts.isFromProved);
    const mailId = await recordMail(store, where, facts, plan);

    for (const file of await findFiles(store, store.reportSql`mail_id = ${mailId} and state in ('pending', 'left')`)) {
      signal.throwIfAborted();

      if (staged.isTooLarge(file.index)) await passOver(store, file, 'too_large');
      else await placeFile(queue, file, () => staged.take(file.index));
    }

    return mailId;
  } finally {
    staged.drop();
  }
}

async function planFiles(
  store: Store,
  { tenantId }: Mailbox,
  staged: StagedAttachments,
  addressed: string[],
  isProved: boolean,
): Promise<Plan> {
  const findings = await staged.readAll();
  const sorted = await sortFiles(store, tenantId, addressed, findings);

  const files = sorted.map((file) => {
    const { filename, contentType, bytes, isForwarded, notUnpacked } = staged.attachmentAt(file.index);
    const invoice = findings[file.index]?.invoices[0];

    return {
      ...file,
      filename,
      contentType,
      size: bytes.length,
      isForwarded,
      notUnpacked,
      invoice: invoice && glanceAt(invoice),
    };
  });
  const own = findings.filter((_, index) => isProved && !staged.attachmentAt(index).isForwarded);

  return { files, issuerKeys: own.flatMap(issuerKeysOf), isRedelivery: false };
}

/** A known mail adds files only for a company whose address it had not been delivered to. */
async function planAgain(
  store: Store,
  mailbox: Mailbox,
  staged: StagedAttachments,
  addressed: string[],
  formerRecipients: string[],
): Promise<Plan> {
  const before = await addressedCompanies(store, mailbox, formerRecipients);
  const added = addressed.filter((companyId) => !before.includes(companyId));
  if (added.length === 0) return NOTHING_NEW;

  const { files } = await planFiles(store, mailbox, staged, addressed, false);

  return {
    files: files.filter(({ companyId }) => added.includes(companyId ?? '')),
    issuerKeys: [],
    isRedelivery: true,
  };
}

function issuerKeysOf(findings: Findings): string[] {
  return readInvoicesOf(findings).flatMap(
    ({ invoice, facts }) =>
      taxKeyOf(facts.isSelfBilled ? invoice.buyerTaxId : invoice.sellerTaxId)?.slice(0, LIMITS.taxIdLength) ?? [],
  );
}

function factsOf(
  mailbox: Mailbox,
  mail: ReceivedMail,
  addressed: string[],
  hasFiles: boolean,
  hasFailedDocument: boolean,
): MailFacts {
  const common = { ...factsOfHeaders(mailbox, mail), fingerprint: mail.fingerprint };
  const text = withoutSecrets(mail.text);

  if (hasFiles) return { ...common, text, problem: null, companyIds: [] };

  // A bounce quotes the mail that it returns, with its guest link, and that mail may be another company's.
  if (hasFailedDocument) return { ...common, text: null, problem: BOUNCE, companyIds: addressed };

  const problem = mail.bounce ? UNMATCHED : NO_ATTACHMENT;

  return { ...common, text: firstCharacters(text, LIMITS.textWithoutFiles), problem, companyIds: addressed };
}

function factsOfHeaders(
  { authservId }: Mailbox,
  headers: MailHeaders | undefined,
): Omit<MailFacts, 'fingerprint' | 'text' | 'problem' | 'companyIds'> {
  return {
    fromAddress: headers?.from?.address ?? null,
    fromName: headers?.from?.name || null,
    isFromProved: headers !== undefined && isFromProved(headers, authservId ?? undefined),
    recipients: headers?.recipients ?? [],
    subject: headers?.subject || null,
    sentAt: headers?.date ?? null,
  };
}

function keepIfUnreadable(error: unknown): UnreadableMail {
  if (error instanceof UnreadableMail) return error;

  throw error;
}
