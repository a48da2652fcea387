import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { StartupError } from '../../base/startup-error.js';
import { findClosedDirectory, type Account } from './account.js';

const OLDEST_POSTGRES = 15;

const VERSION_TIMEOUT_MS = 30_000;

export interface Binaries {
  /** The directory that contains `bin`. */
  directory: string;
  version: string;
}

/** Checks a Postgres that the operator installed: that its programs exist, run as `account`, and are recent enough. */
export async function inspectBinaries(prefix: string, account: Account | undefined): Promise<Binaries> {
  const directory = path.resolve(prefix);
  const bin = path.join(directory, 'bin');

  const refusal = (reason: string, cause?: unknown): StartupError =>
    new StartupError(`Cannot use the Postgres in ${directory} (VALIJA_POSTGRES_PREFIX): ${reason}.`, { cause });

  for (const name of ['postgres', 'initdb']) {
    if (!existsSync(path.join(bin, process.platform === 'win32' ? `${name}.exe` : name)))
      throw refusal(`it has no bin/${name}. Name the directory above bin, such as /usr/lib/postgresql/17`);
  }

  if (account !== undefined) {
    const closed = await findClosedDirectory(bin, account);
    if (closed !== undefined) throw refusal(`it runs with uid ${account.uid}, which may not enter ${closed}`);
  }

  const options = { ...account, cwd: bin, env: { LC_ALL: 'C' }, timeout: VERSION_TIMEOUT_MS, windowsHide: true };
  const { stdout } = await promisify(execFile)(path.join(bin, 'postgres'), ['--version'], options).catch(
    (error: unknown) => {
      throw refusal(`"postgres --version" failed (${String(error).trim()})`, error);
    },
  );

  const version = /\(PostgreSQL\) (\d\S*)/.exec(stdout)?.[1];
  if (version === undefined) throw refusal('"postgres --version" names no version of PostgreSQL');

  if (Number.parseInt(version) < OLDEST_POSTGRES)
    throw refusal(`it is version ${version}, and Valija needs ${OLDEST_POSTGRES} or later`);

  return { directory, version };
}
