import type { Store } from '../../store/store.js';

export interface TroubledLedger {
  tenantId: string;
  companyId: string;
  peerId: string;
  state: 'stopped' | 'differs';
}

export interface TroubledLedgers extends Record<TroubledLedger['state'], number> {
  /** The first ones, those with an alarm before the others. */
  data: TroubledLedger[];
}

/** Of the whole deployment. A ledger outlives its peer and its company's retirement, and then nobody can attend to it. */
export async function findTroubledLedgers({ reportSql: sql }: Store, listed: number): Promise<TroubledLedgers> {
  const [ledgers] = await sql<[TroubledLedgers]>`
    with troubled as (
      select ledgers.tenant_id as "tenantId", ledgers.company_id as "companyId", peers.id as "peerId",
        case when alarm is null and partner_alarm is null then 'differs' else 'stopped' end as state
      from ledgers
      join peers on peers.company_id = ledgers.company_id and peers.device_id = ledgers.device_id
      join companies on companies.id = ledgers.company_id
      where needs_attention and retired_at is null
    )
    select count(*) filter (where state = 'stopped')::int as stopped, count(*) filter (where state = 'differs')::int as differs,
      (
        select coalesce(json_agg(listed), '[]')
        from (select * from troubled order by state desc, "peerId" limit ${listed}) as listed
      ) as data
    from troubled`;

  return ledgers;
}
