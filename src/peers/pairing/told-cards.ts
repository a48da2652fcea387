// What is kept of the card that a peer tells in each session.
import { hash } from 'node:crypto';
import type { Peer } from '../../store/generated/client.js';
import type { Fragment, Store } from '../../store/store.js';
import type { PeerCard } from './card.js';

export function hashOfCard({ name, taxId, addresses, vouching, visibility, contentTypes }: PeerCard): string {
  return hash('sha256', JSON.stringify([name, taxId, addresses, vouching, visibility, contentTypes]));
}

/**
 * The peer's own `name` and `taxId` never follow its card, or it could draw the invoices of any buyer that is no peer yet.
 * A card without addresses keeps the last ones: its gateway may only be between two relays.
 */
export async function storeCard({ sql }: Store, { id, tenantId, companyId }: Peer, card: PeerCard): Promise<void> {
  const { name, taxId, addresses, vouching, visibility, contentTypes } = card;

  await sql.batch([
    sql`
      update peers
      set card_hash = ${hashOfCard(card)}, declared_name = ${name}, declared_tax_id = ${taxId},
        declared_vouching = ${vouching}, declared_visibility = ${visibility}
      where id = ${id} and channel = 'zcatp2p'`,
    readdress(sql, id, addresses),
    sql`delete from listed_content_types where peer_id = ${id}`,
    sql`
      insert into listed_content_types (company_id, content_type, peer_id, tenant_id)
      select ${companyId}, content_type, id, ${tenantId} from peers, unnest(${contentTypes}::text[]) as content_type
      where id = ${id}`,
  ]);
}

/** The statement that records where a peer says it is. Its `addresses` follow if they are just what it said before, and `dynamic`. */
export function readdress(sql: Store['sql'], peerId: string, addresses: string[]): Fragment {
  return sql`
    update peers
    set declared_addresses = told,
      addresses = case when declared_addresses <> '{}' and addresses = declared_addresses || '{dynamic}'
        then told || '{dynamic}' else addresses end
    from (select ${addresses}::text[] as told) as card
    where id = ${peerId} and channel = 'zcatp2p' and told <> '{}' and told <> declared_addresses`;
}

/** A peer that has stopped trusting the company can no longer tell it that it wants no listing. */
export async function forgetConsent({ sql }: Store, peerId: string): Promise<void> {
  await sql`update peers set declared_visibility = 'none', card_hash = null where id = ${peerId}`;
}

/** Addresses that a user has set without `dynamic` are tried alone at first, so that a chosen route is kept while it works. */
export function addressesToDial({ addresses, declaredAddresses }: Peer, hasFailed: boolean): string[] {
  return hasFailed || addresses.includes('dynamic') ? [...new Set([...addresses, ...declaredAddresses])] : addresses;
}
