import { RefusalError } from '../errors.js';
import { compressPayload } from '../wire/compression.js';
import { encryptPayload } from '../wire/encryption.js';
import { encodeFrame, Flag, hasBit, type FrameHeader } from '../wire/frame.js';
import type { SessionSettings } from './types.js';

/** A frame that carries the application's bytes, compressed and encrypted as the session is set up. */
export function packFrame(
  { compress, frameKey }: Pick<SessionSettings, 'compress' | 'frameKey'>,
  type: number,
  payload: Buffer,
  flags = 0,
): Buffer {
  const compressed = compress ? compressPayload(payload) : undefined;
  const packed = compressed ?? payload;
  const packedFlags = compressed ? flags | Flag.compressed : flags;

  if (!frameKey) return encodeFrame(type, packed, packedFlags);

  return encodeFrame(type, encryptPayload(frameKey, packed), packedFlags | Flag.encrypted);
}

/** Throws if such a frame has come in the clear from a peer that has a shared key. */
export function requireEncryption({ frameKey }: SessionSettings, header: FrameHeader): void {
  if (frameKey && !hasBit(header.flags, Flag.encrypted)) {
    throw new RefusalError('shared_key', 'The receiver has a shared key for this peer, but data came in the clear.');
  }
}
