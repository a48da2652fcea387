import { addressParser, decodeWords, type Header } from 'postal-mime';
import { emailAddressOf } from '../base/email-address.js';
import { type AuthenticationResult, parseAuthenticationResult } from './authentication.js';
import { oneLine } from './errors.js';
import { MAIL_LIMITS } from './limits.js';

const MAX_NAME_CHARACTERS = 200;
const MAX_LINE_CHARACTERS = 1_000;
const MAX_ADDRESS_LIST_CHARACTERS = 16_000;
const MAX_AUTHENTICATION_RESULTS = 50;

export interface MailHeaders {
  /** What the mail claims, which `isFromProved` may confirm. Nothing if it names no plain address. */
  from: { address: string; name: string } | undefined;
  /** Then `from` is the first, and is never proved: a server may have checked another. */
  hasSeveralFroms: boolean;
  /** The addresses written to, in lower case: those that servers delivered it to, alias first, and then To and Cc. */
  recipients: string[];
  subject: string;
  /** By the sender's clock. */
  date: Date | undefined;
  /** Without angle brackets. */
  messageId: string | undefined;
  /** Sent by a program, so never to be answered by one. Many invoices are. */
  isAutomatic: boolean;
  /** The name in the topmost Authentication-Results, to suggest to a user. It may be forged: never adopt it unasked. */
  authservId: string | undefined;
  /** Topmost first. */
  authentication: AuthenticationResult[];
}

export function factsOfHeaders(headers: Header[]): MailHeaders {
  const first = (name: string): string => valuesOf(headers, name)[0] ?? '';

  const fromHeaders = valuesOf(headers, 'from');
  const [from, ...otherFroms] = addressParser(first('from'), { flatten: true });
  const address = emailAddressOf(from?.address ?? '');

  const date = new Date(first('date'));
  const authentication = valuesOf(headers, 'authentication-results')
    .slice(0, MAX_AUTHENTICATION_RESULTS)
    .map(parseAuthenticationResult);

  return {
    from: address === undefined ? undefined : { address, name: oneLine(from?.name ?? '', MAX_NAME_CHARACTERS) },
    hasSeveralFroms: fromHeaders.length > 1 || otherFroms.length > 0 || countBrackets(first('from')) > 1,
    recipients: recipientsOf(headers),
    subject: oneLine(decodeWords(first('subject')), MAX_LINE_CHARACTERS),
    date: date.getUTCFullYear() >= 1970 && date.getUTCFullYear() <= 9999 ? date : undefined,
    messageId: oneLine(first('message-id').replace(/^[^<]*<|>.*$/g, ''), MAX_LINE_CHARACTERS) || undefined,
    isAutomatic:
      /^auto/i.test(first('auto-submitted')) ||
      /^(bulk|junk|list|auto_reply)/i.test(first('precedence')) ||
      /^multipart\/report/i.test(first('content-type')) ||
      first('return-path') === '<>' ||
      ['x-autoreply', 'x-autorespond', 'x-failed-recipients'].some((name) => first(name) !== ''),
    authservId: authentication[0]?.authservId || undefined,
    authentication,
  };
}

/** Topmost first. Old mailers put a space before the colon. */
export function valuesOf(headers: Header[], name: string): string[] {
  return headers.filter(({ key }) => key.trimEnd() === name).map(({ value }) => value);
}

/** A copy of the headers at the start of a mail, so that the mail itself can be freed. */
export function headerBlockOf(mail: Buffer): Buffer {
  // Half the limit, since the parser counts a short line as more than its length.
  const start = mail.toString('latin1', 0, MAIL_LIMITS.headerBytes / 2);
  const end = start.search(/(?<=\n)\r?\n/);

  return Buffer.from(end < 0 ? start : start.slice(0, end), 'latin1');
}

function recipientsOf(headers: Header[]): string[] {
  // Each server writes above the one before, so the lowest header has the address that the sender used.
  const delivered = ['x-original-to', 'envelope-to', 'delivered-to'].flatMap((name) =>
    valuesOf(headers, name).reverse(),
  );
  const addresses = [...delivered, ...valuesOf(headers, 'to'), ...valuesOf(headers, 'cc')]
    .slice(0, MAIL_LIMITS.recipients)
    .filter((value) => value.length <= MAX_ADDRESS_LIST_CHARACTERS)
    .flatMap((value) => addressParser(value, { flatten: true }))
    .flatMap(({ address = '' }) => emailAddressOf(address) ?? []);

  return [...new Set(addresses)].slice(0, MAIL_LIMITS.recipients);
}

/** Parsers disagree on which address `<a@x> <b@y>` means. */
function countBrackets(value: string): number {
  return value.replace(/"(?:[^"\\]|\\.){0,1000}"/g, '').split('<').length - 1;
}
