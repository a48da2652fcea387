import { randomBytes } from 'node:crypto';
import { chmod, chown, lchown, mkdtemp, readdir, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { StartupError } from '../../base/startup-error.js';
import { chooseAccount, type Account } from './account.js';
import { inspectBinaries } from './binaries.js';
import { prepareBundledBinaries } from './bundled-binaries.js';
import { flushToDisk, readIfPresent, renameDurably, unlessMissing } from './files.js';
import { stopOrphan } from './orphan.js';
import { startProgram, type Cluster, type Program } from './program.js';

const ROLE = 'valija';
const STAGING_PREFIX = 'postgres-unfinished-';

const INITDB_PARAMETERS = [
  `--username=${ROLE}`,
  '--encoding=UTF8',
  '--locale=C',
  '--data-checksums',
  '--auth-local=reject',
  '--auth-host=scram-sha-256',
];

export interface OpenCluster extends Cluster {
  password: string;
}

export function connectionUrl(cluster: Pick<OpenCluster, 'password'>, port: number): string {
  return `postgresql://${ROLE}:${cluster.password}@127.0.0.1:${port}/postgres?sslmode=disable`;
}

export function pathsIn(dataDir: string): { directory: string; passwordFile: string } {
  return { directory: path.join(dataDir, 'postgres'), passwordFile: path.join(dataDir, 'postgres-password') };
}

/** Finds or creates the cluster in `<dataDir>/postgres`, with no server running. The caller has `dataDir` to itself. */
export async function openCluster(
  dataDir: string,
  prefix?: string,
  usesPgCtl = process.platform === 'win32',
): Promise<OpenCluster> {
  const { directory, passwordFile } = pathsIn(dataDir);

  const account = await chooseAccount(directory);
  const binaries = await (prefix === undefined
    ? prepareBundledBinaries(dataDir, account)
    : inspectBinaries(prefix, account));
  const cluster = { directory, account, binaries, usesPgCtl };

  await removeUnfinishedClusters(dataDir);

  const entries = (await unlessMissing(readdir(directory))) ?? [];
  if (entries.length === 0) {
    await rm(passwordFile, { force: true });
    await createCluster(cluster, passwordFile);
  }

  await checkVersion(cluster);
  await chmod(directory, 0o700);
  if (account !== undefined && (await stat(directory)).uid !== account.uid) await handOver(directory, account);

  const stored = (await readIfPresent(passwordFile))?.trim();
  const password = stored === undefined || stored === '' ? await setNewPassword(cluster, passwordFile) : stored;

  return { ...cluster, password };
}

async function removeUnfinishedClusters(dataDir: string): Promise<void> {
  for (const name of await readdir(dataDir)) {
    if (!name.startsWith(STAGING_PREFIX)) continue;

    // The initdb of a killed gateway may still be adding files. It gives up when it finds some of them gone.
    await rm(path.join(dataDir, name), { recursive: true, force: true, maxRetries: 10 });
  }
}

/** Builds the cluster under a temporary name and then renames it, so that an unfinished one is safe to delete. */
async function createCluster(cluster: Cluster, passwordFile: string): Promise<void> {
  const staging = await mkdtemp(path.join(path.dirname(cluster.directory), STAGING_PREFIX));
  if (cluster.account !== undefined) await chown(staging, cluster.account.uid, cluster.account.gid);

  // initdb sets the password if it can read our file, because Windows lets no administrator run single-user mode.
  const parameters = [...INITDB_PARAMETERS];
  if (cluster.account === undefined) {
    await savePassword(passwordFile, newPassword());
    parameters.push(`--pwfile=${passwordFile}`);
  }

  await expectSuccess(cluster, await startProgram({ ...cluster, directory: staging }, 'initdb', parameters));

  await unlessMissing(rmdir(cluster.directory));
  await renameDurably(staging, cluster.directory);
}

async function checkVersion({ directory, binaries }: Cluster): Promise<void> {
  const found = (await readIfPresent(path.join(directory, 'PG_VERSION')))?.trim();
  const supported = String(Number.parseInt(binaries.version));

  if (found === undefined) {
    throw new StartupError(
      `${directory} is not empty and is not a Postgres cluster: it has no PG_VERSION file. ` +
        'Restore it from a backup, or move it away to start with no data.',
    );
  }

  if (found !== supported) {
    throw new StartupError(
      `${directory} was made by Postgres ${found}, and cannot be opened by Postgres ${supported}. ` +
        `Install Postgres ${found} and set VALIJA_POSTGRES_PREFIX to it. A backup and a restore then change the version.`,
    );
  }
}

/** Gives the account a cluster that root copied into place. The top directory goes last: it marks the job as done. */
async function handOver(directory: string, account: Account): Promise<void> {
  for (const entry of await readdir(directory, { withFileTypes: true })) {
    const child = path.join(directory, entry.name);

    await (entry.isDirectory() ? handOver(child, account) : lchown(child, account.uid, account.gid));
  }

  await chown(directory, account.uid, account.gid);
}

/** Sets the password in single-user mode, which needs no old password. So this also replaces a lost password file. */
async function setNewPassword(cluster: Cluster, passwordFile: string): Promise<string> {
  const password = newPassword();

  const parameters = ['--single', '-c', 'exit_on_error=on', '-c', 'log_min_error_statement=panic', 'postgres'];
  const environment = await stopOrphan(cluster);
  const input = `ALTER ROLE ${ROLE} PASSWORD '${password}'\n`;
  await expectSuccess(cluster, await startProgram(cluster, 'postgres', parameters, { environment, input }));
  await savePassword(passwordFile, password);

  return password;
}

function newPassword(): string {
  return randomBytes(24).toString('hex');
}

async function savePassword(passwordFile: string, password: string): Promise<void> {
  const unfinished = `${passwordFile}.new`;
  await rm(unfinished, { force: true });
  await writeFile(unfinished, `${password}\n`, { mode: 0o600, flag: 'wx' });
  await flushToDisk(unfinished);
  await renameDurably(unfinished, passwordFile);
}

async function expectSuccess(cluster: Cluster, program: Program): Promise<void> {
  await program.closed;

  if (program.child.exitCode !== 0) {
    throw new StartupError(`Setting up the embedded Postgres in ${cluster.directory} failed:\n${program.output()}`);
  }
}
