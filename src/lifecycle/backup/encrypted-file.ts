// A ZIP is read from its end, and the age library decrypts only from the start. But age seals each 64 KiB by itself,
// under its number, so any part can be opened alone. That lets a backup be verified and restored with no decrypted
// copy on disk. The library still opens the header.
import { createDecipheriv, hkdfSync } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { RandomAccessReader } from 'yauzl';
import { StartupError } from '../../base/startup-error.js';
import type { SecretKey } from './encryption.js';

const FIRST_LINE = 'age-encryption.org/v1\n';
const MAX_HEADER_BYTES = 64 * 1024;
const SALT_BYTES = 16;
const CHUNK_BYTES = 64 * 1024;
const TAG_BYTES = 16;
const SEALED_BYTES = CHUNK_BYTES + TAG_BYTES;

const CUT_SHORT = 'it is cut short, or its end is damaged. Use another copy';

export async function isEncrypted(file: FileHandle): Promise<boolean> {
  return (await readAt(file, 0, FIRST_LINE.length)).toString('latin1') === FIRST_LINE;
}

/** Gives yauzl the decrypted bytes of an age file. It does not close the file. */
export class EncryptedFile extends RandomAccessReader {
  readonly plainBytes: number;

  private readonly lastChunk: number;

  private constructor(
    private readonly file: FileHandle,
    private readonly key: Buffer,
    private readonly payloadAt: number,
    payloadBytes: number,
  ) {
    super();
    this.lastChunk = Math.ceil(payloadBytes / SEALED_BYTES) - 1;
    this.plainBytes = payloadBytes - (this.lastChunk + 1) * TAG_BYTES;
  }

  static async open(file: FileHandle, secretKeys: SecretKey[]): Promise<EncryptedFile> {
    const { size } = await file.stat();
    const start = await readAt(file, 0, MAX_HEADER_BYTES);

    const macLine = /\n--- .*\n/.exec(start.toString('latin1'));
    if (!macLine) throw new Error('it is cut short, or its header is damaged. Use another copy');

    const saltAt = macLine.index + macLine[0].length;
    const payloadAt = saltAt + SALT_BYTES;
    if (size < payloadAt + TAG_BYTES) throw new Error(CUT_SHORT);

    const fileKey = await openHeader(start.subarray(0, saltAt), secretKeys);
    const key = hkdfSync('sha256', fileKey, await readAt(file, saltAt, SALT_BYTES), 'payload', 32);
    const opened = new EncryptedFile(file, Buffer.from(key), payloadAt, size - payloadAt);

    // Only the true last chunk opens as the last, so this proves the file's length.
    await opened.chunk(opened.lastChunk);

    return opened;
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.range(start, end), { objectMode: false });
  }

  private async *range(start: number, end: number): AsyncGenerator<Buffer> {
    if (end > this.plainBytes) throw new Error('it points beyond its own end');

    for (let index = Math.floor(start / CHUNK_BYTES); index * CHUNK_BYTES < end; index++) {
      const chunkAt = index * CHUNK_BYTES;

      yield (await this.chunk(index)).subarray(Math.max(0, start - chunkAt), end - chunkAt);
    }
  }

  private async chunk(index: number): Promise<Buffer> {
    const isLast = index === this.lastChunk;
    const position = this.payloadAt + index * SEALED_BYTES;
    const sealed = await readAt(this.file, position, SEALED_BYTES);

    // The nonce is the chunk's number in 11 bytes, and a byte that marks the last chunk.
    const nonce = Buffer.alloc(12);
    nonce.writeUIntBE(index, 5, 6);
    nonce[11] = Number(isLast);

    try {
      const decipher = createDecipheriv('chacha20-poly1305', this.key, nonce, { authTagLength: TAG_BYTES });
      decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
      const plain = decipher.update(sealed.subarray(0, -TAG_BYTES));
      decipher.final();

      return plain;
    } catch (cause) {
      const damage = `it is damaged: a byte was changed in the 64 KiB from byte ${position}. Use another copy`;

      throw new Error(isLast ? CUT_SHORT : damage, { cause });
    }
  }
}

async function openHeader(header: Buffer, secretKeys: SecretKey[]): Promise<Uint8Array> {
  if (secretKeys.length === 0)
    throw new StartupError('This backup is encrypted. Give the file with its secret key: --identity FILE.');

  const { Decrypter } = await import('age-encryption');
  const decrypter = new Decrypter();
  for (const key of secretKeys) decrypter.addIdentity(key);

  // The library asks its identities in turn, so this one is reached only if no key fits.
  decrypter.addIdentity({
    unwrapFileKey() {
      throw new StartupError(
        'The key of --identity does not open this backup. Give the secret key of one of the VALIJA_BACKUP_RECIPIENTS that it was made for.',
      );
    },
  });

  return decrypter.decryptHeader(header).catch((cause: unknown) => {
    throw cause instanceof StartupError ? cause : new Error('its header is damaged. Use another copy', { cause });
  });
}

/** Fewer bytes come back only at the file's end. */
async function readAt(file: FileHandle, position: number, bytes: number): Promise<Buffer> {
  const buffer = Buffer.allocUnsafe(bytes);
  let filled = 0;

  while (filled < bytes) {
    const { bytesRead } = await file.read(buffer, filled, bytes - filled, position + filled);
    if (bytesRead === 0) break;

    filled += bytesRead;
  }

  return buffer.subarray(0, filled);
}
