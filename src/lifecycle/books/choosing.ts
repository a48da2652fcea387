// What a user says of one invoice for the books.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { describeQuarter, periodOf, quarterOf, type Period, type Quarter } from '../../base/calendar/quarters.js';
import { found, Problem } from '../../base/problem.js';
import { bookRowsOf, type RowDoubt } from '../../books/book-rows.js';
import { bookSettingsOf, type BookChoices } from '../../books/choices.js';
import type { BookRow } from '../../books/layout.js';
import { copiesOf, currentRow, storedRow, type TenantsInvoice } from '../../queue/register/find-row.js';
import { markStale } from '../../queue/register/stale.js';
import { idOf, type RegisterRow } from '../../queue/register/row.js';
import { finishUpdate, withRegister } from '../../queue/register/update.js';
import { eachPageOf } from '../../reports/books/book-invoices.js';
import { isHeld, itemsOfInvoice, type Omission } from '../../reports/books/contents.js';
import type { Report } from '../../reports/report-connection.js';
import { inOneCommit } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';

export interface InvoiceInBook {
  period: Quarter | null;
  /** A closed quarter holds it, so its choices cannot change. */
  isClosed: boolean;
  isLate: boolean;
  omission: Omission | null;
  receptionNumber: number | null;
  choices: BookChoices;
  rows: BookRow[];
  doubts: RowDoubt[];
}

export async function getInvoiceInBook(store: Store, report: Report, invoice: TenantsInvoice): Promise<InvoiceInBook> {
  const row = await currentRow(store, invoice);
  const company = await store.prisma.company.findUniqueOrThrow({ where: { id: row.companyId } });
  const items = await report(({ reportSql }) => itemsOfInvoice(reportSql, row));
  const item = found(
    items.find(({ id }) => id === idOf(row)),
    'invoice',
  );
  const { period, isLate, omission, receptionNumber, choices } = item;
  let written: Pick<InvoiceInBook, 'rows' | 'doubts'> = { rows: [], doubts: [] };

  for await (const [loaded] of eachPageOf(report, [item].filter(isHeld), row.calendar.timeZone))
    if (loaded) written = bookRowsOf(loaded, bookSettingsOf(company));

  return {
    ...{ isLate, omission, receptionNumber, ...written },
    period: period === null ? null : quarterOf(period),
    isClosed: (await report(({ reportSql }) => closedPeriodOf(reportSql, row))) !== undefined,
    choices: choices ?? {},
  };
}

/** Replaces all of an invoice's choices. Of a copy, only `isGenuine` can be said. */
export async function setBookChoices(
  store: Store,
  invoice: TenantsInvoice,
  choices: BookChoices,
  audit: AuditRecord,
): Promise<void> {
  const { tenantId, documentId, index } = invoice;
  const { companyId } = await currentRow(store, invoice);

  await withRegister(store, invoice, async (sql) => {
    await finishUpdate(store, sql, tenantId, companyId);

    const row = await storedRow(sql, invoice);
    await requireChoosable(sql, tenantId, row, choices);

    await inOneCommit(sql, {
      // An earlier copy may have stood for the invoice when choices were last made.
      forgotten:
        row.countedId !== null
          ? undefined
          : sql`
        update book_choices set choices = jsonb_strip_nulls(jsonb_build_object('isGenuine', choices -> 'isGenuine'))
        where (document_id, index) in (select document_id, index from (${allCopies(sql, row)}) as copies)`,
      chosen: sql`
        with chosen as (
          insert into book_choices (document_id, index, tenant_id, choices)
          values (${documentId}, ${index}, ${tenantId}, ${JSON.stringify(choices)}::text::jsonb)
          on conflict (document_id, index) do update set choices = excluded.choices returning *, ${companyId}::text as company_id
        )
        ${sql.unsafe(markStale('chosen'))}`,
      audited: audit.statement(sql),
    });
  });
}

async function requireChoosable(
  sql: Queryable,
  tenantId: string,
  row: RegisterRow,
  choices: BookChoices,
): Promise<void> {
  if (row.countedId !== null) {
    if (Object.keys(choices).every((name) => name === 'isGenuine')) return;

    throw new Problem('not_changeable', `This is a copy of the invoice ${row.countedId}. Make the choices there.`);
  }

  const [chosen] = await sql<{ period: Period }[]>`
    select period from closed_quarters
    where tenant_id = ${tenantId} and company_id = ${row.companyId} and period = ${choices.period ? periodOf(choices.period) : null}`;
  const closed = (await closedPeriodOf(sql, row)) ?? chosen?.period;
  if (closed === undefined) return;

  throw new Problem('quarter_closed', `${describeQuarter(quarterOf(closed))} is closed. Reopen it first.`, {
    facts: quarterOf(closed),
  });
}

function allCopies(sql: Queryable, row: RegisterRow): Fragment {
  return copiesOf(sql, sql`${row.countedId ?? idOf(row)}`, sql`${row.key}`);
}

async function closedPeriodOf(sql: Queryable, row: RegisterRow): Promise<Period | undefined> {
  const [held] = await sql<{ period: Period }[]>`
    select held.period from (${allCopies(sql, row)}) as copies join closed_invoices as held using (document_id, index)`;

  return held?.period;
}
