import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { correctionLinksOf } from '../../../src/reports/corrections.js';
import { carry, expectProblem, sharedGateway, webhook } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';
import { requires } from '../../support/requires.js';
import { ownerOf, PASSWORD } from '../../support/users.js';

const site = await sharedGateway();
const CASES = new URL('../../../../shared/cases/', import.meta.url);
const [SELLER, BUYER, OTHER] = ['B00000018', 'A00000026', 'B00000034'];
const [FIRST, SECOND] = ['ES9121000418450200051332', 'ES7921000813610123456789'];

const codesOf = ({ invoices }) => invoices.map(({ warnings }) => warnings.map(({ code }) => code).join());

/** A company, and a way to give it partners that send it invoices. */
async function buyer(taxId = BUYER) {
  const company = await site.company({ taxId });

  const partner = async (peerTaxId) => {
    const sender = await site.company();
    const peer = await company.trust(sender, { taxId: peerTaxId });
    await sender.trust(company);

    const sends = async (...invoices) =>
      (await carry(sender, company, typeof invoices[0] === 'string' ? invoices[0] : facturae(...invoices))).received;

    return { sender, peer, sends };
  };

  const now = async ({ id }) => codesOf(await company.api.document(id));

  return { company, api: company.api, partner, now };
}

const invoicePath = ({ id }, index = 0) => `/v1/documents/${id}/invoices/${index}`;

test('a correct invoice from a known seller gets no warning, and a changed account gets one until it is confirmed', async () => {
  const { api, partner, now } = await buyer();
  const hook = await webhook(api, { events: ['document.received'] });
  const { sends } = await partner(`ES${SELLER}`);

  const first = await sends({ number: '1', account: FIRST }, { number: '2', account: SECOND }, { number: '3' });
  const later = await sends({ number: '4', account: SECOND.toLowerCase().replace(/.{4}/g, '$& ') });

  expect([codesOf(first), codesOf(later)]).toEqual([['', 'account_changed', ''], ['account_changed']]);
  const warning = { documentId: first.id, facts: { accounts: [SECOND], knownAccounts: [FIRST] } };
  await expect.poll(() => hook.calls[1]?.data.invoices).toMatchObject([{ warnings: [warning] }]);
  expect(await api.all('/v1/documents?warning=account_changed')).toHaveLength(2);
  expect(await api.all('/v1/documents?warning=incomplete')).toEqual([]);

  const confirmed = await api.put(`${invoicePath(later)}/confirmed-accounts`);
  expect(confirmed.invoices).toMatchObject([{ warnings: [], confirmedAccounts: [SECOND] }]);
  await expect.poll(() => api.all('/v1/documents?warning=any')).toEqual([]);
  expect(codesOf(await sends({ number: '5', account: SECOND }, { number: '6', account: FIRST }))).toEqual(['', '']);

  expect(codesOf(await api.delete(`${invoicePath(later)}/confirmed-accounts`))).toEqual(['account_changed']);
  await expect.poll(() => now(first)).toEqual(['', 'account_changed', '']);
});

test('a forger who comes first sets no account, and does not make the true invoice the copy', async () => {
  const { partner, now } = await buyer();
  const [forger, seller] = [await partner(OTHER), await partner(SELLER)];

  const forged = await forger.sends({ account: SECOND });
  expect(codesOf(forged)).toEqual(['seller_mismatch,seller_unverified']);

  const genuine = await seller.sends({ account: FIRST });
  expect(genuine.invoices[0].warnings).toMatchObject([
    { code: 'number_reused', documentId: forged.id, facts: { differs: 'account' } },
  ]);
  expect(await now(forged)).toEqual([
    'account_changed,duplicate_invoice,number_reused,seller_mismatch,seller_unverified',
  ]);
  expect(codesOf(await seller.sends({ number: '2', account: FIRST }))).toEqual(['']);

  // Leaving the tax id out does not help.
  expect(codesOf(await forger.sends({ number: '3', sellerTaxId: '' }))).toEqual(['seller_unverified']);
});

test('an unverified copy that has been paid stays the original', async () => {
  const { api, partner } = await buyer();
  const paid = await (await partner()).sends({});
  await api.post(`/v1/documents/${paid.id}/invoice-status`, { status: 'paid', paidOn: '2026-04-01' });

  const { invoices } = await (await partner(SELLER)).sends({});

  expect(invoices[0].warnings).toMatchObject([{ code: 'duplicate_invoice', documentId: paid.id }]);
});

test("recording a peer's tax id verifies its invoices, and the first of them sets the account", async () => {
  const { api, partner, now } = await buyer();
  const { sends, peer } = await partner();
  await sends({ number: '0', seller: 'A stranger', sellerTaxId: '', account: 'SE1212341234123412' });
  const [first, second] = [await sends({ number: '1', account: FIRST }), await sends({ number: '2', account: SECOND })];
  expect([codesOf(first), codesOf(second)]).toEqual([['seller_unverified'], ['seller_unverified']]);

  await api.post(`${invoicePath(second)}/confirm-seller`, { recordTaxId: true });

  expect(await api.get(peer)).toMatchObject({ taxId: SELLER });
  await expect.poll(async () => [await now(first), await now(second)]).toEqual([[''], ['account_changed']]);

  const strangers = await sends({ number: '3', sellerTaxId: OTHER });
  const recording = await api.attempt('POST', `${invoicePath(strangers)}/confirm-seller`, { recordTaxId: true });
  expectProblem(recording, 422, 'invalid_request', SELLER);
  expect(codesOf(await api.post(`${invoicePath(strangers)}/confirm-seller`, {}))).toEqual(['']);
  expectProblem(
    await api.attempt('POST', `${invoicePath(strangers, 1)}/confirm-seller`, {}),
    409,
    'not_a_received_invoice',
  );
});

test('a number is reused only within its year, and a credit note or a copy does not make the original a duplicate', async () => {
  const { company, partner, now } = await buyer();
  const { sends } = await partner(SELLER);

  const copy = await sends({ invoiceClass: 'CO' });
  const original = await sends({});
  expect([copy.invoices[0].mark, await now(copy), await now(original)]).toEqual(['copy', ['duplicate_invoice'], ['']]);

  expect(codesOf(await sends({ date: '2027-03-15' }, { date: '2026-05-01' }))).toEqual(['', 'number_reused']);
  expect(await now(original)).toEqual(['']);

  const credit = await sends({ total: '-1210.00', invoiceClass: 'OR', corrects: '2026-114' });
  expect(codesOf(credit)).toEqual(['']);

  const linked = async ({ id }, side) =>
    (await correctionLinksOf(site.main.queue.store, id, 0))[side].map(({ documentId }) => documentId);
  expect([await linked(credit, 'originals'), await linked(original, 'correctives')]).toEqual([
    [copy.id, original.id],
    [credit.id],
  ]);

  expect(codesOf(await sends({ total: '9999.00' }))).toEqual(['duplicate_invoice,number_reused']);
  expect(await now(original)).toEqual(['number_reused']);
  expect(await company.api.all('/v1/documents?invoiceStatus=pending&q=' + copy.id)).toEqual([]);
});

test("an invoice's own faults are warned of on both sides, and a mended tax id of the company ends buyer_mismatch", async () => {
  const { company, api, partner, now } = await buyer(OTHER);
  const { sender, sends } = await partner('B00000019');

  const faulty = await sends({ sellerTaxId: 'B00000019', number: '' });

  expect(codesOf(faulty)).toEqual(['buyer_mismatch,invalid_tax_id,incomplete']);
  expect(codesOf((await sender.api.all('/v1/documents'))[0])).toEqual(['invalid_tax_id,incomplete']);

  await api.patch(`/v1/companies/${company.id}`, { taxId: BUYER });
  await expect.poll(() => now(faulty)).toEqual(['invalid_tax_id,incomplete']);
});

test('a sent invoice whose buyer is not its recipient says so, in the answer and afterwards', async () => {
  const [sender, recipient] = [await site.company(), await site.company()];
  await sender.trust(recipient, { taxId: OTHER, paused: true });

  const sent = await sender.send(recipient, facturae());

  expect(sent.invoices[0].warnings).toMatchObject([
    { code: 'buyer_mismatch', facts: { found: BUYER, expected: OTHER } },
  ]);
  expect((await sender.api.document(sent.id)).invoices).toEqual(sent.invoices);
});

test("a seller's known accounts move with the company", async () => {
  const { company, api, partner } = await buyer();
  const { sender, sends } = await partner(SELLER);
  await sends({ number: '1', account: FIRST });
  const file = await (await ownerOf(site, api)).post(`/v1/companies/${company.id}/export`, { passphrase: PASSWORD });

  const firm = await site.tenant();
  await (await ownerOf(site, firm)).post('/v1/companies/import', { file, passphrase: PASSWORD });
  await sender.send(company, facturae({ number: '2', account: SECOND }));

  await expect.poll(async () => (await firm.all('/v1/documents?warning=account_changed')).length).toBe(1);
});

describe.runIf(requires('the shared cases', existsSync(CASES), 'they are not there'))('the shared cases', () => {
  const read = (name) => readFileSync(new URL(name, CASES), 'utf8');

  test('a self-billed invoice goes to its seller when the buyer sends it, and gets no warning there', async () => {
    const [customer, supplier] = [await site.company({ taxId: BUYER }), await site.company({ taxId: SELLER })];
    await customer.trust(supplier, { taxId: SELLER });
    await supplier.trust(customer, { taxId: BUYER });

    const { sent, received } = await carry(customer, supplier, read('self-billing.xml'), {
      to: undefined,
      strict: true,
    });
    expect([codesOf(sent), codesOf(received)]).toEqual([[''], ['']]);

    const fromSeller = await supplier.api.send(read('self-billing.xml'), { dryRun: true });
    expect(fromSeller.recipient.taxId).toBe(BUYER);
  });

  test('a placeholder for a tax id gets no warning', async () => {
    const { sends } = await (await buyer()).partner(SELLER);

    expect(codesOf(await sends(read('placeholder-taxid.xml')))).toEqual(['']);
  });
});
