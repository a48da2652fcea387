import {
  assertSchemaCompatibility,
  createPostgresBackend,
  DEFAULT_SCHEMA,
  LATEST_SCHEMA_VERSION,
  Queue,
  runMigrations,
  SchemaMigrationRequiredError,
  Worker,
} from 'bullmq';
import type pg from 'pg';
import { onAbort } from '../../base/service.js';
import { memberSession, type Database } from '../../store/connection/database.js';
import { pgPool } from '../../store/connection/pg-pool.js';
import { isForbidden } from '../../store/database-errors.js';
import { WORKER_OPTIONS, type Backend } from './backend.js';

/** The worker keeps one of these to listen on. */
const CONNECTIONS = 4;

/** Keeps jobs in Valija's own database, in BullMQ's schema. */
export function jobsOnPostgres(database: Database, deploymentId: string): Backend {
  // Deployments in different schemas of one database share BullMQ's schema, and must not take each other's jobs.
  const name = `lanes-${deploymentId}`;

  // Jobs can be rebuilt, so their commits need not wait for the disk.
  const session = memberSession(database, { synchronous_commit: 'off', search_path: DEFAULT_SCHEMA });

  return {
    name: 'postgres',

    async open(over, onError) {
      const connection = pgPool(database, session, { max: CONNECTIONS });

      // The pool listens only to idle connections. Losing one that is in use would otherwise end the process.
      connection.on('connect', (client) => client.on('error', onError)).on('error', onError);

      // Ending the pool waits for the connections in use, and they may be what hangs.
      const inUse = new Set<pg.PoolClient>();
      connection.on('acquire', (client) => inUse.add(client)).on('release', (_error, client) => inUse.delete(client));
      onAbort(over, () => void Promise.allSettled([connection, ...inUse].map((each) => each.end())));

      await migrate(connection);

      return {
        queue: new Queue(name, { connection }, createPostgresBackend),
        work: (processor) => new Worker(name, processor, { connection, ...WORKER_OPTIONS }, createPostgresBackend),
      };
    },

    remedyFor: (error) =>
      isForbidden(error)
        ? `BullMQ keeps its jobs in the schema "${DEFAULT_SCHEMA}". Grant Valija's user CREATE on the database, or set REDIS_URL. ` +
          'If another user owns that schema, connect as that user.'
        : 'Check the database of DATABASE_URL.',
  };
}

/** Migrating needs the CREATE right on the database even when there is nothing to do, so the version is read first. */
async function migrate(pool: pg.Pool): Promise<void> {
  const client = await pool.connect();

  try {
    const version = await assertSchemaCompatibility(client).catch((error: unknown) => {
      if (error instanceof SchemaMigrationRequiredError) return 0;

      throw error;
    });

    if (version < LATEST_SCHEMA_VERSION) await runMigrations(client);
  } finally {
    client.release();
  }
}
