import { isLockTimeout } from '../../store/database-errors.js';
import type { QueueContext } from '../context.js';
import { unanswered } from './fail.js';
import { hasExpired } from './time-to-live.js';
import { withdraw, WITHDRAWALS_PER_COMMIT } from './withdraw.js';

const LANES_PER_ROUND = 100;

/** Fails documents whose time to live is over, a batch from each lane in turn. */
export async function failExpired(queue: QueueContext, signal: AbortSignal): Promise<void> {
  const { sql } = queue.store;

  // A tenant whose lock is held waits for the next round, so that no other tenant waits for it.
  const locked = new Set<string>();

  while (!signal.aborted) {
    const lanes = await sql<{ tenantId: string; laneId: string; positions: string[] }[]>`
      select tenant_id, lane_id, (array_agg(position order by position))[:${WITHDRAWALS_PER_COMMIT}] as positions
      from (
        select tenant_id, lane_id, position from outbox
        where expires_at <= now() and ${hasExpired(sql)} and tenant_id <> all(${[...locked]}::text[])
        order by expires_at limit ${WITHDRAWALS_PER_COMMIT * 10}
      ) as expired
      group by tenant_id, lane_id limit ${LANES_PER_ROUND}`;
    const lockedBefore = locked.size;
    let failed = 0;

    for (const { tenantId, laneId, positions } of lanes) {
      if (locked.has(tenantId)) continue;

      try {
        failed += await withdraw(queue, {
          tenantId,
          laneId,
          rows: (own) =>
            own`select position, document_id from outbox where lane_id = ${laneId} and position = any(${positions})`,
          decide: (waiting) => unanswered(waiting, 'expired', 'Its time to live ran out'),
          lockWaitMs: 0,
        });
      } catch (error) {
        if (!isLockTimeout(error)) throw error;

        locked.add(tenantId);
      }
    }

    if (failed === 0 && locked.size === lockedBefore) return;
  }
}
