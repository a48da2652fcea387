import { Prisma, type Peer } from '../../store/generated/client.js';
import { inOneCommit } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { laneStateColumns, type LaneState } from './lanes.js';
import { assignRecord, PEER_AS_RECORD } from '../../peers/recorded-peer.js';

/** A peer's lane as it begins, and as it begins again after a change: paused if the peer is, and otherwise due. */
export function freshLane(
  { paused }: Pick<Peer, 'paused'>,
  connectAt: Date,
): Pick<
  Prisma.LaneCreateInput,
  'paused' | 'failures' | 'retryAt' | 'reconnectAt' | 'lastError' | 'waitingSince' | 'unreachableRaised'
> {
  const clean = { paused, failures: 0, retryAt: null, lastError: Prisma.DbNull };

  return paused
    ? { ...clean, reconnectAt: null, waitingSince: null, unreachableRaised: false }
    : { ...clean, reconnectAt: connectAt };
}

/** Gives a fresh lane to each peer of a company that has just been imported. The sweep then starts those lanes. */
export function createLanesOf(sql: Queryable, companyId: string): Fragment {
  return sql`
    insert into lanes (id, tenant_id, kind, paused, reconnect_at)
    select id, tenant_id, 'peer', paused, case when not paused then now() end from peers where company_id = ${companyId}`;
}

/** Gives a peer's queued documents its present channel and address. The outbox lock and the event lock must be held. */
export async function readdressQueued(transaction: Prisma.TransactionClient, peerId: string): Promise<void> {
  await transaction.$executeRaw`
    update documents set ${Prisma.raw(assignRecord('peer'))}
    from (select ${Prisma.raw(PEER_AS_RECORD)} from peers where id = ${peerId}) as peer
    where id = any(array(select document_id from outbox where lane_id = ${peerId}))
      and (documents.channel, documents.peer_address) is distinct from (peer.channel, peer.peer_address)`;
}

/** Cuts a lane's backoff short. A paused lane stays paused. */
export async function hurryLane({ store: { sql }, signals }: QueueContext, laneId: string): Promise<void> {
  const lanes = await sql<LaneState[]>`
    update lanes set retry_at = null, failures = 0 where id = ${laneId} returning ${laneStateColumns(sql)}`;

  signals.wake(lanes);
}

/** Likewise for all of a company's peers on one channel, after a change to what they share. */
export async function hurryChannel(
  { store, signals }: QueueContext,
  companyId: string,
  channel: string,
): Promise<void> {
  const sql = store.reportSql;

  const lanes = await sql<LaneState[]>`
    update lanes set retry_at = null, failures = 0
    where id in (
      select id from lanes
      where id in (select id from peers where company_id = ${companyId} and channel = ${channel}) and retry_at is not null
      order by id for no key update
    )
    returning ${laneStateColumns(sql)}`;

  signals.wake(lanes);
}

/** Ends the runs of a tenant's peers and mailboxes, so that they start again under its new suspension or quota. */
export async function restartTenantPeers({ store, signals }: QueueContext, tenantId: string): Promise<void> {
  const sql = store.reportSql;

  const { restarted } = await inOneCommit(sql, {
    revised: sql`update peers set revision = revision + 1 where tenant_id = ${tenantId}`,
    restarted: sql<{ id: string; epoch: number }[]>`
      update lanes set epoch = epoch + 1, owner = null, failures = 0, retry_at = null, reconnect_at = now()
      where id in (
        select id from lanes where tenant_id = ${tenantId} and kind <> 'webhook' and not paused order by id for no key update
      )
      returning id, epoch`,
  });

  for (const { id, epoch } of restarted) signals.revoke(id, epoch);
}

/** Ends a lane's run, and whatever it is in the middle of sending, and starts it again at once. */
export async function restartLane(queue: QueueContext, laneId: string): Promise<void> {
  const [lane] = await queue.store.sql<{ epoch: number }[]>`
    update lanes set epoch = epoch + 1, owner = null, last_error = null where id = ${laneId} returning epoch`;
  if (!lane) return;

  queue.signals.revoke(laneId, lane.epoch);
  await hurryLane(queue, laneId);
}
