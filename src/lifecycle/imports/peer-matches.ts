// Decides which stored peer a row means. docs/imports.md states these rules for users.
import { groupBy } from '../../base/group-by.js';
import { taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import type { PeerFields } from '../../peers/peers.js';
import type { Peer } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { nameKeyOf } from './compare.js';
import type { ImportedRow } from './rows.js';

/** A row that has passed every check. */
export interface Entry {
  row: ImportedRow;
  companyId: string;
  fields: Pick<PeerFields, 'channel' | 'deviceId' | 'email' | 'language' | 'name' | 'taxId' | 'addresses'>;
}

/** As an import compares it. */
export type StoredPeer = Omit<Peer, 'addresses'> & { addresses: string };

/** The peers of one company that these rows may mean, or that have one of their tax ids. */
export async function findCandidates({ prisma }: Store, companyId: string, entries: Entry[]): Promise<StoredPeer[]> {
  const among = (of: (entry: Entry) => string | null | undefined): { in: string[] } => ({
    in: entries.flatMap((entry) => of(entry) ?? []),
  });

  const OR = [
    { deviceId: among(({ fields }) => fields.deviceId) },
    { email: among(({ fields }) => fields.email) },
    { as2Id: among(({ fields, row }) => (fields.channel === 'as2' ? row.as2Id : null)) },
    { taxKey: among(({ row }) => taxKeyOf(row.taxId ?? null)) },
  ];
  const peers = await prisma.peer.findMany({ where: { companyId, OR }, orderBy: { id: 'asc' } });

  return peers.map((peer) => ({ ...peer, addresses: peer.addresses.join(', ') }));
}

/** Rows with the same identity would make the same new peer. Partners with different tax ids may share an address. */
export function identityOf({ row, fields: { channel, deviceId, email, taxId } }: Entry): string {
  return deviceId ?? [channel, channel === 'as2' ? row.as2Id : email, taxKeyOf(taxId ?? null)].join(' ');
}

/** The stored peers that each row may mean: none for a new peer, and several if it cannot be told. */
export function matchPeers(entries: Entry[], stored: StoredPeer[]): Map<Entry, StoredPeer[]> {
  const indexBy = (column: 'deviceId' | 'as2Id' | 'email' | 'taxKey'): ((key?: string | null) => StoredPeer[]) => {
    const index = groupBy(stored, (peer) => peer[column]);

    return (key) => (key ? (index.get(key) ?? []) : []);
  };
  const [byDevice, byAs2Id, byEmail, byTaxKey] = [
    indexBy('deviceId'),
    indexBy('as2Id'),
    indexBy('email'),
    indexBy('taxKey'),
  ];

  const exactly = ({ row, fields }: Entry): StoredPeer[] => {
    if (fields.deviceId !== undefined) return byDevice(fields.deviceId);
    if (fields.channel === 'as2') return byAs2Id(row.as2Id);

    const taxKey = taxKeyOf(row.taxId ?? null);

    return byEmail(fields.email)
      .filter((peer) => peer.channel === 'email' && peer.taxKey === taxKey)
      .slice(0, 1);
  };

  const matches = new Map(entries.map((entry) => [entry, exactly(entry)]));
  const taken = new Set([...matches.values()].flat());
  const isFree = (peer: StoredPeer): boolean => !taken.has(peer);

  // A second peer with a stored one's tax id would leave that buyer's invoices with two recipients.
  const loosely = ({ row: { email, taxId, name = '' } }: Entry): StoredPeer[] => {
    const isNamesake = (peer: StoredPeer): boolean => name !== '' && nameKeyOf(peer.name ?? '') === nameKeyOf(name);
    const withEmail = byEmail(email).filter(isFree);
    const withTaxId = byTaxKey(taxKeyOf(taxId ?? null)).filter(
      (peer) => isFree(peer) && !peer.taxIdClaimed && taxIdsMatch(taxId ?? '', peer.taxId ?? ''),
    );

    const choices =
      taxId === undefined
        ? [withEmail.filter(isNamesake), withEmail]
        : [
            withTaxId.filter((peer) => peer.email === email),
            withTaxId.slice(0, 1),
            withEmail.filter(isNamesake),
            withEmail.filter((peer) => peer.taxId === null && (name === '' || peer.name === null)),
          ];

    return choices.find((peers) => peers.length > 0) ?? [];
  };

  for (const [entry, found] of matches) {
    if (found.length === 0 && entry.fields.channel === 'email') matches.set(entry, loosely(entry));
  }

  return matches;
}
