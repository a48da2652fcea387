import { createHash } from 'node:crypto';
import { firstCharacters } from '../base/text.js';
import { type Attachment, contentsOf } from './attachments.js';
import { type Bounce, bounceOf } from './bounce.js';
import { UnreadableMail } from './errors.js';
import { factsOfHeaders, headerBlockOf, type MailHeaders, valuesOf } from './headers.js';
import { MAIL_LIMITS } from './limits.js';
import { type Mime, newParseBudget, parseMime } from './parse-mime.js';

/** What the author wrote, and no server on the way adds to. */
const AUTHORS_HEADERS = ['message-id', 'date', 'from', 'to', 'cc', 'subject'];

export interface ReceivedMail extends MailHeaders {
  /** Plain text that is fit to store. The text of forwarded mails follows the mail's own. */
  text: string;
  /** With ZIPs and forwarded mails opened. The mail that a bounce or a delay notice returns is not among them. */
  attachments: Attachment[];
  /** SHA-256 in hex. Equal for each delivery of one mail, even to different `recipients`. */
  fingerprint: string;
  bounce: Bounce | undefined;
}

/** Throws `UnreadableMail`. `readMailHeaders` may then still tell whose mail it is. */
export async function readMail(bytes: Buffer): Promise<ReceivedMail> {
  if (bytes.length > MAIL_LIMITS.mailBytes) {
    throw new UnreadableMail('too_large', `The mail is larger than ${MAIL_LIMITS.mailBytes} bytes.`);
  }

  const budget = newParseBudget();
  const mime = await parseMime(bytes, budget);
  const headers = factsOfHeaders(mime.headers);
  const bounce = bounceOf(mime, headers);
  const { attachments, texts } = await contentsOf(mime, budget);

  return {
    ...headers,
    isAutomatic: headers.isAutomatic || bounce !== undefined,
    text: storableText(texts),
    attachments,
    fingerprint: fingerprintOf(mime),
    bounce,
  };
}

/** Reads only the headers of a mail, or of its start. Throws `UnreadableMail`. */
export async function readMailHeaders(bytes: Buffer): Promise<MailHeaders> {
  return factsOfHeaders((await parseMime(headerBlockOf(bytes), newParseBudget())).headers);
}

function storableText(texts: string[]): string {
  const joined = texts
    .map((text) => text.trim())
    .filter((text) => text !== '')
    .join('\n\n');

  return firstCharacters(joined, MAIL_LIMITS.textCharacters)
    .toWellFormed()
    .replace(/[^\P{Cc}\n\t]/gu, '');
}

/** Of the decoded content, since servers may change boundaries, folding and transfer encodings. */
function fingerprintOf({ headers, text, html, parts }: Mime): string {
  const written = AUTHORS_HEADERS.map((name) => valuesOf(headers, name).map((value) => value.replace(/\s+/g, ' ')));
  const listed = parts.map(({ filename, bytes }) => [filename, bytes.length]);

  const hash = createHash('sha256').update(JSON.stringify([written, text.trim(), html.trim(), listed]));
  for (const { bytes } of parts) hash.update(bytes);

  return hash.digest('hex');
}
