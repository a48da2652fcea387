import contentDisposition from 'content-disposition';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { fromBufferPromise } from 'yauzl';
import { becomes, carry, expectProblem, pair, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { keyOf } from '../support/users.js';
import { unzip } from '../support/zip.js';

const site = await sharedGateway();
const rowsOf = (bytes) => parse(bytes, { bom: true, columns: true });
const exported = ({ api }, path) => api.request('GET', `/v1/exports/${path}`);

/** The rows of the CSV export, and those of the CSV in the ZIP. */
async function bothSheets(company, query) {
  const zip = await unzip((await exported(company, `originals?${query}`)).bytes);

  return [(await exported(company, `documents?${query}`)).bytes, zip['documents.csv']].map(rowsOf);
}

describe('a document from 00:30 on 1 October in Madrid', async () => {
  const [company, partner] = [await site.company({ name: 'Muñoz / Hijos' }), await site.company()];
  await company.trust(partner, { paused: true });
  const batch = facturae({ number: '1', date: '2026-09-30' }, { number: '2', date: '2026-10-01', total: '5' });
  const { id } = await company.send(partner, batch, { filename: 'lote.xml' });

  await site.sql(`
    update documents set created_at = '2026-09-30T22:30:00Z', delivered_at = '2026-12-31T23:00:00Z' where id = '${id}';
    insert into tally_changes (tenant_id, position, company_id, at, first_position, last_position)
    select tenant_id, nextval('positions'), company_id, created_at, position, position from documents where id = '${id}'`);

  test('is in the fourth quarter there, and in the third in UTC', async () => {
    const quarters = ['createdFrom=2026-07-01&createdTo=2026-09-30', 'createdFrom=2026-10-01&createdTo=2026-12-31'];
    const counts = (zone) =>
      Promise.all(
        quarters.map(async (days) => (await company.api.all(`/v1/documents?${days}&timeZone=${zone}`)).length),
      );

    expect([await counts('Europe/Madrid'), await counts('')]).toEqual([
      [0, 1],
      [1, 0],
    ]);
    expectProblem(await exported(company, 'documents?timeZone=Madrid'), 422, 'invalid_request', 'Europe/Madrid');
  });

  test("has Madrid's time in the sheets, and in the ZIP's names and dates", async () => {
    const query = 'createdFrom=2026-10-01&timeZone=Europe/Madrid';
    const times = { 'Date (Europe/Madrid)': '2026-10-01 00:30:00', 'Delivered (Europe/Madrid)': '2027-01-01 00:00:00' };

    for (const rows of await bothSheets(company, query)) expect(rows[0]).toMatchObject(times);
    for (const rows of await bothSheets(company, '')) expect(rows[0]['Date (UTC)']).toBe('2026-09-30 22:30:00');

    const entries = [];
    for await (const entry of (
      await fromBufferPromise((await exported(company, `originals?${query}`)).bytes)
    ).eachEntry())
      entries.push([
        entry.fileName,
        entry.getLastModDate(),
        entry.getLastModDate({ forceDosFormat: true, timezone: 'UTC' }),
      ]);

    expect(entries[1]).toEqual([
      'sent/2026-10-01 lote.xml',
      new Date('2026-09-30T22:30Z'),
      new Date('2026-10-01T00:30Z'),
    ]);
  });

  test.each([
    ['issuedFrom=2026-07-01&issuedTo=2026-09-30', ['1']],
    ['issuedFrom=2026-10-01&sort=total', ['2']],
    ['maxTotal=5', ['2']],
    ['q=lote', ['1', '2']],
  ])('is exported for %s with the invoices %j', async (query, numbers) => {
    for (const rows of await bothSheets(company, query)) expect(rows.map((row) => row.Number)).toEqual(numbers);
  });

  test('names its sender after the columns that release 0.1.0 had', async () => {
    const [[plain], [zipped]] = await bothSheets(company, '');

    expect(Object.keys(plain).slice(28, 30)).toEqual(['SHA-256', 'Sent by']);
    expect(Object.keys(zipped).slice(28, 31)).toEqual(['SHA-256', 'In this ZIP', 'Sent by']);
    expect(plain['Sent by']).toBe((await company.api.document(id)).sentBy.name);
  });

  test('is exported under the name of its company, or else its tenant, and the period', async () => {
    const nameOf = async (path, api = company.api) => {
      const header = (await exported({ api }, path)).headers.get('content-disposition');

      return contentDisposition.parse(header).parameters.filename;
    };

    expect(await nameOf('documents?timeZone=UTC')).toBe('Muñoz _ Hijos documents.csv');

    const other = await site.company({ name: 'Otra SL' }, company.api);
    const names = {
      originals: 'originals.zip',
      'documents?issuedTo=2026-09-30': 'Gestoría documents until 2026-09-30.csv',
      'documents?createdFrom=2026-09-30T22:00:00Z&timeZone=Europe/Madrid': 'Gestoría documents since 2026-10-01.csv',
      [`originals?companyId=${other.id}&direction=inbound&issuedFrom=2026-07-01&issuedTo=2026-09-30&locale=es`]:
        'Otra SL originales recibidos 2026-07-01 a 2026-09-30.zip',
    };

    for (const [path, name] of Object.entries(names)) expect(await nameOf(path)).toBe(name);
    expect(await nameOf(`documents?companyId=${company.id}`, await keyOf(company.api, { companyId: other.id }))).toBe(
      'Gestoría documents.csv',
    );
  });
});

test("a status message is a column of its invoice's row, which says how far it has got", async () => {
  const { sender, receiver, receiversPeer } = await pair(site, site);
  const { received } = await carry(sender, receiver, facturae());
  const rows = async () => rowsOf((await exported(receiver, 'documents?statusMessages=false')).bytes);

  await receiver.api.patch(receiversPeer, { paused: true });
  await receiver.api.post(`/v1/documents/${received.id}/invoice-status`, { status: 'accepted' });
  expect(await rows()).toMatchObject([{ 'Invoice status': 'accepted', 'Status message': 'queued' }]);

  await receiver.api.patch(receiversPeer, { paused: false });
  await becomes(receiver, received, { invoices: [{ statusMessage: { status: 'delivered' } }] });
  expect(await rows()).toMatchObject([{ 'Status message': 'delivered' }]);
});

test.each([
  ['Factura Muñoz.xml', `filename="Factura Munoz.xml"; filename*=UTF-8''Factura%20Mu%C3%B1oz.xml`],
  ['nº 5€.xml', `filename="n_ 5_.xml"; filename*=UTF-8''n%C2%BA%205%E2%82%AC.xml`],
  ['plain.xml', 'filename="plain.xml"'],
])('%s is downloaded with a header of ASCII', async (filename, parameters) => {
  const { sender, receiver } = await pair(site, site);
  const { id } = await sender.send(receiver, 'x', { filename });
  const { headers } = await sender.api.request('GET', `/v1/documents/${id}/content`);

  expect(headers.get('content-disposition')).toBe(`attachment; ${parameters}`);
});
