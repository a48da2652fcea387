import { parse } from 'csv-parse/sync';
import readWorkbook from 'read-excel-file/node';
import { expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import { Api } from '../support/api.js';
import { expectProblem, gateway, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { ANA, BRUNO, CARLA, pathOf } from '../support/pairing.js';
import { invoicePath, ubl } from '../support/register.js';
import { unzip } from '../support/zip.js';

const site = await sharedGateway();
const QUARTER = '/v1/exports/quarter?year=2026&quarter=2';

const rowsIn = (bytes: Buffer, delimiter = ','): Record<string, string>[] =>
  parse(bytes, { bom: true, columns: true, delimiter });
const filesOf = async ({ api }, path: string) => unzip((await api.attempt('GET', path)).bytes);

function lower(limits: object, name: string, value: number): void {
  const before = limits[name];

  limits[name] = value;
  onTestFinished(() => void (limits[name] = before));
}

const erase = ({ id }, where = site) =>
  where.sql(
    `update documents set body_erased_at = now() where id = '${id}'; delete from body_chunks where document_id = '${id}'`,
  );

test("the list of invoices is exported with the list's own sums, and is refused whole past its limit", async () => {
  const ana = await site.company(ANA);
  const first = await ana.upload(ubl({ number: '1', due: '2026-04-15', buyer: { ...BRUNO, name: '=1+1' } }));
  await ana.upload(ubl({ number: '2', rows: [[10.5, 10]] }));
  await ana.upload(ubl({ number: '3', type: '325' }));
  await ana.api.post(`${invoicePath(first)}/collections`, { date: '2026-03-20', amount: '21' });

  const answer = await ana.api.attempt(
    'GET',
    '/v1/exports/invoices?sort=number&order=asc&year=2026&quarter=1&locale=es',
  );
  expect(answer.headers.get('content-disposition')).toContain('facturas 2026 1T.csv');
  expect(rowsIn(answer.bytes, ';')).toMatchObject([
    {
      Número: '1',
      Sentido: 'emitida',
      Receptor: "'=1+1",
      Vencimiento: '2026-04-15',
      Cobrado: '21,00',
      Pendiente: '100,00',
    },
    { Número: '2', Base: '10,50', Impuestos: '1,05', Estado: 'pendiente', Trimestre: '2026 1T' },
  ]);
  expect(rowsIn((await ana.api.attempt('GET', '/v1/exports/invoices?leftOut=any')).bytes)).toMatchObject([
    { Number: '3', 'Stated total': '121.00', Gross: '', Status: '', 'Left out of sums': 'proforma' },
  ]);

  lower(LIMITS, 'exportedInvoices', 1);
  expectProblem(await ana.api.attempt('GET', '/v1/exports/invoices'), 413, 'too_large');
});

test("a selection's ZIP has each file once, and every row's outcome, and nothing of another tenant", async () => {
  const [ana, stranger] = [await site.company(ANA), await site.company(ANA)];
  const batch = facturae({ series: '', number: 'L1', date: '2026-03-15' }, { series: '', number: 'L2' });
  const both = await ana.upload(batch, 'filename=f.xml');
  const namesake = await ana.upload(ubl({ number: 'M' }), 'filename=F.xml');
  const erased = await ana.upload(ubl({ number: 'N' }));
  const foreign = await stranger.upload(ubl({ number: 'O' }));
  await erase(erased);

  const ids = [`${both.id}.1`, ...[both, namesake, erased, foreign].map(({ id }) => `${id}.0`)];
  const { 'invoices.csv': list, ...files } = await filesOf(
    ana,
    `/v1/exports/invoice-originals?sort=number&order=asc&ids=${ids.join()}`,
  );
  const [plain, withId] = ['issued/2026-03-15 f.xml', `issued/2026-03-15 ${namesake.id} F.xml`];

  expect(Object.keys(files)).toEqual([plain, withId]);
  expect(files[plain].toString()).toBe(batch);
  expect(rowsIn(list).map((row) => [row.Number, Object.values(row).at(-1)])).toEqual([
    ['L1', plain],
    ['L2', plain],
    ['M', withId],
    ['N', 'erased by retention'],
    ['', 'not found'],
  ]);
});

test("a quarter's ZIP has a folder for each client, and says whose book or file has failed", async () => {
  // A shared gateway must log no error.
  const own = await gateway();
  const firm = await own.tenant();
  const ana = await own.company({ ...ANA, name: 'Ana' }, firm);
  const [large, retired, gone] = [
    await own.company({ ...BRUNO, name: 'Bruno' }, firm),
    await own.company({ ...CARLA, name: 'Carla' }, firm),
    await own.company({ name: 'Gone' }, firm),
  ];
  const odd = [];
  for (const name of ['../x', 'NUL', 'nul', 'clients.csv']) odd.push(await own.company({ name }, firm));

  const upload = (company, fields) =>
    company.upload(ubl({ date: '2026-05-01', ...fields }), `filename=${fields.number}.xml`);
  await upload(ana, { number: '1', date: '2026-02-01' });
  await upload(ana, { number: '2' });
  await upload(ana, { number: '3', currency: 'USD' });
  await upload(ana, { number: 'P', seller: BRUNO, buyer: ANA, rows: [[50, 10]] });
  await erase(await upload(ana, { number: '6' }), own);
  const lost = await upload(retired, { number: 'C1', seller: CARLA });
  await upload(retired, { number: 'C2', seller: CARLA });
  for (const number of '123456') await upload(large, { number, seller: BRUNO, buyer: CARLA });

  await firm.post(`${pathOf(ana)}/close-quarter`, { year: 2026, quarter: 2 });
  for (const company of [retired, gone]) await firm.delete(pathOf(company));
  await own.sql(`delete from body_chunks where document_id = '${lost.id}'`);
  lower(LIMITS.book, 'invoices', 5);
  lower(LIMITS.book, 'listed', 0);

  const files = await filesOf(ana, QUARTER);
  const folder = `Ana ${ANA.taxId}/`;
  const inFolder = (all: object) =>
    Object.keys(all).flatMap((path) => (path.startsWith(folder) ? path.slice(folder.length) : []));
  const clients = rowsIn(files['clients.csv']);

  expect(inFolder(files)).toEqual([
    `2026${ANA.taxId}CAna.xlsx`,
    'doubts.csv',
    'issued/2026-05-01 2.xml',
    'received/2026-05-01 P.xml',
    'left out/2026-05-01 3.xml',
    'invoices.csv',
  ]);
  expect((await readWorkbook(files[folder + inFolder(files)[0]])).map(({ data }) => data.length - 3)).toEqual([3, 1]);
  expect(rowsIn(files[`${folder}doubts.csv`]).map((row) => [row.Code, row['Number or file'], row.Count])).toEqual([
    ['foreign_currency', '3', ''],
    ['series_gap', '4', ''],
    ['no_activity', '', '1'],
  ]);

  expect(clients.map(({ Folder }) => Folder).sort()).toEqual(
    [
      '_x',
      folder.slice(0, -1),
      `Bruno ${BRUNO.taxId}`,
      `Carla ${CARLA.taxId}`,
      `clients.csv ${odd[3].id}`,
      '_NUL',
      `_nul ${odd[2].id}`,
    ].sort(),
  );
  expect(clients.filter((client) => client['Tax id'])).toMatchObject([
    {
      ...{
        Issued: '2',
        'Issued: VAT': '42.00',
        Received: '1',
        'Received: deductible': '5.00',
        Missing: '3',
        Doubts: '1',
      },
      ...{ Closed: 'yes', 'Over 4 MB': 'no', 'Restored from a backup': 'no', Originals: '3', 'Originals erased': '1' },
    },
    { 'Why there is no book': expect.stringContaining('at most 5 invoices'), Issued: '' },
    { Retired: 'yes', Closed: 'no', Issued: '2', 'Incomplete files': '1' },
  ]);
  expect(files[`Bruno ${BRUNO.taxId}/NO BOOK.txt`].toString()).toContain('at most 5 invoices');
  expect(rowsIn(files[`Carla ${CARLA.taxId}/invoices.csv`]).map((row) => row['In this ZIP'])).toEqual([
    'could not be read: the file is incomplete',
    `Carla ${CARLA.taxId}/issued/2026-05-01 C2.xml`,
  ]);

  const year = await filesOf(ana, `${QUARTER}&companyId=${ana.id}&originals=year`);
  expect(inFolder(year)).toContain('issued/2026-02-01 1.xml');
  expect(rowsIn(year['clients.csv'])).toHaveLength(1);

  const { apiKey } = await firm.post('/v1/api-keys', { name: 'One', scopes: ['read'], companyId: odd[0].id });
  const limited = new Api(firm.url, apiKey);
  expect(rowsIn((await filesOf({ api: limited }, QUARTER))['clients.csv'])).toMatchObject([{ Client: '../x' }]);
  expectProblem(await limited.attempt('GET', `${QUARTER}&companyId=${ana.id}`), 404, 'not_found');

  lower(LIMITS.exportedQuarter, 'invoices', 5);
  expectProblem(await firm.attempt('GET', QUARTER), 413, 'too_large');
  expect(inFolder(await filesOf(ana, `${QUARTER}&originals=none`))).toHaveLength(3);
});
