import { contentsOf, isHeld, type Book, type Item } from '../../reports/books/contents.js';
import { refOf } from '../../queue/register/row.js';
import { finishUpdate } from '../../queue/register/update.js';
import { records } from '../../store/records.js';
import type { Queryable, Store } from '../../store/store.js';

/**
 * Inside `withRegister`: a book's contents, in which every purchase has its reception number. Numbers are given only
 * now, when a book leaves or is closed, so that a mistaken upload which is discarded before then leaves no gap.
 */
export async function numberedContents(store: Store, sql: Queryable, book: Book): Promise<Item[]> {
  const { company, year } = book;

  await finishUpdate(store, sql, company.tenantId, company.id);

  const items = await contentsOf(sql, book);
  const unnumbered = items.filter((item) => item.side === 'received' && isHeld(item) && item.receptionNumber === null);
  if (unnumbered.length === 0) return items;

  const [{ last }] = await sql<[{ last: number }]>`
    select coalesce(max(number), 0) as last from receptions where company_id = ${company.id} and year = ${year}`;

  const numbered = unnumbered.map((item, rank) => {
    item.receptionNumber = last + rank + 1;

    return { number: item.receptionNumber, ...refOf(item.id) };
  });

  await sql`
    insert into receptions (company_id, year, tenant_id, document_id, index, number)
    select ${company.id}, ${year}, ${company.tenantId}, *
    from ${records(sql, numbered)} as numbered ("documentId" text, index int, number int)`;

  return items;
}
