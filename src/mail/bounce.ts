import { emailAddressOf } from '../base/email-address.js';
import { wordsOf } from './errors.js';
import { type MailHeaders, valuesOf } from './headers.js';
import type { Mime, MimePart } from './parse-mime.js';

/** How much of each part is looked at. What matters comes first, and a returned mail's attachments last. */
const READ_CHARACTERS = 32_000;

const STATUS_PART = /^message\/(global-)?delivery-status$/;
const REPORT_PART = /^message\/|^text\/rfc822-headers$/;
const DAEMON = /(^|[\s<"])(mailer-daemon|postmaster)([@>"\s]|$)/i;

const SAYS_FAILED =
  /permanent(ly)? (error|fail|fatal)|could ?n[o']t be delivered|given up|delivery (has )?failed|undeliverable/i;
const SAYS_DELAYED =
  /not yet been delivered|(is|been) delayed|will (be retried|retry|keep trying)|warning (message )?only/i;

/** The line with which Exim, qmail and others begin their copy of the returned mail. */
const START_OF_COPY =
  /^(-+.{0,40}(copy of|original message|returned message|message headers)|(return-path|received):)/im;

export interface Bounce {
  recipient: string | undefined;
  /** As `5.1.1`. It starts with 4 where a server gave up after many tries. */
  status: string | undefined;
  words: string;
  /**
   * Where to look for the secret of a sent mail, since anybody can write a bounce: the addresses that the bounce was
   * written to (in lower case), the Message-IDs that it refers to, and the start of its text and of the returned mail.
   */
  quoted: string;
}

type Failure = Omit<Bounce, 'quoted'>;

/** Whether a server wrote this mail about another: a bounce, or a notice of delay, delivery or reading. */
export function isReport(mime: Mime): boolean {
  if (/^multipart\/report/i.test(valuesOf(mime.headers, 'content-type')[0] ?? '')) return true;
  if (!isFromDaemon(mime)) return false;

  const notice = noticeOf(mime);

  return mime.parts.some(isStatusPart) || SAYS_FAILED.test(notice) || SAYS_DELAYED.test(notice);
}

/** A report's status, or its copy of the mail that it is about. Our own invoice is in there. */
export function isPartOfReport({ contentType }: MimePart): boolean {
  return REPORT_PART.test(contentType);
}

/** Nothing unless the mail says that delivery has failed for good. */
export function bounceOf(mime: Mime, { recipients }: MailHeaders): Bounce | undefined {
  if (!isReport(mime)) return undefined;

  const status = mime.parts.find(isStatusPart);
  const failure = status ? failureInStatus(startOf(status)) : failureInProse(mime);
  if (!failure) return undefined;

  const quoted = [
    ...recipients,
    ...['in-reply-to', 'references'].flatMap((name) => valuesOf(mime.headers, name)),
    mime.text,
    ...mime.parts.filter(isPartOfReport).slice(0, 4).map(startOf),
  ];

  return { ...failure, quoted: quoted.map((text) => text.slice(0, READ_CHARACTERS)).join('\n') };
}

/** RFC 3464: a block of fields for the mail, and then one for each recipient. */
function failureInStatus(text: string): Failure | undefined {
  const blocks = text
    .replaceAll('\r', '')
    .replace(/\n[ \t]+(?=\S)/g, ' ')
    .split(/\n[ \t]*\n/);

  const block = blocks.find((fields) => /^action:[ \t]*failed\b/im.test(fields));
  if (block === undefined) return undefined;

  // A value may start with its type, as in "rfc822; ana@example.com".
  const field = (name: string): string => new RegExp(`^${name}:(?: *[\\w-]+ *;)?(.*)`, 'im').exec(block)?.[1] ?? '';
  const status = statusIn(field('status'));

  return {
    recipient: addressIn(field('original-recipient')) ?? addressIn(field('final-recipient')),
    status,
    words: wordsOf(field('diagnostic-code')) || `Delivery failed${status ? ` with the status ${status}` : ''}.`,
  };
}

function failureInProse(mime: Mime): Failure | undefined {
  const notice = noticeOf(mime);
  if (!isFromDaemon(mime) || !SAYS_FAILED.test(notice) || SAYS_DELAYED.test(notice)) return undefined;

  // Exim and qmail put the address on a line of its own, and the reason below it.
  const line = /^[ \t]*<?[^\s<>@]{1,64}@[\w.-]{1,253}>?:?[ \t]*$/m.exec(notice);
  const reason = line ? notice.slice(line.index + line[0].length) : notice;
  const [declared = ''] = valuesOf(mime.headers, 'x-failed-recipients');

  return {
    recipient: addressIn(declared) ?? addressIn(line?.[0] ?? notice),
    status: statusIn(reason),
    words: wordsOf(reason) || wordsOf(notice),
  };
}

/** An out-of-office reply has an empty return path too, but comes from a person's address. */
function isFromDaemon({ headers }: Mime): boolean {
  return DAEMON.test(valuesOf(headers, 'from')[0] ?? '') || valuesOf(headers, 'x-failed-recipients').length > 0;
}

/** The server's own text, without the returned mail. */
function noticeOf({ text }: Mime): string {
  const start = text.slice(0, READ_CHARACTERS);

  return start.slice(0, START_OF_COPY.exec(start)?.index);
}

function isStatusPart({ contentType }: MimePart): boolean {
  return STATUS_PART.test(contentType);
}

function startOf({ bytes }: MimePart): string {
  return bytes.toString('utf8', 0, READ_CHARACTERS);
}

function statusIn(text: string): string | undefined {
  return /(?<![\d.])[45]\.\d{1,3}\.\d{1,3}(?!\.?\d)/.exec(text)?.[0];
}

function addressIn(text: string): string | undefined {
  return emailAddressOf(/[^\s<>@,;:"(]{1,64}@[\w.-]{0,252}\w/.exec(text)?.[0] ?? '');
}
