import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { buffer } from 'node:stream/consumers';
import { newStretching, stretch, type Stretching } from '../accounts/passwords.js';
import type { PasswordCost } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import { Vault } from '../store/vault.js';

export const IDENTITY_FORMAT = 'valija-identity-1';

const MAX_LINE_LENGTH = 256 * 1024;
const MAX_LINES = 2_000_000;

/** A company on its way to another deployment: gzipped JSON lines, sealed under a passphrase. */
export interface IdentityFile {
  format: typeof IDENTITY_FORMAT;
  deviceId: string;
  scrypt: Stretching;
  /** In base64. */
  sealed: string;
}

export async function sealIdentityFile(
  deviceId: string,
  lines: AsyncIterable<object[]>,
  passphrase: string,
  cost: PasswordCost,
): Promise<IdentityFile> {
  async function* text(): AsyncGenerator<string> {
    for await (const some of lines) yield some.map((line) => `${JSON.stringify(line)}\n`).join('');
  }

  const scrypt = newStretching(cost);
  const sealed = new Vault(await stretch(passphrase, scrypt)).seal(
    deviceId,
    await pipeline(text, createGzip(), buffer),
  );

  return { format: IDENTITY_FORMAT, deviceId, scrypt, sealed: Buffer.from(sealed.buffer).toString('base64') };
}

/** Yields the file's lines. Anyone can make such a file, so the caller must validate them like any request. */
export async function* openIdentityFile(
  { deviceId, scrypt, sealed }: IdentityFile,
  passphrase: string,
): AsyncGenerator<unknown, void> {
  let rest = '';
  let count = 0;

  try {
    const gunzip = createGunzip().setEncoding('utf8');
    gunzip.end(new Vault(await stretch(passphrase, scrypt)).open(deviceId, Buffer.from(sealed, 'base64')));

    for await (const text of gunzip as AsyncIterable<string>) {
      const lines = (rest + text).split('\n');
      rest = lines.pop() ?? '';
      count += lines.length;
      if (rest.length > MAX_LINE_LENGTH || count > MAX_LINES) throw new Error('It is too long.');

      for (const line of lines) yield JSON.parse(line);
    }
  } catch (cause) {
    throw new Problem('invalid_identity', 'The passphrase is wrong, or the file is damaged.', { cause });
  }
}
