import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Bytes, type ByteSource, fill, sizeOf, slicesOf } from '../bytes.js';
import { As2Error } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';
import type { Entity } from './entity.js';
import { cleanText, parseValue } from './headers.js';

/** These make a line of 76 characters. */
const BASE64_LINE_BYTES = 57;
const CR = 0x0d;
const LF = 0x0a;
const EQUALS = 0x3d;
const SPACE = 0x20;
const TAB = 0x09;

export function transferEncodingOf({ headers }: Entity): string {
  return parseValue(headers.get('content-transfer-encoding')).value;
}

/** The entity's own `body`, not a copy, when that is not encoded. `overwrite` decodes into the body's memory. */
export async function decodeBody(entity: Entity, overwrite = false): Promise<Buffer> {
  const encoding = transferEncodingOf(entity);
  const target = overwrite ? entity.body : undefined;
  if (encoding === 'base64') return decodeBase64(entity.body, target);
  if (encoding === 'quoted-printable') return decodeQuotedPrintable(entity.body, target);
  if (/^(?:binary|[78]-?bit|)$/.test(encoding)) return entity.body;

  throw new As2Error('malformed', `The transfer encoding "${cleanText(encoding, 40)}" is not supported.`);
}

/** `target` may be `text` itself, because writing stays behind reading. */
export function decodeBase64(
  text: Buffer,
  target: Buffer = Buffer.allocUnsafe(Math.ceil(text.length * 0.75)),
): Promise<Buffer> {
  async function* decoded(): AsyncIterable<Buffer> {
    let held = '';

    for await (const slice of slicesOf(text)) {
      const characters = held + slice.toString('latin1').replace(/[^A-Za-z0-9+/=]+/g, '');
      const whole = characters.length - (characters.length % 4);
      held = characters.slice(whole);

      // Node stops at the first padding, but a writer that encodes piece by piece pads each piece.
      const pieces = characters.slice(0, whole).split(/=+/);
      if (pieces.length > AS2_LIMITS.base64Pieces)
        throw new As2Error('malformed', 'The base64 text is full of padding.');

      for (const piece of pieces) yield Buffer.from(piece, 'base64');
    }

    yield Buffer.from(held, 'base64');
  }

  return fill(target, decoded());
}

/** Every line ends in CRLF. */
export function encodeBase64(content: Bytes): ByteSource {
  const size = sizeOf(content);
  const linesOf = (bytes: Buffer): Buffer =>
    Buffer.from(bytes.toString('base64').replace(/.{1,76}/g, '$&\r\n'), 'latin1');

  return {
    size: Math.ceil(size / 3) * 4 + Math.ceil(size / BASE64_LINE_BYTES) * 2,
    async *open() {
      let held = Buffer.alloc(0);

      for await (const slice of slicesOf(content)) {
        const bytes = Buffer.concat([held, slice]);
        const whole = bytes.length - (bytes.length % BASE64_LINE_BYTES);
        held = bytes.subarray(whole);

        yield linesOf(bytes.subarray(0, whole));
      }

      yield linesOf(held);
    },
  };
}

/** S/MIME's canonical form of text, in which every LF follows a CR. Undefined if `text` has that form already. */
export async function withCrlf(text: Buffer): Promise<ByteSource | undefined> {
  async function* open(): AsyncIterable<Buffer> {
    let previous = 0;

    for await (const slice of slicesOf(text)) {
      const output = Buffer.allocUnsafe(slice.length * 2);
      let end = 0;

      for (const byte of slice) {
        if (byte === LF && previous !== CR) output[end++] = CR;
        output[end++] = previous = byte;
      }

      yield output.subarray(0, end);
    }
  }

  let size = 0;
  for await (const chunk of open()) size += chunk.length;

  return size === text.length ? undefined : { size, open };
}

async function decodeQuotedPrintable(text: Buffer, output: Buffer = Buffer.allocUnsafe(text.length)): Promise<Buffer> {
  let end = 0;
  let nextPause: number = AS2_LIMITS.sliceBytes;

  for (let index = 0; index < text.length; index++) {
    if (index >= nextPause) {
      nextPause += AS2_LIMITS.sliceBytes;
      await nextTurn();
    }

    const byte = text[index] ?? 0;
    if (byte !== EQUALS) {
      output[end++] = byte;
      continue;
    }

    const escaped = hexDigit(text[index + 1]) * 16 + hexDigit(text[index + 2]);
    if (!Number.isNaN(escaped)) {
      output[end++] = escaped;
      index += 2;
      continue;
    }

    // At the end of a line the sign joins it to the next. Anywhere else it stands for itself.
    let next = index + 1;
    while (next < nextPause + 76 && (text[next] === SPACE || text[next] === TAB || text[next] === CR)) next++;

    if (next === text.length || text[next] === LF) index = next;
    else output[end++] = byte;
  }

  return output.subarray(0, end);
}

function hexDigit(byte = 0): number {
  return parseInt(String.fromCharCode(byte), 16);
}
