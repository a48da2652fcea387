import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { As2Error } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';
import type { Entity } from './entity.js';

const CR = 0x0d;
const LF = 0x0a;
/** How much white space may follow a boundary on its line. */
const MAX_PADDING_BYTES = 64;

export interface Multipart {
  /** Views of the entity's body. */
  parts: Buffer[];
  epilogue: Buffer;
}

/** Random, so that no document can hold it. */
export function newBoundary(): string {
  return `valija-${randomUUID()}`;
}

export async function splitMultipart({ type, body }: Entity): Promise<Multipart> {
  const boundary = type.parameters.get('boundary') ?? '';
  if (boundary === '' || boundary.length > AS2_LIMITS.boundaryChars) {
    throw new As2Error('malformed', `A multipart needs a boundary of 1 to ${AS2_LIMITS.boundaryChars} characters.`);
  }

  const delimiter = Buffer.from(`--${boundary}`, 'latin1');
  const parts: Buffer[] = [];
  let open: { start: number; crlf: boolean } | undefined;
  let lines = 0;

  for await (const position of linesStartingWith(body, delimiter)) {
    if (++lines > AS2_LIMITS.boundaryLines) {
      throw new As2Error('too_large', `More than ${AS2_LIMITS.boundaryLines} lines start with a multipart's boundary.`);
    }

    const after = position + delimiter.length;
    const rest = /^(?:--|[ \t]*\r?\n)/.exec(body.toString('latin1', after, after + MAX_PADDING_BYTES))?.[0];
    if (rest === undefined) continue;

    if (open !== undefined) {
      // The line end before a boundary is not content. Where boundaries end in LF alone, as OpenSSL's do, a CR is.
      const lineEnd = open.crlf && body[position - 2] === CR ? 2 : 1;
      parts.push(body.subarray(open.start, Math.max(open.start, position - lineEnd)));
    }

    if (rest === '--') return { parts, epilogue: body.subarray(after + rest.length) };
    if (parts.length >= AS2_LIMITS.mimeParts) {
      throw new As2Error('too_large', `A multipart has more than ${AS2_LIMITS.mimeParts} parts.`);
    }

    open = { start: after + rest.length, crlf: rest.endsWith('\r\n') };
  }

  throw new As2Error('malformed', 'A multipart is cut short: its last boundary is missing.');
}

async function* linesStartingWith(body: Buffer, prefix: Buffer): AsyncIterable<number> {
  const { sliceBytes } = AS2_LIMITS;
  const needle = Buffer.concat([Buffer.of(LF), prefix]);
  if (body.subarray(0, prefix.length).equals(prefix)) yield 0;

  for (let start = 0; start < body.length; start += sliceBytes) {
    if (start > 0) await nextTurn();

    const slice = body.subarray(start, start + sliceBytes + prefix.length);
    for (let found = slice.indexOf(needle); found >= 0; found = slice.indexOf(needle, found + 1))
      yield start + found + 1;
  }
}
