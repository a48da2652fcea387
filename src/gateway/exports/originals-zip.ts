import type { Readable } from 'node:stream';
import { writeZip, type ZipEntry } from '../../archive/zip.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import type { TimeZone } from '../../base/calendar/time-zone.js';
import { readBody } from '../../queue/documents/bodies.js';
import { isDiscarded, type Document } from '../../queue/documents/documents.js';
import { eachDocumentOf, type ListedDocument } from '../../reports/document-list.js';
import type { Report } from '../../reports/report-connection.js';
import type { Store } from '../../store/store.js';
import { documentSheet, rowsOf } from './document-sheet.js';
import type { Reader } from './sheet.js';
import { originalPath, TakenPaths } from './zip-paths.js';

/** `with id` is for a file whose plain name is taken. An `erased` document is only in the ZIP's list. */
type Naming = 'plain' | 'with id' | 'erased';

interface Placing {
  folder: 'sent' | 'received' | 'issued' | 'discarded';
  naming: Naming;
}

/** The documents of a ZIP, by id and in order. Nothing more of them is held: they are read again as they are written. */
export type Originals = Map<string, Placing & Pick<ListedDocument, 'matchingInvoices'>>;

/** Settles what a ZIP holds before its first byte, so that its list and its files agree whatever changes meanwhile. */
export async function chooseOriginals(documents: AsyncIterable<ListedDocument>, zone: TimeZone): Promise<Originals> {
  const originals: Originals = new Map();
  const taken = new TakenPaths();
  let rows = 0;

  for await (const document of documents) {
    rows += rowsOf(document).length;
    if (rows > LIMITS.exportedOriginals) throw tooMany();

    const folder = folderOf(document);
    const naming = taken.take(pathOf(document, { folder, naming: 'plain' }, zone)) ? 'plain' : 'with id';

    if (naming === 'with id') taken.take(pathOf(document, { folder, naming }, zone));
    originals.set(document.id, {
      folder,
      naming: document.contentErasedAt === null ? naming : 'erased',
      matchingInvoices: document.matchingInvoices,
    });
  }

  return originals;
}

/** The list as CSV, and then each original. */
export function originalsZip(
  store: Store,
  { report, tenantId }: { report: Report; tenantId: string },
  reader: Reader,
  originals: Originals,
): Readable {
  const { zone } = reader;

  async function* documents(): AsyncGenerator<ListedDocument> {
    for await (const document of eachDocumentOf(report, [...originals.keys()]))
      yield { ...document, matchingInvoices: originals.get(document.id)?.matchingInvoices };
  }

  const pathInZip = (document: Document): string | null => {
    const placing = originals.get(document.id);

    return placing && placing.naming !== 'erased' ? pathOf(document, placing, zone) : null;
  };

  async function* entries(): AsyncGenerator<ZipEntry> {
    const list = documentSheet(store, reader, documents(), pathInZip);

    yield { name: 'documents.csv', modifiedAt: new Date(), zone, content: list };

    for await (const document of documents()) {
      const { id: documentId, createdAt, size } = document;
      const name = pathInZip(document);
      if (name === null) continue;

      yield { name, modifiedAt: new Date(createdAt), zone, content: readBody(store, { tenantId, documentId }, size) };
    }
  }

  return writeZip(entries());
}

/** What the company issued and only filed here was not sent by Valija. */
function folderOf(document: Document): Placing['folder'] {
  if (isDiscarded(document)) return 'discarded';
  if (document.status === 'filed') return 'issued';

  return document.direction === 'outbound' ? 'sent' : 'received';
}

function pathOf(document: Document, { folder, naming }: Placing, zone: TimeZone): string {
  return originalPath(folder, zone.dayAt(new Date(document.createdAt)), document, naming === 'with id');
}

/** A ZIP ends with a directory of its files, which is held in memory until then, so their number must be limited. */
function tooMany(): Problem {
  const most = `${LIMITS.exportedOriginals} documents or invoices`;

  return new Problem(
    'too_large',
    `A ZIP holds at most ${most}. Choose a shorter period, with createdFrom and createdTo.`,
  );
}
