import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { Valija } from '../../src/client/index.js';
import { encrypted, withEntry, withWrongChecksum, zipOf } from '../archive/zip-of.js';
import { sharedGateway } from '../support/fixtures.js';
import { facturae, TYPED } from '../support/invoices.js';
import { RawHttp } from '../support/raw-http.js';
import { keyOf } from '../support/users.js';

const MAX_BYTES = 2_000_000;
const site = await sharedGateway({ VALIJA_MAX_DOCUMENT_BYTES: String(MAX_BYTES) });
const [SELLER, BUYER, STRANGER] = ['B00000018', 'A00000026', 'B00000034'];

const bruno = () => site.company({ name: 'Bruno SA', taxId: BUYER });
const post = ({ api, id }, body, query = '') => api.request('POST', `/v1/companies/${id}/uploads?${query}`, { body });
const upload = (api, body, query = {}) => new Valija({ url: api.url, apiKey: api.token }).upload({ body, ...query });
const outcomes = ({ files }) =>
  files.map(({ path, outcome, problem }) => [path, problem?.reason ?? problem?.code ?? outcome]);
const places = ({ documents }) => documents.map(({ companyId, direction }) => [companyId, direction]);

/** Bruno, and the seller of `facturae()` as a second client. */
async function firm() {
  const buyer = await bruno();
  const seller = await buyer.api.post('/v1/companies', { name: 'Muñoz SL', taxId: `ES${SELLER}` });

  return { api: buyer.api, buyer, seller };
}

test('a file that is only passed on stays unverified, until somebody uploads it as their own', async () => {
  const company = await bruno();
  const isUnverified = ({ invoices }) => invoices[0].warnings.some(({ code }) => code === 'seller_unverified');

  const first = await company.upload(facturae(), 'unverified=true');
  const again = await company.upload(facturae(), 'unverified=true');
  const own = await company.upload(facturae());

  expect(first.proof).toBe('none');
  expect([first, again, own].map(isUnverified)).toEqual([true, true, false]);
});

describe('a ZIP', () => {
  test('is filed file by file, with one audit entry, and a bad file blocks no other', async () => {
    const company = await bruno();
    const { api } = company;
    const photo = randomBytes(700_000);
    const office = await zipOf({ '[Content_Types].xml': 'x', 'word/document.xml': 'y' });
    const zip = withWrongChecksum(
      await zipOf({
        'may/a.xml': facturae(),
        'may/.DS_Store': 'litter',
        'empty.pdf': '',
        'huge.pdf': Buffer.alloc(MAX_BYTES + 1),
        'inner.zip': await zipOf({ 'photo.jpg': photo, 'copy.xml': facturae() }),
        'locked.zip': encrypted(await zipOf({ 'b.xml': 'secret' })),
        'letter.docx': office,
        'torn.pdf': randomBytes(600_000),
      }),
    );

    const { status, json } = await post(company, zip, 'filename=may.zip');

    expect([status, json.filed, json.known, json.refused]).toEqual([207, 3, 1, 4]);
    expect(outcomes(json)).toEqual([
      ['may/a.xml', 'filed'],
      ['empty.pdf', 'empty_document'],
      ['huge.pdf', 'too_large'],
      ['inner.zip/photo.jpg', 'filed'],
      ['inner.zip/copy.xml', 'known'],
      ['locked.zip', 'encrypted'],
      ['letter.docx', 'filed'],
      ['torn.pdf', 'damaged'],
    ]);
    expect(json.files[0]).toMatchObject({ invoiceCount: 1, firstInvoice: { number: '2026-114' } });

    const [photoId, officeId] = [3, 6].map((index) => json.files[index].documents[0].id);

    expect(await api.document(photoId)).toMatchObject({ filename: 'photo.jpg', contentType: 'image/jpeg' });
    expect((await api.content(photoId)).equals(photo)).toBe(true);
    expect(await api.content(officeId)).toEqual(office);
    expect((await api.all('/v1/audit-log')).filter(({ action }) => action === 'uploadDocument')).toMatchObject([
      { subject: { id: company.id }, changes: { filename: 'may.zip' } },
    ]);
    await expect.poll(() => site.main.queue.store.sql`select from uploads`).toHaveLength(0);

    expect((await post(company, zip)).json).toMatchObject({ filed: 0, known: 4, refused: 4 });
  });

  test('of one file is answered as that file, and `unpack=false` keeps any ZIP whole', async () => {
    const company = await bruno();
    const one = await post(company, await zipOf({ 'a.xml': facturae() }));
    const two = await zipOf({ 'b.xml': facturae({ number: '2' }), 'terms.txt': 'Pay in 30 days' });

    expect([one.status, one.json.filename]).toEqual([201, 'a.xml']);
    expect(await post(company, facturae())).toMatchObject({ status: 200, json: { id: one.json.id } });
    expect((await company.api.all('/v1/audit-log'))[0]).toMatchObject({
      subject: { id: one.json.id },
      createdId: null,
    });
    expect(await company.upload(two, 'unpack=false')).toMatchObject({ size: two.length, invoices: [{ number: '2' }] });
  });

  test('that is damaged or past a limit files nothing', async () => {
    const company = await bruno();
    const zip = await zipOf({ a: 'aa', b: 'bb' });
    const many = await zipOf(Object.fromEntries(Array.from({ length: 1001 }, (_, index) => [`${index}.txt`, 'x'])));
    let deep = await zipOf({ a: 'aa' });
    for (let depth = 0; depth < 3; depth++) deep = await zipOf({ 'in.zip': deep });

    for (const [body, reason] of [
      [zip.subarray(0, -30), 'damaged'],
      [withEntry(await zipOf({ a: 'a'.repeat(999) }), (entry) => entry.writeUInt32LE(5, 24)), 'damaged'],
      [many, 'too_large'],
      [deep, 'too_large'],
    ]) {
      expect((await post(company, body)).json).toMatchObject({ status: 422, code: 'invalid_zip', reason });
    }

    expect(await company.api.all('/v1/documents')).toEqual([]);
  });
});

describe('with no company chosen', () => {
  test('the tax ids decide, and what fits nobody can be filed again by its entry', async () => {
    const { api, buyer, seller } = await firm();
    const zip = await zipOf({
      'both.xml': facturae() + ' '.repeat(300_000),
      'purchase.xml': facturae({ sellerTaxId: STRANGER }),
      'alien.xml': facturae({ sellerTaxId: STRANGER, buyerTaxId: 'B00000042' }),
      'in.zip': await zipOf({ 'one.jpg': 'one', 'two.jpg': 'two' }),
    });

    const { files } = await upload(api, zip);
    const [both, purchase, alien, , two] = files;

    expect(places(both)).toEqual([
      [buyer.id, 'inbound'],
      [seller.id, 'outbound'],
    ]);
    for (const { id } of both.documents) expect((await api.content(id)).toString().trim()).toBe(facturae().trim());
    expect(places(purchase)).toEqual([[buyer.id, 'inbound']]);
    expect(alien).toMatchObject({ problem: { code: 'unknown_company' }, firstInvoice: { sellerTaxId: STRANGER } });

    const again = await upload(api, zip, {
      companyId: seller.id,
      direction: 'outbound',
      only: `${alien.entry},${two.entry}`,
    });

    expect(outcomes(again)).toEqual([
      ['alien.xml', 'filed'],
      ['in.zip/two.jpg', 'filed'],
    ]);
    expect(places(again.files[1])).toEqual([[seller.id, 'outbound']]);
    await expect(upload(api, zip, { only: '9' })).rejects.toMatchObject({ problem: { field: 'only' } });
  });

  test('a tax id that two companies have is refused, unless the caller reaches only one', async () => {
    const { api, buyer, seller } = await firm();
    const twin = await api.post('/v1/companies', { name: 'Bruno Norte', taxId: BUYER });
    const limited = await keyOf(api, { name: 'Norte', scopes: ['send'], companyId: twin.id });

    const [refused] = (await upload(api, facturae())).files;
    const [filed] = (await upload(limited, facturae())).files;

    expect(refused.problem.code).toBe('ambiguous_company');
    expect(refused.otherCompanies.map(({ id }) => id)).toEqual([buyer.id, twin.id, seller.id]);
    expect([places(filed), filed.otherCompanies]).toEqual([[[twin.id, 'inbound']], []]);
    await expect(upload(limited, 'x', { companyId: buyer.id })).rejects.toMatchObject({ code: 'not_found' });
  });
});

test("a file with another client's tax id names that client, and `strict` refuses it", async () => {
  const { api, buyer, seller } = await firm();
  const text = facturae({ sellerTaxId: STRANGER });
  const otherCompanies = [{ id: buyer.id, name: 'Bruno SA' }];

  expect((await post({ api, id: seller.id }, text, 'strict=true')).json).toMatchObject({
    status: 422,
    code: 'wrong_company',
  });
  expect((await upload(api, text, { companyId: seller.id })).files).toMatchObject([
    { outcome: 'filed', otherCompanies },
  ]);
});

test('the body is invited only after the company and the quota have been checked', async () => {
  const company = await bruno();
  const { api } = company;
  const { id: tenantId } = await api.get('/v1/tenant');
  const stored = await company.upload('x'.repeat(60));
  await site.operator.patch(`/v1/tenants/${tenantId}`, { maxStorageBytes: 100 });

  const begin = (path, size) =>
    RawHttp.begin(api, `POST ${path}`, { headers: { expect: '100-continue', 'content-length': size } });

  for (const [path, size, status] of [
    ['/v1/companies/com_0/uploads', 1, 404],
    ['/v1/uploads', MAX_BYTES + 1, 413],
    [`/v1/companies/${company.id}/uploads`, 41, 413],
  ]) {
    expect((await (await begin(path, size)).answered(status)).received).not.toContain('100 Continue');
  }

  await (await begin('/v1/uploads', 40)).answered(100);
  expect((await company.upload('x'.repeat(60))).id).toBe(stored.id);
  expect((await post(company, 'y'.repeat(60))).json.code).toBe('storage_quota');
});

test("known parties are the company's own peers and invoices, with a seller's accounts", async () => {
  const { api, buyer, seller } = await firm();
  const account = 'ES9121000418450200051332';
  const find = async ({ id }, q) => (await api.get(`/v1/companies/${id}/parties?q=${encodeURIComponent(q)}`)).data;

  await buyer.upload(facturae({ account }));
  await api.post(`/v1/companies/${buyer.id}/peers`, { channel: 'email', email: 'eva@example.com', name: 'Eva Muñoz' });

  const known = { name: 'Construcciones Muñoz SL', taxId: SELLER, accounts: [account] };

  expect(await find(buyer, 'munoz')).toEqual([known, { name: 'Eva Muñoz', taxId: null, accounts: [] }]);
  expect(await find(buyer, 'es b-00000018')).toEqual([known]);
  expect([await find(buyer, 'bruno'), await find(buyer, '%'), await find(seller, 'munoz')]).toEqual([[], [], []]);
});

test('a typed invoice leaves the files to type, and has no copy for reading', async () => {
  const company = await bruno();
  const { api } = company;
  const { id } = await company.upload('a photo');
  const count = async (flag) => (await api.get(`/v1/documents/count?untyped=true&noTransport=${flag}`)).count;

  expect([await count(true), await count(false)]).toEqual([1, 0]);
  await api.attempt('PUT', `/v1/documents/${id}/typed-invoice`, TYPED);

  expect(await count(true)).toBe(0);
  expect((await api.attempt('GET', `/v1/documents/${id}/invoices/0/pdf`)).json).toMatchObject({
    code: 'unreadable_invoice',
    detail: expect.stringContaining('typed'),
  });
});
