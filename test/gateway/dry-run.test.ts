import { expect, test } from 'vitest';
import { becomes, expectProblem, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';

const site = await sharedGateway();

async function seller() {
  const company = await site.company({ name: 'Muñoz SL', taxId: 'ESB00000018' });
  const [buyer, other] = [await site.company(), await site.company()];
  await company.trust(buyer, { name: 'Bruno', taxId: 'A00000026', paused: true });
  await company.trust(other, { name: 'Carla', taxId: 'B00000034', paused: true });

  const attempt = (body, options = {}) => company.api.attemptSend(body, { dryRun: true, ...options });
  const codes = async (body, options) => (await attempt(body, options)).json.warnings.map(({ code }) => code);

  return { company, buyer, other, attempt, codes };
}

test('a dry run shows what was read and where it would go, and stores nothing', async () => {
  const { company, buyer, attempt } = await seller();

  const { status, json } = await attempt(facturae(), { headers: { 'idempotency-key': 'k' } });
  await attempt('x'.repeat(900_000), { to: buyer.deviceId });

  expect([status, json]).toMatchObject([
    200,
    {
      sender: { id: company.id, name: 'Muñoz SL' },
      recipient: { name: 'Bruno', deviceId: buyer.deviceId, taxId: 'A00000026' },
      invoices: [{ number: '2026-114', buyerName: 'Bruno Ibáñez SA', warnings: [] }],
      warnings: [],
      repeats: null,
    },
  ]);
  expect(await company.api.all('/v1/documents')).toEqual([]);
  await expect.poll(() => site.sql('select from body_chunks union select from idempotency_keys')).toEqual([]);
});

test('it warns of another buyer and another seller, and names the invoice', async () => {
  const { other, attempt, codes } = await seller();

  const { json } = await attempt(facturae({}, { number: '2' }), { to: other.deviceId });

  expect(json.warnings).toMatchObject([0, 1].map((index) => ({ index, code: 'buyer_mismatch' })));
  expect(json.warnings[0].message).toMatch(/A00000026.*B00000034/);
  expect(await codes(facturae({ sellerTaxId: 'B00000034' }))).toEqual(['seller_mismatch']);
});

test.for([
  ['an invoice', facturae(), facturae().replace('<Parties>', '<Parties> ')],
  ['a file', 'a letter', 'a letter'],
])('it warns of %s that was sent before, unless that was cancelled', async ([, first, second]) => {
  const { company, buyer, attempt, codes } = await seller();
  const to = buyer.deviceId;
  const { id } = await company.send(buyer, first);

  expect((await attempt(second, { to })).json.warnings).toMatchObject([{ code: 'already_sent', documentId: id }]);
  expect(await codes(facturae({ number: 'another' }))).toEqual([]);
  expect(await codes('another letter', { to })).toEqual([]);

  await company.api.post(`/v1/documents/${id}/cancel`);
  expect(await codes(second, { to })).toEqual([]);
});

test('a document with no recipient is refused as it would be, with what was read', async () => {
  const { attempt } = await seller();

  const answer = await attempt(facturae({ buyerTaxId: 'B00000042' }));

  expectProblem(answer, 422, 'unknown_recipient');
  expect(answer.json.invoices).toMatchObject([{ buyerTaxId: 'B00000042' }]);
  expect((await attempt('a letter')).json).toMatchObject({ invoices: [], noInvoiceReason: { code: 'not_an_invoice' } });
});

test('files share a fingerprint if they hold the same invoice, or else the same bytes', async () => {
  const { buyer, attempt } = await seller();
  const of = async (body) => (await attempt(body, { to: buyer.deviceId })).json.fingerprints;
  const [first, second] = await of(facturae({}, { number: '2' }));

  expect([await of(facturae()), await of(facturae({ number: '2' }))]).toEqual([[first], [second]]);
  expect(new Set([first, second, ...(await of('a')), ...(await of('a')), ...(await of('b'))]).size).toBe(4);
});

test('a dry run refuses a key that has sent something else, and a peer that was deleted, as sending would', async () => {
  const { company, buyer, other, attempt } = await seller();
  const headers = { 'idempotency-key': 'k' };
  const { peerId } = await company.send(buyer, 'a letter', { headers });

  expectProblem(await attempt('another', { to: peerId, headers }), 422, 'idempotency_conflict', 'other bytes');
  expectProblem(
    await attempt('a letter', { to: other.deviceId, headers }),
    422,
    'idempotency_conflict',
    'another recipient',
  );

  await company.api.delete(`/v1/companies/${company.id}/peers/${peerId}`);
  expectProblem(await attempt('another', { from: company.id, to: peerId }), 422, 'unknown_recipient');
});

test('strict refuses on a warning, and still answers a repeated request with its document', async () => {
  const { company, other, attempt } = await seller();
  const strictly = (options) => attempt(facturae(), { dryRun: undefined, strict: true, ...options });
  const headers = { 'idempotency-key': 'k' };

  const refused = await strictly({ to: other.deviceId });
  expectProblem(refused, 422, 'has_warnings', 'Check the recipient');
  expect(refused.json.warnings).toMatchObject([{ code: 'buyer_mismatch' }]);

  const { json: sent } = await strictly({ headers });
  expect(await strictly({ headers })).toMatchObject({ status: 202, json: { id: sent.id } });
  expect((await attempt(facturae(), { headers })).json.repeats).toBe(sent.id);
  expectProblem(await strictly({}), 422, 'has_warnings', 'sent before');

  await becomes(company, sent, 'queued');
  expect(await company.api.all('/v1/documents')).toHaveLength(1);
});
