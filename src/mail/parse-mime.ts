import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Email, Header, PostalMimeOptions } from 'postal-mime';
import PostalMime from 'postal-mime';
import { messageOf } from '../base/errors.js';
import { UnreadableMail } from './errors.js';
import { MAIL_LIMITS } from './limits.js';

const LINES_PER_TURN = 2_000;
const LINE_FEED = 0x0a;
const PADDING = 0x3d;

/** postal-mime decodes base64 afresh at each padding character, and a hostile line can have millions. */
const LINES_PER_PADDING = 10;

export interface MimePart {
  filename: string | undefined;
  contentType: string;
  /** Whether the mail's HTML shows it. */
  isEmbedded: boolean;
  bytes: Buffer;
}

export interface Mime {
  headers: Header[];
  /** From the HTML, if there is no other. */
  text: string;
  html: string;
  /** Everything but the text. Forwarded mails are not opened. */
  parts: MimePart[];
}

/** What is left to spend on one mail, with all the mails inside it. */
export interface ParseBudget {
  lines: number;
  bodyBytes: number;
}

interface MimeNode {
  content: ArrayBuffer | null;
  contentTransferEncoding: { encoding: string };
  contentType: { parsed: { params: { name?: string } } };
  contentDisposition: { parsed: { params: { filename?: string } } };
}

/** What postal-mime does not publish. test/mail/read-mail.test.ts fails if any of it changes. */
interface Internals {
  parse(bytes: Buffer): Promise<Email>;
  currentNode: MimeNode;
  processLine(line: Uint8Array, lineBreak: Uint8Array, isLast: boolean): Promise<void>;
  isInlineTextNode(node: MimeNode): boolean;
}

/** By itself postal-mime never yields to the event loop, and takes an attached text file for the mail's own text. */
class BoundedParser extends (PostalMime as unknown as new (options: PostalMimeOptions) => Internals) {
  readonly #budget: ParseBudget;
  #linesThisTurn = 0;

  constructor(budget: ParseBudget) {
    super({
      forceRfc822Attachments: true,
      maxHeadersSize: MAIL_LIMITS.headerBytes,
      maxPartCount: MAIL_LIMITS.parts,
      maxNestingDepth: MAIL_LIMITS.partDepth,
    });
    this.#budget = budget;
  }

  override processLine(line: Uint8Array, lineBreak: Uint8Array, isLast: boolean): Promise<void> {
    const isPadded = this.currentNode.contentTransferEncoding.encoding === 'base64' && line.includes(PADDING);
    const cost = isPadded ? line.reduce((sum, byte) => sum + (byte === PADDING ? LINES_PER_PADDING : 0), 1) : 1;

    this.#budget.lines -= cost;
    if (this.#budget.lines < 0) {
      throw new UnreadableMail('too_complex', `The mail has over ${MAIL_LIMITS.lines} lines, or too much padding.`);
    }

    this.#linesThisTurn += cost;
    if (this.#linesThisTurn < LINES_PER_TURN) return super.processLine(line, lineBreak, isLast);

    this.#linesThisTurn = 0;

    return nextTurn().then(() => super.processLine(line, lineBreak, isLast));
  }

  override isInlineTextNode(node: MimeNode): boolean {
    const name = node.contentDisposition.parsed.params.filename ?? node.contentType.parsed.params.name;
    const size = node.content?.byteLength ?? 0;
    if (name || size > this.#budget.bodyBytes || !super.isInlineTextNode(node)) return false;

    this.#budget.bodyBytes -= size;

    return true;
  }
}

export function newParseBudget(): ParseBudget {
  return { lines: MAIL_LIMITS.lines, bodyBytes: MAIL_LIMITS.bodyBytes };
}

export async function parseMime(bytes: Buffer, budget: ParseBudget): Promise<Mime> {
  const email = await parse(bytes, budget);
  const { headers, text = '', html = '' } = email;

  if (!headers.some(({ key }) => /^(from|to|subject|date|message-id|received|content-type)$/.test(key))) {
    throw new UnreadableMail('malformed', 'This is not a mail: it has none of the usual headers.');
  }

  const shownIds = new Set(html.match(/(?<=cid:)[^\s"'<>)]+/gi));
  const parts = email.attachments.map(({ filename, mimeType, related, contentId = '', content }) => ({
    filename: filename ?? undefined,
    contentType: mimeType,
    isEmbedded: related === true || shownIds.has(contentId.replace(/^<|>$/g, '')),
    bytes: Buffer.from(content as ArrayBuffer),
  }));

  const [only] = parts;
  if (only && hasAddedLineFeed(bytes, headers, only.bytes)) only.bytes = only.bytes.subarray(0, -1);

  return { headers, text: text.trim() === '' && html !== '' ? await textOfHtml(html) : text, html, parts };
}

async function parse(bytes: Buffer, budget: ParseBudget): Promise<Email> {
  try {
    return await new BoundedParser(budget).parse(bytes);
  } catch (error) {
    if (error instanceof UnreadableMail) throw error;

    const isOverLimit = (error as NodeJS.ErrnoException).code?.startsWith('EMAX');

    throw new UnreadableMail(
      isOverLimit ? 'too_complex' : 'malformed',
      `The mail cannot be read: ${messageOf(error)}.`,
    );
  }
}

/** Where a mail is one file with no line break at its end, postal-mime adds one. */
function hasAddedLineFeed(mail: Buffer, headers: Header[], content: Buffer): boolean {
  const has = (name: string, pattern: RegExp): boolean =>
    headers.some(({ key, value }) => key === name && pattern.test(value));

  if (mail.at(-1) === LINE_FEED || content.at(-1) !== LINE_FEED) return false;

  return !has('content-type', /^multipart\//i) && !has('content-transfer-encoding', /base64/i);
}

/** postal-mime converts HTML only for a mail that also has a plain part, so this gives it such a mail. */
async function textOfHtml(html: string): Promise<string> {
  const mail = [
    'Content-Type: multipart/mixed; boundary=part\n',
    '--part\n\n',
    '--part\nContent-Type: text/html; charset=utf-8\nContent-Transfer-Encoding: base64\n',
    Buffer.from(html).toString('base64'),
    '--part--\n',
  ];

  return (await PostalMime.parse(mail.join('\n'))).text ?? '';
}
