// Which attachments of a PDF may be its invoice. The library's reading and the plain one both leave that to this file.
import { isWorthOpening } from '../wrappers/start.js';

/** The objects of a PDF, whoever parsed them. References are followed, and what is missing is `undefined`. */
export interface PdfObjects<Stream> {
  readonly catalog: unknown;
  /** An entry of a dictionary or of a stream. No other value has any. */
  get(holder: unknown, key: string): unknown;
  /** The items of an array. Any other value is its own only item. */
  itemsOf(value: unknown): unknown[];
  /** Only a string has text. */
  textOf(value: unknown): string | undefined;
  isStream(value: unknown): value is Stream;
}

/** An embedded file with the names that it goes by, in lower case and without a folder. */
export type Attachment<Stream> = [stream: Stream, names: string[]];

export const NO_INVOICE_ATTACHED = 'The PDF has no attachment that is an invoice.';

/** In order of preference. Beside a file of such a name, other attachments only support the invoice. */
const STANDARD_NAMES = ['factur-x.xml', 'zugferd-invoice.xml', 'xrechnung.xml'];

export function chooseAttachments<Stream>(pdf: PdfObjects<Stream>): Attachment<Stream>[] {
  const attachments = attachmentsOf(pdf);
  const [standard] = STANDARD_NAMES.flatMap((name) => attachments.filter(([, names]) => names.includes(name)));

  return standard ? [standard] : attachments.filter(([, [name = '']]) => isWorthOpening(name));
}

function attachmentsOf<Stream>(pdf: PdfObjects<Stream>): Attachment<Stream>[] {
  const attachments = new Map<Stream, Set<string>>();

  for (const [key, file] of listFiles(pdf)) {
    const streams = dictionaryIn(pdf, file, 'EF');
    const stream = pdf.get(streams, 'F') ?? pdf.get(streams, 'UF');
    if (!pdf.isStream(stream)) continue;

    const names = attachments.get(stream) ?? new Set();
    attachments.set(stream, names);

    for (const value of [pdf.get(file, 'UF'), pdf.get(file, 'F'), key]) {
      const name = pdf.textOf(value);
      if (name !== undefined) names.add(plainName(name));
    }
  }

  return [...attachments].map(([stream, names]) => [stream, [...names]]);
}

/** PDF/A-3 wants a file both in the name tree and among the associated files. Writers forget one or the other. */
function* listFiles(pdf: PdfObjects<unknown>): Iterable<[key: unknown, file: unknown]> {
  // Iterating a Set also visits nodes added meanwhile, each only once, so a name tree with a cycle still ends.
  const nodes = new Set([dictionaryIn(pdf, dictionaryIn(pdf, pdf.catalog, 'Names'), 'EmbeddedFiles')]);

  for (const node of nodes) {
    const pairs = listIn(pdf, node, 'Names');
    for (let index = 0; index < pairs.length; index += 2) yield [pairs[index], pairs[index + 1]];
    for (const kid of listIn(pdf, node, 'Kids')) nodes.add(kid);
  }

  for (const file of listIn(pdf, pdf.catalog, 'AF')) yield [null, file];

  yield* filesOfPages(pdf);
}

/** A file may also hang on a page, mostly as the paper clip of an annotation. */
function* filesOfPages(pdf: PdfObjects<unknown>): Iterable<[key: null, file: unknown]> {
  const nodes = new Set([dictionaryIn(pdf, pdf.catalog, 'Pages')]);

  for (const node of nodes) {
    for (const file of [pdf.get(node, 'FS'), ...listIn(pdf, node, 'AF')]) yield [null, file];
    for (const next of [...listIn(pdf, node, 'Kids'), ...listIn(pdf, node, 'Annots')]) nodes.add(next);
  }
}

function dictionaryIn(pdf: PdfObjects<unknown>, holder: unknown, key: string): unknown {
  const value = pdf.get(holder, key);

  return pdf.isStream(value) ? undefined : value;
}

function listIn(pdf: PdfObjects<unknown>, holder: unknown, key: string): unknown[] {
  const value = pdf.get(holder, key);

  return value === undefined ? [] : pdf.itemsOf(value);
}

function plainName(name: string): string {
  const path = name.replaceAll('\0', '').trim().toLowerCase();

  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}
