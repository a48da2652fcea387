import type { Logger } from 'pino';
import pg from 'pg';

/** Prisma's connection pool. A connection that is released inside a transaction is closed, not reused. */
export function prismaPool(config: pg.PoolConfig, log: Logger): pg.Pool {
  const pool = new pg.Pool(config);

  pool.on('error', (error) => log.debug({ err: error }, 'An idle database connection was lost'));

  // A rollback queued behind a stalled statement can time out before it is sent. The connection's next user would then
  // write inside the abandoned transaction, and never be committed.
  pool.on('release', (_error, client) => {
    if (client.getTransactionStatus() !== 'I') void client.end();
  });

  return pool;
}
