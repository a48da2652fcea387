import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { becomes, carry, expectProblem, pair, sharedGateway, webhook } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { codeBlocks } from '../support/manual.js';
import { hasCommand, requires } from '../support/requires.js';
import { ownerOf, PASSWORD } from '../support/users.js';

const site = await sharedGateway({}, { timings: { sweepMs: 200, firstConnectMs: 1 } });
const [SELLER, BUYER] = ['B12345674', 'A58818501'];
const sale = (number) => facturae({ number, sellerTaxId: SELLER, buyerTaxId: BUYER });
const idsOf = async (api, query) => (await api.all(`/v1/documents?${query}`)).map(({ id }) => id);

async function withTestPartner(fields = {}) {
  const company = await site.company({ name: 'Ana & <Hijos>', taxId: SELLER });
  const partnerPath = `/v1/companies/${company.id}/test-partner`;
  const set = async (changes) => (await company.api.attempt('PUT', partnerPath, changes)).json;

  // As a double click would.
  const [partner, again] = await Promise.all([set(fields), set(fields)]);
  expect(again).toEqual(partner);

  return { company, api: company.api, partner, partnerPath, set };
}

test('a reference comes back with the document and in its events, is found whole or in part, and stays here', async () => {
  const { sender, receiver } = await pair(site, site);
  const hook = await webhook(sender.api);
  const reference = 'Pedido 2027/17 ñ';
  const headers = { 'idempotency-key': 'k' };

  const { sent, received } = await carry(sender, receiver, sale('1'), { reference, headers });
  const bare = await sender.send(receiver, 'no name', { reference: 'only-this' });
  await receiver.api.post(`/v1/documents/${received.id}/invoice-status`, { status: 'accepted' });

  expect([sent.reference, received.reference]).toEqual([reference, null]);
  expect(await sender.send(receiver, sale('1'), { reference: 'another', headers })).toMatchObject({
    id: sent.id,
    reference,
  });

  for (const type of ['document.delivered', 'invoice.status_changed']) {
    await expect
      .poll(() => hook.calls.map(({ raw }) => JSON.parse(raw)).find((event) => event.type === type)?.data)
      .toMatchObject({ reference, test: false });
  }

  expect(await idsOf(sender.api, `reference=${encodeURIComponent(reference)}`)).toEqual([sent.id]);
  expect(await idsOf(sender.api, 'q=pedido+2027/17')).toEqual([sent.id]);
  expect(await idsOf(sender.api, 'q=only-th')).toEqual([bare.id]);
  expect([await idsOf(sender.api, 'reference=Pedido'), await idsOf(receiver.api, 'reference=only-this')]).toEqual([
    [],
    [],
  ]);
  expect((await sender.api.attemptSend('x', { to: receiver.deviceId, reference: 'x'.repeat(201) })).json).toMatchObject(
    { field: 'reference', limit: 200 },
  );
});

test('a received document is booked once, and "not yet booked" has only what is to be booked', async () => {
  const { sender, receiver } = await pair(site, site);
  const { api } = receiver;
  const book = ({ id }, reference?) => api.attempt('PUT', `/v1/documents/${id}/booking`, { reference });

  const [first, second] = [await carry(sender, receiver, sale('1')), await carry(sender, receiver, 'a note')];
  const recovered = (await carry(sender, receiver, sale('2'))).received;
  const own = await carry(receiver, sender, sale('3'));
  const discarded = await receiver.upload('a photo');
  await api.put(`/v1/documents/${discarded.id}/discard`);
  await site.sql(`update documents set recovered_at = now() where id = '${recovered.id}'`);
  await sender.api.post(`/v1/documents/${own.received.id}/invoice-status`, { status: 'accepted' });
  await expect.poll(() => idsOf(api, 'statusMessages=true')).toHaveLength(1);

  expect(await idsOf(api, 'booked=false&order=asc')).toEqual([first.received.id, second.received.id]);

  const rivals = await Promise.all(['E-1', 'E-2'].map((reference) => book(first.received, reference)));
  const { json: booked } = rivals.find(({ status }) => status === 200);
  expectProblem(
    rivals.find(({ status }) => status !== 200),
    409,
    'already_booked',
    booked.reference,
  );
  for (const reference of [booked.reference, undefined])
    expect((await book(first.received, reference)).json).toEqual(booked);

  for (const query of ['booked=true', `reference=${booked.reference}`, `q=${booked.reference}+${SELLER}`])
    expect(await idsOf(api, query), query).toEqual([booked.id]);
  expect(String((await api.attempt('GET', '/v1/exports/documents?booked=true')).bytes)).toContain(booked.reference);

  await api.attempt('PUT', `/v1/documents/${recovered.id}/review`);
  expect(await idsOf(api, `booked=false&order=asc&companyId=${receiver.id}`)).toEqual([
    second.received.id,
    recovered.id,
  ]);

  const [status] = await api.all('/v1/documents?statusMessages=true');
  for (const document of [own.sent, discarded, status]) expectProblem(await book(document), 409, 'not_bookable');

  expect((await api.attempt('DELETE', `/v1/documents/${booked.id}/booking`)).json).toEqual(first.received);
  expect([await idsOf(api, `q=${booked.reference}`), await idsOf(api, `booked=false&q=${SELLER}&order=asc`)]).toEqual([
    [],
    [booked.id, recovered.id],
  ]);
});

test('a test partner signs receipts, answers as told, stays offline, and sends an invoice with no warning', async () => {
  const { company, api, partner, partnerPath, set } = await withTestPartner();
  const answered = (document, status) =>
    becomes(company, document, { status: 'delivered', test: true, invoices: [{ status }] });

  const first = await api.send(facturae({ sellerTaxId: SELLER, buyerTaxId: partner.taxId }));
  expect(first).toMatchObject({ test: true, peerId: partner.peerId });
  await answered(first, 'accepted');
  expect(await api.document(first.id)).toMatchObject({ proof: 'receipt' });

  await set({ onInvoice: 'reject' });
  await answered(await api.send(sale('2'), { to: partner.peerId }), 'rejected');

  expect(await set({ onInvoice: 'pay', offline: true })).toEqual({ ...partner, onInvoice: 'pay', offline: true });
  const waiting = await api.send(sale('3'), { to: partner.peerId });
  const { number, senderDocumentId } = await api.post(`${partnerPath}/invoices`);
  await becomes(company, waiting, { status: 'queued', lastError: { code: 'paused_by_peer' } });
  expect(await idsOf(api, 'booked=false')).toEqual([]);

  await set({ offline: false });
  await answered(waiting, 'paid');
  await expect
    .poll(() => api.all('/v1/documents?booked=false'))
    .toMatchObject([
      {
        test: true,
        senderDocumentId,
        invoices: [{ number, buyerName: 'Ana & <Hijos>', gross: '121.00', warnings: [] }],
      },
    ]);
  expect(await api.all('/v1/pending-peers')).toEqual([]);
});

test('tests count in no sum or book, and never stand in for the real invoice', async () => {
  const { company, api, partner, partnerPath } = await withTestPartner({ onInvoice: 'none' });
  const buyer = await site.company({ taxId: BUYER });
  const headers = { 'idempotency-key': 'invoice 1' };
  const sums = async () => [
    (await api.get('/v1/invoices?leftOut=any')).data,
    (await api.get('/v1/invoices')).data.map(({ documentId }) => documentId).sort(),
  ];

  const tried = await api.send(sale('1'), { to: partner.peerId, headers });
  await api.send(sale('2'), { to: partner.peerId });
  await api.send('no invoice', { to: partner.peerId });
  await api.post(`${partnerPath}/invoices`);
  await expect.poll(() => idsOf(api, 'booked=false&test=true')).toHaveLength(1);

  const [year, month] = tried.invoices[0].issueDate.split('-');
  const book = await api.get(`/v1/companies/${company.id}/book?year=${year}&quarter=${Math.ceil(month / 3)}`);
  expect(JSON.stringify(book)).not.toMatch(/doc_/);
  expect(await sums()).toEqual([[], []]);
  expect(String((await api.attempt('GET', '/v1/exports/documents')).bytes)).not.toContain('doc_');
  expect(String((await api.attempt('GET', '/v1/exports/documents?test=true')).bytes)).toContain(tried.id);
  expectProblem(await api.attempt('GET', `/v1/documents/${tried.id}/invoices/0/balance`), 409, 'is_test');

  expectProblem(await api.attemptSend(sale('1'), { headers }), 422, 'idempotency_conflict');
  await buyer.trust(company);
  await company.trust(buyer, { taxId: BUYER });
  expectProblem(await api.attemptSend(sale('1'), { headers }), 422, 'idempotency_conflict', 'another recipient');

  const [real, filed] = [await api.send(sale('1'), { strict: true }), await company.upload(sale('2'))];
  for (const document of [real, filed]) expect(document).toMatchObject({ test: false, invoices: [{ warnings: [] }] });
  expect(await sums()).toEqual([[], [real.id, filed.id].sort()]);

  for (const fields of [{ taxId: BUYER }, { deviceId: buyer.deviceId }, { channel: 'email', email: 'a@example.com' }]) {
    expectProblem(
      await api.attempt('PATCH', `/v1/companies/${company.id}/peers/${partner.peerId}`, fields),
      409,
      'is_test',
    );
  }
});

test('no list shows its side, which goes with its peer, its company or its tenant', async () => {
  const before = await site.operator.all('/v1/tenants');
  const firms = [await withTestPartner(), await withTestPartner(), await withTestPartner(), await withTestPartner()];
  const [removed, unpaired, moved, deleted] = firms;
  const living = async () =>
    (
      await site.sql(
        `select from companies where retired_at is null and device_id in (${firms.map(({ partner }) => `'${partner.deviceId}'`)})`,
      )
    ).length;

  expect(await site.operator.all('/v1/tenants')).toHaveLength(before.length + 4);
  expect(await removed.api.all('/v1/companies')).toHaveLength(1);
  expect(JSON.stringify(await site.operator.get('/v1/network?limit=500'))).not.toContain(removed.partner.deviceId);
  expect(String((await removed.api.attempt('GET', '/v1/exports/peers')).bytes)).not.toContain(removed.partner.deviceId);
  expect(await living()).toBe(4);

  const sent = await becomes(removed.company, await removed.api.send('x', { to: removed.partner.peerId }), 'delivered');
  await removed.set({ offline: true });
  await removed.api.send('fails', { to: removed.partner.peerId });
  await removed.api.delete(removed.partnerPath);
  expect(await removed.api.get('/v1/worklist')).toMatchObject({ failed: 0 });
  expectProblem(await removed.api.attempt('GET', removed.partnerPath), 404, 'not_found');
  expect(await removed.api.document(sent.id)).toMatchObject({ test: true });
  expect((await removed.set({})).deviceId).not.toBe(removed.partner.deviceId);

  await unpaired.api.delete(`/v1/companies/${unpaired.company.id}/peers/${unpaired.partner.peerId}`);
  await site.operator.delete(`/v1/tenants/${(await deleted.api.get('/v1/tenant')).id}`);

  const file = await (
    await ownerOf(site, moved.api)
  ).attempt('POST', `/v1/companies/${moved.company.id}/export`, { passphrase: PASSWORD });
  const newFirm = await ownerOf(site, await site.tenant());
  const imported = await newFirm.post('/v1/companies/import', {
    file: file.json ?? JSON.parse(file.bytes),
    passphrase: PASSWORD,
  });
  expect(await newFirm.all(`/v1/companies/${imported.id}/peers`)).toEqual([]);

  await expect.poll(living).toBe(0);
  expect(await unpaired.api.all('/v1/pending-peers')).toEqual([]);
});

describe.runIf(requires("the manual's commands", hasCommand('jq'), 'jq is not installed'))(
  'docs/integrating.md',
  () => {
    test('its commands send, receive and book an invoice', async () => {
      const company = await site.company({ taxId: SELLER });
      const { api } = company;

      // The first block is for the command line, and test/cli/test-partner.test.ts runs it.
      const [, trying, booking] = codeBlocks('docs/integrating.md', 'sh');
      const cwd = mkdtempSync(path.join(tmpdir(), 'valija-integrating-'));
      const env = { PATH: process.env.PATH, VALIJA: api.url, KEY: api.token, COMPANY: company.id };
      onTestFinished(() => rmSync(cwd, { recursive: true }));
      writeFileSync(path.join(cwd, 'invoice.xml'), sale('17'));

      await promisify(execFile)('sh', ['-ec', trying], { cwd, env });
      await expect
        .poll(() => api.all('/v1/documents?reference=ORDER-17'))
        .toMatchObject([{ invoices: [{ status: 'accepted' }] }]);
      await expect.poll(() => idsOf(api, 'booked=false')).toHaveLength(1);

      await promisify(execFile)('sh', ['-ec', `${trying.split('\n')[0]}\n${booking}`], { cwd, env });
      expect(await api.all('/v1/documents?booked=true')).toMatchObject([{ reference: 'ENTRY-204', test: true }]);
      expect(readFileSync(path.join(cwd, 'received.xml'), 'utf8')).toContain('Do not pay it');
    });
  },
);
