import { Problem } from '../store/problem.js';
import { getDocument, type Document } from './documents.js';
import { lock } from './locks.js';
import { hurryLane } from './peer-lanes.js';
import type { Queue } from './queue.js';
import { countUsage } from './usage.js';

/**
 * Puts a failed document at the back of its lane, under the same id and with its time to live anew. For a queued one,
 * it only cuts the lane's backoff short.
 */
export async function retryDocument(queue: Queue, tenantId: string, id: string): Promise<Document> {
  const { sql } = queue.store;
  const { status, companyId, peerDeviceId } = await getDocument(queue.store, tenantId, id);

  if (status !== 'failed' && status !== 'queued') {
    throw new Problem('not_retryable', `This document has been ${status}. Only a failed or queued one can be retried.`);
  }

  const [, , [peer]] = await sql.batch([
    lock(sql, 'outbox', [companyId]),
    lock(sql, 'events', [tenantId]),
    sql<{ id: string }[]>`
      with peer as (
        select id from peers where company_id = ${companyId} and device_id = ${peerDeviceId}
          and (select retired_at is null from companies where id = ${companyId})
      ),
      requeued as (
        update documents
        set status = 'queued', last_error = null, peer_id = peer.id, lane_position = nextval('positions'),
          expires_at = now() + make_interval(secs => ttl_seconds)
        from peer where documents.id = ${id} and status = 'failed'
        returning peer_id, lane_position, tenant_id, size, expires_at
      ),
      queued as (
        insert into outbox (lane_id, position, tenant_id, document_id, size, expires_at)
        select peer_id, lane_position, tenant_id, ${id}, size, expires_at from requeued
      ),
      ${countUsage(sql, sql`select tenant_id, 1, 0 from requeued`)},
      noted as (
        insert into attempts (id, tenant_id, lane_id, document_id, outcome, at)
        select new_id('att'), tenant_id, peer_id, ${id}, 'requeued', statement_timestamp() from requeued
      )
      select id from peer`,
  ]);

  if (!peer) {
    throw new Problem('unknown_recipient', `${peerDeviceId} is no longer a peer. Add it again, then retry.`);
  }

  const document = await getDocument(queue.store, tenantId, id);
  await hurryLane(queue, peer.id);

  return document;
}
