import { Problem } from '../../base/problem.js';
import { inOneCommit } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { paymentsOf } from '../documents/invoices.js';
import { copiesOf, idIn } from './find-row.js';
import type { InvoiceRef } from './row.js';
import { finishUpdate, requireUpToDate, withRegister } from './update.js';

interface Handover {
  index: number;
  heir: InvoiceRef;
  takesPaymentsAlong: boolean;
}

/**
 * Call it before a document's invoices are removed. What was recorded on one of them belongs to the invoice, and not to
 * that copy, so it goes to another copy if there is one. Otherwise the invoice would be booked, or collected, again.
 */
export async function handOverRecords(
  store: Store,
  tenantId: string,
  document: { id: string; companyId: string },
): Promise<void> {
  await requireUpToDate(store, tenantId, document.companyId);

  await withRegister(store, { tenantId }, async (sql) => {
    await finishUpdate(store, sql, tenantId, document.companyId);

    const handovers = await handoversOf(sql, document.id);
    const paid = handovers.find(({ takesPaymentsAlong }) => takesPaymentsAlong);

    if (paid) {
      throw new Problem(
        'has_payments',
        `The payments of this invoice are recorded on this copy, and ${paid.heir.documentId} would ask to be paid again. Record them there first, or take them back.`,
      );
    }

    for (const { index, heir } of handovers) await handOver(sql, { documentId: document.id, index }, heir);
  });
}

function handoversOf(sql: Queryable, documentId: string): Promise<Handover[]> {
  const isPaid = (table: string): Fragment => sql`
    (${sql(table)}.status = 'paid' or coalesce(${paymentsOf(sql, table)} <> '[]', false))`;

  return sql<Handover[]>`
    select own.index, json_build_object('documentId', heir.document_id, 'index', heir.index) as heir,
      own.left_out is null and ${isPaid('own')} and not ${isPaid('heir')} as takes_payments_along
    from register_rows as own cross join lateral (
      select * from (${copiesOf(sql, sql`coalesce(own.counted_id, ${idIn(sql, 'own')})`, sql`own.key`)}) as other
      where other.document_id <> own.document_id and other.left_out is distinct from 'cancelled'
      order by other.left_out is not null, ${isPaid('other')} desc, other.position limit 1
    ) as heir
    where own.document_id = ${documentId}`;
}

async function handOver(sql: Queryable, from: InvoiceRef, to: InvoiceRef): Promise<void> {
  const isOf = ({ documentId, index }: InvoiceRef): Fragment => sql`document_id = ${documentId} and index = ${index}`;
  const toHeir = sql`document_id = ${to.documentId}, index = ${to.index}`;

  await inOneCommit(sql, {
    collections: sql`update collections set ${toHeir} where ${isOf(from)}`,
    receptions: sql`
      update receptions set ${toHeir} where company_id = (select company_id from register_rows where ${isOf(from)}) and ${isOf(from)}`,
    held: sql`
      update closed_invoices set ${toHeir} where ${isOf(from)} and not exists (select from closed_invoices where ${isOf(to)})`,
    choices: sql`
      with own as (delete from book_choices where ${isOf(from)} returning *)
      insert into book_choices (document_id, index, tenant_id, choices)
      select ${to.documentId}, ${to.index}, tenant_id, choices - 'isGenuine' from own
      on conflict (document_id, index) do update set choices = excluded.choices || book_choices.choices`,
  });
}
