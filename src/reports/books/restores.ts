import type { Queryable } from '../../store/store.js';
import { periodsOf, type Book } from './contents.js';

/** A restore that may have lost some of a book's purchases, or the numbers that they had been given. */
export interface BookRestore {
  takenAt: Date;
  restoredAt: Date;
  /** The reception numbers up to this one were in the backup. */
  lastKeptNumber: number;
  /** The year's numbering had begun by then, or a purchase has come back from its sender since. */
  isLikely: boolean;
}

/** Nothing records what a restore has lost. So any counts that came after the year began, unless the quarter had been closed. */
export async function restoreOf(sql: Queryable, book: Book): Promise<BookRestore | null> {
  const { company, year } = book;

  const [restore] = await sql<BookRestore[]>`
    select taken_at, restored_at, last_kept_number, last_kept_number > 0 or exists (
      select from documents
      where tenant_id = ${company.tenantId} and status = 'received' and recovered_at >= restored_at and company_id = ${company.id}
        and no_invoice_reason is null
    ) as is_likely
    from restores cross join lateral (
      select coalesce(max(number), 0) as last_kept_number from receptions
      where company_id = ${company.id} and year = ${year} and numbered_at <= taken_at
    ) as kept
    where restored_at > greatest(make_date(${year}, 1, 1), ${company.createdAt}) and not exists (
      select from closed_quarters
      where tenant_id = ${company.tenantId} and company_id = ${company.id} and period = ${periodsOf(book).last} and closed_at <= taken_at
    )
    order by taken_at limit 1`;

  return restore ?? null;
}
