import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Digest } from './algorithms.js';
import { As2Error } from './errors.js';
import { AS2_LIMITS } from './limits.js';

const { sliceBytes } = AS2_LIMITS;

/** Content that need not be in memory. Every call of `open` gives the same `size` bytes, in chunks that it does not reuse. */
export interface ByteSource {
  readonly size: number;
  open(): Chunks;
}

export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;
export type Bytes = Buffer | ByteSource;

export function sizeOf(bytes: Bytes): number {
  return Buffer.isBuffer(bytes) ? bytes.length : bytes.size;
}

/** Slices of one size, however the source cuts its chunks. The event loop gets a turn after each full slice. */
export async function* slicesOf(bytes: Bytes): AsyncGenerator<Buffer, void> {
  let held: Buffer[] = [];
  let total = 0;

  for await (const chunk of Buffer.isBuffer(bytes) ? [bytes] : bytes.open()) {
    if (total + chunk.length > sizeOf(bytes)) throw wrongSize(bytes);

    for (let offset = 0; offset < chunk.length;) {
      const piece = chunk.subarray(offset, offset + sliceBytes - (total % sliceBytes));
      held.push(piece);
      offset += piece.length;
      total += piece.length;
      if (total % sliceBytes !== 0) continue;

      yield concat(held);
      held = [];
      await nextTurn();
    }
  }

  if (total !== sizeOf(bytes)) throw wrongSize(bytes);
  if (held.length > 0) yield concat(held);
}

/** One after another. Only what fits in a slice is copied. */
export function join(parts: readonly Bytes[]): Bytes {
  const size = parts.reduce((sum, part) => sum + sizeOf(part), 0);
  if (size <= sliceBytes && parts.every((part) => Buffer.isBuffer(part))) return Buffer.concat(parts);

  return {
    size,
    async *open() {
      for (const part of parts) {
        if (Buffer.isBuffer(part)) yield part;
        else yield* slicesOf(part);
      }
    },
  };
}

export async function toBuffer(bytes: Bytes): Promise<Buffer> {
  return Buffer.isBuffer(bytes) ? bytes : fill(Buffer.allocUnsafe(bytes.size), slicesOf(bytes));
}

/** A Buffer if it fits in a slice, because a stream costs more than so few bytes do. */
export async function bufferIfSmall(bytes: Bytes): Promise<Bytes> {
  return sizeOf(bytes) <= sliceBytes ? toBuffer(bytes) : bytes;
}

/** Returns the part of `target` that was written. */
export async function fill(target: Buffer, chunks: Chunks): Promise<Buffer> {
  let end = 0;
  for await (const chunk of chunks) end += chunk.copy(target, end);

  return target.subarray(0, end);
}

export async function digestOf(bytes: Bytes, digest: Digest): Promise<Buffer> {
  const hash = createHash(digest);
  if (Buffer.isBuffer(bytes) && bytes.length <= sliceBytes) return hash.update(bytes).digest();

  for await (const slice of slicesOf(bytes)) hash.update(slice);

  return hash.digest();
}

function concat(pieces: Buffer[]): Buffer {
  return (pieces.length === 1 ? pieces[0] : undefined) ?? Buffer.concat(pieces);
}

function wrongSize(bytes: Bytes): As2Error {
  return new As2Error('invalid_input', `The content does not have the ${sizeOf(bytes)} bytes that its source states.`);
}
