// An idempotency key travels with its document, so that a sender which has lost both can get both back. The receiver
// cannot read it, but sees that two keys are equal. docs/protocol.md specifies the bytes.
import { createCipheriv, createHmac, hkdfSync } from 'node:crypto';
import type { Identity } from '../../../p2p/identity/certificate.js';
import { KEY_TAG_BYTES } from '../../../p2p/wire/origin.js';

const SECRET_BYTES = 32;
const BLOCK_BYTES = 16;

/** Seals one company's keys for one receiver. */
export class KeySealer {
  readonly #tagSecret: Buffer;
  readonly #cipherSecret: Buffer;

  constructor({ privateKey }: Identity, receiverDeviceId: string) {
    const scalar = Buffer.from(privateKey.export({ format: 'jwk' }).d ?? '', 'base64url');
    const secrets = Buffer.from(hkdfSync('sha256', scalar, 'valija-sealed-key-v1', receiverDeviceId, 2 * SECRET_BYTES));

    this.#tagSecret = secrets.subarray(0, SECRET_BYTES);
    this.#cipherSecret = secrets.subarray(SECRET_BYTES);
  }

  seal(key: string): Buffer {
    const tag = createHmac('sha256', this.#tagSecret).update(key).digest().subarray(0, KEY_TAG_BYTES);
    const padded = Buffer.alloc(BLOCK_BYTES * Math.ceil(Buffer.byteLength(key) / BLOCK_BYTES));
    padded.write(key);

    return Buffer.concat([tag, this.#crypt(tag, padded)]);
  }

  /** Only for a sealed key under this company's own signature, since nothing here checks it. */
  open(sealed: Buffer): string {
    const padded = this.#crypt(sealed.subarray(0, KEY_TAG_BYTES), sealed.subarray(KEY_TAG_BYTES));

    return padded.toString().replaceAll('\0', '');
  }

  #crypt(tag: Buffer, bytes: Buffer): Buffer {
    return createCipheriv('aes-256-ctr', this.#cipherSecret, tag).update(bytes);
  }
}
