import type { Queryable } from '../../store/store.js';
import { periodsOf, type Book } from './contents.js';

/** A restore that may have lost some of a book's purchases, or the numbers that they had been given. */
export interface BookRestore {
  takenAt: Date;
  restoredAt: Date;
  /** The reception numbers up to this one were in the backup. */
  lastKeptNumber: number;
}

/** Nothing records what a restore has lost. So any counts that came after the year began, unless the quarter had been closed. */
export async function restoreOf(sql: Queryable, book: Book): Promise<BookRestore | null> {
  const { company, year } = book;

  const [restore] = await sql<BookRestore[]>`
    select taken_at, restored_at, (
      select coalesce(max(number), 0) from receptions where company_id = ${company.id} and year = ${year} and numbered_at <= taken_at
    ) as last_kept_number
    from restores
    where restored_at > greatest(make_date(${year}, 1, 1), ${company.createdAt}) and not exists (
      select from closed_quarters
      where tenant_id = ${company.tenantId} and company_id = ${company.id} and period = ${periodsOf(book).last} and closed_at <= taken_at
    )
    order by taken_at limit 1`;

  return restore ?? null;
}
