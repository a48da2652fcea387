import { lock, lockLanes } from '../../store/locks.js';
import { records } from '../../store/records.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { tally } from '../documents/tallies.js';
import { calledLanes, raiseEvents } from '../events/raise.js';
import { laneError, type DeliveryError, type LaneState } from '../lanes/lanes.js';

export const WITHDRAWALS_PER_COMMIT = 500;

const IS_FAILED = "(status = 'failed')::int";

export interface Waiting {
  documentId: string;
  /** Some DATA may have carried it, on this round or before a retry. */
  mayHaveArrived: boolean;
  epoch: number;
  laneError: DeliveryError | null;
}

export type Ending = { status: 'failed'; error: DeliveryError } | { status: 'cancelled'; error?: undefined };

export interface Withdrawal {
  tenantId: string;
  laneId: string;
  /** Selects `position` and `document_id` from this lane's outbox rows. */
  rows: (sql: Queryable) => Fragment;
  /** Nothing leaves the document where it is. */
  decide: (waiting: Waiting) => Ending | undefined;
}

/**
 * Takes undelivered documents out of a lane, and returns how many. The lane's row is locked throughout, so no window
 * is claimed between seeing that a document was never sent and ending it.
 */
export async function withdraw({ store, signals }: QueueContext, withdrawal: Withdrawal): Promise<number> {
  const { tenantId, laneId, rows, decide } = withdrawal;

  const { ended, lanes } = await store.sql.begin(async (sql) => {
    const [, , waiting] = await sql.batch([
      lock(sql, 'events', [tenantId]),
      lockLanes(sql, [laneId]),
      sql<(Waiting & { position: string })[]>`
        select chosen.document_id, chosen.position, lanes.epoch, ${laneError(sql)} as lane_error,
          chosen.position <= lanes.sent_through
            or (select may_have_arrived from documents where id = chosen.document_id) as may_have_arrived
        from (${rows(sql)}) as chosen cross join (select * from lanes where id = ${laneId}) as lanes
        order by chosen.position`,
    ]);

    const input = waiting.flatMap((row, rank) => {
      const ending = decide(row);

      return ending
        ? [{ ...ending, rank, id: row.documentId, position: row.position, arrived: row.mayHaveArrived }]
        : [];
    });

    return { ended: input, lanes: await end(sql, laneId, input) };
  });

  signals.wake(lanes);

  for (const { id, error } of ended) {
    if (error) store.log.info({ documentId: id, peerId: laneId, code: error.code }, 'A document failed');
  }

  return ended.length;
}

export function outboxRow(laneId: string, position: string): Withdrawal['rows'] {
  return (sql) => sql`select position, document_id from outbox where lane_id = ${laneId} and position = ${position}`;
}

async function end(sql: Queryable, laneId: string, input: object[]): Promise<LaneState[]> {
  return sql<LaneState[]>`
    with input as (
      select *, (select ctid from documents where id = input.id) as address
      from ${records(sql, input)}
        as input (rank int, id text, position bigint, status text, error jsonb, arrived boolean)
    ),
    ended as (
      update documents set status = input.status, last_error = input.error, may_have_arrived = input.arrived
      from input where documents.ctid = input.address
      returning input.rank, documents.id, tenant_id, company_id, documents.status, last_error
    ),
    dequeued as (
      delete from outbox where ctid = any(array(
        select (select ctid from outbox where lane_id = ${laneId} and position = input.position) from input
      ))
    ),
    ${tally(sql, 'ended', { queued: '-1', failed: IS_FAILED, failures: IS_FAILED })},
    noted as (
      insert into attempts (id, tenant_id, lane_id, document_id, outcome, error, at)
      select new_id('att'), tenant_id, ${laneId}, id, status, last_error, statement_timestamp() from ended
    ),
    happened as (
      select rank, tenant_id, company_id, 'document.failed' as type, id as document_id,
        jsonb_build_object('lastError', last_error) as details
      from ended where status = 'failed'
    ),
    ${raiseEvents(sql)}
    ${calledLanes(sql)}`;
}
