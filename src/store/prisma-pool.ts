import type { Logger } from 'pino';
import pg from 'pg';

/** The connections for Prisma. None goes back into the pool inside a transaction. */
export function prismaPool(config: pg.PoolConfig, log: Logger): pg.Pool {
  const pool = new pg.Pool(config);

  pool.on('error', (error) => log.debug({ err: error }, 'An idle database connection was lost'));

  // A rollback can time out unsent, behind a stalled statement. Later writes would join that transaction, uncommitted.
  pool.on('release', (_error, client) => {
    if (client.getTransactionStatus() !== 'I') void client.end();
  });

  return pool;
}
