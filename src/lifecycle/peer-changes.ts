import type { AuditRecord } from '../accounts/audit-record.js';
import { getCompany } from '../accounts/companies.js';
import { newId } from '../base/ids.js';
import { LIMITS } from '../base/limits.js';
import { found, Problem, requireRoom } from '../base/problem.js';
import { getPeer, peerColumns, readDeviceId, type PeerFields, type PeerRef } from '../peers/peers.js';
import type { QueueContext } from '../queue/context.js';
import { freshLane, hurryLane } from '../queue/lanes/peer-lanes.js';
import { failBacklog } from '../queue/outbox/fail.js';
import { isUniqueViolation } from '../store/database-errors.js';
import type { Company, Peer, Prisma } from '../store/generated/client.js';
import { lock, whenUnlocked } from '../store/locks.js';
import type { Store } from '../store/store.js';

/** A time that has passed by every clock. */
const AT_ONCE = new Date(0);

export async function addPeer(
  queue: QueueContext,
  { tenantId, companyId }: Omit<PeerRef, 'id'>,
  { deviceId: written, ...fields }: PeerFields & { deviceId: string },
  audit: AuditRecord,
): Promise<Peer> {
  const { prisma, sql } = queue.store;
  const company = await getCompany(queue.store, tenantId, companyId);
  const deviceId = requireOtherDevice(company, readDeviceId(written));

  requireRoom(await prisma.peer.count({ where: { companyId } }), LIMITS.peersPerCompany, 'peers for one company');

  const row = newPeerRow(queue.store, company, { ...fields, deviceId });
  const { id } = row;
  audit.creates({ type: 'peer', id, name: row.name ?? deviceId });

  const peer = await audit
    .commit(async (transaction) => {
      // The row lock makes a retiring of the company wait for this commit. If the retiring came first, no row is found.
      const active = await transaction.$queryRaw<object[]>`
        select id from companies where id = ${companyId} and retired_at is null for share`;
      found(active.at(0), 'company');

      const created = await transaction.peer.create({ data: row });
      await transaction.lane.create({
        data: {
          id,
          tenantId,
          kind: 'peer',
          ...freshLane(created, new Date(Date.now() + queue.timings.firstConnectMs)),
        },
      });

      return created;
    })
    .catch((error: unknown) => {
      if (!isUniqueViolation(error)) throw error;

      throw new Problem('peer_exists', `${deviceId} is a peer of this company already. Change it with PATCH.`);
    });

  // After the commit, and under the lock that `notePendingPeer` takes, so that a device which is calling right now does
  // not stay listed as pending.
  await whenUnlocked(queue.store, tenantId, () =>
    sql.batch([
      lock(sql, 'events', [tenantId]),
      sql`delete from pending_peers where company_id = ${companyId} and device_id = ${deviceId}`,
    ]),
  );

  if (!peer.paused) queue.jobs.scheduleLane(id, queue.timings.firstConnectMs);
  await hurryLocalSender(queue, peer);

  return peer;
}

/** Checks the fields, and builds the peer's row. `deviceId` must have been through `readDeviceId`. */
export function newPeerRow(
  store: Store,
  { id: companyId, tenantId }: Company,
  { deviceId, ...fields }: PeerFields & { deviceId: string },
): Prisma.PeerCreateManyInput {
  const id = newId('peer');
  const columns = peerColumns(store, id, { addresses: ['dynamic'], allowedNetworks: [], ...fields });

  return { ...columns, id, tenantId, companyId, deviceId };
}

export function requireOtherDevice(company: { deviceId: string }, deviceId: string): string {
  if (deviceId !== company.deviceId) return deviceId;

  throw new Problem('invalid_device_id', "That is this company's own Device ID. Give the partner's.");
}

/** Any change but that of the name or tax id restarts the peer's lane, so that its channel connects again at once. */
export async function changePeer(
  queue: QueueContext,
  ref: PeerRef,
  fields: PeerFields,
  audit: AuditRecord,
): Promise<Peer> {
  await getPeer(queue.store, ref);

  const columns = peerColumns(queue.store, ref.id, fields);
  const restarts = Object.keys(fields).some((name) => name !== 'name' && name !== 'taxId');

  const { peer, lane } = await audit.commit(async (transaction) => {
    const data = { ...columns, revision: { increment: restarts ? 1 : 0 } };
    const changed = found((await transaction.peer.updateManyAndReturn({ where: ref, data })).at(0), 'peer');
    if (!restarts) return { peer: changed, lane: undefined };

    const restarted = await transaction.lane.update({
      where: { id: ref.id },
      data: { epoch: { increment: 1 }, owner: null, ...freshLane(changed, AT_ONCE) },
    });

    return { peer: changed, lane: restarted };
  });

  if (lane) queue.signals.revoke(lane.id, lane.epoch);

  if (lane && !peer.paused) {
    queue.jobs.scheduleLane(lane.id);
    await hurryLocalSender(queue, peer);
  }

  return peer;
}

/** Deletes a peer even if it has queued documents. Those fail, and can be retried if the peer is added again. */
export async function removePeer(queue: QueueContext, ref: PeerRef, audit: AuditRecord): Promise<void> {
  const { sql } = queue.store;

  await changePeer(queue, ref, { paused: true }, audit);
  await failBacklog(queue, ref.tenantId, ref.id);

  // Documents are accepted until the peer is gone, so the last of them can be failed only after that.
  await whenUnlocked(queue.store, ref.tenantId, () =>
    sql.batch([
      lock(sql, 'outbox', [ref.companyId]),
      sql`delete from peers where id = ${ref.id}`,
      sql`delete from lanes where id = ${ref.id} and not exists (select from outbox where lane_id = ${ref.id})`,
    ]),
  );

  await failBacklog(queue, ref.tenantId, ref.id);
  await sql`delete from lanes where id = ${ref.id}`;
}

/**
 * If the new peer is a company of this deployment, its lane to us may be backing off after "not accepted". This cuts
 * that backoff short.
 */
async function hurryLocalSender(queue: QueueContext, { companyId, deviceId }: Peer): Promise<void> {
  const [waiting] = await queue.store.sql<{ id: string }[]>`
    select peers.id from companies as sender
    join peers on peers.company_id = sender.id
      and peers.device_id = (select device_id from companies where id = ${companyId})
    where sender.device_id = ${deviceId} and sender.retired_at is null
      and (select last_error is not null from lanes where id = peers.id)`;

  if (waiting) await hurryLane(queue, waiting.id);
}
