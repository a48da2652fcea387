// A quarter of a whole firm. Clients are read one at a time as the ZIP is written, and only a row is kept of each.
import type { Readable } from 'node:stream';
import { getCompany } from '../../accounts/companies.js';
import { safeName, writeZip, type ZipEntry } from '../../archive/zip.js';
import { periodOf } from '../../base/calendar/quarters.js';
import { Problem } from '../../base/problem.js';
import { makeBookFile } from '../../lifecycle/books/books.js';
import { checkBook } from '../../reports/books/check.js';
import { isHeld, type Book, type Item } from '../../reports/books/contents.js';
import { restoreOf } from '../../reports/books/restores.js';
import type { Sql } from '../../store/store.js';
import { filesOf, outcomeOf, placeOriginals } from './invoice-originals.js';
import { invoiceSheet, type InvoiceExport } from './invoice-sheet.js';
import { spanOf, type QuarterClient, type QuarterQuery } from './quarter-clients.js';
import { clientSheet, doubtSheet, figuresOf, whyNoBook, type ClientRow } from './quarter-sheets.js';
import { NAMES } from './words.js';
import { clientFolder, TakenPaths } from './zip-paths.js';

/** How many items each doubt names. It goes into SQL, which has no infinity. */
const EVERY_ITEM = 2 ** 31 - 1;

type Content = ZipEntry['content'];

/** `signal` says that the caller has gone. Any other failure is its client's alone, and goes into that client's row. */
export function quarterZip(
  job: InvoiceExport,
  query: QuarterQuery,
  clients: QuarterClient[],
  signal: AbortSignal,
): Readable {
  const { locale, zone } = job.reader;
  const names = NAMES[locale];
  const rows: ClientRow[] = [];
  const taken = new TakenPaths();

  const file = (name: string, content: Content): ZipEntry => ({ name, modifiedAt: new Date(), zone, content });

  const noteFailure = (error: unknown, { id: companyId }: ClientRow): void => {
    signal.throwIfAborted();

    if (!(error instanceof Problem)) job.store.log.error({ err: error, companyId }, "A client's quarter is incomplete");
  };

  /** A file that has begun cannot be taken out of the ZIP. So it ends where it failed, and its client's row counts it. */
  async function* orBroken(
    content: Content,
    row: ClientRow,
    mark?: { isBroken?: boolean },
  ): AsyncGenerator<Uint8Array> {
    try {
      yield* content;
    } catch (error) {
      noteFailure(error, row);
      row.broken++;
      if (mark) mark.isBroken = true;
    }
  }

  /** Whatever can fail before a file has begun does so before the first entry. */
  async function* folderOf(row: ClientRow): AsyncGenerator<ZipEntry> {
    const { store, report, access } = job;
    const within = `${row.folder}/`;
    const company = await getCompany(store, access.tenantId, row.id, { includeRetired: true });
    const book = { company, year: query.year, quarter: query.quarter };

    const { filename, pieces, isTooLarge, items, timeZone } = await makeBookFile(store, report, book);
    const check = await checkBook(report, book, items, timeZone, EVERY_ITEM);
    const standing = await report(({ reportSql }) => standingOf(reportSql, book));

    const listed = itemsToList(items, query);
    const ids = listed.map(({ id }) => id);
    const leftOut = new Set(listed.filter((item) => !isHeld(item)).map(({ id }) => id));
    const hasOriginals = query.originals !== 'none';
    const originals = await placeOriginals(job, hasOriginals ? ids : [], { within, leftOut });
    const erased = [...originals.values()].filter(({ path }) => path === null).length;
    const name = safeName(filename);

    row.book = {
      ...figuresOf(check, query.quarter),
      ...standing,
      name,
      isTooLarge,
      originals: originals.size - erased,
      erased,
    };

    yield { ...file(within + name, pieces), compressionLevel: 1, isInMemory: true };
    yield file(within + names.doubts, doubtSheet(job.reader, check.doubts));

    for (const [entry, original] of filesOf(job, originals))
      yield { ...entry, content: orBroken(entry.content, row, original) };

    // It follows the originals, so that it can say which of them failed.
    const outcomes = { of: ({ documentId }: { documentId: string }) => outcomeOf(originals.get(documentId)) };
    const list = invoiceSheet(job, ids, hasOriginals ? outcomes : undefined);

    yield file(within + names.invoices, orBroken(list, row));
  }

  async function* entries(): AsyncGenerator<ZipEntry> {
    taken.take(names.clients);

    for (const client of clients) {
      const row: ClientRow = { ...client, folder: clientFolder(taken, client), broken: 0 };

      rows.push(row);

      try {
        yield* folderOf(row);
      } catch (error) {
        noteFailure(error, row);
        row.problem = whyNoBook(error)[locale];

        yield file(`${row.folder}/${names.noBook}`, [Buffer.from(`${row.problem}\r\n`)]);
      }
    }

    yield file(names.clients, clientSheet(job.reader, rows));
  }

  return writeZip(entries());
}

/** An invoice without a date may belong to any quarter. */
function itemsToList(items: Item[], query: QuarterQuery): Item[] {
  const { first } = spanOf(query);

  return items.filter(({ period }) => period === null || period >= first);
}

async function standingOf(sql: Sql, book: Book): Promise<{ isClosed: boolean; isRestored: boolean }> {
  const { id, tenantId } = book.company;
  const closed =
    await sql`select from closed_quarters where tenant_id = ${tenantId} and company_id = ${id} and period = ${periodOf(book)}`;

  return { isClosed: closed.length > 0, isRestored: (await restoreOf(sql, book)) !== null };
}
