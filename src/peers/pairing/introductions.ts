// The member's side: the lists that a company's introducers have given. lifecycle/pairing/introduce.ts acts on them.
import type { Peer } from '../../store/generated/client.js';
import { records } from '../../store/records.js';
import type { Fragment, Sql, Store } from '../../store/store.js';
import type { Party } from './card.js';

/** A party that is to become a peer, to stay one under this introducer, or to have these addresses. */
export interface DueIntroduction extends Party {
  introducerId: string;
  introducerDeviceId: string;
  /** Null if it is no peer yet. */
  peerId: string | null;
}

export interface Withdrawal {
  peerId: string;
  deviceId: string;
  name: string | null;
  introducerDeviceId: string;
}

/** Replaces an introducer's list. Returns the parties that are new in it, or have new addresses. */
export async function storeIntroductions(
  { sql }: Store,
  { id, tenantId }: Peer,
  digest: string,
  parties: Party[],
): Promise<Pick<Party, 'deviceId' | 'addresses'>[]> {
  const given = (): Fragment => sql`
    ${records(sql, parties)} as party ("deviceId" text, name text, "taxId" text, addresses text[])`;

  const [, changed] = await sql.batch([
    sql`update peers set introductions_digest = ${digest} where id = ${id} and introducer`,
    sql<Party[]>`
      select "deviceId" as device_id, addresses from ${given()}
      except select device_id, addresses from introductions where introducer_id = ${id}`,
    sql`delete from introductions where introducer_id = ${id}`,
    sql`
      insert into introductions (introducer_id, device_id, tenant_id, name, tax_id, addresses)
      select ${id}, "deviceId", ${tenantId}, name, "taxId", addresses from ${given()}
      where exists (select from peers where id = ${id} and introducer) on conflict do nothing`,
  ]);

  return changed;
}

export async function forgetIntroductions({ sql }: Store, introducerId: string): Promise<void> {
  await sql.batch([
    sql`update peers set introductions_digest = null where id = ${introducerId}`,
    sql`delete from introductions where introducer_id = ${introducerId}`,
  ]);
}

/** The parties that some introducer vouches for, and that are neither ignored nor a peer on other grounds. */
export function dueIntroductions({ reportSql: sql }: Store, companyId: string): Promise<DueIntroduction[]> {
  return sql<DueIntroduction[]>`
    select distinct on (given.device_id) given.device_id, given.name, given.tax_id, given.addresses,
      introducer.id as introducer_id, introducer.device_id as introducer_device_id, peer.id as peer_id
    from peers as introducer join introductions as given on given.introducer_id = introducer.id
    left join peers as peer on peer.company_id = ${companyId} and peer.device_id = given.device_id
    where introducer.company_id = ${companyId} and introducer.introducer
      and given.device_id <> (select device_id from companies where id = ${companyId})
      and (peer.id is null or ${isWithdrawn(sql)})
      and not exists (select from pending_peers where company_id = ${companyId} and device_id = given.device_id and ignored)
    order by given.device_id, introducer.id`;
}

/** The introduced peers that their introducer no longer vouches for. With `peerId`, at most that one. */
export function withdrawals({ reportSql: sql }: Store, companyId: string, peerId?: string): Promise<Withdrawal[]> {
  return sql<Withdrawal[]>`
    select id as peer_id, device_id, name, introduced_by as introducer_device_id from peers as peer
    where company_id = ${companyId} and ${isWithdrawn(sql)} ${peerId === undefined ? sql`` : sql`and id = ${peerId}`}`;
}

/** Active companies with an introduced peer whose introducer is none any more. A crash, or an import, can leave those. */
export function companiesWithOrphans({ reportSql: sql }: Store): Promise<{ tenantId: string; companyId: string }[]> {
  return sql`
    select tenant_id, company_id
    from (select distinct tenant_id, company_id, introduced_by from peers where introduced_by is not null) as peer
    where not exists (select from peers where company_id = peer.company_id and device_id = peer.introduced_by and introducer)
      and exists (select from companies where id = peer.company_id and retired_at is null)
    group by tenant_id, company_id`;
}

/** In a statement about `peer`. An introducer whose list has not come yet, as after a move, has withdrawn nobody. */
function isWithdrawn(sql: Sql): Fragment {
  return sql`(peer.introduced_by is not null and not exists (
    select from peers as its where its.company_id = peer.company_id and its.device_id = peer.introduced_by and its.introducer
      and (
        its.skip_introduction_removals or its.introductions_digest is null
        or exists (select from introductions where introducer_id = its.id and device_id = peer.device_id)
      )
  ))`;
}
