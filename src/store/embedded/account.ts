import { spawnSync } from 'node:child_process';
import { realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { StartupError } from '../../base/startup-error.js';
import { unlessMissing } from './files.js';

/** The user that Postgres runs as when the gateway is root, because Postgres refuses to run as root. */
export interface Account {
  uid: number;
  gid: number;
}

/** Resolves to `undefined` when Postgres can run as the gateway's own user. */
export async function chooseAccount(clusterDirectory: string): Promise<Account | undefined> {
  const ownUid = process.geteuid?.();
  const owner = await unlessMissing(stat(clusterDirectory));

  if (ownUid !== 0) {
    if (ownUid === undefined || owner === undefined || owner.uid === ownUid) return undefined;

    throw new StartupError(
      `${clusterDirectory} belongs to the user with uid ${owner.uid}, and Valija runs with uid ${ownUid}. ` +
        `Start Valija as before, or run: chown -R ${ownUid} "${path.dirname(clusterDirectory)}"`,
    );
  }

  // A cluster keeps its owner, even if a `postgres` user has appeared since it was made.
  if (owner !== undefined && owner.uid !== 0 && owner.gid !== 0) return { uid: owner.uid, gid: owner.gid };

  const account = lookUp('postgres') ?? lookUp('nobody');
  if (account !== undefined) return account;

  throw new StartupError(
    'Postgres does not run as root, and there is no user "postgres" or "nobody" to run it as. ' +
      'Create one of them, start Valija as an ordinary user, or set DATABASE_URL.',
  );
}

function lookUp(name: string): Account | undefined {
  const [uid, gid] = ['-u', '-g'].map((flag) => {
    const result = spawnSync('id', [flag, name], { env: { PATH: '/usr/bin:/bin' }, encoding: 'utf8' });
    if (result.error !== undefined) throw result.error;

    // macOS gives nobody the id -2, which some of its tools print unsigned. Node takes only the signed form.
    return result.status === 0 ? Number(result.stdout) | 0 : undefined;
  });

  return uid === undefined || gid === undefined || uid === 0 ? undefined : { uid, gid };
}

/** The outermost directory on the way to `directory`, itself included, that the account may not enter. */
export async function findClosedDirectory(directory: string, account: Account): Promise<string | undefined> {
  let current: string = path.sep;

  for (const name of (await realpath(directory)).split(path.sep)) {
    current = path.join(current, name);

    const { uid, gid, mode } = await stat(current);
    const searchBit = uid === account.uid ? 0o100 : gid === account.gid ? 0o010 : 0o001;
    if ((mode & searchBit) === 0) return current;
  }

  return undefined;
}
