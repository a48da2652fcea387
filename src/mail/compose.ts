import { Readable } from 'node:stream';
import type { Chunks } from '../base/pieces.js';
import { oneLine } from './errors.js';

const BASE64_LINE_CHARACTERS = 76;
const MAX_NAME_CHARACTERS = 200;
const MAX_VALUE_CHARACTERS = 900;

/** Headers that the mail's own fields decide, or that would add a recipient. */
const RESERVED_HEADER = /^(from|sender|to|cc|bcc|reply-to|subject|date|message-id|mime-version|content-.*)$/i;

export interface Mailbox {
  address: string;
  name?: string;
}

/** `open` is called at most once for each try. Chunks that do not add up to `size` fail the send. */
interface StreamedContent {
  size: number;
  open: () => Chunks;
}

export interface OutgoingAttachment {
  filename: string;
  contentType: string;
  content: Buffer | StreamedContent;
}

export interface OutgoingMail {
  /** Where bounces go. By default, the address in `from`. */
  envelopeFrom?: string;
  from: Mailbox;
  /** One recipient, so that a server's answer is about the whole mail. */
  to: Mailbox;
  replyTo?: Mailbox;
  /** `id@domain`, with or without angle brackets. Keep it from one try to the next. */
  messageId: string;
  date?: Date;
  subject: string;
  text: string;
  html?: string;
  attachments?: OutgoingAttachment[];
  headers?: Record<string, string>;
}

/** The size that a server's limit applies to, a few bytes over at most. It opens no attachment. */
export async function encodedSizeOf(mail: OutgoingMail): Promise<number> {
  let size = 0;
  for await (const chunk of await compose(mail, () => Buffer.alloc(0))) size += (chunk as Buffer).length;

  for (const { content } of mail.attachments ?? []) {
    const characters = Math.ceil((Buffer.isBuffer(content) ? content.length : content.size) / 3) * 4;
    size += characters + 2 * Math.ceil(characters / BASE64_LINE_CHARACTERS);
  }

  return size;
}

/** The mail as it travels. `onSourceError` hears of an attachment that could not be read, before the stream fails. */
export async function streamOf(mail: OutgoingMail, onSourceError: (error: unknown) => void): Promise<Readable> {
  const sources: Readable[] = [];

  const stream = await compose(mail, ({ filename, content }) => {
    if (Buffer.isBuffer(content)) return content;

    const source = Readable.from(checkedChunks(filename, content, onSourceError), { objectMode: false });
    sources.push(source);

    return source;
  });

  // A mail that is cut off is not read to its end, and its sources may hold a file or a database connection.
  return stream.once('close', () => sources.forEach((source) => source.destroy()));
}

async function* checkedChunks(
  filename: string,
  content: StreamedContent,
  onError: (error: unknown) => void,
): AsyncGenerator<Uint8Array> {
  let readBytes = 0;

  try {
    for await (const chunk of content.open()) {
      readBytes += chunk.length;
      yield chunk;
    }

    if (readBytes !== content.size) throw new Error(`${filename} has ${readBytes} bytes, not ${content.size}.`);
  } catch (error) {
    onError(error);
    throw error;
  }
}

/** Looser than `emailAddressOf`, so that an operator can send as `valija@localhost`. */
export function isSafeAddress(address: string): boolean {
  return /^[\w!#$%&'*+/=?^`{|}~.-]{1,200}@[\w.-]{1,253}$/.test(address);
}

async function compose(
  mail: OutgoingMail,
  contentOf: (attachment: OutgoingAttachment) => Buffer | Readable,
): Promise<Readable> {
  const { default: MailComposer } = await import('nodemailer/lib/mail-composer');

  const messageId = mail.messageId.replace(/^<(.*)>$/, '$1');
  if (!isSafeAddress(messageId)) throw new RangeError(`${JSON.stringify(messageId)} is not a Message-ID.`);

  const composer = new MailComposer({
    from: mailboxOf(mail.from),
    to: mailboxOf(mail.to),
    replyTo: mail.replyTo && mailboxOf(mail.replyTo),
    messageId: `<${messageId}>`,
    date: mail.date,
    subject: oneLine(mail.subject, MAX_VALUE_CHARACTERS),
    text: mail.text,
    html: mail.html,
    headers: Object.entries(mail.headers ?? {}).map(headerOf),
    attachments: mail.attachments?.map((attachment) => ({
      filename: oneLine(attachment.filename, MAX_VALUE_CHARACTERS) || 'attachment',
      contentType: contentTypeOf(attachment.contentType),
      contentDisposition: 'attachment',
      // Any other encoding lets servers change the line ends.
      contentTransferEncoding: 'base64',
      content: contentOf(attachment),
    })),
    newline: 'windows',
    disableFileAccess: true,
    disableUrlAccess: true,
  });

  return composer.compile().createReadStream();
}

function mailboxOf({ address, name = '' }: Mailbox): Required<Mailbox> {
  if (!isSafeAddress(address)) throw new RangeError(`${JSON.stringify(address)} is not an e-mail address.`);

  return { address, name: oneLine(name, MAX_NAME_CHARACTERS) };
}

function headerOf([key, value]: [string, string]): { key: string; value: string } {
  if (!/^[a-z][a-z0-9-]*$/i.test(key) || RESERVED_HEADER.test(key)) {
    throw new RangeError(`${JSON.stringify(key)} cannot be an extra header.`);
  }

  return { key, value: oneLine(value, MAX_VALUE_CHARACTERS) };
}

/** Without parameters. MIME forbids base64 for `multipart` and `message` types, so those go as plain bytes. */
function contentTypeOf(text: string): string {
  const type = /^\s*((?!multipart\/|message\/)[\w.+-]+\/[\w.+-]+)\s*(;|$)/i.exec(text)?.[1];

  return type ?? 'application/octet-stream';
}
