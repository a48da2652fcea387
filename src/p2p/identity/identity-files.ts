import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../base/errors.js';
import { IoError } from '../errors.js';
import { generateIdentity, identityFromPem, privateKeyPemOf, type Identity } from './certificate.js';

const CERTIFICATE_FILE = 'cert.pem';
const KEY_FILE = 'key.pem';

/** Reads `cert.pem` and `key.pem` from a directory. */
export async function loadIdentity(directory: string): Promise<Identity> {
  const read = (name: string): Promise<string> =>
    readFile(join(directory, name), 'utf8').catch((error: unknown) => {
      throw new IoError(`The identity in ${directory} cannot be read: ${messageOf(error)}`, { cause: error });
    });

  return identityFromPem(await read(CERTIFICATE_FILE), await read(KEY_FILE));
}

export async function saveIdentity(directory: string, identity: Identity): Promise<void> {
  try {
    await mkdir(directory, { recursive: true, mode: 0o700 });
    await writeWhole(join(directory, KEY_FILE), privateKeyPemOf(identity), 0o600);
    await writeWhole(join(directory, CERTIFICATE_FILE), identity.certificatePem, 0o644);
  } catch (error) {
    throw new IoError(`The identity cannot be saved in ${directory}: ${messageOf(error)}`, { cause: error });
  }
}

/** If only one of the two files exists, this fails: creating a new identity would silently change the Device ID. */
export async function loadOrCreateIdentity(directory: string): Promise<Identity> {
  if ([CERTIFICATE_FILE, KEY_FILE].some((name) => existsSync(join(directory, name)))) return loadIdentity(directory);

  const identity = await generateIdentity();
  await saveIdentity(directory, identity);

  return identity;
}

async function writeWhole(path: string, text: string, mode: number): Promise<void> {
  await writeFile(`${path}.new`, text, { mode, flush: true });
  await rename(`${path}.new`, path);
}
