// Backups are encrypted in the format of age (age-encryption.org/v1), to public keys. The library is loaded on demand,
// so that a gateway which does not encrypt does not hold it in memory.
import { Readable } from 'node:stream';
import type { Identity } from 'age-encryption';
import { StartupError } from '../../base/startup-error.js';

/** A secret key's text, or what stands in for one. */
export type SecretKey = string | Identity;

export interface Encrypted {
  chunks: AsyncIterable<Uint8Array>;
  /** Opens this one file, so that it can be verified without a recipient's secret key. It exists only in memory. */
  key: SecretKey;
}

export async function encrypt(plain: AsyncIterable<Uint8Array>, recipients: string[]): Promise<Encrypted> {
  const { Encrypter } = await import('age-encryption');
  const encrypter = new Encrypter();
  let fileKey: Uint8Array | null = null;

  for (const recipient of recipients) encrypter.addRecipient(recipient);

  // This recipient adds nothing to the file's header. It only learns the key that the others are given.
  encrypter.addRecipient({
    wrapFileKey(key) {
      fileKey = key;

      return [];
    },
  });

  const chunks = await encrypter.encrypt(webStreamOf(plain));

  return { chunks: Readable.fromWeb(chunks), key: { unwrapFileKey: () => fileKey } };
}

/** Not `Readable.toWeb`, which counts chunks against a limit that is meant for bytes, and so reads far ahead. */
function webStreamOf(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();

  return new ReadableStream({
    async pull(controller) {
      const next = await iterator.next();

      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
    async cancel() {
      await iterator.return?.();
    },
  });
}

/** A public key has a checksum, so a mistyped one is found here, and not on the day of a restore. */
export async function checkRecipients(recipients: string[]): Promise<void> {
  for (const recipient of recipients) {
    const { Encrypter } = await import('age-encryption');

    try {
      new Encrypter().addRecipient(recipient);
    } catch (cause) {
      throw new StartupError(
        `VALIJA_BACKUP_RECIPIENTS (--backup-recipients) has a bad value. ${recipient} is mistyped or incomplete: copy it again.`,
        { cause },
      );
    }
  }
}

/** A new key pair, with the text of its identity file as `age-keygen` lays it out. */
export async function generateKeyPair(): Promise<{ recipient: string; identityFile: string }> {
  const { generateX25519Identity, identityToRecipient } = await import('age-encryption');
  const secretKey = await generateX25519Identity();
  const recipient = await identityToRecipient(secretKey);

  return { recipient, identityFile: `# public key: ${recipient}\n${secretKey}\n` };
}

/** Reads an identity file. No error repeats its text. */
export async function secretKeysIn(text: string, path: string): Promise<SecretKey[]> {
  const { identityToRecipient } = await import('age-encryption');
  const keys = text.match(/^AGE-SECRET-KEY-\S+/gm) ?? [];

  if (keys.length === 0) {
    throw new StartupError(
      `${path} has no line that starts with AGE-SECRET-KEY-. Give the file that "valija backup-key" or "age-keygen" wrote.`,
    );
  }

  await Promise.all(keys.map(identityToRecipient)).catch(() => {
    throw new StartupError(`The secret key in ${path} is mistyped or incomplete. Use another copy of that file.`);
  });

  return keys;
}
