import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';

export const MASTER_KEY_BYTES = 32;

const FORMAT = 1;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/**
 * Seals secrets with the master key, as `u8 format, nonce, AES-256-GCM ciphertext, tag`. The id of the row that owns a
 * secret is authenticated with it, so a sealed value copied into another row does not open.
 */
export class Vault {
  readonly #key: Buffer;
  readonly #previous: Vault | undefined;

  /** `previousKey` is for a key rotation: it opens old secrets, and never seals. */
  constructor(masterKey: Buffer, previousKey?: Buffer) {
    this.#key = masterKey;
    this.#previous = previousKey && new Vault(previousKey);
  }

  seal(ownerId: string, secret: Uint8Array | string): Uint8Array<ArrayBuffer> {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.#key, nonce).setAAD(Buffer.from(ownerId));
    const ciphertext = Buffer.concat([cipher.update(secret), cipher.final()]);

    return new Uint8Array(Buffer.concat([Buffer.of(FORMAT), nonce, ciphertext, cipher.getAuthTag()]));
  }

  open(ownerId: string, sealed: Uint8Array): Buffer {
    return this.#unlock(ownerId, sealed).secret;
  }

  /** The secret sealed anew with the master key, or undefined if that key sealed it already. */
  reseal(ownerId: string, sealed: Uint8Array): Uint8Array | undefined {
    const { secret, isStale } = this.#unlock(ownerId, sealed);

    return isStale ? this.seal(ownerId, secret) : undefined;
  }

  #unlock(ownerId: string, sealed: Uint8Array): { secret: Buffer; isStale: boolean } {
    try {
      return { secret: this.#decrypt(ownerId, sealed), isStale: false };
    } catch (error) {
      if (!this.#previous) throw error;

      return { secret: this.#previous.open(ownerId, sealed), isStale: true };
    }
  }

  #decrypt(ownerId: string, sealed: Uint8Array): Buffer {
    if (sealed[0] !== FORMAT) throw new Error(`The secret of ${ownerId} is sealed in an unknown format.`);

    const nonce = sealed.subarray(1, 1 + NONCE_BYTES);
    const decipher = createDecipheriv('aes-256-gcm', this.#key, nonce, { authTagLength: TAG_BYTES });
    decipher.setAAD(Buffer.from(ownerId)).setAuthTag(sealed.subarray(-TAG_BYTES));

    return Buffer.concat([decipher.update(sealed.subarray(1 + NONCE_BYTES, -TAG_BYTES)), decipher.final()]);
  }
}
