import { matchesSearch } from '../../accounts/name-search.js';
import { LIMITS } from '../../base/limits.js';
import { taxKeyOf } from '../../base/tax-id.js';
import type { Store } from '../../store/store.js';

export interface KnownParty {
  name: string | null;
  taxId: string | null;
  accounts: string[];
}

/**
 * The parties that a company deals with: its peers, the sellers that it believes, and those of its latest invoices. An
 * unverified invoice names nobody here unless a user has typed it, or a stranger could lend a supplier's name another id.
 */
export function findKnownParties(
  { reportSql: sql }: Store,
  company: { id: string; name: string; taxId: string | null },
  q: string | undefined,
): Promise<KnownParty[]> {
  const { found, sellers, documents } = LIMITS.knownParties;

  return sql<KnownParty[]>`
    with sources as (
      select id from unnest('{received,filed,delivered,queued}'::text[]) as wanted (status) cross join lateral (
        select id from documents where company_id = ${company.id} and status = wanted.status and not test
        order by position desc limit ${documents}
      ) as latest
      union
      (select document_id from sellers where company_id = ${company.id} and (select not test from documents where id = document_id) limit ${sellers})
    ),
    named as (
      select party.*, invoice.position from sources cross join lateral (
        select * from invoices where document_id = sources.id order by index limit ${found}
      ) as invoice
      cross join lateral (
        values (facts ->> 'sellerName', facts ->> 'sellerTaxId', seller_tax_key),
          (facts ->> 'buyerName', facts ->> 'buyerTaxId', buyer_tax_key)
      ) as party (name, tax_id, tax_key)
      where trust is distinct from 'unverified' or facts ->> 'format' = 'typed'
      union all
      select name, tax_id, tax_key, 0 from peers where company_id = ${company.id} and not test
    ),
    spellings as (
      select name, tax_id, tax_key, null::text as device_id, max(position) as position from named
      where coalesce(tax_key <> ${taxKeyOf(company.taxId)}, name is distinct from ${company.name})
        and coalesce(tax_key, name) is not null
      group by name, tax_id, tax_key
    ),
    matching as (
      select distinct on (coalesce(tax_key, name)) * from spellings where ${matchesSearch(sql, { q })}
      order by coalesce(tax_key, name), name is null, position desc
    )
    select name, tax_id, coalesce(
      (select accounts || confirmed_accounts from sellers where company_id = ${company.id} and key = tax_key), '{}'
    ) as accounts
    from matching order by coalesce(tax_key = ${taxKeyOf(q ?? null)}, false) desc, position desc, name limit ${found}`;
}
