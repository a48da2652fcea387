import { randomBytes } from 'node:crypto';
import { link, mkdir, open, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../base/errors.js';
import { StartupError } from '../base/startup-error.js';

export interface KeptSecret {
  value: string;
  path: string;
  isNew: boolean;
}

/** Reads a secret from the data directory, or generates it and makes it durable before anything is sealed with it. */
export async function keepSecret(dataDir: string, name: string, generate: () => string): Promise<KeptSecret> {
  const path = join(dataDir, name);

  try {
    const existing = await readFile(path, 'utf8').catch(ignoring('ENOENT'));
    if (existing === undefined) await create(dataDir, path, generate());

    return { value: (await readFile(path, 'utf8')).trim(), path, isNew: existing === undefined };
  } catch (error) {
    throw new StartupError(`${path} cannot be used: ${messageOf(error)}. Check VALIJA_DATA_DIR.`, { cause: error });
  }
}

async function create(dataDir: string, path: string, value: string): Promise<void> {
  const draft = `${path}.${randomBytes(6).toString('hex')}`;

  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  await writeFile(draft, `${value}\n`, { mode: 0o600, flush: true });

  // A hard link, unlike a rename, fails if the file exists, so it cannot replace a secret another process just wrote.
  await link(draft, path).catch(ignoring('EEXIST'));
  await rm(draft);

  if (process.platform === 'win32') return;

  const directory = await open(dataDir);
  await directory.sync().finally(() => directory.close());
}

function ignoring(code: string): (error: NodeJS.ErrnoException) => undefined {
  return (error) => {
    if (error.code !== code) throw error;
  };
}
