import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { fileDocument } from '../../../src/queue/filing/file.js';
import { stageFile } from '../../../src/queue/filing/staged-file.js';
import { becomes, carry, expectProblem, pair, sharedGateway, webhook } from '../../support/fixtures.js';
import { facturae, TYPED, verifactu } from '../../support/invoices.js';

const site = await sharedGateway();
const [SELLER, BUYER] = ['B00000018', 'A00000026'];

const buyer = () => site.company({ name: 'Bruno SA', taxId: BUYER });
const codes = ({ invoices }) => invoices[0].warnings.map(({ code }) => code);
const path = ({ id }, rest) => `/v1/documents/${id}/${rest}`;
const put = async (company, document, rest, body?) => {
  const answer = await company.api.attempt('PUT', path(document, rest), body);
  expect(answer.status, answer.json.detail).toBe(200);

  return answer.json;
};

/** Files a text as a channel would. */
async function mailed(company, text, origin) {
  const { queue } = site.main;
  const { id: tenantId } = await company.api.get('/v1/tenant');
  const file = await stageFile(queue, tenantId, {
    contentType: 'text/xml',
    filename: null,
    content: [Buffer.from(text)],
  });
  const mail = { id: 'mail_1', from: 'facturas@munoz.example' };

  const { documentId } = await fileDocument(queue, file, {
    companyId: company.id,
    origin: { channel: 'email', mail, ...origin },
  });

  return company.api.document(documentId);
}

const addMailPeer = (company, taxId = SELLER) =>
  company.api.post(`/v1/companies/${company.id}/peers`, {
    channel: 'email',
    email: 'facturas@munoz.example',
    taxId,
    paused: true,
  });

describe('an upload', () => {
  test("is a verified purchase or a filed sale, by the company's tax id", async () => {
    const company = await buyer();
    const calls = await webhook(company.api);

    const purchase = await company.upload(facturae(), 'filename=a.xml&direction=outbound');
    const sale = await company.upload(facturae({ sellerTaxId: BUYER, buyerTaxId: SELLER }));

    expect(purchase).toMatchObject({
      status: 'received',
      channel: 'upload',
      proof: 'uploader',
      peerId: '',
      peerDeviceId: '',
    });
    expect(sale).toMatchObject({ status: 'filed', direction: 'outbound', sentBy: { type: 'api_key' } });
    expect([codes(purchase), codes(sale)]).toEqual([[], []]);
    await expect
      .poll(() => [calls.ofType('document.received').length, calls.ofType('document.filed').length])
      .toEqual([1, 1]);
    expect((await company.api.get('/v1/overview')).documents).toMatchObject({
      received: 1,
      filed: 1,
      sent: 0,
      queued: 0,
    });
    expect(await company.api.get('/v1/documents/count?direction=outbound')).toMatchObject({ count: 1 });
    expect(await company.api.all('/v1/documents?channel=upload&q=a.xml')).toEqual([purchase]);
  });

  test.each([10, 600_000])('of %i bytes is filed once, however many requests race', async (size) => {
    const company = await buyer();
    const bytes = randomBytes(size);

    const documents = await Promise.all([1, 2, 3, 4].map(() => company.upload(bytes)));

    expect(new Set(documents.map(({ id }) => id)).size).toBe(1);
    expect(await company.api.content(documents[0].id)).toEqual(bytes);
    expect(await company.api.all('/v1/events')).toHaveLength(1);
    await expect.poll(() => site.sql('select * from uploads')).toEqual([]);
  });

  test('of what zcatp2p has carried is not filed again, and verifies it', async () => {
    const { sender, receiver } = await pair(site, site);
    const { sent, received } = await carry(sender, receiver, facturae());
    expect(codes(received)).toEqual(['seller_unverified']);

    expect((await sender.upload(facturae())).id).toBe(sent.id);
    expect(await receiver.upload(facturae())).toMatchObject({ id: received.id, invoices: [{ warnings: [] }] });
  });

  test('of a sale in other bytes is flagged, until the first is discarded', async () => {
    const company = await site.company({ taxId: SELLER });
    const [first, second] = [await company.upload(facturae()), await company.upload(`${facturae()}\n`)];

    expect(second.invoices[0].warnings).toMatchObject([{ code: 'duplicate_invoice', documentId: first.id }]);
    await put(company, first, 'discard');
    expect(codes(await company.api.document(second.id))).toEqual([]);
  });

  test('is refused over the quota, unless it is there already', async () => {
    const company = await buyer();
    const first = await company.upload('12345');
    await site.operator.patch(`/v1/tenants/${(await company.api.get('/v1/tenant')).id}`, { maxStorageBytes: 6 });

    expect((await company.upload('12345')).id).toBe(first.id);
    await expect(company.upload('67')).rejects.toThrow('may store 6 bytes');
  });

  test('takes a status that is recorded here and sent to nobody', async () => {
    const company = await buyer();
    const document = await company.upload(facturae());

    const { invoices } = await company.api.post(path(document, 'invoice-status'), { status: 'accepted' });

    expect(invoices).toMatchObject([{ status: 'accepted', statusSource: 'not_reported', statusMessage: null }]);
    expect(await company.api.all('/v1/documents')).toHaveLength(1);
    expect((await company.api.all('/v1/events')).at(-1)).toMatchObject({
      type: 'invoice.status_changed',
      data: { statusDocumentId: '', source: 'not_reported' },
    });
  });
});

describe('whom to believe', () => {
  test("a forged mail from the seller's address sets no accounts, and does not make the true invoice a copy", async () => {
    const company = await buyer();
    const { id: peerId } = await addMailPeer(company);

    const forged = await mailed(company, facturae({ account: 'ES66' }), { proof: 'none', peerId });
    const real = await mailed(company, facturae({ account: 'ES11' }), { proof: 'dmarc', peerId });

    expect(forged.invoices[0].warnings).toMatchObject([{ code: 'seller_unverified', facts: { cause: 'not_proved' } }]);
    expect(codes(real)).toEqual(['number_reused']);
    expect(codes(await company.api.document(forged.id))).toEqual([
      'account_changed',
      'duplicate_invoice',
      'number_reused',
      'seller_unverified',
    ]);
  });

  test("a proved mail is verified once its address is the seller's, and an unproved one is not", async () => {
    const company = await buyer();
    const unproved = await mailed(company, facturae({ number: '1' }), { proof: 'none' });
    const proved = await mailed(company, facturae({ number: '2' }), { proof: 'dmarc' });
    expect(codes(proved)).toEqual(['seller_unverified']);

    const peer = await addMailPeer(company);

    await expect.poll(async () => codes(await company.api.document(proved.id))).toEqual([]);
    expect(codes(await company.api.document(unproved.id))).toEqual(['seller_unverified']);
    expect(await company.api.all(`/v1/documents?peerId=${peer.id}`)).toHaveLength(2);
  });

  test("a stranger's record cancels no invoice, and an uploaded one does", async () => {
    const company = await buyer();
    const invoice = await company.upload(verifactu('Alta', '9'));

    await mailed(company, verifactu('Anulacion', '9'), { proof: 'none' });
    expect((await company.api.document(invoice.id)).invoices[0].cancelledBy).toBeNull();

    const record = await company.upload(`${verifactu('Anulacion', '9')}\n`);
    expect((await company.api.document(invoice.id)).invoices[0].cancelledBy).toBe(record.id);
  });
});

describe('typed facts', () => {
  test('are added up, marked, searched and shown like any other', async () => {
    const company = await buyer();
    const scan = await company.upload('a photo');
    expect(await company.api.all('/v1/documents?untyped=true')).toHaveLength(1);

    const { invoices, noInvoiceReason } = await put(company, scan, 'typed-invoice', { ...TYPED, account: 'es11 22' });

    expect(noInvoiceReason).toBeNull();
    expect(invoices).toMatchObject([
      {
        format: 'typed',
        net: '1000.00',
        tax: '210.00',
        withheld: '150.00',
        gross: '1210.00',
        total: '1060.00',
        buyerTaxId: BUYER,
        warnings: [],
      },
    ]);
    expect(await company.api.get(path(scan, 'invoices/0'))).toMatchObject({ accounts: ['ES1122'], lines: [] });
    expect(await company.api.all('/v1/documents?q=muñoz')).toHaveLength(1);
    expect(await company.api.all('/v1/documents?untyped=true')).toEqual([]);
    expect((await company.api.all('/v1/events')).map(({ type }) => type)).toEqual([
      'document.received',
      'document.changed',
    ]);
  });

  test('of a credit note subtract', async () => {
    const company = await buyer();
    const typed = await put(company, await company.upload('x'), 'typed-invoice', { ...TYPED, kind: 'credit_note' });

    expect(typed.invoices).toMatchObject([{ net: '-1000.00', gross: '-1210.00', withheld: '-150.00' }]);
  });

  test("when corrected keep the status, and correct the seller's known account too", async () => {
    const company = await buyer();
    const scan = await company.upload('a photo');
    await put(company, scan, 'typed-invoice', { ...TYPED, account: 'ES12' });
    await company.api.post(path(scan, 'invoice-status'), { status: 'accepted' });
    const next = await company.upload(facturae({ account: 'ES11' }));
    expect(codes(next)).toEqual(['account_changed']);

    const corrected = await put(company, scan, 'typed-invoice', { ...TYPED, account: 'ES11' });

    expect(corrected.invoices).toMatchObject([{ status: 'accepted', warnings: [] }]);
    await becomes(company, next, { invoices: [{ warnings: [] }] });
  });

  test('turn a purchase into a sale, with its count', async () => {
    const company = await buyer();
    const sale = await put(company, await company.upload('x'), 'typed-invoice', { ...TYPED, direction: 'outbound' });

    expect(sale).toMatchObject({ status: 'filed', invoices: [{ sellerTaxId: BUYER, buyerTaxId: SELLER }] });
    expect((await company.api.get('/v1/overview')).documents).toMatchObject({ received: 0, filed: 1 });
  });

  test('verify nothing, and a confirmation does not cover another account', async () => {
    const company = await buyer();
    const scan = await mailed(company, 'a photo', { proof: 'none' });

    expect(codes(await put(company, scan, 'typed-invoice', TYPED))).toEqual(['seller_unverified']);
    await company.api.post(path(scan, 'invoices/0/confirm-seller'), {});
    expect(codes(await put(company, scan, 'typed-invoice', { ...TYPED, number: '8' }))).toEqual([]);
    expect(codes(await put(company, scan, 'typed-invoice', { ...TYPED, account: 'ES66' }))).toEqual([
      'seller_unverified',
    ]);
  });

  test('replace no invoice that was read, and turn no document that has travelled', async () => {
    const { sender, receiver } = await pair(site, site);
    const { received } = await carry(sender, receiver, 'a photo');
    const attempt = (document, fields) => receiver.api.attempt('PUT', path(document, 'typed-invoice'), fields);

    expectProblem(await attempt(await receiver.upload(facturae()), TYPED), 409, 'not_changeable', 'read from the file');
    expectProblem(await attempt(received, { ...TYPED, direction: 'outbound' }), 422, 'invalid_request', 'was received');
    expectProblem(await receiver.api.attempt('PUT', path(received, 'discard')), 409, 'not_changeable');
    expect((await attempt(received, TYPED)).status).toBe(200);
  });
});

test('a discarded document counts for nothing, and comes back as it was', async () => {
  const company = await buyer();
  const wrong = await company.upload(facturae({ account: 'ES66' }));
  const before = await company.api.post(path(wrong, 'invoice-status'), { status: 'rejected', reason: 'Not ours' });
  const next = await company.upload(facturae({ number: '2', account: 'ES11' }));

  expect(await put(company, wrong, 'discard')).toMatchObject({ invoices: [], noInvoiceReason: { code: 'discarded' } });
  await becomes(company, next, { invoices: [{ warnings: [] }] });
  expect(await company.api.all('/v1/documents?number=114')).toEqual([]);

  expect((await company.api.attempt('DELETE', path(wrong, 'discard'))).json).toEqual(before);
});
