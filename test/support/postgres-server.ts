import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';

import { connectionUrl, openCluster, type OpenCluster } from '../../src/store/embedded/cluster.js';
import { readIfPresent } from '../../src/store/embedded/files.js';
import { type Postmaster, startPostmaster } from '../../src/store/embedded/postmaster.js';
import { createDatabaseOn } from './database.js';
import { freePort } from './free-port.js';
import type { MachineClock } from './machine-clock.js';
import { listChildren, signal } from './processes.js';
import { SYSTEM_POSTGRES } from './system-postgres.js';

export interface PostgresServer {
  url: string;
  /** Resolves to the URL of a new, empty database. */
  createDatabase(): Promise<string>;
  /** SIGKILL for the postmaster and all its children. Nothing restarts it. */
  kill(): Promise<void>;
  /** Starts it again with the same port and data. Does nothing while it is running. */
  start(): Promise<void>;
  /** Stops it and removes its files. */
  stop(): Promise<void>;
}

/** How the global set-up tells the test processes where a new cluster is. Copying one is much quicker than initdb. */
export const NEW_CLUSTER_VARIABLE = 'TEST_POSTGRES_CLUSTER';

export async function createCluster(bundled = false): Promise<{ dataDir: string; cluster: OpenCluster }> {
  const dataDir = await mkdtemp(path.resolve(tmpdir(), 'valija-postgres-'));

  const model = process.env[NEW_CLUSTER_VARIABLE];
  if (model !== undefined && !bundled) await cp(model, dataDir, { recursive: true });

  return { dataDir, cluster: await openCluster(dataDir, bundled ? undefined : SYSTEM_POSTGRES) };
}

/** Runs Postgres with the embedded database's settings: the system's, or the bundled one if there is none. */
export async function startPostgres({
  bundled,
  clock,
  settings,
}: { bundled?: boolean; clock?: MachineClock; settings?: Record<string, string> } = {}): Promise<PostgresServer> {
  const { dataDir, cluster } = await createCluster(bundled);
  const port = await freePort();
  const url = connectionUrl(cluster, port);

  const { binaries } = cluster;
  if (clock)
    cluster.binaries = { ...binaries, directory: await clock.prefixWith(`${binaries.directory}/bin/postgres`) };

  let postmaster: Postmaster | undefined;

  // The server has a process group of its own, so it would outlive a run that ends without calling `stop`.
  const quit = (): void => {
    if (postmaster !== undefined) signal(postmaster.pid, 'SIGQUIT');
  };

  async function start(): Promise<void> {
    if (postmaster !== undefined) return;

    const started = await startPostmaster(cluster, { port, settings: { max_connections: '300', ...settings } });
    postmaster = started;

    void started.exited.then(() => {
      if (postmaster === started) postmaster = undefined;
    });
  }

  async function kill(): Promise<void> {
    if (postmaster === undefined) return;
    const { pid, closed } = postmaster;

    // Frozen, it can neither start children nor reap them, so the list is complete and no pid in it is recycled.
    signal(pid, 'SIGSTOP');
    for (const child of await listChildren(pid)) signal(child, 'SIGKILL');
    signal(pid, 'SIGKILL');

    await closed;
  }

  async function stop(): Promise<void> {
    // Only a server that starts again, and then ends by itself, frees the shared memory of a killed one.
    if (postmaster === undefined && (await readIfPresent(path.join(cluster.directory, 'postmaster.pid'))))
      await start();

    // An immediate shutdown spares the checkpoint of files that are about to be removed.
    quit();
    await postmaster?.closed;

    process.off('exit', quit);
    await rm(dataDir, { recursive: true, force: true });
  }

  await start();
  process.on('exit', quit);

  return { url, createDatabase: () => createDatabaseOn(url), kill, start, stop };
}
