import type { AuditRecord } from '../../accounts/audit-record.js';
import { lock, lockLanes, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { documentById } from '../documents/documents.js';
import { tally } from '../documents/tallies.js';
import { raiseEvents, type Raised } from '../events/raise.js';
import { laneError, type DeliveryError, type LaneState } from '../lanes/lanes.js';

export const WITHDRAWALS_PER_COMMIT = 500;

const IS_FAILED = "(status = 'failed')::int";

export interface Waiting {
  documentId: string;
  /** The document may have been sent, either since it was last queued or before a retry. A resend's delivery does not count. */
  mayHaveArrived: boolean;
  /** The document has been delivered before, and stays delivered however this try ends. */
  isResend: boolean;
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
  /** Replaces `LOCK_WAITS.totalMs`. */
  lockWaitMs?: number;
  /** Written if any document ends. */
  audit?: AuditRecord;
}

/**
 * Takes undelivered documents out of a lane, and returns how many. The lane's row is locked throughout, so no window
 * is claimed between seeing that a document was never sent and ending it.
 */
export async function withdraw({ store, signals }: QueueContext, withdrawal: Withdrawal): Promise<number> {
  const { tenantId, laneId, rows, decide, lockWaitMs, audit } = withdrawal;

  const end = async (sql: Queryable): Promise<{ ended: (Waiting & Ending)[]; lanes: LaneState[] }> => {
    const { waiting } = await inOneCommit(sql, {
      eventLock: lock(sql, 'events', [tenantId]),
      laneLock: lockLanes(sql, [laneId]),
      waiting: sql<Waiting[]>`
        select chosen.document_id, lanes.epoch, ${laneError(sql)} as lane_error, delivered_at is not null as is_resend,
          chosen.position <= lanes.sent_through or may_have_arrived and delivered_at is null as may_have_arrived
        from (${rows(sql)}) as chosen cross join lateral ${documentById(sql, sql`chosen.document_id`)}
        cross join (select * from lanes where id = ${laneId}) as lanes
        order by chosen.position`,
    });

    const ended = waiting.flatMap((row) => {
      const ending = decide(row);

      return ending ? [{ ...row, ...ending }] : [];
    });

    if (ended.length > 0) await audit?.statement(sql);

    return { ended, lanes: onlyRow(await endStatement(sql, ended)).calledLanes };
  };

  const { ended, lanes } = await whenUnlocked(store, tenantId, () => store.sql.begin(end), lockWaitMs);

  signals.wake(lanes);

  for (const { documentId, error, isResend } of ended) {
    if (error)
      store.log.info({ documentId, peerId: laneId, code: error.code }, `A ${isResend ? 'resend' : 'document'} failed`);
  }

  return ended.length;
}

export function outboxRow(laneId: string, position: string): Withdrawal['rows'] {
  return (sql) => sql`select position, document_id from outbox where lane_id = ${laneId} and position = ${position}`;
}

function endStatement(sql: Queryable, batch: (Waiting & Ending)[]): Fragment<Raised> {
  const happened = `
    select rank, tenant_id, company_id, 'document.' || outcome as type, id as document_id,
      jsonb_build_object(case outcome when 'failed' then 'lastError' else 'resendError' end, error) as details
    from ended where outcome <> 'cancelled'`;

  return statement(sql, batch, [
    END_DOCUMENTS,
    tally('ended', { queued: '-1', failed: IS_FAILED, failures: IS_FAILED }),
    raiseEvents(sql, happened),
  ]);
}

/** The part that ends the documents. Its step `ended` has them as they are afterwards, with their `outcome` and `error`. */
const END_DOCUMENTS: Part<Waiting & Ending> = {
  inputs: {
    id: { type: 'text', of: ({ documentId }) => documentId },
    outcome: { type: 'text', of: ({ status, isResend }) => (isResend ? 'resend_failed' : status) },
    error: { type: 'jsonb', of: ({ error }) => error },
    may_have_arrived: { type: 'boolean', of: ({ mayHaveArrived }) => mayHaveArrived },
  },
  steps: {
    ended: `
      update documents
      set status = case outcome when 'resend_failed' then 'delivered' else outcome end,
        last_error = case outcome when 'failed' then error end,
        resend_error = case outcome when 'resend_failed' then error end,
        may_have_arrived = documents.may_have_arrived or ending.may_have_arrived
      from (select *, (select ctid from documents where id = input.id) as address from input offset 0) as ending
      where documents.ctid = ending.address
      returning documents.*, ending.rank, outcome, error`,
    dequeued: `
      delete from outbox where ctid = any(array(
        select (select ctid from outbox where lane_id = peer_id and position = lane_position) from ended
      ))`,
    noted: `
      insert into attempts (id, tenant_id, lane_id, document_id, outcome, error, at)
      select new_id('att'), tenant_id, peer_id, id, outcome, error, statement_timestamp() from ended`,
  },
};
