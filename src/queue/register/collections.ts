// A seller's own record of what it has collected. It changes no status, and nobody is told.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { notFound, Problem } from '../../base/problem.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { Payment } from '../documents/status-document.js';
import { copiesOf, currentRow, storedRow, type TenantsInvoice } from './find-row.js';
import { checked, isRepeat, type NewPayment } from './payment-checks.js';
import { idOf } from './row.js';
import { markStale } from './stale.js';
import { finishUpdate, withRegister } from './update.js';

/** Selects the collections of the invoice that `counted` names, on whichever of its copies they were recorded. */
export function collectionsOf(sql: Queryable, counted: Fragment, key: Fragment): Fragment {
  return sql`
    select collection.* from (${copiesOf(sql, counted, key)}) as copy cross join lateral (
      select * from collections where document_id = copy.document_id and index = copy.index offset 0
    ) as collection`;
}

export async function addCollection(
  store: Store,
  invoice: TenantsInvoice,
  collection: NewPayment,
  audit: AuditRecord,
): Promise<void> {
  const { tenantId, documentId, index } = invoice;
  const { companyId, calendar } = await currentRow(store, invoice);

  await withRegister(store, invoice, async (sql) => {
    await finishUpdate(store, sql, tenantId, companyId);

    const row = await storedRow(sql, invoice);
    if (row.side !== 'issued') throw new Problem('not_payable', 'Only a sale is collected. Record a payment instead.');

    const earlier = await sql<Payment[]>`
      select id, date::text, amount from (${collectionsOf(sql, sql`${idOf(row)}`, sql`${row.key}`)}) as collections`;
    if (isRepeat(collection, earlier)) return;

    const { amount } = checked(collection, row, row.collected, earlier, calendar.today);

    await sql`
      with added as (
        insert into collections (document_id, index, id, tenant_id, date, amount)
        values (${documentId}, ${index}, ${collection.id}, ${tenantId}, ${collection.date}::text::date, ${amount})
        returning *, ${companyId}::text as company_id
      ),
      audited as (${audit.statement(sql)})
      ${sql.unsafe(markStale('added'))}`;
  });
}

export async function takeCollectionBack(
  store: Store,
  invoice: TenantsInvoice,
  id: string,
  audit: AuditRecord,
): Promise<void> {
  const row = await currentRow(store, invoice);
  const { reportSql: sql } = store;

  const { count } = await sql`
    with gone as (
      delete from collections where (document_id, index, id) in (
        select document_id, index, id from (${collectionsOf(sql, sql`${idOf(row)}`, sql`${row.key}`)}) as own where id = ${id}
      )
      returning *, ${row.companyId}::text as company_id
    ),
    audited as (${audit.statement(sql, sql`exists (select from gone)`)})
    ${sql.unsafe(markStale('gone'))}`;

  if (count === 0) throw notFound('collection');
}
