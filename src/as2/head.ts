// The HTTP headers of AS2: RFC 4130, sections 6 and 7.3.
import { randomUUID } from 'node:crypto';
import { type Bytes, sizeOf } from './bytes.js';
import { As2Error } from './errors.js';
import { AS2_LIMITS } from './limits.js';
import {
  cleanText,
  decodeHeaderText,
  type Headers,
  headersOfHttp,
  type HttpHeaders,
  isPrintableAscii,
  quote,
  unquote,
} from './mime/headers.js';

/** AS2 ids, without quotes. They are compared exactly, case included. */
export interface Parties {
  from: string;
  to: string;
}

export interface MdnRequest {
  signed: boolean;
  /** The digests that the partner would like, in its order and spelling. */
  micalgs: string[];
  /** Where an asynchronous MDN is to go. It is the sender's text: check it before calling it. */
  url?: string;
}

/** Plain data, which can be stored as JSON. No signature covers any of it. */
export interface MessageHead extends Parties {
  /** Exactly as it was sent, with or without brackets. */
  messageId: string;
  subject?: string;
  /** Absent if the partner wants no MDN. */
  mdn?: MdnRequest;
}

export function isAs2Id(text: string): boolean {
  return text.trim() !== '' && text.length <= AS2_LIMITS.as2IdChars && isPrintableAscii(text);
}

export function newMessageId(): string {
  return `<${randomUUID()}@valija>`;
}

/** The form in which to compare and look up Message-IDs, because partners add and drop the brackets. */
export function bareMessageId(messageId: string): string {
  return messageId
    .trim()
    .replace(/^<+/, '')
    .replace(/>{1,2}$/, '');
}

/** For an asynchronous MDN, which need not have a Message-ID of its own. */
export function readParties(http: HttpHeaders): Parties {
  return partiesOf(headersOfHttp(http));
}

export function readHead(http: HttpHeaders): MessageHead {
  const headers = headersOfHttp(http);
  const parties = partiesOf(headers);
  const messageId = headers.get('message-id') ?? '';
  if (!isMessageId(messageId)) throw badHeader('malformed', 'Message-ID', AS2_LIMITS.messageIdChars);

  const subject = headers.get('subject');

  return {
    ...parties,
    messageId,
    subject: subject === undefined ? undefined : cleanText(decodeHeaderText(subject), AS2_LIMITS.subjectChars),
    mdn: mdnRequestOf(headers),
  };
}

/** The headers that messages and MDNs share. */
export function writeHead(
  { from, to, messageId, subject }: Omit<MessageHead, 'mdn'>,
  body: Bytes,
): Record<string, string> {
  if (!isAs2Id(from)) throw badHeader('invalid_input', 'AS2-From', AS2_LIMITS.as2IdChars);
  if (!isAs2Id(to)) throw badHeader('invalid_input', 'AS2-To', AS2_LIMITS.as2IdChars);
  if (!isMessageId(messageId)) throw badHeader('invalid_input', 'Message-ID', AS2_LIMITS.messageIdChars);

  return {
    // 1.1 says that we read compressed messages.
    'AS2-Version': '1.1',
    'AS2-From': quoteId(from),
    'AS2-To': quoteId(to),
    'Message-ID': messageId,
    Subject: encodeSubject(subject ?? ''),
    Date: new Date().toUTCString(),
    'MIME-Version': '1.0',
    'Content-Length': String(sizeOf(body)),
  };
}

export function quoteId(id: string): string {
  return /[ "\\]/.test(id) ? quote(id) : id;
}

export function isMessageId(text: string): boolean {
  return text.length <= AS2_LIMITS.messageIdChars && isPrintableAscii(text) && bareMessageId(text) !== '';
}

export function badHeader(code: 'malformed' | 'invalid_input', name: string, maxChars: number): As2Error {
  return new As2Error(code, `${name} must have 1 to ${maxChars} printable ASCII characters.`);
}

function partiesOf(headers: Headers): Parties {
  const idOf = (name: string): string => {
    // In an MDN, pyas2-lib quotes an id again that came to it in quotes.
    const id = unquote(unquote(headers.get(name.toLowerCase()) ?? ''));
    if (!isAs2Id(id)) throw badHeader('malformed', name, AS2_LIMITS.as2IdChars);

    return id;
  };

  return { from: idOf('AS2-From'), to: idOf('AS2-To') };
}

function mdnRequestOf(headers: Headers): MdnRequest | undefined {
  const options = headers.get('disposition-notification-options') ?? '';
  const url = headers.get('receipt-delivery-option') || undefined;
  if (!headers.has('disposition-notification-to') && options === '' && url === undefined) return undefined;

  if (url !== undefined && (url.length > AS2_LIMITS.urlChars || !isPrintableAscii(url))) {
    throw badHeader('malformed', 'Receipt-Delivery-Option', AS2_LIMITS.urlChars);
  }

  const listed = /signed-receipt-micalg\s*=([^;]{0,200})/i.exec(options)?.[1]?.match(/[\w-]+/g) ?? [];

  return {
    signed: /pkcs7-signature/i.test(options),
    micalgs: listed.filter((word) => !/^(?:optional|required)$/i.test(word)),
    url,
  };
}

/** Some partners refuse a message without a subject. */
function encodeSubject(subject: string): string {
  const text = cleanText(subject, AS2_LIMITS.subjectChars).trim() || 'AS2 message';

  return isPrintableAscii(text) && !text.includes('=?') ? text : `=?UTF-8?B?${Buffer.from(text).toString('base64')}?=`;
}
