import { randomBytes } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { formatDeviceId } from '../../src/p2p/identity/device-id.js';
import { queueBacklog } from '../support/backlog.js';
import { carry, expectProblem, pair, sharedGateway } from '../support/fixtures.js';
import { freePort } from '../support/free-port.js';
import { facturae } from '../support/invoices.js';
import { keyOf } from '../support/users.js';
import { unzip } from '../support/zip.js';

const site = await sharedGateway();
const rowsOf = (bytes, delimiter = ',') => parse(bytes, { bom: true, columns: true, delimiter });

describe('exports', async () => {
  const { sender, receiver } = await pair(site, site, 'dynamic');
  const get = (path, headers) => receiver.api.request('GET', `/v1/exports/${path}`, { headers });

  test('CSV has a row for each invoice, in either language, and formulas stay text', async () => {
    await carry(sender, receiver, 'a letter', { filename: '@letter.txt' });
    await carry(
      sender,
      receiver,
      facturae({ number: 'A1', seller: '=SUM(A1);"ñ"', total: '-50.50' }, { number: 'A2' }),
    );

    const english = await get('documents');
    expect(english.headers.get('content-disposition')).toBe('attachment; filename="documents.csv"');
    expect(rowsOf(english.bytes)).toMatchObject([
      { Number: 'A1', Total: '-50.50', Seller: `'=SUM(A1);"ñ"`, Company: 'Bruno SA', 'Invoice status': 'pending' },
      { Number: 'A2', Total: '1210.00' },
      { Number: '', 'File name': "'@letter.txt", Direction: 'received' },
    ]);

    for (const answer of [
      await get('documents?locale=es&number=a1'),
      await get('documents?number=a1', { 'accept-language': 'es-ES,es' }),
    ]) {
      expect(rowsOf(answer.bytes, ';')).toMatchObject([
        { Número: 'A1', Total: '-50,50', 'Estado de la factura': 'pendiente' },
        {},
      ]);
    }

    expectProblem(await get('documents?peerDeviceId=x'), 422, 'invalid_device_id');
    expect((await receiver.api.get('/v1/audit-log')).data[0]).toMatchObject({ action: 'exportDocuments' });
  });

  test("a period's originals come under safe, distinct names, with a list that also names the erased", async () => {
    const names = ['old.xml', '../../etc/passwd', 'F.xml', 'f.XML', 'erased.xml', undefined];
    const bodies = names.map((_, index) => randomBytes(index === 2 ? 600_000 : 10));
    const documents = [];
    for (const [index, filename] of names.entries())
      documents.push((await carry(sender, receiver, bodies[index], { filename })).received);
    await site.sql(`update documents set body_erased_at = now() where id = '${documents[4].id}'`);

    const { 'documents.csv': list, ...files } = await unzip(
      (await get(`originals?createdFrom=${documents[1].createdAt}`)).bytes,
    );
    const paths = rowsOf(list)
      .reverse()
      .map((row) => row['In this ZIP']);

    expect(paths.map((path) => files[path]?.toString('hex'))).toEqual(
      [1, 2, 3, -1, 5].map((index) => bodies[index]?.toString('hex')),
    );
    expect(new Set(Object.keys(files).map((path) => path.toLowerCase())).size).toBe(4);
    expect(Object.keys(files).filter((path) => !/^received\/\d{4}-\d\d-\d\d [^/\\]+$/.test(path))).toEqual([]);
  });

  test('an original that cannot be read breaks the download rather than leaving a gap', async () => {
    const { received } = await carry(sender, receiver, 'lost');
    await site.sql(`delete from body_chunks where document_id = '${received.id}'`);

    await expect(get(`originals?q=${received.id}`)).rejects.toThrow('terminated');
  });

  test('CSV goes on past any page, and a ZIP of too many says what to do', async () => {
    const company = await site.company();
    await company.trust(receiver, { paused: true });
    await queueBacklog(site, await company.send(receiver, 'x'), 20_000);

    const { bytes } = await company.api.attempt('GET', '/v1/exports/documents');
    expect(new Set(String(bytes).match(/doc_\w+/g)).size).toBe(20_001);
    expectProblem(await company.api.attempt('GET', '/v1/exports/originals'), 413, 'too_large', 'shorter period');
  });
});

describe('imports', () => {
  const upload = (api, path, body) =>
    api.request('POST', `/v1/imports/${path}`, { body, headers: { 'content-type': 'text/csv' } });
  const outcomes = ({ json }) => json.rows.map(({ row, outcome, error }) => [row, error?.field ?? outcome]);
  const newDevice = () => formatDeviceId(randomBytes(32));

  test("a name's length is counted in characters, as the API counts it", async () => {
    const { api } = await site.company();
    const file = Buffer.from(`name\n${'𠮷'.repeat(200)}\n${'𠮷'.repeat(201)}`);

    expect(outcomes(await upload(api, 'companies', file))).toEqual([
      [2, 'new'],
      [3, 'name'],
    ]);
  });

  test('companies: a dry run says what a real one does, and a second changes nothing', async () => {
    const { api } = await site.company({ name: 'Old', taxId: 'ESB00000018' });
    const lines = [
      'Clientes 2026;',
      '',
      'Razón social;N.I.F.',
      'Muñoz SL;A1234567',
      ';',
      'Again;b-00000018',
      ';Z1',
      'Twice;a 1234567',
      `${'x'.repeat(201)};`,
      'Sin NIF;N/A',
      'Tampoco;N/A',
    ];
    const file = Buffer.from(lines.join('\r\n'), 'latin1');
    const expected = [
      [4, 'new'],
      [6, 'exists'],
      [7, 'name'],
      [8, 'exists'],
      [9, 'name'],
      [10, 'new'],
      [11, 'new'],
    ];
    const entries = (await api.all('/v1/audit-log')).length;

    expect(outcomes(await upload(api, 'companies?dryRun=true', file))).toEqual(expected);
    expect([(await api.all('/v1/companies')).length, (await api.all('/v1/audit-log')).length]).toEqual([1, entries]);

    expect(outcomes(await upload(api, 'companies', file))).toEqual(expected);
    expect((await upload(api, 'companies', file)).json.counts).toEqual({ new: 0, exists: 5, error: 2 });
    expect(await api.all('/v1/companies')).toMatchObject([
      {},
      { name: 'Muñoz SL', taxId: 'A1234567' },
      { name: 'Sin NIF', taxId: null },
      { name: 'Tampoco', taxId: null },
    ]);

    for (const query of ['MUNOZ', 'es a-1234567'])
      expect(await api.all(`/v1/companies?q=${query}`)).toMatchObject([{ name: 'Muñoz SL' }]);
  });

  test("peers go to each row's company, and never to one out of reach", async () => {
    const ana = await site.company({ name: 'Ana', taxId: 'B1111111' });
    const eva = await site.company({ name: 'Eva' }, ana.api);
    const address = `tcp://127.0.0.1:${await freePort()}`;
    const [first, second] = [newDevice(), newDevice()];
    const lines = [
      'Company,Name,Device ID,Addresses',
      `B-1111111,Bruno,${first},"${address}, dynamic"`,
      `eva,Íñigo,${second.toLowerCase()},`,
      `Eva,Again,${second},`,
      `Nobody,x,${newDevice()},`,
      `,x,${newDevice()},`,
      `Ana,x,${first.slice(0, -1)},`,
      `Ana,x,${ana.deviceId},`,
      `Ana,x,${newDevice()},ftp://x`,
    ];
    const file = Buffer.from(`\ufeff${lines.join('\n')}`, 'utf16le');
    const expected = ['new', 'new', 'exists', 'company', 'company', 'deviceId', 'deviceId', 'addresses'].map(
      (outcome, index) => [index + 2, outcome],
    );

    const limited = await keyOf(ana.api, { companyId: ana.id });
    expect(outcomes(await upload(limited, 'peers?dryRun=true', file)).slice(0, 2)).toEqual([
      [2, 'new'],
      [3, 'company'],
    ]);
    expectProblem(await upload(limited, `peers?companyId=${eva.id}`, file), 404, 'not_found');

    expect(outcomes(await upload(ana.api, 'peers?dryRun=true', file))).toEqual(expected);
    expect(outcomes(await upload(ana.api, 'peers', file))).toEqual(expected);
    expect(await ana.api.all(`/v1/companies/${ana.id}/peers`)).toMatchObject([
      { deviceId: first, addresses: [address, 'dynamic'] },
    ]);
    expect(await ana.api.all(`/v1/companies/${eva.id}/peers?q=inigo`)).toMatchObject([
      { deviceId: second, addresses: ['dynamic'] },
    ]);
    expect(await ana.api.all(`/v1/companies/${eva.id}/peers?q=bruno`)).toEqual([]);
  });

  test('a file that cannot be read says why', async () => {
    const api = await site.tenant();

    expectProblem(await upload(api, 'companies', ''), 422, 'invalid_spreadsheet');
    expectProblem(await upload(api, 'peers', 'Name\nAna'), 422, 'invalid_spreadsheet', 'Device ID');
    expectProblem(await upload(api, 'companies', `Name\n${'x\n'.repeat(2001)}`), 422, 'invalid_spreadsheet', '2');
    expectProblem(await upload(api, 'companies', 'x'.repeat(3_000_000)), 413, 'too_large', '2097152');
  });
});
