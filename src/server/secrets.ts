import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { newToken } from '../accounts/tokens.js';
import { messageOf } from '../base/errors.js';
import { StartupError } from '../base/startup-error.js';
import { readIfPresent } from '../store/embedded/files.js';
import { keepSecret, type KeptSecret } from '../store/secret-files.js';
import { MASTER_KEY_BYTES } from '../store/vault.js';
import { bearerToken, masterKey, type Parse } from './setting-types.js';
import type { Settings } from './settings.js';

const MASTER_KEY_FILE = 'master-key';
export const ADMIN_TOKEN_FILE = 'admin-token';

export interface Secrets {
  masterKey: Buffer;
  adminToken: string;
  /** Set when the admin token comes from the data directory and not from the settings. */
  keptAdminToken: KeptSecret | undefined;
}

/** The operator's own secrets, or else those generated into the data directory. */
export async function resolveSecrets(settings: Settings, dataDir: string): Promise<Secrets> {
  const key =
    settings.masterKey ??
    parseKept(
      await keepSecret(dataDir, MASTER_KEY_FILE, () => randomBytes(MASTER_KEY_BYTES).toString('base64')),
      masterKey,
    );

  if (settings.adminToken !== undefined) {
    return { masterKey: key, adminToken: settings.adminToken, keptAdminToken: undefined };
  }

  const kept = await keepSecret(dataDir, ADMIN_TOKEN_FILE, () => newToken('va'));

  return { masterKey: key, adminToken: parseKept(kept, bearerToken), keptAdminToken: kept };
}

/** Never generates a key, unlike `resolveSecrets`: a restore needs the key that the backup was made under. */
export async function existingMasterKey(settings: Settings, dataDir: string): Promise<Buffer> {
  if (settings.masterKey) return settings.masterKey;

  const path = join(dataDir, MASTER_KEY_FILE);
  const value = (await readIfPresent(path))?.trim();
  if (value !== undefined) return parseKept({ value, path }, masterKey);

  throw new StartupError(
    `A backup needs the master key that it was made under. Set VALIJA_MASTER_KEY, or copy the old data directory's ${MASTER_KEY_FILE} to ${path}.`,
  );
}

function parseKept<Value>({ value, path }: Omit<KeptSecret, 'isNew'>, parse: Parse<Value>): Value {
  try {
    return parse(value);
  } catch (error) {
    throw new StartupError(`${path} is damaged. ${messageOf(error)}`);
  }
}
