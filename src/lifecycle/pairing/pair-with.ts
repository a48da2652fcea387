import type { AuditRecord } from '../../accounts/audit-record.js';
import { Problem } from '../../base/problem.js';
import { taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import type { Party } from '../../peers/pairing/card.js';
import { trustGivenBy, type TrustFields } from '../../peers/pairing/trust-fields.js';
import type { PeerFields, PeerRef } from '../../peers/peers.js';
import type { QueueContext } from '../../queue/context.js';
import type { Peer } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { addPeer, changePeer, type ChangeOptions } from '../peer-changes.js';

export type CompanyRef = Omit<PeerRef, 'id'>;

export interface Pairing extends ChangeOptions {
  party: Party;
  /** A user has said that this is the party's tax id. Otherwise it is a claim. */
  isTaxIdConfirmed?: boolean;
  /** The mail peer that becomes the party, and keeps its id, its history and what users have recorded of it. */
  replaces?: Peer;
  trust?: TrustFields;
  connectInMs?: number;
}

/** Makes a party a peer. If it is one already, that only fills its blanks and adds the trust. */
export async function pairWith(
  queue: QueueContext,
  company: CompanyRef,
  pairing: Pairing,
  audit: AuditRecord,
): Promise<{ peer: Peer; isNew: boolean }> {
  const { store } = queue;
  const { party, replaces, trust = {}, alongside } = pairing;
  const existing = await peerWithDevice(store, company, party.deviceId);
  const before = existing ?? replaces;

  const fields = {
    ...(await declaredFields(store, company, pairing, before)),
    ...(!existing && reachedAt(party)),
    ...trustGivenBy(trust),
  };

  // A user, or the partner with a code, has now chosen it. So an introducer can no longer take it away.
  if (existing?.introducedBy) fields.introducedBy = null;

  try {
    const peer = before
      ? await changePeer(queue, { ...company, id: before.id }, fields, audit, { alongside })
      : await addPeer(queue, company, fields, audit, pairing);

    return { peer, isNew: !existing };
  } catch (error) {
    if (existing || !(error instanceof Problem && error.code === 'peer_exists')) throw error;

    // Another request has just added it.
    return pairWith(queue, company, pairing, audit);
  }
}

export function peerWithDevice({ prisma }: Store, { companyId }: CompanyRef, deviceId: string): Promise<Peer | null> {
  return prisma.peer.findUnique({ where: { companyId_deviceId: { companyId, deviceId } } });
}

export function reachedAt({ deviceId, addresses }: Party): PeerFields {
  return { channel: 'zcatp2p', deviceId, addresses: [...addresses, 'dynamic'] };
}

/** A party's name and tax id, as far as they replace nothing that is recorded here. */
export async function declaredFields(
  store: Store,
  company: CompanyRef,
  { party, isTaxIdConfirmed = false }: Pick<Pairing, 'party' | 'isTaxIdConfirmed'>,
  before?: Peer,
): Promise<PeerFields> {
  const { name, taxId } = party;
  const isBlank = !before?.taxId || (before.taxIdClaimed && isTaxIdConfirmed);
  const takesTaxId = taxId !== null && isBlank && !(await isTaken(store, company, taxId, isTaxIdConfirmed));

  return {
    ...(!before?.deviceId && { declaredName: name, declaredTaxId: taxId }),
    ...(!before?.name && { name }),
    ...(takesTaxId && { taxId, taxIdClaimed: !isTaxIdConfirmed }),
  };
}

/** Whether invoices for this tax id go to a peer already. Only a confirmed tax id may take the place of a claim. */
async function isTaken(
  { prisma }: Store,
  { companyId }: CompanyRef,
  taxId: string,
  isConfirmed: boolean,
): Promise<boolean> {
  const taxKey = taxKeyOf(taxId);
  if (taxKey === null) return true;

  const holders = await prisma.peer.findMany({
    where: { companyId, taxKey, ...(isConfirmed && { taxIdClaimed: false }) },
  });

  return holders.some((holder) => taxIdsMatch(taxId, holder.taxId ?? ''));
}
