import type { Readable } from 'node:stream';
import { safeName, writeZip, type ZipEntry } from '../archive/zip.js';
import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import { readBody } from '../queue/documents/bodies.js';
import type { Document } from '../queue/documents/documents.js';
import { eachDocumentOf } from '../reports/document-list.js';
import type { Report } from '../reports/report-connection.js';
import type { Store } from '../store/store.js';
import { documentSheet, type Locale } from './document-sheet.js';

/** `with id` is for a file whose plain name is taken. An `erased` document is only in the ZIP's list. */
type Naming = 'plain' | 'with id' | 'erased';

/** The documents of a ZIP, by id and in order. Nothing more of them is held: they are read again as they are written. */
export type Originals = Map<string, Naming>;

/** Settles what a ZIP holds before its first byte, so that its list and its files agree whatever changes meanwhile. */
export async function chooseOriginals(documents: AsyncIterable<Document>): Promise<Originals> {
  const originals: Originals = new Map();
  const taken = new Set<string>();
  let rows = 0;

  // Some file systems tell neither case nor the spellings of an accent apart.
  const folded = (path: string): string => path.normalize('NFKC').toLowerCase();

  for await (const document of documents) {
    rows += Math.max(1, document.invoices?.length ?? 0);
    if (rows > LIMITS.exportedOriginals) throw tooMany();

    const naming = taken.has(folded(pathOf(document, 'plain'))) ? 'with id' : 'plain';

    taken.add(folded(pathOf(document, naming)));
    originals.set(document.id, document.contentErasedAt === null ? naming : 'erased');
  }

  return originals;
}

/** The list as CSV, and then each original. */
export function originalsZip(
  store: Store,
  { report, tenantId }: { report: Report; tenantId: string },
  locale: Locale,
  originals: Originals,
): Readable {
  const ids = [...originals.keys()];

  const pathInZip = (document: Document): string | null => {
    const naming = originals.get(document.id) ?? 'erased';

    return naming === 'erased' ? null : pathOf(document, naming);
  };

  async function* entries(): AsyncGenerator<ZipEntry> {
    const list = documentSheet(store, locale, eachDocumentOf(report, ids), pathInZip);

    yield { name: 'documents.csv', modifiedAt: new Date(), content: list };

    for await (const document of eachDocumentOf(report, ids)) {
      const { id: documentId, createdAt, size } = document;
      const name = pathInZip(document);
      if (name === null) continue;

      yield { name, modifiedAt: new Date(createdAt), content: readBody(store, { tenantId, documentId }, size) };
    }
  }

  return writeZip(entries());
}

function pathOf({ id, direction, createdAt, filename }: Document, naming: Exclude<Naming, 'erased'>): string {
  const start = `${direction === 'outbound' ? 'sent' : 'received'}/${createdAt.slice(0, 10)}`;

  return `${start} ${naming === 'with id' ? `${id} ` : ''}${safeName(filename ?? id)}`;
}

/** A ZIP ends with a directory of its files, which is held in memory until then, so their number must be limited. */
function tooMany(): Problem {
  const most = `${LIMITS.exportedOriginals} documents or invoices`;

  return new Problem(
    'too_large',
    `A ZIP holds at most ${most}. Choose a shorter period, with createdFrom and createdTo.`,
  );
}
