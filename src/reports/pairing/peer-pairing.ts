import { taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import { peersAwaitingInviter } from '../../peers/pairing/accepted-invitations.js';
import type { Peer } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';

interface OtherPeer {
  id: string;
  name: string | null;
  channel: string;
}

/** What a peer's own row does not say of how it was paired. */
export interface PeerPairing {
  awaitsInviter: boolean;
  introducedByPeer: OtherPeer | null;
  /** The peer that gets the invoices for the tax id which this one claims or has declared. */
  taxIdHolder: OtherPeer | null;
}

/** The peers are of one company. */
export async function pairingsOf(store: Store, peers: Peer[]): Promise<(peer: Peer) => PeerPairing> {
  const waiting = await peersAwaitingInviter(
    store,
    peers.map(({ id }) => id),
  );
  const others = await relatedPeers(store, peers);

  return (peer) => {
    const wanted = unconfirmedTaxId(peer);
    const holds = (other: Peer): boolean =>
      wanted !== null && taxIdsMatch(wanted, other.taxId ?? '') && !(other.taxIdClaimed && peer.taxIdClaimed);

    return {
      awaitsInviter: waiting.has(peer.id),
      introducedByPeer: others.find(({ deviceId }) => deviceId !== null && deviceId === peer.introducedBy) ?? null,
      taxIdHolder: others.find(holds) ?? null,
    };
  };
}

export async function taxIdHolderAmong(
  { prisma }: Store,
  companyId: string,
  taxId: string | null,
): Promise<Peer | null> {
  const where = { companyId, taxKey: taxKeyOf(taxId) ?? '' };
  const holders = await prisma.peer.findMany({ where, orderBy: [{ taxIdClaimed: 'asc' }, { id: 'asc' }] });

  return holders.find((holder) => taxIdsMatch(taxId ?? '', holder.taxId ?? '')) ?? null;
}

async function relatedPeers({ prisma }: Store, peers: Peer[]): Promise<Peer[]> {
  const deviceIds = peers.flatMap(({ introducedBy }) => introducedBy ?? []);
  const taxKeys = peers.flatMap((peer) => taxKeyOf(unconfirmedTaxId(peer)) ?? []);
  if (deviceIds.length + taxKeys.length === 0) return [];

  const OR = [{ deviceId: { in: deviceIds } }, { taxKey: { in: taxKeys } }];

  return prisma.peer.findMany({
    where: { companyId: peers[0]?.companyId, OR },
    orderBy: [{ taxIdClaimed: 'asc' }, { id: 'asc' }],
  });
}

function unconfirmedTaxId({ taxId, taxIdClaimed, declaredTaxId }: Peer): string | null {
  if (taxId === null) return declaredTaxId;

  return taxIdClaimed ? taxId : null;
}
