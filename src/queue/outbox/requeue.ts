import { lock } from '../../store/locks.js';
import type { QueueContext } from '../context.js';
import type { Document } from '../documents/documents.js';
import { tally } from '../documents/tallies.js';
import { hurryLane } from '../lanes/peer-lanes.js';

const DOCUMENTS_PER_COMMIT = 500;

export type Chosen = Pick<Document, 'id' | 'companyId'>;

/** The status that a document must have to be queued again. */
type Ended = 'failed' | 'delivered';

/** Puts documents at the back of their lanes in the order given, and returns how many. */
export async function requeueAll(
  queue: QueueContext,
  tenantId: string,
  from: Ended,
  chosen: Chosen[],
): Promise<number> {
  let requeued = 0;

  for (let start = 0; start < chosen.length; start += DOCUMENTS_PER_COMMIT) {
    for (const lane of await requeue(queue, tenantId, from, chosen.slice(start, start + DOCUMENTS_PER_COMMIT))) {
      requeued += lane.requeued;
      await hurryLane(queue, lane.laneId);
    }
  }

  return requeued;
}

/** Returns the lanes of those that are queued now, with how many each has gained. */
export async function requeue(
  { store: { sql } }: QueueContext,
  tenantId: string,
  from: Ended,
  chosen: Chosen[],
): Promise<{ laneId: string; requeued: number }[]> {
  const [, , lanes] = await sql.batch([
    lock(
      sql,
      'outbox',
      chosen.map(({ companyId }) => companyId),
    ),
    lock(sql, 'events', [tenantId]),
    sql<{ laneId: string; requeued: number }[]>`
      with routed as (
        select document.address, document.status, peer.id as lane_id, nextval('positions') as position
        from unnest(${chosen.map(({ id }) => id)}::text[]) as wanted (id)
        cross join lateral (
          select ctid as address, status, company_id, peer_device_id from documents
          where id = wanted.id and body_erased_at is null limit 1
        ) as document
        cross join lateral (
          select id from peers where company_id = document.company_id and device_id = document.peer_device_id limit 1
        ) as peer
        where document.status in ('queued', ${from})
          and (select retired_at is null from companies where id = document.company_id)
      ),
      requeued as (
        update documents
        set status = 'queued', last_error = null, peer_id = routed.lane_id, lane_position = routed.position,
          expires_at = now() + make_interval(secs => ttl_seconds),
          may_have_arrived = may_have_arrived or delivered_at is not null
        from routed where documents.ctid = routed.address and routed.status = ${from}
        returning id, peer_id, lane_position, tenant_id, company_id, size, expires_at
      ),
      queued as (
        insert into outbox (lane_id, position, tenant_id, document_id, size, expires_at)
        select peer_id, lane_position, tenant_id, id, size, expires_at from requeued
      ),
      ${tally(sql, 'requeued', { queued: '1', failed: from === 'failed' ? '-1' : '0' })},
      noted as (
        insert into attempts (id, tenant_id, lane_id, document_id, outcome, at)
        select new_id('att'), tenant_id, peer_id, id, 'requeued', statement_timestamp() from requeued
      )
      select lane_id, count(*) filter (where status = ${from})::int as requeued from routed group by lane_id`,
  ]);

  return lanes;
}
