import { cleanAddresses, cleanContentTypes, type PeerCard } from '../../peers/pairing/card.js';
import { digestOf, introductionsBy } from '../../peers/pairing/vouching.js';
import { listWorkerNetworks } from '../../peers/network-state.js';
import { Batcher } from '../../store/batcher.js';
import type { Store } from '../../store/store.js';
import { addressesAmong } from '../company-addresses.js';

interface Row extends Omit<PeerCard, 'addresses' | 'introductions'> {
  peerId: string;
  companyId: string;
  port: number | null;
  relay: string | null;
}

export type CardLookup = (peerId: string) => Promise<PeerCard | undefined>;

/** Returns the function that gives the card which a peer's company has for it. Any number of sessions share two queries. */
export function cardLookup(store: Store): CardLookup {
  const batcher = new Batcher({ maxItems: 2000 }, async (peerIds: string[]) => {
    const cards = await cardsFor(store, peerIds);

    return peerIds.map((peerId) => cards.get(peerId));
  });

  return (peerId) => batcher.submit(peerId);
}

async function cardsFor(store: Store, peerIds: string[]): Promise<Map<string, PeerCard>> {
  const workers = await listWorkerNetworks(store);
  const rows = await store.sql<Row[]>`
    select peers.id as peer_id, company_id, vouching, visibility, company.name, company.tax_id, content_types, port,
      (select status -> 'relay' ->> 'address' from presences where company_id = company.id) as relay
    from peers cross join lateral (select * from companies where id = peers.company_id offset 0) as company
    where peers.id = any(${peerIds})`;

  const digests = new Map<string, string>();
  const cards = new Map<string, PeerCard>();

  for (const { peerId, companyId, port, relay, contentTypes, ...card } of rows) {
    const isIntroduced = card.vouching === 'introduced';
    if (isIntroduced && !digests.has(companyId))
      digests.set(companyId, digestOf(await introductionsBy(store, companyId)));

    cards.set(peerId, {
      ...card,
      addresses: cleanAddresses(addressesAmong(workers, port, relay)),
      contentTypes: card.visibility === 'none' ? [] : cleanContentTypes(contentTypes),
      introductions: (isIntroduced && digests.get(companyId)) || '',
    });
  }

  return cards;
}
