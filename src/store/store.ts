import { PrismaPg } from '@prisma/adapter-pg';
import type { Logger } from 'pino';
import postgres from 'postgres';
import { FairQueue } from '../base/fair-queue.js';
import { PASSWORD_COST, type PasswordCost } from '../base/limits.js';
import { LARGE_BYTEA } from './bytea.js';
import { inspectDatabase, memberSession, type Database } from './connection/database.js';
import { pgPool } from './connection/pg-pool.js';
import { postgresJsPool } from './connection/postgres-js-pool.js';
import type { SessionSettings } from './connection/url-parameters.js';
import { DatabaseClock } from './database-clock.js';
import { PrismaClient } from './generated/client.js';
import { migrate } from './migrations.js';
import type { Vault } from './vault.js';

const QUERY_TIMEOUT_SECONDS = 30;
const IDLE_TIMEOUT_SECONDS = 60;
const RECONNECT_SECONDS = 0.25;
const SLOW_START_MS = 5000;

export type Sql = postgres.Sql;

/** A connection pool, or a transaction. */
export type Queryable = postgres.ISql;

export type Fragment<Row extends object = postgres.Row> = postgres.PendingQuery<Row[]>;

export interface Store {
  log: Logger;
  database: Database;
  /** For the queue's own statements, whose plans are fixed. */
  sql: Sql;
  /** For lists, searches and maintenance: planned freely, and unable to hold up the queue. */
  reportSql: Sql;
  /** One connection for what must get through a flood: renewing leases, watching the clock, and health checks. */
  controlSql: Sql;
  prisma: PrismaClient;
  /** For `whenUnlocked`. */
  lockTurns: FairQueue;
  vault: Vault;
  /** `clock`'s time, for waits that are worked out in JavaScript, such as webhook retries. Tests replace it. */
  now(): Date;
  clock: DatabaseClock;
  /** What new password hashes and exported companies are stretched with. */
  passwordCost: PasswordCost;
  close(): Promise<void>;
}

export type StoreOptions = Partial<Pick<Store, 'now' | 'passwordCost'>>;

/**
 * A queue table swings between empty and huge faster than its statistics follow, and a plan made while it was empty
 * reads all of it. The queue's statements are written to be index lookups, and the planner is held to that.
 * "Steering the planner" in docs/architecture.md explains how they are written.
 */
const FIXED_PLANS = {
  plan_cache_mode: 'force_generic_plan',
  enable_seqscan: 'off',
  enable_bitmapscan: 'off',
  enable_hashjoin: 'off',
  enable_mergejoin: 'off',
};

/** Connects and migrates. */
export async function openStore(url: string, vault: Vault, log: Logger, options: StoreOptions = {}): Promise<Store> {
  const { now, passwordCost = PASSWORD_COST } = options;
  const clock = new DatabaseClock();

  const database = await inspectDatabase(url);
  for (const warning of database.warnings) log.warn(warning);
  if (!database.hasFsync) log.warn('Postgres runs with fsync off: a power cut can lose accepted documents');

  const slow = setTimeout(
    () => log.info('Waiting for the migrations, or for a restore or another start'),
    SLOW_START_MS,
  );
  await migrate(database).finally(() => clearTimeout(slow));

  const sql = connect(database, 8, FIXED_PLANS);
  const reportSql = connect(database, 4, { plan_cache_mode: 'force_custom_plan' });
  const controlSql = connect(database, 1);
  const prisma = connectPrisma(database, log);

  return {
    log,
    database,
    sql,
    reportSql,
    controlSql,
    prisma,
    lockTurns: new FairQueue(Infinity, 1),
    vault,
    now: now ?? (() => clock.now()),
    clock,
    passwordCost,
    async close() {
      await Promise.all([
        ...[sql, reportSql, controlSql].map((each) => each.end({ timeout: 1 })),
        prisma.$disconnect(),
      ]);
    },
  };
}

function connect(database: Database, max: number, settings: SessionSettings = {}): Sql {
  return postgresJsPool(database, memberSession(database, settings), {
    max,
    query_timeout: QUERY_TIMEOUT_SECONDS,
    queue_timeout: QUERY_TIMEOUT_SECONDS,
    idle_timeout: IDLE_TIMEOUT_SECONDS,
    backoff: () => RECONNECT_SECONDS,
    transform: { column: { from: postgres.toCamel } },
    types: { largeBytea: LARGE_BYTEA },
  });
}

function connectPrisma(database: Database, log: Logger): PrismaClient {
  const pool = pgPool(database, memberSession(database), {
    max: 4,
    connectionTimeoutMillis: database.url.connectSeconds * 1000,
    query_timeout: QUERY_TIMEOUT_SECONDS * 1000,
  });
  pool.on('error', (error) => log.debug({ err: error }, 'An idle database connection was lost'));

  const adapter = new PrismaPg(pool, { schema: database.schema, disposeExternalPool: true });

  return new PrismaClient({ adapter, transactionOptions: { maxWait: 10_000, timeout: 30_000 } });
}
