import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { COMPANY_COLUMNS, PEER_COLUMNS } from '../../src/spreadsheet/columns.js';
import { readCsv, type Sheet, SpreadsheetError } from '../../src/spreadsheet/read.js';

function companies(content: string | Buffer, charset?: string): Sheet<'name' | 'taxId'> {
  return readCsv(Buffer.from(content), { columns: COMPANY_COLUMNS, maxRows: 5, charset });
}

const TEXT = 'Razón social;NIF\r\nMuñoz, S.L.;B1\r\n';
const VALUES = { name: 'Muñoz, S.L.', taxId: 'B1' };

describe('encodings', () => {
  test.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])('%s is recognised', (encoding) => {
    for (const addBOM of [true, false]) {
      expect(companies(iconv.encode(TEXT, encoding, { addBOM }))).toEqual({
        rows: [{ row: 2, values: VALUES }],
        ignoredColumns: [],
        encoding,
      });
    }
  });

  test.each(['cp850', 'macintosh'])('%s is not taken for Windows-1252, and is read when named', (encoding) => {
    const bytes = iconv.encode(TEXT, encoding);

    expect(() => companies(bytes)).toThrow(/Line 1 does not read as windows-1252.*charset/);
    expect(companies(bytes, encoding).rows).toEqual([{ row: 2, values: VALUES }]);
  });

  test('the text around a wrong byte is quoted in whole characters', () => {
    const bytes = Buffer.concat(
      [`name\n${'😀'.repeat(20)}x`, [0xff], '😀'.repeat(20)].map((part) => Buffer.from(part)),
    );

    expect(() => companies(bytes, 'UTF-8')).toThrow(`"${'😀'.repeat(11)}x\uFFFD${'😀'.repeat(11)}"`);
  });

  test('a wrong or unknown charset is refused', () => {
    expect(() => companies(Buffer.from(TEXT, 'latin1'), 'UTF-8')).toThrow(/Line 1 does not read as utf-8/);
    expect(() => companies(TEXT, 'odd')).toThrow(/"odd" is not known/);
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
])('reads a file with %s', (_, text, row) => {
  expect(companies(text).rows).toEqual([{ row, values: VALUES }]);
});

test('a single column keeps its commas, and a value its quotes', () => {
  const names = companies('Nombre\nMuñoz, S.L.\nBar "El Sol"\n"Luna" SA\n').rows.map(({ values }) => values.name);

  expect(names).toEqual(['Muñoz, S.L.', 'Bar "El Sol"', '"Luna" SA']);
});

test('the apostrophe of an export is removed, and no other', () => {
  expect(companies("Name,VAT\n't Hooft,'00123").rows[0]?.values).toEqual({ name: "'t Hooft", taxId: '00123' });
});

test('peers have their own columns, and unknown ones are named', () => {
  const text = 'Empresa;ID de dispositivo;Razón social;Teléfono;;Direcciones\nSur;ABC;Sol;600;x;tcp://a:1';

  expect(readCsv(Buffer.from(text), { columns: PEER_COLUMNS, maxRows: 1 })).toMatchObject({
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
])('the row %j has an error, and the next is read', (line, error) => {
  expect(companies(`Name,VAT\n${line}\nLuna,B9`).rows).toEqual([
    { row: 2, values: expect.anything(), error: expect.stringMatching(error) },
    { row: 3, values: { name: 'Luna', taxId: 'B9' } },
  ]);
});

test.each([
  ['PK\x03\x04rest', /\.xlsx.*Save it as/],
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
])('a file in doubt is refused (%#)', (content, message) => {
  expect(() => companies(content)).toThrow(SpreadsheetError);
  expect(() => companies(content)).toThrow(message);
});

test('empty rows at the end count for nothing', () => {
  expect(companies(TEXT + ';\r\n'.repeat(100_000)).rows).toHaveLength(1);
});

test('whatever a spreadsheet saves is read back', () => {
  const text = fc.string({ unit: fc.constantFrom(...'añé€;,|"\'-1') }).map((middle) => `x${middle}x`);
  const rows = fc.array(fc.record({ name: text, taxId: text }), { maxLength: 5 });

  fc.assert(
    fc.property(rows, fc.constantFrom(';', ',', '\t'), fc.boolean(), (expected, delimiter, quoted) => {
      const records = [['NIF', 'Nombre'], ...expected.map(({ name, taxId }) => [taxId, name])];

      expect(companies(stringify(records, { delimiter, quoted })).rows).toEqual(
        expected.map((values, index) => ({ row: index + 2, values })),
      );
    }),
    { seed: 7, numRuns: 200 },
  );
});
