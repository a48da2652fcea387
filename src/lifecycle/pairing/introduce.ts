// Keeps a company's introduced peers in step with its introducers' lists. Every step can be repeated.
import { Problem } from '../../base/problem.js';
import type { Party } from '../../peers/pairing/card.js';
import {
  companiesWithOrphans,
  dueIntroductions,
  storeIntroductions,
  withdrawals,
  type DueIntroduction,
  type Withdrawal,
} from '../../peers/pairing/introductions.js';
import { readdress } from '../../peers/pairing/told-cards.js';
import type { QueueContext } from '../../queue/context.js';
import { hurryLane } from '../../queue/lanes/peer-lanes.js';
import type { Peer } from '../../store/generated/client.js';
import { addPeer, removePeer } from '../peer-changes.js';
import { declaredFields, reachedAt, type CompanyRef } from './pair-with.js';
import { auditOfPeer, raisePairing } from './traces.js';

/** Stores an introducer's new list, and gives the peers that it has introduced their new addresses. */
export async function takeIntroductions(
  queue: QueueContext,
  introducer: Peer,
  digest: string,
  parties: Party[],
): Promise<void> {
  const { sql, prisma } = queue.store;
  const changed = await storeIntroductions(queue.store, introducer, digest, parties);
  const addresses = new Map(changed.map((party) => [party.deviceId, party.addresses]));
  const where = {
    companyId: introducer.companyId,
    introducedBy: introducer.deviceId,
    deviceId: { in: [...addresses.keys()] },
  };

  for (const { id, deviceId } of await prisma.peer.findMany({ where })) {
    await sql.batch([
      readdress(sql, id, addresses.get(deviceId ?? '') ?? []),
      // The peer's own card is then stored again, even if it is the one that it told last.
      sql`update peers set card_hash = null where id = ${id}`,
    ]);
    await hurryLane(queue, id);
  }
}

/** Adding comes first, so that a peer which a second introducer vouches for passes to that one and is not removed. */
export async function followIntroducers(queue: QueueContext, company: CompanyRef, signal?: AbortSignal): Promise<void> {
  for (const due of await dueIntroductions(queue.store, company.companyId)) {
    if (!signal?.aborted) await unlessOvertaken(introduce(queue, company, due));
  }

  for (const withdrawal of await withdrawals(queue.store, company.companyId)) {
    if (!signal?.aborted) await unlessOvertaken(withdraw(queue, company, withdrawal));
  }
}

export async function removeOrphans(queue: QueueContext, signal: AbortSignal): Promise<void> {
  for (const company of await companiesWithOrphans(queue.store)) await followIntroducers(queue, company, signal);
}

async function introduce(queue: QueueContext, company: CompanyRef, due: DueIntroduction): Promise<void> {
  const { store } = queue;
  const { deviceId, addresses, peerId, introducerDeviceId: introducedBy } = due;

  if (peerId !== null) {
    await store.sql`update peers set introduced_by = ${introducedBy} where id = ${peerId} and introduced_by is not null`;

    return;
  }

  const declared = await declaredFields(store, company, { party: due });
  const audit = auditOfPeer(store, company, { action: 'introducePeer', by: introducedBy, changes: { deviceId } });
  const fields = { ...declared, ...reachedAt(due), declaredAddresses: addresses, introducedBy };
  const { id, name } = await addPeer(queue, company, fields, audit);

  await raisePairing(queue, company, 'peer.paired', { id, deviceId, name, cause: 'introduction', introducedBy });
}

async function withdraw(queue: QueueContext, company: CompanyRef, withdrawal: Withdrawal): Promise<void> {
  const { peerId, deviceId, name, introducerDeviceId: introducedBy } = withdrawal;

  // Removing many takes a while, in which a user may have adopted this one.
  if ((await withdrawals(queue.store, company.companyId, peerId)).length === 0) return;

  const subject = { type: 'peer', id: peerId, name: name ?? deviceId } as const;
  const audit = auditOfPeer(queue.store, company, { action: 'withdrawPeer', by: introducedBy, subject });

  await removePeer(queue, { ...company, id: peerId }, audit);
  await raisePairing(queue, company, 'peer.unpaired', {
    id: peerId,
    deviceId,
    name,
    cause: 'introduction',
    introducedBy,
  });
}

/** A user or another worker may have added or removed the peer meanwhile, and a company may have no room for it. */
async function unlessOvertaken(step: Promise<void>): Promise<void> {
  try {
    await step;
  } catch (error) {
    if (!(error instanceof Problem && ['peer_exists', 'not_found', 'limit_reached'].includes(error.code))) throw error;
  }
}
