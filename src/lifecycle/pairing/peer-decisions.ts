// A user's change to one peer, with what follows from it for introductions.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { forgetIntroductions } from '../../peers/pairing/introductions.js';
import { getPeer, type PeerFields, type PeerRef } from '../../peers/peers.js';
import { ignoreDevice } from '../../peers/pending-peers.js';
import { retellCards, type QueueContext } from '../../queue/context.js';
import type { Peer, Prisma } from '../../store/generated/client.js';
import { changePeer, removePeer } from '../peer-changes.js';
import { followIntroducers } from './introduce.js';
import { isVouchedFor } from '../../reports/peer-previews.js';

export async function editPeer(
  queue: QueueContext,
  ref: PeerRef,
  fields: PeerFields,
  audit: AuditRecord,
): Promise<Peer> {
  const before = await getPeer(queue.store, ref);
  const skipsRemovals = fields.skipIntroductionRemovals ?? before.skipIntroductionRemovals;

  const peer = await changePeer(queue, ref, fields, audit, {
    alongside: async (transaction, { introducer }) => {
      if (before.introducer && !introducer && skipsRemovals) await adoptAllOf(transaction, before);
    },
  });

  if (before.introducer && !peer.introducer) await forgetIntroductions(queue.store, peer.id);
  await followUp(queue, before, peer);

  return peer;
}

/** An introduced peer is ignored from then on, or its introducer would add it again. */
export async function deletePeer(queue: QueueContext, ref: PeerRef, audit: AuditRecord): Promise<void> {
  const peer = await getPeer(queue.store, ref);
  const { deviceId, name: declaredName, declaredTaxId } = peer;

  if (deviceId !== null && (await isVouchedFor(queue.store, peer))) {
    await ignoreDevice(queue.store, { ...ref, deviceId, declaredName, declaredTaxId }, audit);
  }

  if (peer.introducer && peer.skipIntroductionRemovals)
    await audit.commit((transaction) => adoptAllOf(transaction, peer));

  await removePeer(queue, ref, audit);
  await followUp(queue, peer);
}

async function adoptAllOf({ peer: peers }: Prisma.TransactionClient, { companyId, deviceId }: Peer): Promise<void> {
  await peers.updateMany({ where: { companyId, introducedBy: deviceId }, data: { introducedBy: null } });
}

async function followUp(queue: QueueContext, before: Peer, after?: Peer): Promise<void> {
  const { tenantId, companyId } = before;

  if (before.vouching === 'introduced' || after?.vouching === 'introduced') retellCards(queue);
  if (before.introducer) await followIntroducers(queue, { tenantId, companyId });
}
