import type { AuditRecord } from '../accounts/audit-record.js';
import { getCompany } from '../accounts/companies.js';
import { newId } from '../base/ids.js';
import { LIMITS } from '../base/limits.js';
import { found, Problem, requireRoom } from '../base/problem.js';
import { requireRoomForTrust } from '../peers/pairing/trust-fields.js';
import { getPeer, peerColumns, type PeerColumns, type PeerFields, type PeerRef } from '../peers/peers.js';
import type { QueueContext } from '../queue/context.js';
import { freshLane, hurryLane, readdressQueued } from '../queue/lanes/peer-lanes.js';
import { failBacklog, failUnmovable } from '../queue/outbox/fail.js';
import { isUniqueViolation } from '../store/database-errors.js';
import type { Company, Peer, Prisma } from '../store/generated/client.js';
import { lock, lockIn, whenUnlocked } from '../store/locks.js';
import type { Store } from '../store/store.js';
import { addressOf, peerExists, requireNoTwin, withAddress } from '../peers/peer-address.js';

/** A time that has passed by every clock. */
const AT_ONCE = new Date(0);

const ADDRESS_FIELDS = ['channel', 'deviceId', 'email', 'as2'];

const FIXED_FOR_TESTS = ['channel', 'deviceId', 'taxId', 'email', 'introducer', 'vouching'] as const;

/** A change to these alone leaves the peer's session open. */
const QUIET_FIELDS = [
  'name',
  'taxId',
  'taxIdClaimed',
  'declaredName',
  'declaredTaxId',
  'introducedBy',
  'skipIntroductionRemovals',
];

export interface ChangeOptions {
  /** More to write in the commit that adds or changes the peer. */
  alongside?: (transaction: Prisma.TransactionClient, peer: Peer) => Promise<unknown>;
}

export async function addPeer(
  queue: QueueContext,
  { tenantId, companyId }: Omit<PeerRef, 'id'>,
  fields: PeerFields,
  audit: AuditRecord,
  { alongside, connectInMs = queue.timings.firstConnectMs }: ChangeOptions & { connectInMs?: number } = {},
): Promise<Peer> {
  const { prisma } = queue.store;
  const company = await getCompany(queue.store, tenantId, companyId);
  const row = newPeerRow(queue.store, company, fields);
  const { id } = row;

  requireRoom(await prisma.peer.count({ where: { companyId } }), LIMITS.peersPerCompany, 'peers for one company');

  audit.creates({ type: 'peer', id, name: row.name ?? addressOf(row) });

  const peer = await audit
    .commit(async (transaction) => {
      // The row lock makes a retiring of the company, or a twin of this peer, wait for this commit. If the retiring came
      // first, no row is found.
      const active = await transaction.$queryRaw<object[]>`
        select id from companies where id = ${companyId} and retired_at is null for no key update`;
      found(active.at(0), 'company');
      await requireNoTwin(transaction, row);
      await requireRoomForTrust(transaction, row, row);

      const created = await transaction.peer.create({ data: row });
      await transaction.lane.create({
        data: {
          id,
          tenantId,
          kind: 'peer',
          ...freshLane(created, new Date(Date.now() + connectInMs)),
        },
      });
      await alongside?.(transaction, created);

      return created;
    })
    .catch((error: unknown) => {
      throw isUniqueViolation(error) ? peerExists(addressOf(row)) : error;
    });

  await forgetPendingCall(queue.store, peer);
  if (!peer.paused) queue.jobs.scheduleLane(id, connectInMs);
  await hurryLocalSender(queue, peer);

  return peer;
}

/** Checks the fields, and builds the peer's row. */
export function newPeerRow(store: Store, company: Company, fields: PeerFields): Prisma.PeerCreateManyInput {
  const id = newId('peer');
  const columns = peerColumns(store, id, { addresses: ['dynamic'], allowedNetworks: [], ...fields });

  return { ...withAddress(company, columns), id, tenantId: company.tenantId, companyId: company.id };
}

/**
 * Any change but that of the `QUIET_FIELDS` restarts the peer's lane, so that its channel connects again at once. With
 * another channel it keeps its id, and so its history. What has not been sent yet then goes over the new channel.
 */
export async function changePeer(
  queue: QueueContext,
  ref: PeerRef,
  fields: PeerFields,
  audit: AuditRecord,
  { alongside }: ChangeOptions = {},
): Promise<Peer> {
  const { store } = queue;
  const before = await getPeer(store, ref);
  if (before.test) requireStillTest(before, fields);

  const columns = peerColumns(store, ref.id, fields, before);
  const restarts = Object.keys(fields).some((name) => !QUIET_FIELDS.includes(name));

  if (!ADDRESS_FIELDS.some((name) => name in fields)) {
    return commitChange(queue, ref, columns, { restarts, alongside }, audit);
  }

  const changed = withAddress(await getCompany(store, ref.tenantId, ref.companyId), columns, before);
  const given = Object.entries<unknown>(changed).filter(([, value]) => value !== undefined);
  await requireNoTwin(store.prisma, { ...before, ...Object.fromEntries(given) });

  if ((changed.channel ?? before.channel) !== before.channel) {
    await commitChange(queue, ref, { paused: true }, { restarts }, audit);
    await failUnmovable(queue, ref.tenantId, ref.id);
    changed.paused ??= before.paused;
  }

  const peer = await whenUnlocked(store, ref.tenantId, () =>
    commitChange(queue, ref, changed, { restarts, readdresses: true, alongside }, audit),
  ).catch((error: unknown) => {
    throw isUniqueViolation(error) ? peerExists(addressOf(changed)) : error;
  });
  await forgetPendingCall(store, peer);

  return peer;
}

/** Real invoices must never be routed to a test partner, and a real partner's never be marked as tests. */
function requireStillTest(peer: Peer, fields: PeerFields): void {
  const field = FIXED_FOR_TESTS.find((name) => fields[name] !== undefined && fields[name] !== peer[name]);
  if (field === undefined) return;

  throw new Problem('is_test', `A test partner's "${field}" cannot be changed. Add a real peer instead.`, {
    facts: { field },
  });
}

async function commitChange(
  queue: QueueContext,
  ref: PeerRef,
  columns: PeerColumns,
  { restarts, readdresses, alongside }: ChangeOptions & { restarts: boolean; readdresses?: boolean },
  audit: AuditRecord,
): Promise<Peer> {
  const { peer, lane } = await audit.commit(async (transaction) => {
    if (readdresses) {
      await lockIn(transaction, 'outbox', ref.companyId);
      await lockIn(transaction, 'events', ref.tenantId);
    }

    await requireRoomForTrust(transaction, ref, columns);

    const data = { ...columns, revision: { increment: restarts ? 1 : 0 } };
    const changed = found((await transaction.peer.updateManyAndReturn({ where: ref, data })).at(0), 'peer');
    if (readdresses) await readdressQueued(transaction, ref.id);
    await alongside?.(transaction, changed);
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

/** After the peer's commit, and under the lock that `notePendingPeer` takes: the device may be calling right now. */
async function forgetPendingCall(store: Store, { tenantId, companyId, deviceId }: Peer): Promise<void> {
  const { sql } = store;
  if (deviceId === null) return;

  await whenUnlocked(store, tenantId, () =>
    sql.batch([
      lock(sql, 'events', [tenantId]),
      sql`delete from pending_peers where company_id = ${companyId} and device_id = ${deviceId}`,
    ]),
  );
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
