import { compressSync, uncompress, uncompressSync } from 'lz4-napi';
import { messageOf } from '../../base/errors.js';
import { CompressionError } from '../errors.js';
import { PIECE_BYTES, SMALL_FRAME_BYTES } from '../limits.js';

export const SIZE_PREFIX_BYTES = 4;

const MIN_BYTES = 128;
const MAX_KEPT_SHARE = 0.97;

/** LZ4 expands by at most this factor. */
const MAX_RATIO = 255;

/** Returns `u32 original size, LZ4 block`, or nothing when compression does not pay. */
export function compressPayload(payload: Buffer): Buffer | undefined {
  if (payload.length <= MIN_BYTES) return undefined;

  const compressed = compressSync(payload);
  if (compressed.length > payload.length * MAX_KEPT_SHARE) return undefined;

  // The library writes the size little-endian, but the protocol needs it big-endian.
  compressed.writeUInt32BE(payload.length);

  return compressed;
}

/** The original size that a compressed payload declares in its first bytes. Throws if LZ4 cannot expand that much. */
export function declaredSize(start: Buffer, compressedLength: number): number {
  if (start.length < SIZE_PREFIX_BYTES) throw new CompressionError('A compressed frame has no size.');

  const size = start.readUInt32BE();
  if (size > compressedLength * MAX_RATIO) {
    throw new CompressionError(`A compressed frame of ${compressedLength} bytes cannot hold the ${size} it claims.`);
  }

  return size;
}

/** Allocates the declared size, which the caller must have bounded. Overwrites the size prefix in `payload`. */
export async function decompressPayload(payload: Buffer): Promise<Buffer> {
  const size = declaredSize(payload, payload.length);
  payload.writeUInt32LE(size);

  let original: Buffer;
  try {
    original = size <= SMALL_FRAME_BYTES ? uncompressSync(payload) : await uncompress(payload);
  } catch (error) {
    throw new CompressionError(`A compressed frame is damaged: ${messageOf(error)}`, { cause: error });
  }

  if (original.length !== size) {
    throw new CompressionError(`A compressed frame claims ${size} bytes but holds ${original.length}.`);
  }

  return original;
}

/** Expands `u32 size, little-endian` and an LZ4 block. Undefined if they are damaged, or hold more than a piece or no more than their own length. */
export function unpackBody(packed: Buffer): Buffer | undefined {
  const size = packed.length < SIZE_PREFIX_BYTES ? 0 : packed.readUInt32LE();
  if (size <= packed.length || size > PIECE_BYTES) return undefined;

  try {
    const body = uncompressSync(packed);

    return body.length === size ? body : undefined;
  } catch {
    return undefined;
  }
}
