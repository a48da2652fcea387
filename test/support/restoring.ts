import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { backUp } from '../../src/lifecycle/backup/back-up.js';
import { openBackup } from '../../src/lifecycle/backup/backup-file.js';
import { restore } from '../../src/lifecycle/backup/restore.js';
import { inspectDatabase } from '../../src/store/connection/database.js';
import { Api } from './api.js';
import { createDatabaseOn, createEmptyDatabase, query } from './database.js';
import { Company, type Deployment } from './deployment.js';
import { emptyDeployment } from './fixtures.js';
import { expectDescribed } from './openapi.js';

/** Backs a gateway up as `valija backup` does. Returns the function that stops it and restores it at the same ports. */
export async function backUpSite(site: Deployment): Promise<() => Promise<Deployment>> {
  const directory = await mkdtemp(join(tmpdir(), 'valija-backup-'));
  const path = join(directory, 'backup.zip');
  onTestFinished(() => rm(directory, { recursive: true }));
  await backUp(await inspectDatabase(site.databaseUrl), path, 'test');

  return async () => {
    const databaseUrl = await createEmptyDatabase();
    const file = await openBackup(path, Buffer.from(site.env.VALIJA_MASTER_KEY ?? '', 'base64'));

    await site.discard();
    await restore(await inspectDatabase(databaseUrl), file).finally(() => file.close());

    return startOn(databaseUrl, site);
  };
}

/** Copies a gateway's database behind its back, as a copy of its disk would. Returns the copy's URL. */
export async function copyDatabaseOf(site: Deployment): Promise<string> {
  const server = new URL(site.databaseUrl);
  const template = server.pathname.slice(1);
  server.pathname = 'postgres';

  await site.discard();
  await query(
    server.href,
    `select pg_terminate_backend(pid, 30000) from pg_stat_activity where datname = '${template}'`,
  );
  const copy = await createDatabaseOn(server.href, { template });
  await site.main.start();

  return copy;
}

/** Starts a gateway with another's secrets and, unless both are to run, at its ports. */
export async function startOn(
  databaseUrl: string,
  { main }: Deployment,
  ports: 'same' | 'own' = 'same',
): Promise<Deployment> {
  const { VALIJA_MASTER_KEY, VALIJA_ADMIN_TOKEN, VALIJA_HTTP_ADDRESS, VALIJA_LISTEN } = main.env;
  const site = await emptyDeployment({ VALIJA_MASTER_KEY, VALIJA_ADMIN_TOKEN }, { databaseUrl });

  const added = await site.add('all', ports === 'same' ? { VALIJA_HTTP_ADDRESS, VALIJA_LISTEN } : {});
  if (ports === 'same') Object.assign(added, { httpPort: main.httpPort, peerPort: main.peerPort });

  return site;
}

/** The same company, at a copy of its gateway. */
export function companyAt(site: Deployment, { api, id, deviceId }: Company): Company {
  return new Company(new Api(site.main.url, api.token), id, deviceId);
}

/** Waits until a peer's ledger has these fields, and no comparison is still to be made. */
export async function ledgerBecomes({ api }: Company, peerPath: string, fields: object) {
  await expect.poll(() => api.get(`${peerPath}/ledger`)).toMatchObject({ requestedAt: null, ...fields });

  return api.get(`${peerPath}/ledger`);
}

/** The data of a tenant's events of one type, oldest first. */
export async function eventsOfType({ api }: Company, wanted: string) {
  const events = (await api.all('/v1/events')).filter(({ type }) => type === wanted);
  if (events.length > 0) expectDescribed(events);

  return events.map(({ data }) => data);
}
