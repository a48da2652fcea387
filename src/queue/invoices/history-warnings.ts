// The warnings that compare a received invoice with the company's others. They are worked out in SQL, after the invoice
// has been stored and in the same commit, so that invoices which arrive together see each other.
import type { Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';

/** Only the first so many invoices with one number are compared, so that a flood of copies cannot slow the rest. */
const COMPARED = 20;
const QUOTED_ACCOUNTS = 5;

const nameIn = (invoice: string): string =>
  `regexp_replace(lower(${invoice}.facts ->> 'sellerName'), '[[:space:][:punct:]]', '', 'g')`;
const isProforma = (invoice: string): string => `coalesce(${invoice}.facts ->> 'mark' = 'proforma', false)`;
const isAmendment = (invoice: string): string => `${invoice}.details -> 'isAmendment' is not null`;

const IS_SAME_SELLER = 'coalesce(other.seller_country = invoice.seller_country, true)';
const IS_ANOTHER = '(other.document_id, other.index) <> (invoice.document_id, invoice.index)';

/** Few invoices have a copy, and asking this first spares the others the sorting. */
const HAS_COPY = `(
  select true from invoices as other
  where company_id = invoice.company_id and identity = invoice.identity and inbound and ${IS_ANOTHER} limit 1
)`;

/**
 * Of an invoice's copies, the original is the first that can be believed or that has been acted on. Otherwise a forger
 * who comes first would make the true invoice look like the copy. One whose trust is not known yet counts as believed.
 */
const DUPLICATE = `case when ${HAS_COPY} then (
  select jsonb_build_object('documentId', other.document_id) from (
    select * from (
      (
        select document_id, index, position, facts, details, trust, status, seller_country from invoices
        where company_id = invoice.company_id and identity = invoice.identity and inbound
        order by position limit ${COMPARED}
      )
      union all
      select invoice.document_id, invoice.index, invoice.position, invoice.facts, invoice.details, invoice.trust,
        invoice.status, invoice.seller_country
    ) as other
    where not ${IS_ANOTHER} or ${IS_SAME_SELLER} and other.facts ->> 'kind' = invoice.facts ->> 'kind'
      and ${isProforma('other')} = ${isProforma('invoice')} and not ${isAmendment('other')} and not ${isAmendment('invoice')}
    order by status in ('accepted', 'paid')
      or trust is distinct from 'unverified' and facts ->> 'mark' is distinct from 'copy' desc, position, index
    limit 1
  ) as other
  where ${IS_ANOTHER}
) end`;

/** Of two copies that differ, both are flagged, since either may be the false one. A later date flags only the later. */
const NUMBER_REUSED = `(
  select jsonb_build_object('documentId', document_id, 'differs', differs) from (
    select other.*, case
      when other.issue_date <> invoice.issue_date then 'date' when other.total <> invoice.total then 'amount'
      when not (other.accounts @> invoice.accounts and other.accounts <@ invoice.accounts) then 'account'
    end as differs
    from (
      select document_id, index, position, issue_date, total, accounts, seller_country from invoices
      where number_key = invoice.number_key order by position limit ${COMPARED}
    ) as other
    where ${IS_ANOTHER} and ${IS_SAME_SELLER}
  ) as other
  where differs <> 'date' or differs = 'date' and (position, index) < (invoice.position, invoice.index)
  order by position limit 1
)`;

const ACCOUNT_CHANGED = `(
  select jsonb_build_object(
    'accounts', array(select account from unnest(invoice.accounts) as account where account <> all(known) limit ${QUOTED_ACCOUNTS}),
    'knownAccounts', known[:${QUOTED_ACCOUNTS}], 'documentId', document_id
  )
  from (
    select accounts || confirmed_accounts as known, document_id from sellers
    where company_id = invoice.company_id and key = invoice.seller_key limit 1
  ) as seller
  where not invoice.accounts <@ known
)`;

const CONFIRMED_ACCOUNTS = `
  case when invoice.accounts <> '{}' then (
    select array(select unnest(invoice.accounts) intersect select unnest(confirmed_accounts)) from sellers
    where company_id = invoice.company_id and key = invoice.seller_key and confirmed_accounts && invoice.accounts limit 1
  ) end`;

/** Leaving the tax id out must not let a peer pass as another of the company's sellers. */
const NAME_OF_ANOTHER = `
  case when invoice.seller_tax_key is null and invoice.trust = 'verified' then (
    select '{"cause": "other_name"}'::jsonb from sellers
    where company_id = invoice.company_id and name = ${nameIn('invoice')} and key <> invoice.seller_key limit 1
  ) end`;

/**
 * The statement that brings these warnings up to date, for the invoices of some documents and for the earlier ones with
 * the same numbers. The tenants' event locks must be held.
 */
export function compareWithHistory(sql: Queryable, documentIds: string[]): Fragment | undefined {
  if (documentIds.length === 0) return undefined;

  return sql`
    with given as (
      select invoice.* from unnest(${documentIds}::text[]) as wanted (id) cross join lateral (
        select ctid as address, number_key from invoices where document_id = wanted.id and inbound offset 0
      ) as invoice
    ),
    ${sql.unsafe(`
    concerned as (
      select address from given
      union
      select other.address from (select distinct number_key from given) as numbers cross join lateral (
        select ctid as address from invoices where number_key = numbers.number_key order by position limit ${COMPARED}
      ) as other
    ),
    compared as materialized (
      select address, invoice.warnings as before, nullif(
        (coalesce(invoice.warnings, '{}') - '{duplicate_invoice,number_reused,account_changed}'::text[])
        || jsonb_strip_nulls(jsonb_build_object(
          'duplicate_invoice', ${DUPLICATE}, 'number_reused', ${NUMBER_REUSED}, 'account_changed', ${ACCOUNT_CHANGED},
          'seller_unverified', ${NAME_OF_ANOTHER}
        )),
        '{}'
      ) as after, invoice.confirmed_accounts as confirmed_before, ${CONFIRMED_ACCOUNTS} as confirmed
      from concerned cross join lateral (select * from invoices where ctid = concerned.address offset 0) as invoice
    )
    update invoices set warnings = after, confirmed_accounts = confirmed
    from (select * from compared where (before, confirmed_before) is distinct from (after, confirmed) offset 0) as changed
    where invoices.ctid = changed.address`)}`;
}

/**
 * The statement that flags the filed sales of some documents which the company had before in other bytes, such as a PDF
 * of an invoice that it sent as XML, and that takes the flag off where that is no longer so.
 */
export function compareIssued(sql: Queryable, documentIds: string[]): Fragment | undefined {
  if (documentIds.length === 0) return undefined;

  return sql`
    update invoices
    set warnings = nullif(coalesce(warnings, '{}') - 'duplicate_invoice' || jsonb_strip_nulls(jsonb_build_object('duplicate_invoice', first)), '{}')
    from (
      select address, (
        select jsonb_build_object('documentId', other.document_id) from (
          select * from invoices where company_id = invoice.company_id and identity = invoice.identity
            and position < invoice.position order by position limit ${sql.unsafe(String(COMPARED))}
        ) as other
        where not other.inbound and other.facts ->> 'kind' = invoice.facts ->> 'kind'
          and ${sql.unsafe(`${isProforma('other')} = ${isProforma('invoice')} and not ${isAmendment('invoice')}`)}
          and (select status <> 'cancelled' from documents where id = other.document_id)
        limit 1
      ) as first
      from unnest(${documentIds}::text[]) as wanted (id) cross join lateral (
        select ctid as address, * from invoices where document_id = wanted.id and not inbound offset 0
      ) as invoice
      offset 0
    ) as compared
    where invoices.ctid = compared.address`;
}

/**
 * The part that records each seller's first believed invoice, from the step `source`, which has the columns of
 * `invoices`. If an earlier one takes that place later, the seller's invoices are reviewed. One without its
 * seller's tax id may be a stranger's that the peer passed on, so it counts only when a user has confirmed it.
 */
export function noteFirstInvoices(source: string): Part<unknown> {
  return {
    steps: {
      firsts: `
        select * from (
          select distinct on (company_id, seller_key) *, (
            select position from sellers where company_id = invoice.company_id and key = invoice.seller_key
          ) as known_position
          from ${source} as invoice
          where (trust = 'confirmed' or trust = 'verified' and seller_tax_key is not null)
            and number_key is not null and accounts is not null
          order by company_id, seller_key, position, index
        ) as earliest
        where coalesce(position < known_position, true)`,
      known: `
        insert into sellers (company_id, key, tenant_id, name, position, document_id, accounts)
        select company_id, seller_key, tenant_id, ${nameIn('firsts')}, position, document_id, accounts from firsts
        on conflict (company_id, key) do update
        set name = excluded.name, position = excluded.position, document_id = excluded.document_id,
          accounts = excluded.accounts`,
      reviewed: `
        insert into invoice_reviews (company_id, seller_key, position, tenant_id)
        select company_id, seller_key, nextval('positions'), tenant_id from firsts where known_position is not null`,
    },
  };
}
