import { lock, lockLanes } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { tally } from '../documents/tallies.js';
import { documentEvents, raiseEvents, type Raised } from '../events/raise.js';
import { laneError, type DeliveryError } from '../lanes/lanes.js';

export const WITHDRAWALS_PER_COMMIT = 500;

const IS_FAILED = "(status = 'failed')::int";

export interface Waiting {
  documentId: string;
  /** The document may have been sent, either since it was last queued or before a retry. */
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
  /** How the document ends. With no ending, it stays queued. */
  decide: (waiting: Waiting) => Ending | undefined;
}

/**
 * Takes undelivered documents out of a lane, and returns how many. The lane's row is locked throughout, so no window
 * is claimed between seeing that a document was never sent and ending it.
 */
export async function withdraw({ store, signals }: QueueContext, withdrawal: Withdrawal): Promise<number> {
  const { tenantId, laneId, rows, decide } = withdrawal;

  const { ended, lanes } = await store.sql.begin(async (sql) => {
    const { waiting } = await inOneCommit(sql, {
      eventLock: lock(sql, 'events', [tenantId]),
      laneLock: lockLanes(sql, [laneId]),
      waiting: sql<Waiting[]>`
        select chosen.document_id, lanes.epoch, ${laneError(sql)} as lane_error,
          chosen.position <= lanes.sent_through
            or (select may_have_arrived from documents where id = chosen.document_id) as may_have_arrived
        from (${rows(sql)}) as chosen cross join (select * from lanes where id = ${laneId}) as lanes
        order by chosen.position`,
    });

    const ended = waiting.flatMap((row) => {
      const ending = decide(row);

      return ending ? [{ ...row, ...ending }] : [];
    });

    return { ended, lanes: onlyRow(await endStatement(sql, ended)).calledLanes };
  });

  signals.wake(lanes);

  for (const { documentId, error } of ended) {
    if (error) store.log.info({ documentId, peerId: laneId, code: error.code }, 'A document failed');
  }

  return ended.length;
}

export function outboxRow(laneId: string, position: string): Withdrawal['rows'] {
  return (sql) => sql`select position, document_id from outbox where lane_id = ${laneId} and position = ${position}`;
}

function endStatement(sql: Queryable, batch: (Waiting & Ending)[]): Fragment<Raised> {
  const details = "jsonb_build_object('lastError', last_error)";

  return statement(sql, batch, [
    END_DOCUMENTS,
    tally('ended', { queued: '-1', failed: IS_FAILED, failures: IS_FAILED }),
    raiseEvents(sql, documentEvents('document.failed', "ended where status = 'failed'", details)),
  ]);
}

/** The part that fails or cancels the documents. Its step `ended` has them as they are afterwards. */
const END_DOCUMENTS: Part<Waiting & Ending> = {
  inputs: {
    id: { type: 'text', of: ({ documentId }) => documentId },
    status: { type: 'text', of: ({ status }) => status },
    error: { type: 'jsonb', of: ({ error }) => error },
    may_have_arrived: { type: 'boolean', of: ({ mayHaveArrived }) => mayHaveArrived },
  },
  steps: {
    ended: `
      update documents set status = ending.status, last_error = ending.error, may_have_arrived = ending.may_have_arrived
      from (select *, (select ctid from documents where id = input.id) as address from input offset 0) as ending
      where documents.ctid = ending.address
      returning documents.*, ending.rank`,
    dequeued: `
      delete from outbox where ctid = any(array(
        select (select ctid from outbox where lane_id = peer_id and position = lane_position) from ended
      ))`,
    noted: `
      insert into attempts (id, tenant_id, lane_id, document_id, outcome, error, at)
      select new_id('att'), tenant_id, peer_id, id, status, last_error, statement_timestamp() from ended`,
  },
};
