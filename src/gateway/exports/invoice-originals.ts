import type { Readable } from 'node:stream';
import { writeZip, type ZipEntry } from '../../archive/zip.js';
import { LIMITS } from '../../base/limits.js';
import type { Side } from '../../books/choices.js';
import { readBody } from '../../queue/documents/bodies.js';
import { refsOf } from '../../queue/register/load.js';
import { refOf } from '../../queue/register/row.js';
import type { InvoiceQuery } from '../../reports/register/invoice-list.js';
import { chooseInvoices, invoiceSheet, type InvoiceExport } from './invoice-sheet.js';
import { word, type Word } from './sheet.js';
import { NAMES } from './words.js';
import { originalPath, TakenPaths } from './zip-paths.js';

const FILES_PER_PAGE = 1000;

interface Original {
  /** Null if retention has erased it. */
  path: string | null;
  size: number;
  createdAt: Date;
  /** Reading it failed, and the ZIP went on. */
  isBroken?: boolean;
}

interface Stored extends Pick<Original, 'size' | 'createdAt'> {
  id: string;
  filename: string | null;
  isErased: boolean;
  side: Side;
  isLeftOut: boolean;
  day: string;
}

/** By the id of their document, so that a batch's file is there once. */
export type Originals = Map<string, Original>;

interface Chosen {
  ids: string[];
  unknownIds: string[];
  originals: Originals;
}

export async function chooseInvoiceOriginals(job: InvoiceExport, query: InvoiceQuery): Promise<Chosen> {
  const ids = await chooseInvoices(job, query, LIMITS.exportedOriginals);
  const unknown = new Set(query.ids?.split(',').filter(Boolean));

  for (const id of ids) unknown.delete(id);

  return { ids, unknownIds: [...unknown], originals: await placeOriginals(job, ids) };
}

/** The list as CSV, and then each original. */
export function invoiceOriginalsZip(job: InvoiceExport, { ids, unknownIds, originals }: Chosen): Readable {
  const { locale, zone } = job.reader;
  const list = invoiceSheet(job, ids, { of: ({ documentId }) => outcomeOf(originals.get(documentId)), unknownIds });

  function* entries(): Generator<ZipEntry> {
    yield { name: NAMES[locale].invoices, modifiedAt: new Date(), zone, content: list };

    for (const [entry] of filesOf(job, originals)) yield entry;
  }

  return writeZip(entries());
}

/**
 * Gives each invoice's file a path, under `within`. What is in no sum, or among `leftOut`, has a folder of its own. A
 * batch goes to the first of its invoices that counts.
 */
export async function placeOriginals(
  job: InvoiceExport,
  ids: string[],
  { within = '', leftOut = new Set<string>() } = {},
): Promise<Originals> {
  const names = NAMES[job.reader.locale];
  const originals: Originals = new Map();
  const taken = new TakenPaths();
  const aside: Stored[] = [];

  const place = (stored: Stored, folder: string): void => {
    const { id, day, isErased, size, createdAt } = stored;
    if (originals.has(id)) return;

    const pathOf = (withId: boolean): string => originalPath(within + folder, day, stored, withId);
    const path = [pathOf(false), pathOf(true)].find((free) => taken.take(free));

    // Only a file that is named after this one's id can have taken both. No other name lacks the day.
    originals.set(id, { path: isErased ? null : (path ?? `${within}${folder}/${id}`), size, createdAt });
  };

  for (let start = 0; start < ids.length; start += FILES_PER_PAGE) {
    for (const stored of await storedOriginals(job, ids.slice(start, start + FILES_PER_PAGE))) {
      if (stored.isLeftOut || leftOut.has(stored.invoiceId)) aside.push(stored);
      else place(stored, names[stored.side]);
    }
  }

  for (const stored of aside) place(stored, names.leftOut);

  return originals;
}

export function* filesOf(
  { store, access, reader }: InvoiceExport,
  originals: Originals,
): Generator<[ZipEntry, Original]> {
  for (const [documentId, original] of originals) {
    const { path: name, size, createdAt: modifiedAt } = original;
    const content = readBody(store, { tenantId: access.tenantId, documentId }, size);

    if (name !== null) yield [{ name, modifiedAt, zone: reader.zone, content }, original];
  }
}

export function outcomeOf(original: Original | undefined): string | Word {
  if (!original) return word('not_found');

  return original.isBroken ? word('unreadable') : (original.path ?? word('erased'));
}

/** In the order of `ids`. */
async function storedOriginals({ report }: InvoiceExport, ids: string[]): Promise<(Stored & { invoiceId: string })[]> {
  const rows = await report(
    ({ reportSql: sql }) => sql<(Stored & { invoiceId: string })[]>`
      select of_document || '.' || of_index as invoice_id, document.*, row.*
      from ${refsOf(sql, ids.map(refOf))}
      cross join lateral (
        select side, left_out is not null as is_left_out, coalesce(issue_date, arrived_on)::text as day
        from register_rows where document_id = of_document and index = of_index offset 0
      ) as row
      cross join lateral (
        select id, filename, size::float8, created_at, body_erased_at is not null as is_erased
        from documents where id = of_document offset 0
      ) as document`,
  );

  const byId = new Map(rows.map((row) => [row.invoiceId, row]));

  return ids.flatMap((id) => byId.get(id) ?? []);
}
