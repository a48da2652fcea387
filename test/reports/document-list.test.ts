import { describe, expect, test } from 'vitest';
import { becomes, expectProblem, pair, sharedGateway } from '../support/fixtures.js';
import { facturae, invoiceWithCredit } from '../support/invoices.js';
import { keyOf } from '../support/users.js';

const site = await sharedGateway();

/** Sends each file under its key as a name. They stay queued. */
async function companyWith(files) {
  const [company, partner] = [await site.company(), await site.company()];
  await company.trust(partner, { paused: true });
  for (const [filename, body] of Object.entries(files)) await company.send(partner, body, { filename });

  return company;
}

/** The names of all that a query finds, by following its cursors. */
async function found(api, query, limit = 500) {
  let names = '';

  for (let cursor = ''; cursor !== null;) {
    const { data, nextCursor } = await api.get(`/v1/documents?${query}&limit=${limit}&cursor=${cursor}`);
    names += data.map(({ filename }) => filename).join('');
    cursor = nextCursor;
  }

  return names;
}

describe('sorting and counting', async () => {
  const company = await companyWith({
    a: facturae({ number: '1', date: '2026-03-01', total: '100' }),
    b: 'a letter',
    c: facturae({ number: '21', date: '2026-01-05', total: '60' }, { number: '22', date: '2026-04-02', total: '70' }),
    d: facturae({ number: '3', date: '2026-03-01', total: '-5.50', seller: 'Otra SL' }),
    e: facturae({ number: '4', date: '', total: '100.00' }),
    f: facturae({ number: '5', date: '2026-02-01', total: 'on request' }),
    g: 'another letter',
  });
  const { api } = company;

  test.each([
    ['', 'gfedcba'],
    ['order=asc', 'abcdefg'],
    ['order=asc&q=munoz', 'acef'],
    ['order=asc&issuedTo=2026-03-01', 'acdf'],
    ['sort=issueDate', 'cdafgeb'],
    ['sort=issueDate&order=asc', 'cfadbeg'],
    ['sort=issueDate&issuedTo=2026-03-31', 'dafc'],
    ['sort=issueDate&minTotal=65', 'cae'],
    ['sort=total', 'ceadgfb'],
    ['sort=total&order=asc', 'daecbfg'],
    ['sort=total&issuedTo=2026-03-31', 'acdf'],
    ['sort=total&q=munoz&direction=outbound', 'ceaf'],
    ['sort=total&number=1', 'ca'],
    ['sort=total&number=21&issuedFrom=2026-04-01', ''],
    ['sort=total&direction=inbound', ''],
  ])('"%s" gives "%s", in pages of any size, and counts as many', async (query, expected) => {
    const filter = query.replace(/(sort|order)=\w+&?/g, '');

    for (const limit of [1, 2, 500]) expect(await found(api, query, limit)).toBe(expected);
    expect(await api.get(`/v1/documents/count?${filter}`)).toEqual({ count: expected.length, more: false });
  });

  test("a credit note lowers its batch's total, also where it is written in positive amounts", async () => {
    const { api } = await companyWith({
      a: facturae({ total: '80' }),
      b: invoiceWithCredit('100', '30'),
      c: facturae({ total: '60' }),
    });

    expect(await found(api, 'sort=total')).toBe('abc');
  });

  test('a key sorts and counts only its own company', async () => {
    const other = await site.company({}, api);
    const [own, others] = [await keyOf(api, { companyId: company.id }), await keyOf(api, { companyId: other.id })];
    const { nextCursor } = await own.get('/v1/documents?sort=total&limit=1');

    expect([await found(own, 'sort=total'), await found(others, 'sort=total')]).toEqual(['ceadgfb', '']);
    expectProblem(await others.attempt('GET', `/v1/documents?sort=total&cursor=${nextCursor}`), 422, 'invalid_cursor');

    for (const filter of ['', 'status=queued', 'q=munoz', 'minTotal=1', `companyId=${company.id}`]) {
      expect((await own.get(`/v1/documents/count?${filter}`)).count).toBeGreaterThan(0);
      expect((await others.get(`/v1/documents/count?${filter}`)).count).toBe(0);
    }
  });

  test('a cursor of another sorting, or a damaged one, is refused', async () => {
    const { nextCursor: cursor, data } = await api.get('/v1/documents?sort=total&limit=1');

    for (const query of [
      `cursor=${cursor}`,
      `sort=total&order=asc&cursor=${cursor}`,
      `sort=issueDate&cursor=${cursor}`,
      `sort=total&cursor=${cursor}x`,
      `sort=total&cursor=${data[0].id}`,
    ])
      expectProblem(await api.attempt('GET', `/v1/documents?${query}`), 422, 'invalid_cursor');

    expectProblem(await api.attempt('GET', '/v1/documents/count?sort=total'), 422, 'invalid_request', 'sort');
  });

  test('a list says which invoices of a batch match', async () => {
    const matching = async (query) => (await api.get(`/v1/documents?number=21&${query}`)).data[0].matchingInvoices;

    expect([await matching(''), await matching('maxTotal=65'), await matching('sort=total&minTotal=1')]).toEqual([
      undefined,
      [0],
      [0, 1],
    ]);
  });

  test('a page follows on from its cursor, though the batch there has stopped matching; statuses count apart', async () => {
    const { sender, receiver } = await pair(site, site);
    const files = {
      a: facturae({ total: '30' }),
      b: facturae({ total: '8' }, { total: '12' }),
      c: facturae({ total: '10' }),
    };
    for (const [filename, body] of Object.entries(files)) await sender.send(receiver, body, { filename });
    await expect.poll(() => found(receiver.api, 'invoiceStatus=pending')).toBe('cba');

    const list = '/v1/documents?sort=total&invoiceStatus=pending&limit=2';
    const { data, nextCursor } = await receiver.api.get(list);
    for (const index of [0, 1])
      await receiver.api.post(`/v1/documents/${data[1].id}/invoice-status`, { status: 'accepted', index });

    expect((await receiver.api.get(`${list}&cursor=${nextCursor}`)).data).toMatchObject([{ filename: 'c' }]);

    await becomes(sender, { id: data[1].senderDocumentId }, { invoices: [{}, { status: 'accepted' }] });
    for (const { api } of [sender, receiver]) {
      for (const [filter, count] of Object.entries({ '': 5, 'statusMessages=false': 3, 'statusMessages=true': 2 })) {
        expect((await api.get(`/v1/documents/count?${filter}`)).count).toBe(count);
        expect((await api.get(`/v1/documents/count?${filter}&legalHold=false`)).count).toBe(count);
      }
    }
  });

  test('a count that must read the documents says when it has stopped', async () => {
    const { api, id } = await companyWith({ a: 'x' });
    await site.sql(`
      insert into documents (id, tenant_id, company_id, peer_id, peer_device_id, position, status, content_type, size, sha256, created_at)
      select id || copy, tenant_id, company_id, '', '', copy, 'cancelled', '', 1, '', created_at
      from documents, generate_series(1, 100000) as copy where company_id = '${id}'`);

    expect(await api.get('/v1/documents/count?status=cancelled')).toEqual({ count: 100_000, more: false });
    expect(await api.get('/v1/documents/count?legalHold=false')).toEqual({ count: 100_000, more: true });
  });
});

describe('the search box', async () => {
  const company = await companyWith({
    a: facturae({ number: '7', total: '1248.50', seller: "O'Donnell SL" }),
    b: facturae({ number: '8', total: '-1248.5', seller: 'O’Donnell (Vigo) SL' }),
    c: facturae({ number: '9', total: '3450', seller: 'O´Donnell SL' }, { number: '6', total: '1234567.89' }),
    d: facturae({ series: '1', number: '12', total: '3.45', seller: 'Oxdonnell SL' }),
    'l’eau': 'water',
  });

  test.each([
    ...['1248.50', '1248,5', '1.248,50', '1,248.50', '1.248,50 €', '€1,248.50', '1 248,50 EUR', "1248'50"].map((q) => [
      q,
      'ba',
    ]),
    ['-1.248,50\u00a0€', 'b'],
    ['-€1,248.50', 'b'],
    ['vigo 1.248,50 euros', 'b'],
    ['1.234.567,89', 'c'],
    ['3.450', 'dc'],
    ['3450', 'c'],
    ['1248,51', ''],
    ['12,48,50', ''],
    ['€', ''],
    ...["O'Donnell", 'O’Donnell', 'o´donnell', 'O`DONNELL'].map((q) => [q, 'cba']),
    ["l'eau", 'l’eau'],
    ["(o'.*", ''],
    ["'", 'l’eauba'],
    ...['1 12', '1-12', '1/12'].map((q) => [q, 'd']),
  ])('%s finds "%s"', async (q, expected) => {
    expect(await found(company.api, `q=${encodeURIComponent(q)}`)).toBe(expected);
  });

  test('any apostrophe also finds a party, a company and a peer', async () => {
    const { api, id } = await site.company({ name: "Ca l'Isidre" });
    await api.post(`/v1/companies/${id}/peers`, { deviceId: company.deviceId, name: 'Ca l’Isidre' });

    expect(await found(company.api, 'party=o’donnell')).toBe('cba');
    expect(await api.all('/v1/companies?q=ca l’isidre')).toHaveLength(1);
    expect(await api.all(`/v1/companies/${id}/peers?q=ca l'isidre`)).toHaveLength(1);
  });

  test('an amount that over a thousand invoices have is found in all their documents', async () => {
    const batch = facturae(...Array(600).fill({ total: '9.99' }));
    const { api } = await companyWith({ a: batch, b: facturae(), c: batch, d: facturae({ total: '9.99' }) });

    expect(await found(api, 'q=9,99')).toBe('dca');
  });
});
