// Fails a recording that lacks something which this version can store.
import { hash } from 'node:crypto';
import { listTables, withConnection } from '../../../src/lifecycle/backup/format.js';
import { inspectDatabase } from '../../../src/store/connection/database.js';
import { SEALED_COLUMNS } from '../../../src/store/reseal.js';
import { Vault } from '../../../src/store/vault.js';
import type { Deployment } from '../../support/deployment.js';

/** The tables that may be empty, and why. */
const TRANSIENT = {
  workers: 'a row lasts as long as its process, and a restore deletes it',
  presences: 'likewise',
  connection_tests: 'a row lasts while a request waits for a worker, and a restore deletes it',
  party_lookups: 'a row lasts for a minute',
  device_lookups: 'it only spaces the questions to discovery servers',
  uploads: 'a row lasts while a large body is on its way, and the sender repeats what is lost',
};

/** Those that a backup holds. */
export async function tablesOf({ databaseUrl }: Deployment): Promise<string[]> {
  return (await withConnection(await inspectDatabase(databaseUrl), listTables)).map(({ name }) => name);
}

export async function requireComplete(site: Deployment): Promise<void> {
  const tables = (await tablesOf(site)).filter((table) => !(table in TRANSIENT));
  const wanted = [...tables, ...SEALED_COLUMNS.map(([table, column]) => `${table} where ${column} is not null`)];
  const missing = [];

  for (const rows of wanted) if ((await site.sql(`select from ${rows} limit 1`)).length === 0) missing.push(rows);

  if (missing.length > 0) throw new Error(`Add to test/upgrades/recording what stores a row in: ${missing.join(', ')}`);
}

/** A short hash of each opened secret, after its row's id. No table is named, so a later version may rename them. */
export async function sealedDigests(site: Deployment): Promise<string[]> {
  const vault = new Vault(Buffer.from(site.env.VALIJA_MASTER_KEY, 'base64'));
  const digests = [];

  for (const [table, column] of SEALED_COLUMNS) {
    for (const { id, sealed } of await site.sql(
      `select id, ${column} as sealed from ${table} where ${column} is not null`,
    ))
      digests.push(`${id} ${hash('sha256', vault.open(id, sealed)).slice(0, 16)}`);
  }

  return digests;
}
