import { PrismaPg } from '@prisma/adapter-pg';
import type { Logger } from 'pino';
import postgres from 'postgres';
import { messageOf } from '../base/errors.js';
import { FairQueue } from '../base/fair-queue.js';
import { PASSWORD_COST, type PasswordCost } from '../base/limits.js';
import { StartupError } from '../base/startup-error.js';
import { LARGE_BYTEA } from './bytea.js';
import { DatabaseClock } from './database-clock.js';
import { PrismaClient } from './generated/client.js';
import { migrate } from './migrations.js';
import { prismaPool } from './prisma-pool.js';
import type { Vault } from './vault.js';

const MIN_POSTGRES_VERSION = 150_000;
const CONNECT_TIMEOUT_SECONDS = 5;
const QUERY_TIMEOUT_SECONDS = 30;
const IDLE_TIMEOUT_SECONDS = 60;
const RECONNECT_SECONDS = 0.25;
const SLOW_START_MS = 5000;

export const APPLICATION_NAME = 'valija';

export type Sql = postgres.Sql;

/** A connection pool, or a transaction. */
export type Queryable = postgres.ISql;

export type Fragment<Row extends object = postgres.Row> = postgres.PendingQuery<Row[]>;

export interface Store {
  log: Logger;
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
  const synchronousCommit = await inspectServer(url, log);

  const slow = setTimeout(
    () => log.info('Waiting for the migrations, or for a restore or another start'),
    SLOW_START_MS,
  );
  await migrate(url).finally(() => clearTimeout(slow));

  const parameters = { application_name: APPLICATION_NAME, synchronous_commit: synchronousCommit, jit: 'off' };
  const sql = connect(url, 8, { ...parameters, ...FIXED_PLANS });
  const reportSql = connect(url, 4, { ...parameters, plan_cache_mode: 'force_custom_plan' });
  const controlSql = connect(url, 1, parameters);

  const pool = prismaPool(
    {
      connectionString: url,
      max: 4,
      application_name: APPLICATION_NAME,
      options: `-c synchronous_commit=${synchronousCommit} -c timezone=UTC`,
      connectionTimeoutMillis: CONNECT_TIMEOUT_SECONDS * 1000,
      query_timeout: QUERY_TIMEOUT_SECONDS * 1000,
    },
    log,
  );
  const adapter = new PrismaPg(pool, { disposeExternalPool: true });
  const prisma = new PrismaClient({ adapter, transactionOptions: { maxWait: 10_000, timeout: 30_000 } });

  return {
    log,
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

function connect(url: string, max: number, connection: Record<string, string>): Sql {
  return postgres(url, {
    max,
    connection,
    connect_timeout: CONNECT_TIMEOUT_SECONDS,
    query_timeout: QUERY_TIMEOUT_SECONDS,
    queue_timeout: QUERY_TIMEOUT_SECONDS,
    idle_timeout: IDLE_TIMEOUT_SECONDS,
    backoff: () => RECONNECT_SECONDS,
    transform: { column: { from: postgres.toCamel } },
    types: { largeBytea: LARGE_BYTEA },
    onnotice: () => undefined,
  });
}

/**
 * Checks the server's version, encoding and `fsync`. Returns the `synchronous_commit` to use: the server's own, except
 * that `off` becomes `on`, since a crash could otherwise lose an accepted document.
 */
async function inspectServer(url: string, log: Logger): Promise<string> {
  const sql = connect(url, 1, {});

  try {
    const [server] = await sql<[{ version: number; encoding: string; fsync: string; synchronousCommit: string }]>`
      select current_setting('server_version_num')::int as version, current_setting('server_encoding') as encoding,
        current_setting('fsync') as fsync, current_setting('synchronous_commit') as synchronous_commit`;

    if (server.version < MIN_POSTGRES_VERSION) throw new Error('Valija needs Postgres 15 or later');
    if (server.encoding !== 'UTF8') throw new Error(`its encoding is ${server.encoding}, and Valija needs UTF8`);
    if (server.fsync !== 'on') log.warn('Postgres runs with fsync off: a power cut can lose accepted documents');

    return server.synchronousCommit === 'off' ? 'on' : server.synchronousCommit;
  } catch (error) {
    throw new StartupError(`The database of DATABASE_URL cannot be used: ${messageOf(error)}.`, { cause: error });
  } finally {
    await sql.end({ timeout: 1 });
  }
}
