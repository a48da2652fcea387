import type { Period } from '../../base/calendar/quarters.js';
import { groupBy } from '../../base/group-by.js';
import { records } from '../../store/records.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { latestChangeOf } from '../documents/invoices.js';
import { copyOf, type Copy, type StoredCopy } from './copy.js';
import { idOf, type InvoiceRef } from './row.js';

/** Of the rows with one key, only so many are looked at again, so that a flood of copies cannot slow the rest. */
const ROWS_PER_KEY = 100;
const CORRECTIVES_PER_KEY = 1000;

interface Links {
  companyId: string;
  key: string;
  bareKey: string | null;
  corrects: string[] | null;
}

/**
 * The marked invoices that still exist and are no tests, and all whose rows may depend on theirs: their copies, their correctives and
 * what they correct, as they were and as they are now, and so on from those.
 */
export async function loadRelated(sql: Queryable, marked: InvoiceRef[]): Promise<Copy[]> {
  const seen = new Set<string>();
  const followed = new Set<string>();
  const copies: Copy[] = [];
  let former = await formerLinks(sql, marked);

  for (let wanted = unseen(marked, seen, idOf); wanted.length > 0; former = []) {
    const loaded = (await storedCopies(sql, wanted)).map(copyOf);

    for (const copy of loaded) copies.push(copy);
    wanted = unseen(await linkedTo(sql, [...loaded, ...former], followed), seen, idOf);
  }

  return copies;
}

function unseen<Item>(items: Item[], seen: Set<string>, nameOf: (item: Item) => string): Item[] {
  return items.filter((item) => seen.size < seen.add(nameOf(item)).size);
}

export function refsOf(sql: Queryable, refs: InvoiceRef[]): Fragment {
  const pairs = refs.map(({ documentId, index }) => ({ of_document: documentId, of_index: index }));

  return sql`${records(sql, pairs)} as wanted (of_document text, of_index int)`;
}

async function formerLinks(sql: Queryable, refs: InvoiceRef[]): Promise<Links[]> {
  return sql<Links[]>`
    select company_id, key, bare_key, corrects from ${refsOf(sql, refs)}
    cross join lateral (select * from register_rows where document_id = of_document and index = of_index offset 0) as row`;
}

function storedCopies(sql: Queryable, refs: InvoiceRef[]): Promise<StoredCopy[]> {
  const isOfInvoice = sql`document_id = of_document and index = of_index`;

  return sql<StoredCopy[]>`
    select document_id, index, company_id, position, inbound, facts as invoice, details, trust, seller_key, status,
      case when status = 'paid' then coalesce((
        select min(at) from invoice_status_changes where ${isOfInvoice} and at > all(
          select at from invoice_status_changes where ${isOfInvoice} and status <> 'paid'
        )
      ), status_at) end as paid_at,
      case when status = 'paid' then (
        select payments <> '[]' from invoice_status_changes where ${isOfInvoice} and at = status_at limit 1
      ) end as lists_payments,
      to_json(array(select jsonb_object_keys(warnings))) as warnings, ${latestChangeOf(sql)} as latest_change, document.*,
      (select tax_id from companies where id = company_id) as company_tax_id,
      (select sum(amount) from collections where ${isOfInvoice}) as collected,
      (select choices from book_choices where ${isOfInvoice}) as choices,
      (select period from closed_invoices where ${isOfInvoice}) as closed_period
    from ${refsOf(sql, refs)}
    cross join lateral (select * from invoices where ${isOfInvoice} offset 0) as invoices
    cross join lateral (
      select status as delivery, channel, peer_id, sha256, created_at as arrived_at, dismissed_at is not null as is_dismissed,
        status in ('received', 'filed') and proof is not distinct from 'none' as is_unproved,
        status = 'received' and recovered_at is not null and reviewed_at is null as is_unreviewed
      from documents where id = of_document and not test offset 0
    ) as document`;
}

async function linkedTo(sql: Queryable, links: Links[], followed: Set<string>): Promise<InvoiceRef[]> {
  const fresh = (use: string, keys: (string | null)[]): string[] =>
    unseen(
      keys.filter((key) => key !== null),
      followed,
      (key) => use + key,
    );

  const correctives = links.filter(({ corrects }) => corrects !== null);
  const named = correctives.flatMap(({ corrects }) => corrects ?? []);
  const keys = fresh('key', [...links.map(({ key }) => key), ...named]);
  const bareKeys = fresh('bare', named);
  const names = fresh(
    'name',
    links.flatMap(({ key, bareKey }) => [key, bareKey]),
  );

  // Few invoices are correctives, so the bare keys are found by reading their companies' rows, and need no index.
  return sql<InvoiceRef[]>`
    select found.* from unnest(${keys}::text[]) as wanted (key) cross join lateral (
      select document_id, index from register_rows where key = wanted.key
      order by left_out is not null, left_out in ('copy', 'number_reused', 'unproved'), position limit ${ROWS_PER_KEY}
    ) as found
    union all
    select found.* from unnest(${names}::text[]) as wanted (key) cross join lateral (
      select document_id, index from register_rows where corrects @> array[wanted.key] and corrects is not null
      order by left_out is not null, position limit ${CORRECTIVES_PER_KEY}
    ) as found
    union all
    select document_id, index from register_rows
    where (tenant_id, company_id) in (select tenant_id, id from companies where id = any(${correctives.map(({ companyId }) => companyId)}))
      and bare_key = any(${bareKeys}) and left_out is null and ${bareKeys.length > 0}`;
}

/** By company. */
export async function closedPeriodsOf(
  sql: Queryable,
  tenantId: string,
  copies: Copy[],
): Promise<Map<string, Period[]>> {
  const rows = await sql<{ companyId: string; period: Period }[]>`
    select company_id, period from closed_quarters
    where tenant_id = ${tenantId} and company_id = any(${[...new Set(copies.map(({ companyId }) => companyId))]})`;

  return new Map(
    [...groupBy(rows, ({ companyId }) => companyId)].map(([id, own]) => [id, own.map(({ period }) => period)]),
  );
}
