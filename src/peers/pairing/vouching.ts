// The introducer's side: whom a company names to its members. A peer is named only as far as both it and the company agree.
import { hash } from 'node:crypto';
import { essenceOf } from '../../base/content-types.js';
import { LIMITS } from '../../base/limits.js';
import { taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import type { Fragment, Sql, Store } from '../../store/store.js';
import { cleanAddresses, type Party } from './card.js';

/** Exactly one member is set. */
export interface PartyQuestion {
  taxId?: string;
  deviceId?: string;
  contentType?: string;
}

export interface ListedParty extends Party {
  /** No user of the introducer has confirmed its tax id. */
  taxIdClaimed: boolean;
}

/** In the order of their Device IDs. */
export async function introductionsBy({ sql }: Store, companyId: string): Promise<Party[]> {
  const rows = await sql<Party[]>`
    select ${partyColumns(sql)} from peers
    where company_id = ${companyId} and vouching = 'introduced' and declared_visibility = 'introduced'
    order by device_id limit ${LIMITS.introducedPerIntroducer}`;

  return rows.map(withCleanAddresses);
}

export function digestOf(introductions: Party[]): string {
  return introductions.length === 0 ? '' : hash('sha256', JSON.stringify(introductions));
}

/** One more than `LIMITS.lookups.parties` if there are more. */
export async function listedParties(
  { sql }: Store,
  companyId: string,
  question: PartyQuestion,
): Promise<ListedParty[]> {
  const rows = await sql<ListedParty[]>`
    select ${partyColumns(sql)}, tax_id_claimed from ${candidates(sql, companyId, question)} as peers
    where vouching <> 'none' and declared_visibility <> 'none' limit ${LIMITS.lookups.parties + 1}`;

  return rows.filter((party) => fitsQuestion(party, question)).map(withCleanAddresses);
}

/** A party does not show its content types, so any fits a question about one. */
export function fitsQuestion(party: Party, { taxId, deviceId = party.deviceId }: PartyQuestion): boolean {
  return deviceId === party.deviceId && (taxId === undefined || taxIdsMatch(taxId, party.taxId ?? ''));
}

/** Each is one read of an index. A content type then takes one more for each peer that it finds. */
function candidates(sql: Sql, companyId: string, { taxId, deviceId, contentType }: PartyQuestion): Fragment {
  if (contentType !== undefined) {
    const type = essenceOf(contentType);

    // Only the primary key has this order. With `=`, Postgres scans every company's rows for a type that many peers take.
    return sql`(
      select peer.* from listed_content_types as listed
      cross join lateral (select * from peers where id = listed.peer_id offset 0) as peer
      where listed.company_id = ${companyId} and content_type between ${type} and ${type}
      order by content_type, listed.peer_id
    )`;
  }

  const isAsked = taxId === undefined ? sql`device_id = ${deviceId ?? ''}` : sql`tax_key = ${taxKeyOf(taxId)}`;

  return sql`(select * from peers where company_id = ${companyId} and ${isAsked} offset 0)`;
}

/** The tax id is the one that invoices are routed by here, and not whatever the peer has declared since. */
function partyColumns(sql: Sql): Fragment {
  return sql`device_id, coalesce(name, declared_name) as name, tax_id, declared_addresses || addresses as addresses`;
}

function withCleanAddresses<Row extends Party>(party: Row): Row {
  return { ...party, addresses: cleanAddresses(party.addresses) };
}
