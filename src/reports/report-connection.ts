import { onAbort } from '../base/service.js';
import type { Fragment, Store } from '../store/store.js';

/** Runs queries for a caller who is waiting. `task` must use the store that it is given, and only until it resolves. */
export type Report = <Result>(task: (store: Store) => Promise<Result>) => Promise<Result>;

/**
 * Runs `task` with a store whose `reportSql` queries are cancelled in Postgres when `signal` aborts. They get a
 * connection to themselves: on a shared one, others' queries would wait behind them, and could be cancelled instead.
 */
export async function runCancellably<Result>(
  store: Store,
  signal: AbortSignal,
  task: (store: Store) => Promise<Result>,
): Promise<Result> {
  const connection = await store.reportSql.reserve().signal(signal);
  const queries: Fragment[] = [];

  // Only sql`…` is redirected. Methods such as `batch` and `begin` still use the pool.
  const reportSql = new Proxy(store.reportSql, {
    apply(_pool, _this, args: unknown[]): unknown {
      signal.throwIfAborted();

      // `sql` also makes identifiers, which are no promises. Cancelling a fragment or a finished query does nothing.
      const made: unknown = Reflect.apply(connection, undefined, args);
      if (made instanceof Promise) queries.push(made as Fragment);

      return made;
    },
  });

  const stopListening = onAbort(signal, () => {
    for (const query of queries) {
      query.cancel().catch((error: unknown) => store.log.debug({ err: error }, 'A report could not be cancelled'));
    }
  });

  try {
    return await task({ ...store, reportSql });
  } finally {
    stopListening();
    connection.release();
  }
}
