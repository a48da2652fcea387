import type { AuditRecord } from '../../accounts/audit-record.js';
import { describeQuarter, periodAt, periodOf } from '../../base/calendar/quarters.js';
import { invalidField } from '../../base/problem.js';
import { refsOf } from '../../queue/register/load.js';
import { markStale } from '../../queue/register/stale.js';
import { refOf } from '../../queue/register/row.js';
import { requireUpToDate, withRegister } from '../../queue/register/update.js';
import { bookChanged } from '../../reports/books/book-invoices.js';
import { checkBook, fingerprintOf, heldInQuarter } from '../../reports/books/check.js';
import { contentsOf, type Book } from '../../reports/books/contents.js';
import type { Report } from '../../reports/report-connection.js';
import { inOneCommit } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { numberedContents } from './receptions.js';

export interface Closer {
  /** The id of the user or the API key. */
  by: string | null;
  /** Of the book that they have looked at. */
  fingerprint: string | undefined;
  audit: AuditRecord;
}

/** Records what the quarter holds. One that is closed already stays as it was recorded. */
export async function closeQuarter(
  store: Store,
  report: Report,
  book: Book,
  { by, fingerprint, audit }: Closer,
): Promise<void> {
  const { company } = book;
  const { id: companyId, tenantId } = company;
  const period = periodOf(book);
  const { today, timeZone } = await requireUpToDate(store, tenantId, companyId);

  if (period > periodAt(today))
    throw invalidField({ field: 'quarter', rule: 'future' }, `${describeQuarter(book)} has not begun.`);

  const check = await checkBook(
    report,
    book,
    await report(({ reportSql }) => contentsOf(reportSql, book)),
    timeZone,
    0,
  );
  const totals = JSON.stringify(check.totals.filter(({ quarter }) => quarter === book.quarter));

  await withRegister(store, company, async (sql) => {
    const closed =
      await sql`select from closed_quarters where tenant_id = ${tenantId} and company_id = ${companyId} and period = ${period}`;
    if (closed.length > 0) return;

    const items = await numberedContents(store, sql, book);
    const now = fingerprintOf(book, items);
    if (now !== check.fingerprint || now !== (fingerprint ?? now)) throw bookChanged();

    await inOneCommit(sql, {
      closed: sql`
        insert into closed_quarters (tenant_id, company_id, period, closed_by, totals)
        values (${tenantId}, ${companyId}, ${period}, ${by}, ${totals}::text::jsonb)`,
      held: sql`
        insert into closed_invoices (document_id, index, tenant_id, company_id, period, side, net, tax, number)
        select document_id, index, tenant_id, company_id, period, side, net, tax, coalesce((
          select concat_ws(' ', facts ->> 'series', facts ->> 'number') from invoices where document_id = of_document and index = of_index
        ), '')
        from ${refsOf(
          sql,
          heldInQuarter(book, items).map(({ id }) => refOf(id)),
        )}
        join register_rows on document_id = of_document and index = of_index`,
      // What it did not hold is late from now on, and what had been put off to it is late no more.
      outdated: markPeriods(
        sql,
        book,
        sql`
        period = ${period} and ('after_closing' = any(lines) or not exists (
          select from closed_invoices as held where (held.document_id, held.index) = (register_rows.document_id, register_rows.index)
        ))`,
      ),
      audited: audit.statement(sql),
    });
  });
}

/** Purchases that had been put off to a quarter which is still open come back. Reception numbers stay. */
export async function reopenQuarter(store: Store, book: Book, audit: AuditRecord): Promise<void> {
  const { company } = book;
  const period = periodOf(book);

  await withRegister(store, company, (sql) =>
    inOneCommit(sql, {
      opened: sql`delete from closed_quarters where tenant_id = ${company.tenantId} and company_id = ${company.id} and period = ${period}`,
      released: sql`delete from closed_invoices where company_id = ${company.id} and period = ${period}`,
      outdated: markPeriods(sql, book, sql`(period = ${period} or 'after_closing' = any(lines))`),
      audited: audit.statement(sql),
    }),
  );
}

function markPeriods(sql: Queryable, { company }: Book, condition: Fragment): Fragment {
  return sql`${sql.unsafe(markStale('register_rows'))} where tenant_id = ${company.tenantId} and company_id = ${company.id} and ${condition}`;
}
