import { Prisma, type Peer } from '../../store/generated/client.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { laneStateColumns, type LaneState } from './lanes.js';

const LONG_AGO = new Date(0);

export const NEVER = new Date(Date.UTC(9999, 0));

const PAUSED = { code: 'paused', message: 'This peer is paused here. Resume it to send.' };

/** Gives each peer of a company that has just arrived the lane that `freshLane` would. The sweep then dials them. */
export function createLanesOf(sql: Queryable, companyId: string): Fragment {
  return sql`
    insert into lanes (id, tenant_id, kind, retry_at, reconnect_at, last_error)
    select id, tenant_id, 'peer', case when paused then ${NEVER}::timestamptz end, case when not paused then now() end,
      case when paused then ${sql.json(PAUSED)}::jsonb end
    from peers where company_id = ${companyId}`;
}

/** Cuts a lane's backoff short, unless its peer is paused. */
export async function hurryLane({ store: { sql }, signals }: QueueContext, laneId: string): Promise<void> {
  const lanes = await sql<LaneState[]>`
    update lanes set retry_at = null, failures = 0
    where id = ${laneId} and retry_at is distinct from ${NEVER}
    returning ${laneStateColumns(sql)}`;

  signals.wake(lanes);
}

export function freshLane(
  { paused }: Peer,
  reconnectAt = LONG_AGO,
): Pick<Prisma.LaneCreateInput, 'failures' | 'retryAt' | 'reconnectAt' | 'lastError' | 'waitingSince'> {
  return paused
    ? { failures: 0, retryAt: NEVER, reconnectAt: null, lastError: PAUSED, waitingSince: null }
    : { failures: 0, retryAt: null, reconnectAt, lastError: Prisma.DbNull };
}
