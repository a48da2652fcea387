// Decrypts what a password protects: PBES2 (RFC 8018) and the older schemes of PKCS#12 (RFC 7292, appendices B and C).
import { createDecipheriv, createHash, pbkdf2 } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import { type Cipher, cipherOfOid, CIPHERS } from '../algorithms.js';
import { type BerValue, readBer, TAG } from '../cms/ber.js';
import { OID } from '../cms/oids.js';
import { As2CertificateError } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';

const HMAC_DIGESTS: Partial<Record<string, string>> = {
  '1.2.840.113549.2.7': 'sha1',
  '1.2.840.113549.2.8': 'sha224',
  '1.2.840.113549.2.9': 'sha256',
  '1.2.840.113549.2.10': 'sha384',
  '1.2.840.113549.2.11': 'sha512',
};

const LEGACY_KEY_BYTES: Partial<Record<string, number>> = {
  [OID.pbeWith3Des]: 24,
  [OID.pbeWithRc2And128Bits]: 16,
  [OID.pbeWithRc2And40Bits]: 5,
};

const PURPOSE = { key: 1, iv: 2 } as const;
const SHA1_BLOCK_BYTES = 64;
const ITERATIONS_PER_TURN = 2000;

interface Secret {
  cipher: Cipher | 'rc2';
  key: Buffer;
  iv: Buffer;
}

/** The password of one file. It counts the iterations that the file asks for. */
export class Password {
  private iterations = 0;

  constructor(readonly text: string) {
    if (text.length > AS2_LIMITS.passwordChars) {
      throw new As2CertificateError('too_large', `The password has more than ${AS2_LIMITS.passwordChars} characters.`);
    }
  }

  async decrypt(algorithm: BerValue, ciphertext: Buffer): Promise<BerValue> {
    const { oid } = algorithm.at(0);
    const secret = await (oid === OID.pbes2 ? this.pbes2(algorithm.at(1)) : this.legacy(oid, algorithm.at(1)));

    try {
      const value = readBer(await decipher(secret, ciphertext));
      if (value.tag !== TAG.sequence) throw new Error('The decrypted bytes are not a sequence.');

      return value;
    } catch (error) {
      throw this.wrong(error);
    }
  }

  wrong(cause: unknown): As2CertificateError {
    const message = this.text === '' ? 'The file needs a password.' : 'The password is wrong.';

    return new As2CertificateError('wrong_password', message, { cause });
  }

  private async pbes2(parameters: BerValue): Promise<Secret> {
    if (parameters.at(0, 0).oid !== OID.pbkdf2) throw unsupported(parameters.at(0, 0).oid);

    const cipher = cipherOfOid(parameters.at(1, 0).oid);
    if (cipher === undefined) throw unsupported(parameters.at(1, 0).oid);

    const derivation = parameters.at(0, 1);
    const hmac = derivation.find(TAG.sequence)?.at(0).oid;
    const digest = hmac === undefined ? 'sha1' : HMAC_DIGESTS[hmac];
    if (digest === undefined) throw unsupported(hmac ?? '');

    const iterations = this.spend(derivation.at(1));
    const key = await promisify(pbkdf2)(
      this.text,
      derivation.at(0).content,
      iterations,
      CIPHERS[cipher].keyBytes,
      digest,
    );

    return { cipher, key, iv: parameters.at(1, 1).content };
  }

  private async legacy(oid: string, parameters: BerValue): Promise<Secret> {
    const keyBytes = LEGACY_KEY_BYTES[oid];
    if (keyBytes === undefined) throw unsupported(oid);

    const iterations = this.spend(parameters.at(1));
    const password = Buffer.from(`${this.text}\0`, 'utf16le').swap16();
    const seed = Buffer.concat([repeatToBlocks(parameters.at(0).content), repeatToBlocks(password)]);

    return {
      cipher: oid === OID.pbeWith3Des ? 'des-ede3-cbc' : 'rc2',
      key: await deriveLegacy(seed, PURPOSE.key, iterations, keyBytes),
      iv: await deriveLegacy(seed, PURPOSE.iv, iterations, 8),
    };
  }

  private spend({ integer }: BerValue): number {
    this.iterations += integer;
    if (this.iterations <= AS2_LIMITS.passwordIterations) return integer;

    const message = `The file asks for more than ${AS2_LIMITS.passwordIterations} rounds of password hashing.`;
    throw new As2CertificateError('too_large', message);
  }
}

async function deriveLegacy(seed: Buffer, purpose: number, iterations: number, size: number): Promise<Buffer> {
  const state = Buffer.from(seed);
  let output = Buffer.alloc(0);

  while (output.length < size) {
    let hash = Buffer.concat([Buffer.alloc(SHA1_BLOCK_BYTES, purpose), state]);
    for (let round = 1; round <= Math.max(1, iterations); round++) {
      hash = createHash('sha1').update(hash).digest();
      if (round % ITERATIONS_PER_TURN === 0) await nextTurn();
    }

    output = Buffer.concat([output, hash]);

    // Each block of the state, as a big-endian number, grows by the repeated hash and 1.
    const addend = repeatToBlocks(hash);
    for (let block = 0; block < state.length; block += SHA1_BLOCK_BYTES) {
      for (let index = SHA1_BLOCK_BYTES - 1, carry = 1; index >= 0; index--, carry >>= 8) {
        carry += state.readUInt8(block + index) + addend.readUInt8(index);
        state[block + index] = carry & 0xff;
      }
    }
  }

  return output.subarray(0, size);
}

function repeatToBlocks(bytes: Buffer): Buffer {
  return bytes.length === 0
    ? bytes
    : Buffer.alloc(Math.ceil(bytes.length / SHA1_BLOCK_BYTES) * SHA1_BLOCK_BYTES, bytes);
}

async function decipher({ cipher, key, iv }: Secret, ciphertext: Buffer): Promise<Buffer> {
  if (cipher !== 'rc2') {
    const decrypter = createDecipheriv(cipher, key, iv);

    return Buffer.concat([decrypter.update(ciphertext), decrypter.final()]);
  }

  // OpenSSL 3 has RC2 only in its legacy provider, which Node does not load.
  const { default: forge } = await import('node-forge');
  const decrypter = forge.rc2.createDecryptionCipher(key.toString('latin1'), key.length * 8);
  decrypter.start(iv.toString('latin1'));
  decrypter.update(forge.util.createBuffer(ciphertext.toString('latin1')));
  if (!decrypter.finish()) throw new Error('The padding is wrong.');

  return Buffer.from(decrypter.output.getBytes(), 'latin1');
}

function unsupported(oid: string): As2CertificateError {
  const message = `The file is protected with the algorithm ${oid}, which is not supported. Export it again with AES.`;

  return new As2CertificateError('unsupported', message);
}
