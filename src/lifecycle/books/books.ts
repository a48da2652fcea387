// A company's VAT books: looking at them, and making their file.
import { authorName, authorOf, type Author } from '../../accounts/former-names.js';
import { LIMITS } from '../../base/limits.js';
import { bookSettingsOf } from '../../books/choices.js';
import { bookName } from '../../books/layout.js';
import { requireUpToDate, withRegister } from '../../queue/register/update.js';
import { writeBook } from '../../reports/books/book-file.js';
import { checkBook, type BookCheck, type RateTotal } from '../../reports/books/check.js';
import { contentsOf, periodsOf, type Book, type Item } from '../../reports/books/contents.js';
import { restoreOf, type BookRestore } from '../../reports/books/restores.js';
import type { Report } from '../../reports/report-connection.js';
import type { Sql, Store } from '../../store/store.js';
import { numberedContents } from './receptions.js';

/** A row takes at most about 200 bytes of the file, so a book with fewer is not written just to learn its size. */
const SURELY_FITTING_ROWS = 15_000;

interface Closing {
  quarter: number;
  closedAt: Date;
  closedBy: Author | null;
  totals: RateTotal[];
}

export interface BookReview extends BookCheck {
  filename: string;
  isTooLarge: boolean;
  closings: Closing[];
  restore: BookRestore | null;
}

export interface BookFile {
  filename: string;
  pieces: Buffer[];
  size: number;
  isTooLarge: boolean;
  items: Item[];
  timeZone: string;
}

/** It changes nothing, and gives no reception numbers. */
export async function reviewBook(store: Store, report: Report, book: Book): Promise<BookReview> {
  const { company } = book;
  const { timeZone } = await requireUpToDate(store, company.tenantId, company.id);
  const items = await report(({ reportSql }) => contentsOf(reportSql, book));
  const check = await checkBook(report, book, items, timeZone);

  // Stand-ins for the numbers that are still to be given, which take room too.
  for (const [rank, item] of items.entries()) item.receptionNumber ??= rank;

  return {
    ...check,
    filename: nameOf(book),
    isTooLarge: check.rows > SURELY_FITTING_ROWS && (await fileOf(report, book, items, timeZone)).isTooLarge,
    closings: await report(({ reportSql }) => closingsOf(reportSql, book)),
    restore: await report(({ reportSql }) => restoreOf(reportSql, book)),
  };
}

/** The file is whole before any of it is sent, so that its size is known, and a failure is no broken download. */
export async function makeBookFile(store: Store, report: Report, book: Book): Promise<BookFile> {
  const { company } = book;
  const { timeZone } = await requireUpToDate(store, company.tenantId, company.id);
  const items = await withRegister(store, company, (sql) => numberedContents(store, sql, book));

  return fileOf(report, book, items, timeZone);
}

async function fileOf(report: Report, book: Book, items: Item[], timeZone: string): Promise<BookFile> {
  const pieces = (await (await writeBook(report, book, items, timeZone)).toArray()) as Buffer[];
  const size = pieces.reduce((bytes, { length }) => bytes + length, 0);

  return { filename: nameOf(book), pieces, size, isTooLarge: size > LIMITS.book.agencyBytes, items, timeZone };
}

function nameOf({ company, year }: Book): string {
  return bookName(year, company, bookSettingsOf(company));
}

async function closingsOf(sql: Sql, { company, year }: Book): Promise<Closing[]> {
  const { first, last } = periodsOf({ year, quarter: 4 });

  const rows = await sql<(Omit<Closing, 'closedBy'> & { closedBy: string | null; name: string | null })[]>`
    select period % 10 as quarter, closed_at, closed_by, ${authorName(sql, sql`closed_by`)} as name, totals from closed_quarters
    where tenant_id = ${company.tenantId} and company_id = ${company.id} and period between ${first} and ${last} order by period`;

  return rows.map(({ closedBy, name, ...closing }) => ({ ...closing, closedBy: authorOf(closedBy, name) }));
}
