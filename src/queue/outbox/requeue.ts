import type { AuditRecord } from '../../accounts/audit-record.js';
import { assignRecord, currentPeer, PEER_AS_RECORD } from '../../peers/recorded-peer.js';
import { companiesOf, lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import type { Document } from '../documents/documents.js';
import { tally } from '../documents/tallies.js';
import { hurryLane } from '../lanes/peer-lanes.js';
import { IS_STATUS_MESSAGE } from '../documents/invoice-rows.js';

const DOCUMENTS_PER_COMMIT = 500;

export type Chosen = Pick<Document, 'id' | 'companyId'>;

/** The status that a document must have to be queued again. One whose resend has failed counts as either. */
type Ended = 'failed' | 'delivered';

/** Puts documents at the back of their lanes in the order given, and returns how many. */
export async function requeueAll(
  queue: QueueContext,
  tenantId: string,
  from: Ended,
  chosen: Chosen[],
  audit?: AuditRecord,
): Promise<number> {
  let requeued = 0;

  for (let start = 0; start < chosen.length; start += DOCUMENTS_PER_COMMIT) {
    for (const lane of await requeue(queue, tenantId, from, chosen.slice(start, start + DOCUMENTS_PER_COMMIT), audit)) {
      requeued += lane.requeued;
      await hurryLane(queue, lane.laneId);
    }
  }

  return requeued;
}

/**
 * Queues documents again, each for its partner's current peer (see `currentPeer`). Returns the lanes, with how many
 * documents each has gained. A document that was queued already adds nothing, but its lane is returned too.
 */
export async function requeue(
  { store }: QueueContext,
  tenantId: string,
  from: Ended,
  chosen: Chosen[],
  audit?: AuditRecord,
): Promise<{ laneId: string; requeued: number }[]> {
  const { sql } = store;

  const { result } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      outboxLocks: lock(sql, 'outbox', companiesOf(chosen)),
      eventLock: lock(sql, 'events', [tenantId]),
      result: statement<Chosen, { lanes: { laneId: string; requeued: number }[] }>(sql, chosen, [
        queueAgain(sql, from),
        tally('requeued', { queued: '1', failed: "-(was = 'failed')::int" }),
        audit ? { steps: { audited: audit.statement(sql, sql`exists (select from routed)`) } } : {},
      ]),
    }),
  );

  return onlyRow(result).lanes;
}

/**
 * The part that queues the documents again. Its step `requeued` has those that it changed. Status messages and resends
 * travel only over zcatp2p: another channel's partner could not read the one, and would store the other twice.
 */
function queueAgain(sql: Queryable, from: Ended): Part<Chosen> {
  const hasEnded = sql`status = ${from} or resend_error is not null`;

  return {
    inputs: { id: { type: 'text', of: ({ id }) => id } },
    steps: {
      routed: sql`
        select address, status, has_ended, lane_id, peer.*, nextval('positions') as position from input
        cross join lateral (
          select ctid as address, status, ${hasEnded} as has_ended, company_id, ${currentPeer(sql, 'documents', 'id')} as lane_id,
            ${sql.unsafe(IS_STATUS_MESSAGE)} or delivered_at is not null as needs_zcatp2p
          from documents where id = input.id and body_erased_at is null limit 1
        ) as document
        cross join lateral (select ${sql.unsafe(PEER_AS_RECORD)} from peers where id = lane_id limit 1) as peer
        where (status = 'queued' or has_ended) and (peer.channel = 'zcatp2p' or not needs_zcatp2p)
          and (select retired_at is null from companies where id = document.company_id)`,
      requeued: sql`
        update documents
        set status = 'queued', last_error = null, dismissed_at = null, lane_position = routed.position,
          ${sql.unsafe(assignRecord('routed'))}, proof = null,
          expires_at = now() + make_interval(secs => ttl_seconds),
          may_have_arrived = may_have_arrived or delivered_at is not null,
          resent_at = case when delivered_at is not null then now() end, resend_error = null
        from routed where documents.ctid = routed.address and has_ended
        returning routed.status as was, documents.*`,
      queued: `
        insert into outbox (lane_id, position, tenant_id, document_id, size, expires_at)
        select peer_id, lane_position, tenant_id, id, size, expires_at from requeued`,
      noted: `
        insert into attempts (id, tenant_id, lane_id, document_id, outcome, at)
        select new_id('att'), tenant_id, peer_id, id, 'requeued', statement_timestamp() from requeued`,
    },
    outputs: {
      lanes: sql`(
        select coalesce(json_agg(json_build_object('laneId', lane_id, 'requeued', gained)), '[]')
        from (select lane_id, count(*) filter (where has_ended) as gained from routed group by lane_id) as lanes
      )`,
    },
  };
}
