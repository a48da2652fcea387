// Sound PDFs in every shape that the plain reading knows, for property tests.
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { deflated, type Objects, stream } from './pdf-builder.js';

type Row = [type: number, place: number, position: number];
type Style = (typeof STYLES)[number];

/** An object that is null has been deleted. */
type Revision = { objects: Record<number, string | null>; style: Style };

const STYLES = ['table', 'stream', 'predicted', 'packed', 'hybrid'] as const;
const NAMES = [
  '(factur-x.xml)',
  '(a\\\\ZUGFeRD\\055invoice.xml)',
  `<${Buffer.from('\ufeffxrechnung.xml', 'utf16le').swap16().toString('hex')}>`,
  '(\\376\\377\\000a\\000.\\000x\\000m\\000l)',
  '(terms (2) \\).xml)',
  '(logo.png)',
];

const file = fc.record({
  name: fc.constantFrom(...NAMES),
  key: fc.constantFrom('F', 'UF'),
  place: fc.constantFrom('tree', 'kid', 'catalog', 'page', 'annotation', 'nowhere'),
  encoding: fc.constantFrom('stored', 'deflated', 'length apart'),
});

type File = typeof file extends fc.Arbitrary<infer Value> ? Value : never;

/** File 0 is named by object 10 and held by 20, and 30 may be its length. Each version's content says which it is. */
function objectsOf(files: File[], version: number): Objects {
  const at = (place: File['place'], write = (reference: string) => reference) =>
    files.flatMap((each, index) => (each.place === place ? [write(`${10 + index} 0 R`)] : [])).join(' ');
  const keyed = (reference: string) => `(key) ${reference}`;

  const objects: Objects = {
    1: `<</Type/Catalog/Pages 2 0 R/Names<</EmbeddedFiles 4 0 R>>/AF[${at('catalog')}]/Marked true>>`,
    2: '<< /Type /Pages /Kids [3 0 R] /Count 1 >>',
    3: `<< /Type /Page /Box [-1 .5 2.] /AF [${at('page')}] /Annots [${at('annotation', (each) => `<< /FS ${each} >>`)}] >>`,
    4: `<< /Names [${at('tree', keyed)}] /Kids [4 0 R << /Names 5 0 R >>] >>`,
    5: `[${at('kid', keyed)}]`,
  };

  for (const [index, { name, key, encoding }] of files.entries()) {
    const content = Buffer.from(`file ${index}, version ${version}`);
    const held = encoding === 'deflated' ? deflated(content) : stream('/Subtype /text#2Fxml', content);

    objects[10 + index] = `<< /${key} ${name} /EF << /${key} ${20 + index} 0 R >> >>`;
    objects[20 + index] = encoding === 'length apart' ? held.replace(/Length \d+/, `Length ${30 + index} 0 R`) : held;
    objects[30 + index] = String(content.length);
  }

  return objects;
}

function write(revisions: Revision[]): Buffer {
  let text = '%PDF-1.7\n';
  let trailer = '/Size 99 /Root 1 0 R';

  const add = (number: number, body: string): number => {
    const offset = text.length;
    text += `${number} 0 obj\n${body}\nendobj\n`;

    return offset;
  };

  for (const [version, { objects, style }] of revisions.entries()) {
    const rows = new Map<number, Row>([[0, [0, 0, 0]]]);
    const packed = { number: 50 + version, index: '', content: '', count: 0 };

    for (const [number, body] of Object.entries(objects)) {
      if (body === null) {
        rows.set(+number, [0, 0, 0]);
      } else if ((style === 'packed' || style === 'hybrid') && /[>\]]$/.test(body)) {
        rows.set(+number, [2, packed.number, packed.count++]);
        packed.index += `${number} ${packed.content.length} `;
        packed.content += `${body}\n`;
      } else {
        rows.set(+number, [1, add(+number, body), 0]);
      }
    }

    if (packed.count > 0) {
      const dictionary = `/Type /ObjStm /N ${packed.count} /First ${packed.index.length}`;
      const content = Buffer.from(packed.index + packed.content);
      const body = style === 'packed' ? deflated(content, dictionary) : stream(dictionary, content);
      rows.set(packed.number, [1, add(packed.number, body), 0]);
    }

    let start = style === 'table' ? 0 : add(60 + version, streamOf(rows, trailer, style === 'predicted'));

    if (style === 'table' || style === 'hybrid') {
      const table = tableOf(rows, style === 'hybrid' ? `${trailer} /XRefStm ${start}` : trailer);
      start = text.length;
      text += table;
    }

    text += `startxref\n${start}\n%%EOF\n`;
    trailer = `/Size 99 /Root 1 0 R /Prev ${start}`;
  }

  return Buffer.from(text, 'latin1');
}

function tableOf(rows: Map<number, Row>, trailer: string): string {
  const lines = [...rows].map(
    ([number, [type, place]]) => `${number} 1\n${String(place).padStart(10, '0')} 00000 ${type === 1 ? 'n' : 'f'} \n`,
  );

  return `xref\n${lines.join('')}trailer\n<< ${trailer} >>\n`;
}

function streamOf(rows: Map<number, Row>, trailer: string, isPredicted: boolean): string {
  const dictionary = `/Type /XRef /W [1 2 1] /Index [${[...rows.keys()].join(' 1 ')} 1] ${trailer}`;
  const bytes = [...rows.values()].map(([type, place, position]) => [type, place >> 8, place & 255, position]);
  if (!isPredicted) return stream(dictionary, Buffer.from(bytes.flat()));

  const differences = bytes.flatMap((row, at) => [
    2,
    ...row.map((byte, column) => byte - (bytes[at - 1]?.[column] ?? 0)),
  ]);
  const filter = '/Filter [/FlateDecode] /DecodeParms [<< /Predictor 12 /Columns 4 >>]';

  return stream(`${dictionary} ${filter}`, deflateSync(Buffer.from(differences)));
}

const version = fc.record({
  files: fc.array(file, { maxLength: 3 }),
  style: fc.constantFrom(...STYLES),
  /** An update leaves these objects as they were. */
  kept: fc.subarray([1, 3, 4, 10, 11, 20, 21]),
  deleted: fc.subarray([3, 5, 10, 21], { maxLength: 1 }),
});

export const soundPdfs = fc.array(version, { minLength: 1, maxLength: 3 }).map((versions) =>
  write(
    versions.map(({ files, style, kept, deleted }, index) => {
      const objects: Revision['objects'] = objectsOf(files, index);

      if (index > 0) {
        for (const number of kept) delete objects[number];
        for (const number of deleted) objects[number] = null;
      }

      return { objects, style };
    }),
  ),
);
