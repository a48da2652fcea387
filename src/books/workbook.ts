// Writes XLSX as a stream. Libraries that do so hold the whole sheet, or bring hundreds of packages.
import type { Readable } from 'node:stream';
import { writeZip } from '../archive/zip.js';
import { escapeXml } from '../base/text.js';

/** Their order is that of the styles. */
const CELL_TYPES = ['text', 'date', 'money', 'percent', 'year'] as const;

export type CellType = (typeof CELL_TYPES)[number];

/** A number is a decimal, and a date YYYY-MM-DD. */
export type Cell = string | null;

export interface Sheet {
  name: string;
  types: CellType[];
  headings: Cell[][];
  pages: AsyncIterable<Cell[][]> | Cell[][][];
  /** Of each column, in characters. */
  width?: number;
}

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE_START = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const PROLOG = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

export const XLSX = `${TYPE_START}.sheet`;

/** Excel counts a 29th of February in 1900, so its days are right only from March on. */
const DAY_ZERO_MS = Date.parse('1899-12-30');
const FIRST_DAY = '1900-03-01';

const NUMBER_FORMATS: Record<CellType, number> = { text: 49, date: 164, money: 2, percent: 2, year: 1 };
const HEADING_STYLE = CELL_TYPES.length + 1;

const STYLES = `<styleSheet xmlns="${MAIN}">
<numFmts count="1"><numFmt numFmtId="164" formatCode="dd/mm/yyyy"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border/></borders>
<cellStyleXfs count="1"><xf/></cellStyleXfs>
<cellXfs count="${HEADING_STYLE + 1}"><xf xfId="0"/>
${CELL_TYPES.map((type) => `<xf xfId="0" numFmtId="${NUMBER_FORMATS[type]}" applyNumberFormat="1"/>`).join('')}
<xf xfId="0" fontId="1" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

export function writeWorkbook(sheets: Sheet[], modifiedAt: Date): Readable {
  const each = (write: (number: number, sheet: Sheet) => string): string =>
    sheets.map((sheet, rank) => write(rank + 1, sheet)).join('');
  const relation = (id: string, type: string, target: string): string =>
    `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`;
  const relations = (list: string): string =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list}</Relationships>`;
  const typed = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}.xml" ContentType="${TYPE_START}.${type}+xml"/>`;

  const parts = {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${typed('workbook', 'sheet.main')}${typed('styles', 'styles')}${each((number) => typed(`worksheets/sheet${number}`, 'worksheet'))}</Types>`,
    '_rels/.rels': relations(relation('rId1', 'officeDocument', 'xl/workbook.xml')),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>
${each((number, { name }) => `<sheet name="${name}" sheetId="${number}" r:id="rId${number}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations(
      each((number) => relation(`rId${number}`, 'worksheet', `worksheets/sheet${number}.xml`)) +
        relation('styles', 'styles', 'styles.xml'),
    ),
    'xl/styles.xml': STYLES,
  };

  return writeZip([
    ...Object.entries(parts).map(([name, xml]) => ({ name, modifiedAt, content: [Buffer.from(PROLOG + xml)] })),
    ...sheets.map((sheet, rank) => ({
      name: `xl/worksheets/sheet${rank + 1}.xml`,
      modifiedAt,
      content: sheetXml(sheet),
    })),
  ]);
}

async function* sheetXml({ types, headings, pages, width = 17 }: Sheet): AsyncGenerator<Buffer> {
  const letters = types.map((_, rank) => lettersOf(rank));
  let number = 0;

  const rowsXml = (rows: Cell[][], write: (cell: string, type: CellType) => string): Buffer => {
    const lines = rows.map((cells) => {
      number++;
      const written = cells.map((cell, rank) =>
        cell === null ? '' : `<c r="${String(letters[rank])}${number}" ${write(cell, types[rank] ?? 'text')}</c>`,
      );

      return `<row r="${number}">${written.join('')}</row>`;
    });

    return Buffer.from(lines.join(''));
  };

  yield Buffer.from(`${PROLOG}<worksheet xmlns="${MAIN}">
<sheetViews><sheetView workbookViewId="0"><pane ySplit="${headings.length}" topLeftCell="A${headings.length + 1}" state="frozen"/></sheetView></sheetViews>
<cols><col min="1" max="${types.length}" width="${width}" customWidth="1"/></cols><sheetData>`);
  yield rowsXml(headings, (cell) => textXml(cell, HEADING_STYLE));

  for await (const rows of pages) yield rowsXml(rows, cellXml);

  yield Buffer.from('</sheetData></worksheet>');
}

function lettersOf(rank: number): string {
  return (rank < 26 ? '' : lettersOf(Math.floor(rank / 26) - 1)) + String.fromCharCode(65 + (rank % 26));
}

function cellXml(cell: string, type: CellType): string {
  if (type === 'text' || (type === 'date' && cell < FIRST_DAY)) return textXml(cell, 1);

  const value = type === 'date' ? (Date.parse(cell) - DAY_ZERO_MS) / 86_400_000 : cell;

  return `s="${CELL_TYPES.indexOf(type) + 1}"><v>${value}</v>`;
}

/** A string cell is never a formula. Excel would read `_x0041_` as a character, so such an underscore is escaped. */
function textXml(text: string, style: number): string {
  const escaped = escapeXml(text.replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_'));

  return `s="${style}" t="inlineStr"><is><t>${escaped}</t></is>`;
}
