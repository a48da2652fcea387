// Writes PDFs object by object, in shapes that no library would be asked to write. Strings hold one byte a character.
import { deflateSync } from 'node:zlib';

export type Objects = Record<number, string>;

export function stream(dictionary: string, data: Buffer): string {
  return `<< ${dictionary} /Length ${data.length} >>\nstream\n${data.toString('latin1')}\nendstream`;
}

export function deflated(content: string | Buffer, dictionary = ''): string {
  return stream(`${dictionary} /Filter /FlateDecode`, deflateSync(content, { level: 1 }));
}

/** Object 1 is the catalog, 3 names the attachment and 4 holds it. */
export function objectsWith(
  attachment: string,
  { name = '(factur-x.xml)', listing = '/Names << /EmbeddedFiles << /Names [(file) 3 0 R] >> >>' } = {},
): Objects {
  return {
    1: `<< /Type /Catalog /Pages 2 0 R ${listing} >>`,
    2: '<< /Type /Pages /Kids [] /Count 0 >>',
    3: `<< /Type /Filespec /UF ${name} /EF << /F 4 0 R >> >>`,
    4: attachment,
  };
}

/** Each revision after the first is an incremental update. */
export function classicPdf(revisions: Objects[], start = ''): Buffer {
  let text = `${start}%PDF-1.7\n`;
  let previous = '';

  for (const objects of revisions) {
    let table = 'xref\n0 1\n0000000000 65535 f \n';

    for (const [number, body] of Object.entries(objects)) {
      table += `${number} 1\n${String(text.length).padStart(10, '0')} 00000 n \n`;
      text += `${number} 0 obj\n${body}\nendobj\n`;
    }

    const offset = text.length;
    text += `${table}trailer\n<< /Size 20 /Root 1 0 R ${previous} >>\nstartxref\n${offset}\n%%EOF\n`;
    previous = `/Prev ${offset}`;
  }

  return Buffer.from(text, 'latin1');
}

/** Holds `attachment` after a line of junk, so that it is not plain and a process has to read it. */
export function untidyPdf(attachment: string): Buffer {
  return Buffer.concat([Buffer.from('junk\n'), classicPdf([objectsWith(attachment)])]);
}

/** Objects 1 to 3 lie in an object stream, and a cross-reference stream with a PNG predictor lists them. */
export function compressedPdf(objects: Objects, { padding = '', crossReference = '/Size 7 /W [1 4 1]' } = {}): Buffer {
  const packed = [1, 2, 3].map((number) => `${objects[number]}\n`);
  const index = packed.map((_, at) => `${at + 1} ${packed.slice(0, at).join('').length} `).join('');
  const objectStream = deflated(index + packed.join('') + padding, `/Type /ObjStm /N 3 /First ${index.length}`);

  const entry = (type: number, place: number, position: number): Buffer => {
    const bytes = Buffer.from([0, type, 0, 0, 0, 0, position]);
    bytes.writeUInt32BE(place, 2);

    return bytes;
  };

  const entries = [entry(0, 0, 0), entry(2, 5, 0), entry(2, 5, 1), entry(2, 5, 2)];
  let text = '%PDF-1.7\n';

  for (const [at, body] of [objects[4], objectStream].entries()) {
    entries.push(entry(1, text.length, 0));
    text += `${at + 4} 0 obj\n${body}\nendobj\n`;
  }

  entries.push(entry(1, text.length, 0));
  const dictionary = `/Type /XRef /Root 1 0 R ${crossReference} /DecodeParms << /Predictor 12 /Columns 6 >>`;
  const table = deflated(Buffer.concat(entries), dictionary);

  return Buffer.from(`${text}6 0 obj\n${table}\nendobj\nstartxref\n${text.length}\n%%EOF\n`, 'latin1');
}

/** Holds `attachment`, after a name tree whose nodes all share one long list. Each node takes milliseconds, and no memory. */
export function slowPdf(attachment: string, nodes: number): Buffer {
  const listing = `/Names << /EmbeddedFiles << /Kids [${'<< /Names 5 0 R >> '.repeat(nodes)}] >> >> /AF [3 0 R]`;

  return classicPdf([{ ...objectsWith(attachment, { listing }), 5: `[${'0 '.repeat(20_000)}]` }]);
}
