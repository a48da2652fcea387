import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { COMPANY_COLUMNS, PEER_COLUMNS } from '../../src/spreadsheet/columns.js';
import { SpreadsheetError } from '../../src/spreadsheet/error.js';
import { readRows } from '../../src/spreadsheet/read.js';
import { openTable } from '../../src/spreadsheet/table.js';
import { workbook } from '../support/workbook.js';

async function read(rules, content, { mapping = [], ...options } = {}) {
  const table = await openTable(Buffer.from(content), { rules, maxRows: 5, ...options });

  return { ...readRows(table, rules, new Map(mapping)), encoding: table.encoding };
}

const companies = (content, options?) => read(COMPANY_COLUMNS, content, options);
const rowsOf = async (content, options?) => (await companies(content, options)).rows;

const TEXT = 'Razón social;NIF\r\nMuñoz, S.L.;B1\r\n';
const VALUES = { name: 'Muñoz, S.L.', taxId: 'B1' };

describe('encodings', () => {
  test.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])('%s is recognised', async (encoding) => {
    for (const addBOM of [true, false]) {
      expect(await companies(iconv.encode(TEXT, encoding, { addBOM }))).toEqual({
        rows: [{ row: 2, values: VALUES }],
        ignoredColumns: [],
        encoding,
      });
    }
  });

  test.each(['cp850', 'macintosh'])('%s is not taken for Windows-1252, and is read when named', async (encoding) => {
    const bytes = iconv.encode(TEXT, encoding);

    await expect(companies(bytes)).rejects.toThrow(/Line 1 does not read as windows-1252.*charset/);
    expect(await rowsOf(bytes, { charset: encoding })).toEqual([{ row: 2, values: VALUES }]);
  });

  test('the text around a wrong byte is quoted in whole characters', async () => {
    const bytes = Buffer.concat(
      [`name\n${'😀'.repeat(20)}x`, [0xff], '😀'.repeat(20)].map((part) => Buffer.from(part)),
    );

    await expect(companies(bytes, { charset: 'UTF-8' })).rejects.toThrow(
      `"${'😀'.repeat(11)}x\uFFFD${'😀'.repeat(11)}"`,
    );
  });

  test('a wrong or unknown charset is refused', async () => {
    await expect(companies(Buffer.from(TEXT, 'latin1'), { charset: 'UTF-8' })).rejects.toThrow(
      /Line 1 does not read as utf-8/,
    );
    await expect(companies(TEXT, { charset: 'odd' })).rejects.toThrow(/"odd" is not known/);
  });
});

test.each([
  ['commas', 'name,vat number\n"Muñoz, S.L.",B1', 2],
  ['tabs and an empty cell', 'NOMBRE\tNota\tC.I.F.\rMuñoz, S.L.\t\tB1\r', 2],
  ['a sep= line, which Excel hides', 'sep=;\r\nEmpresa;NIF\r\nMuñoz, S.L.;B1', 2],
  ['titles and empty rows', 'Clientes, 2026\nEmpresa:;Sur\n\n;;\n;N.I.F.;RAZON SOCIAL *\n\n;B1;Muñoz, S.L.\n;;\n', 7],
  ['stray spaces', ' Nombre ; NIF (opcional) \n "Mun\u0303oz,\u00a0 S.L." ;\u200b B1 ;;', 2],
  ['a title of two lines, and a rule', '"Lista\nde clientes"\nNombre;NIF\n---;---\nMuñoz, S.L.;="B1"', 4],
  ['a repeated header', 'Nombre;NIF\nNombre;NIF\nMuñoz, S.L.;B1', 3],
])('reads a file with %s', async (_, text, row) => {
  expect(await rowsOf(text)).toEqual([{ row, values: VALUES }]);
});

test('a single column keeps its commas, and a value its quotes', async () => {
  const names = (await rowsOf('Nombre\nMuñoz, S.L.\nBar "El Sol"\n"Luna" SA\n')).map(({ values }) => values.name);

  expect(names).toEqual(['Muñoz, S.L.', 'Bar "El Sol"', '"Luna" SA']);
});

test('the apostrophe of an export is removed, and no other', async () => {
  expect((await rowsOf("Name,VAT\n't Hooft,'00123"))[0]?.values).toEqual({ name: "'t Hooft", taxId: '00123' });
});

test('peers have their own columns, and unknown ones are named', async () => {
  const text = 'Empresa;ID de dispositivo;Razón social;Teléfono;;Direcciones\nSur;ABC;Sol;600;x;tcp://a:1';

  expect(await read(PEER_COLUMNS, text)).toMatchObject({
    rows: [{ row: 2, values: { company: 'Sur', deviceId: 'ABC', name: 'Sol', addresses: 'tcp://a:1' } }],
    ignoredColumns: ['Teléfono', 'column 5'],
  });
});

test.each([
  [',B1', /"Name" is empty/],
  ['Acme, S.L.,B1', /more cells than the header/],
  ['Acme,1.23457E+11', /"VAT" was rounded/],
  ['Acme,#N/A', /spreadsheet error/],
  ['"Acme,B1\nBar "Sol,B2', /runs on/],
  ['Total,', /looks like a total/],
  ['🙂,', /only symbols/],
  ['???,!', /only symbols/],
  ['...,-', /only symbols/],
])('the row %j has an error, and the next is read', async (line, error) => {
  expect(await rowsOf(`Name,VAT\n${line}\nLuna,B9`)).toEqual([
    { row: 2, values: expect.anything(), error: { reason: expect.any(String), message: expect.stringMatching(error) } },
    { row: 3, values: { name: 'Luna', taxId: 'B9' } },
  ]);
});

test.each([
  ['PK\x03\x04rest', /not an \.xlsx workbook.*save it as/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls\)/],
  ['\x89PNG\r\n\x1a\n\0\0\0\rIHDR', /binary/],
  ['\r\n', /empty/],
  ['Acme;B1\n', /None of the first 50 rows is a header.*"Nombre" or "Name"/],
  ['\nNIF;Teléfono\nB1;600', /row 2 lacks a column/],
  ['Nombre;Razón social\nA;B', /"Nombre" and "Razón social" mean the same/],
  ['Empresa\nNombre\nAcme', /Rows 1 and 2 could both be the header/],
  ['Nombre;NIF\nA;1\n"B;2\nC;3', /Row 3 has a quote that is never closed/],
  [`Nombre\n${'Acme\n'.repeat(6)}`, /more than 5 rows.*row 7/],
  [`Nombre\n${'\n'.repeat(5000)}Acme`, /empty rows/],
])('a file in doubt is refused (%#)', async (content, message) => {
  await expect(companies(content)).rejects.toThrow(SpreadsheetError);
  await expect(companies(content)).rejects.toThrow(message);
});

test('empty rows at the end count for nothing', async () => {
  expect(await rowsOf(TEXT + ';\r\n'.repeat(100_000))).toHaveLength(1);
});

test('whatever a spreadsheet saves is read back', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'añé€;,|"\'-1') }).map((middle) => `x${middle}x`);
  const rows = fc.array(fc.record({ name: text, taxId: text }), { maxLength: 5 });

  await fc.assert(
    fc.asyncProperty(rows, fc.constantFrom(';', ',', '\t'), fc.boolean(), async (expected, delimiter, quoted) => {
      const records = [['NIF', 'Nombre'], ...expected.map(({ name, taxId }) => [taxId, name])];

      expect(await rowsOf(stringify(records, { delimiter, quoted }))).toEqual(
        expected.map((values, index) => ({ row: index + 2, values })),
      );
    }),
    { seed: 7, numRuns: 200 },
  );
});

describe('a layout that the caller gives', () => {
  test.each([
    ['moves a meaning to another column', 'Nombre;Tercero;NIF\nAna;Muñoz, S.L.;B1', { mapping: [[2, 'name']] }, 2],
    ['leaves one of two names out', 'Cliente;Razón social;NIF\n43;Muñoz, S.L.;B1', { mapping: [[1, null]] }, 2],
    ['picks one of two headers', 'Empresa;CIF\nNombre;NIF\nMuñoz, S.L.;B1', { headerRow: 2 }, 3],
    [
      'names unknown headings',
      'Lista\nTercero;Doc.\nMuñoz, S.L.;B1',
      {
        headerRow: 2,
        mapping: [
          [1, 'name'],
          [2, 'taxId'],
        ],
      },
      3,
    ],
    [
      'does without a header',
      'B1;Muñoz, S.L.',
      {
        headerRow: 0,
        mapping: [
          [2, 'name'],
          [1, 'taxId'],
        ],
      },
      1,
    ],
  ])('%s', async (_, text, options, row) => {
    expect(await rowsOf(text, options)).toEqual([{ row, values: VALUES }]);
  });

  test('is refused if it maps a column that is not there, or takes away one that is needed', async () => {
    await expect(companies(TEXT, { mapping: [[3, 'name']] })).rejects.toThrow('no column 3');
    await expect(companies(TEXT, { mapping: [[1, null]] })).rejects.toThrow('lacks a column');
  });
});

describe('workbooks', () => {
  const HEADER = ['Nombre', 'NIF'];

  test('keep their row numbers, and numbers and errors are not lost', async () => {
    const rows = [['Clientes'], [], HEADER, ['A & <b>;"x"\ny', 500100144], [], ['Sol', { error: '#N/A' }]];

    expect(await rowsOf(await workbook({ Hoja1: rows }))).toMatchObject([
      { row: 4, values: { name: 'A & <b>;"x" y', taxId: '500100144' } },
      { row: 6, error: { reason: 'formula_error' } },
    ]);
  });

  test('are read from the first sheet with a header, or from the one asked for', async () => {
    const file = await workbook({
      Vacía: [],
      Notas: [['Leer antes']],
      Altas: [HEADER, ['Ana']],
      Bajas: [HEADER, ['Eva']],
    });

    expect(await rowsOf(file)).toEqual([{ row: 2, values: { name: 'Ana' } }]);
    expect(await rowsOf(file, { sheet: 4 })).toEqual([{ row: 2, values: { name: 'Eva' } }]);
    await expect(companies(file, { sheet: 1 })).rejects.toThrow('is empty');
    await expect(companies(file, { sheet: 5 })).rejects.toThrow('no sheet 5');
  });

  test('may be formatted down to their last cell', async () => {
    const more = '<row r="1048575"><c r="XFD1048575" s="0"/></row><row r="1048576" ht="12"/>';

    expect(await rowsOf(await workbook({ Hoja1: [HEADER, ['Ana']] }, more))).toHaveLength(1);
  });

  test.each([
    ['too many rows', { Hoja1: [HEADER, ...Array(6).fill(['Ana'])] }, '', /more than 5 rows/],
    [
      'a value in the last cell',
      { Hoja1: [HEADER] },
      '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
      /1000000 cells/,
    ],
    ['a row beyond any sheet', { Hoja1: [HEADER] }, '<row r="9e9"><c r="A2"><v>1</v></c></row>', /damaged/],
    ['too much to unpack', { Hoja1: [HEADER] }, ' '.repeat(2 ** 24), /unpacks to more than 16777216 bytes/],
    ['one long text in many cells', { Hoja1: [Array(200).fill('x'.repeat(100_000))] }, '', /16777216 characters/],
    ['too many sheets', Object.fromEntries(Array.from({ length: 101 }, (_, index) => [index, []])), '', /100 sheets/],
  ])('are refused with %s', async (_, sheets, more, message) => {
    await expect(companies(await workbook(sheets, more))).rejects.toThrow(message);
  });

  test('cannot pass the limit by declaring less than they unpack to', async () => {
    const file = await workbook({ Hoja1: [HEADER, ['Ana']] }, ' '.repeat(2 ** 24));
    const SIZE_BEFORE_NAME = 22;
    file.writeUInt32LE(1000, file.lastIndexOf('xl/worksheets/sheet1.xml') - SIZE_BEFORE_NAME);

    await expect(companies(file)).rejects.toMatchObject({
      reason: 'format',
      cause: { message: expect.stringContaining('too many bytes') },
    });
  });
});
