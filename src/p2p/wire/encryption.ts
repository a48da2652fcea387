import { randomBytes } from 'node:crypto';
import { xchacha20, xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { RefusalError } from '../errors.js';

export const NONCE_BYTES = 24;
export const ENCRYPTION_OVERHEAD_BYTES = NONCE_BYTES + 16;

const KEY_BYTES = 32;
const SALT = Buffer.from('zcatp2p');

/** Derives a key from the shared key. Frames use the empty name; a file's key uses the file's name. */
export function deriveKey(sharedKey: Uint8Array, name = ''): Uint8Array {
  return hkdf(sha256, Buffer.concat([sharedKey, Buffer.from(name)]), SALT, new Uint8Array(), KEY_BYTES);
}

export function encryptPayload(key: Uint8Array, payload: Uint8Array, nonce = randomBytes(NONCE_BYTES)): Buffer {
  const sealed = Buffer.allocUnsafe(payload.length + ENCRYPTION_OVERHEAD_BYTES);
  sealed.set(nonce);
  xchacha20poly1305(key, nonce).encrypt(payload, sealed.subarray(NONCE_BYTES));

  return sealed;
}

export function decryptPayload(key: Uint8Array, sealed: Buffer): Buffer {
  try {
    const clear = xchacha20poly1305(key, sealed.subarray(0, NONCE_BYTES)).decrypt(sealed.subarray(NONCE_BYTES));

    return Buffer.from(clear.buffer, clear.byteOffset, clear.length);
  } catch (error) {
    throw sharedKeysDiffer(error);
  }
}

/**
 * Decrypts the start of a payload whose authentication tag has not arrived yet. The result is not authenticated, so use
 * it only to decide how much memory to reserve.
 */
export function peekEncrypted(key: Uint8Array, start: Buffer): Buffer {
  // Start at block 1, because block 0 of the key stream is used for the Poly1305 key.
  return Buffer.from(xchacha20(key, start.subarray(0, NONCE_BYTES), start.subarray(NONCE_BYTES), undefined, 1));
}

export function sharedKeysDiffer(cause: unknown): RefusalError {
  return new RefusalError('shared_key', 'A frame cannot be decrypted: the two shared keys differ.', { cause });
}
