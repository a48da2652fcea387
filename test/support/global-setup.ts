import { createHash, createHmac, pbkdf2Sync, randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { runMigrations } from 'bullmq';
import pg from 'pg';
import { inspectDatabase } from '../../src/store/connection/database.js';
import { migrate } from '../../src/store/migrations.js';
import { createDatabaseOn, query, SHARED_SERVER_VARIABLE, TEMPLATE } from './database.js';
import { createCluster, NEW_CLUSTER_VARIABLE, startPostgres } from './postgres-server.js';

/** Starts the Postgres that the whole run shares. The test processes start later, and inherit the variable. */
export default async function setup(): Promise<() => Promise<void>> {
  const { dataDir } = await createCluster();
  process.env[NEW_CLUSTER_VARIABLE] = dataDir;

  // Autovacuum would visit each of a hundred short-lived databases every ten seconds. A test that crashes Postgres, and
  // so needs fsync, starts a server of its own.
  const server = await startPostgres({ settings: { autovacuum_naptime: '1d', fsync: 'off', full_page_writes: 'off' } });
  process.env[SHARED_SERVER_VARIABLE] = server.url;
  await makeSigningInCheap(server.url);

  const template = await createDatabaseOn(server.url, { name: TEMPLATE });
  await migrate(await inspectDatabase(template));

  const client = new pg.Client(template);
  await client.connect();
  await runMigrations(client).finally(() => client.end());

  return async () => {
    await server.stop();
    await rm(dataDir, { recursive: true });
  };
}

/** Stores the same password with one round of stretching, not 4,096. A run opens thousands of connections. */
async function makeSigningInCheap(serverUrl: string): Promise<void> {
  const salt = randomBytes(16);
  const salted = pbkdf2Sync(decodeURIComponent(new URL(serverUrl).password), salt, 1, 32, 'sha256');
  const keyFor = (side: string): Buffer => createHmac('sha256', salted).update(`${side} Key`).digest();

  const storedKey = createHash('sha256').update(keyFor('Client')).digest('base64');
  const verifier = `SCRAM-SHA-256$1:${salt.toString('base64')}$${storedKey}:${keyFor('Server').toString('base64')}`;

  await query(serverUrl, `alter role current_user password '${verifier}'`);
}
