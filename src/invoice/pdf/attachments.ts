import { type PDF, PdfDict, type PdfObject, type PdfRef, PdfStream, PdfString } from '@libpdf/core';

type Resolve = (reference: PdfRef) => PdfObject | null;

/** Each embedded file with the names that it goes by, in lower case and without a folder. */
export function attachmentsOf(pdf: PDF): Map<PdfStream, string[]> {
  const resolve: Resolve = (reference) => pdf.getObject(reference);
  const attachments = new Map<PdfStream, string[]>();

  for (const [key, file] of listFiles(pdf.getCatalog(), resolve)) {
    if (!(file instanceof PdfDict)) continue;

    const streams = file.getDict('EF', resolve);
    const stream = streams?.get('F', resolve) ?? streams?.get('UF', resolve);
    if (!(stream instanceof PdfStream)) continue;

    const names = [file.get('UF', resolve), file.get('F', resolve), key].filter((name) => name instanceof PdfString);
    attachments.set(stream, [...new Set([...(attachments.get(stream) ?? []), ...names.map(plainName)])]);
  }

  return attachments;
}

/** PDF/A-3 wants a file both in the name tree and among the associated files. Writers forget one or the other. */
function* listFiles(catalog: PdfDict, resolve: Resolve): Iterable<[key: unknown, file: unknown]> {
  // Iterating a Set also visits nodes added meanwhile, each only once, so a name tree with a cycle still ends.
  const nodes = new Set<unknown>([catalog.getDict('Names', resolve)?.getDict('EmbeddedFiles', resolve)]);

  for (const node of nodes) {
    if (!(node instanceof PdfDict)) continue;

    const pairs = itemsOf(node, 'Names', resolve);
    for (let index = 0; index < pairs.length; index += 2) yield [pairs[index], pairs[index + 1]];
    for (const kid of itemsOf(node, 'Kids', resolve)) nodes.add(kid);
  }

  for (const file of itemsOf(catalog, 'AF', resolve)) yield [null, file];

  yield* filesOfPages(catalog, resolve);
}

/** A file may also hang on a page, mostly as the paper clip of an annotation. */
function* filesOfPages(catalog: PdfDict, resolve: Resolve): Iterable<[key: null, file: unknown]> {
  const nodes = new Set<unknown>([catalog.getDict('Pages', resolve)]);

  for (const node of nodes) {
    if (!(node instanceof PdfDict)) continue;

    for (const file of [node.get('FS', resolve), ...itemsOf(node, 'AF', resolve)]) yield [null, file];
    for (const next of [...itemsOf(node, 'Kids', resolve), ...itemsOf(node, 'Annots', resolve)]) nodes.add(next);
  }
}

function itemsOf(dictionary: PdfDict, key: string, resolve: Resolve): unknown[] {
  const value = dictionary.get(key, resolve);
  if (value?.type !== 'array') return [value];

  return [...value].map((item) => (item.type === 'ref' ? resolve(item) : item));
}

function plainName(name: PdfString): string {
  const path = name.asString().replaceAll('\0', '').trim().toLowerCase();

  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}
