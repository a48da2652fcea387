import type { Deployment } from './deployment.js';

/** Queues copies of a queued document behind it, as that many POSTs would. Its lane should be paused meanwhile. */
export async function queueBacklog(deployment: Deployment, { id }: { id: string }, count: number): Promise<void> {
  await deployment.sql(`
    with model as (select * from documents where id = '${id}'),
    copies as (select new_id('doc') as id, nextval('positions') as position from generate_series(1, ${count})),
    stored as (
      insert into documents (
        id, tenant_id, company_id, peer_id, peer_device_id, position, lane_position, status, content_type, size, sha256,
        created_at, ttl_seconds, expires_at
      )
      select copies.id, tenant_id, company_id, peer_id, peer_device_id, copies.position, copies.position, status,
        content_type, size, sha256, created_at, ttl_seconds, expires_at
      from model, copies
    ),
    bodies as (
      insert into body_chunks (document_id, index, tenant_id, compressed, bytes)
      select copies.id, index, tenant_id, compressed, bytes from body_chunks, copies where document_id = '${id}'
    )
    insert into outbox (lane_id, position, tenant_id, document_id, size, expires_at)
    select peer_id, copies.position, tenant_id, copies.id, size, expires_at from model, copies`);
}
