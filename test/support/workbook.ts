import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

type Cell = string | number | { error: string };

const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** An .xlsx with shared strings, as Excel writes them. `moreRows` is XML for the end of each sheet. */
export function workbook(sheets: Record<string, Cell[][]>, moreRows = ''): Promise<Buffer> {
  const zip = new ZipFile();
  const add = (name: string, xml: string) => zip.addBuffer(Buffer.from(xml), `xl/${name}`);
  const each = (write: (name: string, number: number) => string) =>
    Object.keys(sheets)
      .map((name, index) => write(name, index + 1))
      .join('');

  const texts = [...new Set(Object.values(sheets).flat(2))].filter((cell) => typeof cell === 'string');
  const escaped = (text: string) => text.replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`);
  const letters = (index: number): string =>
    (index < 26 ? '' : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));

  const cellOf = (cell: Cell, address: string) => {
    if (typeof cell === 'string') return `<c r="${address}" t="s"><v>${texts.indexOf(cell)}</v></c>`;

    return typeof cell === 'number'
      ? `<c r="${address}"><v>${cell}</v></c>`
      : `<c r="${address}" t="e"><v>${cell.error}</v></c>`;
  };

  const rowOf = (cells: Cell[], index: number) =>
    `<row r="${index + 1}">${cells.map((cell, column) => cellOf(cell, `${letters(column)}${index + 1}`)).join('')}</row>`;

  const list = each((name, number) => `<sheet name="${name}" sheetId="${number}" r:id="rId${number}"/>`);
  const links = each(
    (_, number) =>
      `<Relationship Id="rId${number}" Type="${RELATION}/worksheet" Target="worksheets/sheet${number}.xml"/>`,
  );

  add('workbook.xml', `<workbook ${MAIN} xmlns:r="${RELATION}"><sheets>${list}</sheets></workbook>`);
  add('_rels/workbook.xml.rels', `<Relationships>${links}</Relationships>`);
  add('sharedStrings.xml', `<sst ${MAIN}>${texts.map((text) => `<si><t>${escaped(text)}</t></si>`).join('')}</sst>`);

  for (const [index, rows] of Object.values(sheets).entries()) {
    const data = `<sheetData>${rows.map(rowOf).join('')}${moreRows}</sheetData>`;

    add(`worksheets/sheet${index + 1}.xml`, `<worksheet ${MAIN} xmlns:r="${RELATION}">${data}</worksheet>`);
  }

  zip.end();

  return buffer(zip.outputStream);
}
