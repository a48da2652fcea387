import { isUtf8 } from 'node:buffer';
import { decodeWords } from 'postal-mime';
import { As2Error } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';

/** As Node and undici give them. Names may have any case. */
export type HttpHeaders = Readonly<Record<string, string | readonly string[] | undefined>>;

/** By lower-case name, with one character for each byte. Of a repeated header, the first counts. */
export type Headers = ReadonlyMap<string, string>;

export interface ParsedValue {
  /** In lower case. */
  value: string;
  parameters: ReadonlyMap<string, string>;
}

export function headersOfHttp(http: HttpHeaders): Headers {
  const headers = new Map<string, string>();
  let size = 0;

  for (const [name, values] of Object.entries(http)) {
    const value = typeof values === 'string' ? values : values?.[0];
    if (value === undefined) continue;

    size += name.length + value.length;
    if (size > AS2_LIMITS.headerBytes) throw headersTooLarge();

    headers.set(name.toLowerCase(), value.replace(/[\r\n]+/g, '').trim());
  }

  return headers;
}

/** Lines that are no header are skipped, as partners' programs skip them. */
export function parseHeaders(block: string): Headers {
  const lines = block
    .replace(/\r?\n(?=[ \t])/g, '')
    .split('\n')
    .filter((line) => line.trim() !== '');
  if (lines.length > AS2_LIMITS.headerCount) {
    throw new As2Error('too_large', `A MIME part has more than ${AS2_LIMITS.headerCount} headers.`);
  }

  const headers = new Map<string, string>();
  for (const line of lines) {
    const colon = line.indexOf(':');
    const name = line.slice(0, colon).trim().toLowerCase();
    if (colon > 0 && !headers.has(name))
      headers.set(
        name,
        line
          .slice(colon + 1)
          .replaceAll('\r', '')
          .trim(),
      );
  }

  return headers;
}

/** Reads `value; name=token; name="text"`. */
export function parseValue(header = ''): ParsedValue {
  const parameters = new Map<string, string>();

  for (const [, name = '', value = ''] of header.matchAll(/;\s*([^\s;=]+)\s*=\s*("(?:[^"\\]|\\.)*"|[^;]*)/g)) {
    if (!parameters.has(name.toLowerCase())) parameters.set(name.toLowerCase(), unquote(value.trim()));
  }

  return { value: (header.split(';', 1)[0] ?? '').trim().toLowerCase(), parameters };
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

export function unquote(text: string): string {
  return /^".*"$/.test(text) ? text.slice(1, -1).replace(/\\(["\\])/g, '$1') : text;
}

export function isPrintableAscii(text: string): boolean {
  return /^[ -~]*$/.test(text);
}

/** Bytes of no stated character set are UTF-8 if they can be, and otherwise Latin-1. */
export function textOf(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}

/** A header's words, whether they are raw bytes or encoded as RFC 2047 says. */
export function decodeHeaderText(value: string): string {
  return decodeWords(textOf(Buffer.from(value, 'latin1')));
}

/** One line without control characters, which is safe to store and to show. */
export function cleanText(text: string, maxChars: number): string {
  return text
    .replace(/\p{Cc}+/gu, ' ')
    .slice(0, maxChars)
    .toWellFormed();
}

export function headersTooLarge(): As2Error {
  return new As2Error('too_large', `The headers do not end within ${AS2_LIMITS.headerBytes} bytes.`);
}
