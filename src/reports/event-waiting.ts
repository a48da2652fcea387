import { setTimeout as delay } from 'node:timers/promises';
import type { AccessScope } from '../accounts/access-scope.js';
import { Batcher } from '../store/batcher.js';
import { records } from '../store/records.js';
import type { Store } from '../store/store.js';

const TICK_MS = 200;

export interface Wait {
  access: AccessScope;
  /** The position of the last event seen. */
  after: string;
  isOver: () => boolean;
}

/**
 * Returns a function that waits for an event after a given position. It polls, so that raising an event costs nothing
 * extra. All waiters in the process poll on the same clock tick, and so share one query.
 */
export function eventWaiter({ sql }: Store): (wait: Wait) => Promise<void> {
  const batcher = new Batcher({ maxItems: 1024 }, async (waits: Wait[]) => {
    const input = waits.map(({ access, after }, rank) => ({
      rank,
      tenant: access.tenantId,
      companies: access.companyIds,
      after,
    }));

    const rows = await sql<{ rank: number }[]>`
      select rank from ${records(sql, input)} as input (rank int, tenant text, companies text[], after bigint)
      where case
        when companies is null then exists (select from events where tenant_id = tenant and position > after)
        else exists (select from events where company_id = any(companies) and position > after and tenant_id || '' = tenant)
      end`;
    const ranksWithEvents = new Set(rows.map(({ rank }) => rank));

    return waits.map((_, rank) => ranksWithEvents.has(rank));
  });

  return async (wait) => {
    do await delay(TICK_MS - (Date.now() % TICK_MS));
    while (!wait.isOver() && !(await batcher.submit(wait)));
  };
}
