import { type Bytes, join } from '../bytes.js';
import { As2Error } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';
import {
  type Headers,
  headersOfHttp,
  headersTooLarge,
  type HttpHeaders,
  parseHeaders,
  type ParsedValue,
  parseValue,
} from './headers.js';

/** A MIME entity as it was received. `head` and then `body` are its exact bytes. */
export interface Entity {
  headers: Headers;
  type: ParsedValue;
  head: Buffer;
  body: Buffer;
}

/** A MIME entity to be sent. Its headers are printable ASCII. */
export interface Draft {
  headers: Record<string, string>;
  body: Bytes;
}

export function parseEntity(bytes: Buffer): Entity {
  const start = bytes.subarray(0, AS2_LIMITS.headerBytes).toString('latin1');
  const blankLine = /(?:^|\n)\r?\n/.exec(start);
  if (blankLine === null) {
    throw bytes.length > start.length ? headersTooLarge() : new As2Error('malformed', 'A MIME part has no body.');
  }

  const end = blankLine.index + blankLine[0].length;
  const headers = parseHeaders(start.slice(0, end));

  return {
    headers,
    type: parseValue(headers.get('content-type')),
    head: bytes.subarray(0, end),
    body: bytes.subarray(end),
  };
}

/** The outermost entity has its headers among those of HTTP. Its `head` has the ones needed to read it again. */
export function entityOfHttp(http: HttpHeaders, body: Buffer): Entity {
  const headers = headersOfHttp(http);
  const type = headers.get('content-type') ?? 'application/octet-stream';

  return { headers, type: parseValue(type), head: headOf({ 'Content-Type': type }), body };
}

export function headOf(headers: Record<string, string>): Buffer {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);

  return Buffer.from(`${lines.join('')}\r\n`, 'latin1');
}

export function serialize({ headers, body }: Draft): Bytes {
  return join([headOf(headers), body]);
}
