import { found, Problem } from '../../base/problem.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { InvoiceRef, RegisterRow } from './row.js';
import { requireUpToDate } from './update.js';
import type { Calendar } from './lines.js';

export interface TenantsInvoice extends InvoiceRef {
  tenantId: string;
}

/** In a statement about `register_rows as row`: the columns of a `RegisterRow`, with days as text. */
export function rowColumns(sql: Queryable): Fragment {
  return sql`row.*, row.arrived_on::text, row.issue_date::text, row.due_date::text, row.turns_after::text`;
}

/** In a statement about `register_rows`, under this name: its `idOf`. */
export function idIn(sql: Queryable, table: string): Fragment {
  return sql.unsafe(`(${table}.document_id || '.' || ${table}.index)`);
}

/** Selects the rows of all the copies of one invoice, given the row that counts. */
export function copiesOf(sql: Queryable, counted: Fragment, key: Fragment): Fragment {
  return sql`select * from register_rows as copy where copy.key = ${key} and coalesce(copy.counted_id, ${idIn(sql, 'copy')}) = ${counted}`;
}

export async function storedRow(sql: Queryable, { tenantId, documentId, index }: TenantsInvoice): Promise<RegisterRow> {
  const [row] = await sql<RegisterRow[]>`
    select ${rowColumns(sql)} from register_rows as row
    where document_id = ${documentId} and index = ${index} and tenant_id = ${tenantId}`;

  return found(row, 'invoice');
}

/** An invoice's row as it is now. */
export async function currentRow(store: Store, invoice: TenantsInvoice): Promise<RegisterRow & { calendar: Calendar }> {
  const { tenantId, documentId } = invoice;
  const [document] = await store.sql<{ companyId: string; test: boolean }[]>`
    select company_id, test from (select * from documents where id = ${documentId} offset 0) as named where tenant_id = ${tenantId}`;
  if (document?.test) throw new Problem('is_test', 'A test invoice counts in no sum or book, so it has no balance.');

  const calendar = await requireUpToDate(store, tenantId, found(document, 'document').companyId);

  return { ...(await storedRow(store.reportSql, invoice)), calendar };
}
