import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { getDocument } from '../../../src/queue/documents/documents.js';
import { planChange, recordStatus } from '../../../src/queue/invoices/record-status.js';
import { edit, FILE, SALES } from '../../invoice/whole-samples.js';
import { carry, pair, sharedGateway, webhook } from '../../support/fixtures.js';
import { facturae, TYPED, verifactu } from '../../support/invoices.js';
import { Guest } from './guest.js';

const site = await sharedGateway({ VALIJA_LOG_LEVEL: 'debug' });
const PAID = { status: 'paid', paidOn: '2026-04-02' };

async function share(company, document) {
  const link = await company.api.post(`/v1/documents/${document.id}/guest-links`, { name: 'Our slowest payer' });
  const path = `/v1/documents/${document.id}`;

  return {
    ...{ company, document, link, path },
    guest: new Guest(link.url),
    invoice: async (index = 0) => (await company.api.get(path)).invoices[index],
    record: (verdict) => company.api.post(`${path}/invoice-status`, verdict),
    changes: () => site.sql(`select source from invoice_status_changes where document_id = '${document.id}'`),
  };
}

async function sale(bytes: string | Buffer = facturae(), query = 'filename=sale.xml') {
  const company = await site.company({ name: 'Muñoz <b>SL', taxId: 'B00000018' });

  return share(company, await company.upload(bytes, `${query}&direction=outbound`));
}

describe('the page', () => {
  test('shows the whole invoice as text, privately, and nothing internal', async () => {
    const { guest, link } = await sale(edit(SALES.ubl, ['Gracias', '&lt;script&gt;"x"'], ['>80.00<', '>90.00<']));
    const { status, headers, text, source } = await guest.open('?utm_source=mail');

    expect(status).toBe(200);
    for (const part of [
      'From Muñoz <b>SL · B00000018',
      'Invoice F-114',
      'ES91 2100 0418 4502 0005 1332',
      '<script>"x"',
    ])
      expect(text).toContain(part);

    expect(source).not.toMatch(/<script|<b>|To check|slowest|\b(doc|com|ten|gst|vg)_/);
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-security-policy': expect.stringMatching(/^default-src 'none'.*frame-ancestors 'none'$/),
      'cache-control': 'private, no-store',
      'referrer-policy': 'no-referrer',
      'x-robots-tag': expect.stringContaining('noindex'),
    });

    const token = link.url.split('/').at(-1);
    await guest.open('?invoice=9');
    await guest.answer({ status: 'nonsense' });
    expect(site.main.output + String((await site.operator.attempt('GET', '/metrics')).bytes)).not.toContain(token);
  });

  test("speaks the chosen language, or else the browser's, or else the peer's", async () => {
    const { sender, receiver, sendersPeer } = await pair(site, site);
    await sender.api.patch(sendersPeer, { language: 'es' });
    const { link } = await share(sender, (await carry(sender, receiver, facturae())).sent);
    const spoken = async (wishes, query?) =>
      (await new Guest(link.url, { 'accept-language': wishes }).open(query)).headers.get('content-language');

    expect([
      await spoken('de'),
      await spoken('ca, es-ES;q=0.5, EN-gb;q=0.8'),
      await spoken('en;q=0, fr'),
      await spoken('en', '?lang=es'),
      await spoken('en', '?lang=xx'),
    ]).toEqual(['es', 'en', 'es', 'es', 'en']);
  });

  test('gives the original, a PDF and an attachment, and no GET or HEAD writes anything', async () => {
    const { guest, link, company } = await sale(SALES.ubl);
    const traces = async () => [
      await site.sql(`select xmin::text from guest_links where id = '${link.id}'`),
      await company.api.all('/v1/audit-log'),
      await company.api.all('/v1/events'),
    ];
    const before = await traces();

    const [original, pdf] = [await guest.open('?download=original'), await guest.open('?download=pdf&lang=es')];
    expect([original.source, pdf.source.slice(0, 5)]).toEqual([SALES.ubl, '%PDF-']);
    expect(pdf.headers.get('content-disposition')).toBe('attachment; filename="copia-F-114.pdf"');
    expect(original.headers.get('content-security-policy')).toContain('sandbox');
    expect((await guest.open('?download=attachment&attachment=1')).bytes).toEqual(FILE);
    expect((await guest.request('HEAD', '?download=original')).status).toBe(200);
    expect((await guest.open('?status=accepted&revision=0')).text).toContain('No answer yet');

    for (const query of ['download=x', 'download=attachment&attachment=9', 'invoice=2', 'invoice=-1', 'page=2'])
      expect((await guest.open(`?${query}`)).status, query).toBe(404);

    expect(await traces()).toEqual(before);
  });

  test('puts the amount above the answer, also if the invoice states only its total', async () => {
    const { guest } = await sale();

    expect((await guest.open()).text).toMatch(/1,210\.00\sEUR.*Your answer/);
  });

  test('offers a plain file, and then marks what was typed for it', async () => {
    const bytes = randomBytes(600_000);
    const { guest, company, path } = await sale(bytes, '');
    const original = await guest.open('?download=original');

    expect(original.bytes.equals(bytes)).toBe(true);
    expect(original.headers.get('content-disposition')).toBe('attachment; filename="document.bin"');
    expect((await guest.open()).text).toContain('no amount or account has been read');
    expect((await guest.answer({ status: 'accepted' })).status).toBe(404);

    await company.api.attempt('PUT', `${path}/typed-invoice`, { ...TYPED, direction: 'outbound' });
    expect((await guest.open()).text).toMatch(/typed in by hand.*1,060\.00 EUR/);
    expect((await guest.open()).text).not.toMatch(/signature/i);
    expect((await guest.open('?download=pdf')).status).toBe(404);

    await company.api.attempt('PUT', `${path}/typed-invoice`, TYPED);
    expect((await guest.open()).status).toBe(410);
  });

  test('lists a batch in pages, and answers each invoice apart', async () => {
    const { guest, invoice } = await sale(facturae(...Array.from({ length: 51 }, (_, n) => ({ number: `N${n + 1}` }))));

    expect((await guest.open()).text).toMatch(/51 invoices.*F N50 .*1–50 of 51/);
    expect((await guest.answer({ status: 'accepted' }, '?invoice=51')).headers.get('location')).toBe(
      '?invoice=51#answer',
    );
    expect((await guest.open('?page=2')).text).toMatch(/F N51 .* Accepted/);
    expect([(await invoice(0)).status, (await invoice(50)).status]).toEqual(['pending', 'accepted']);
  });

  test('says what has become of an erased, a cancelled and a discarded invoice', async () => {
    const erased = await sale();
    await site.sql(`update documents set body_erased_at = now() where id = '${erased.document.id}'`);
    expect((await erased.guest.open()).text).toMatch(/no longer kept here.*1,210\.00/);
    expect((await erased.guest.open('?download=original')).status).toBe(404);

    const { guest, company, path } = await sale(verifactu('Alta', 'V1'));
    await company.upload(verifactu('Anulacion', 'V1'));
    expect((await guest.open()).text).toContain('Its issuer has cancelled this invoice');
    expect((await guest.answer(PAID)).status).toBe(409);

    await company.api.put(`${path}/discard`);
    expect(await guest.open('?download=original')).toMatchObject({
      status: 410,
      text: expect.stringMatching(/withdrawn/),
    });
    await company.api.delete(`${path}/discard`);
    expect((await guest.open()).status).toBe(200);
  });
});

describe('an answer', () => {
  test('reaches the company as any status does, once however often it is sent', async () => {
    const { guest, company, invoice, changes, link, path } = await sale();
    const calls = await webhook(company.api);
    const rejection = { status: 'rejected', reason: ' Wrong <i>\r\n order\0 ' };

    const answers = await Promise.all([1, 2, 3, 4].map(() => guest.answer(rejection)));
    expect([...answers, await guest.answer(rejection)].map(({ status }) => status)).toEqual([303, 303, 303, 303, 303]);

    expect(await invoice()).toMatchObject({ statusReason: 'Wrong <i> order\uFFFD', statusSource: 'guest_link' });
    expect(await changes()).toHaveLength(1);
    await expect.poll(() => calls.ofType('invoice.status_changed')).toHaveLength(1);
    expect((await guest.open()).text).toContain('Rejected Wrong <i> order');
    expect((await company.api.all(`${path}/guest-links`))[0].lastUsedAt).not.toBeNull();
    expect((await company.api.all('/v1/audit-log')).filter(({ actor }) => actor.id === link.id)).toMatchObject([
      { action: 'answerAsGuest', path: '/guest', ip: '127.0.0.1', changes: { status: 'rejected' } },
    ]);
  });

  test('is refused from a stale form, or without its reason or a possible date', async () => {
    const { guest, changes } = await sale();
    const faulty = [
      { status: 'rejected', reason: ' ' },
      { status: 'rejected', reason: 'ñ'.repeat(1001) },
      ...['', '2026-02-30', '2999-01-01', '1999-01-01'].map((paidOn) => ({ status: 'paid', paidOn })),
    ];

    for (const fields of faulty)
      expect(await guest.answer(fields)).toMatchObject({
        status: 422,
        text: expect.stringMatching(/Nothing was recorded/),
      });
    expect((await guest.answer({ status: 'rejected', reason: 'x'.repeat(20_000) })).status).toBe(413);
    expect((await guest.upload({ 'a.txt': 'a' })).status).toBe(400);

    await guest.answer({ status: 'accepted' });
    expect(await guest.answer(PAID)).toMatchObject({
      status: 409,
      text: expect.stringMatching(/not recorded.*Accepted/),
    });
    expect(await changes()).toHaveLength(1);
  });

  test('neither shows what the company has recorded for itself, nor is swallowed by it', async () => {
    const { guest, record, invoice } = await sale();
    const untouched = (await guest.open()).source;

    await record({ status: 'rejected', reason: 'They never pay' });
    await record({ status: 'accepted' });
    expect((await guest.open()).source).toBe(untouched);

    await guest.answer({ status: 'accepted' });
    expect(await invoice()).toMatchObject({ status: 'accepted', statusSource: 'guest_link' });
  });

  test('cannot overturn a payment that the company has recorded, or has confirmed by repeating it', async () => {
    const { guest, record, invoice } = await sale();
    await guest.answer(PAID);
    await record(PAID);

    const refusal = await guest.answer({ status: 'rejected', reason: 'No', revision: 1 });
    expect(refusal).toMatchObject({ status: 409, text: expect.stringContaining('takes no more answers') });
    expect(refusal.source).not.toContain('<form');
    expect(await invoice()).toMatchObject({ ...PAID, statusSource: 'not_reported' });
  });

  test("cannot overturn a payment that the customer's gateway has reported, nor read its reasons", async () => {
    const { sender, receiver } = await pair(site, site);
    const { sent, received } = await carry(sender, receiver, facturae());
    const { guest, invoice } = await share(sender, sent);

    await receiver.api.post(`/v1/documents/${received.id}/invoice-status`, { ...PAID, reason: 'Between us' });
    await expect.poll(() => invoice()).toMatchObject({ ...PAID, statusReason: 'Between us' });

    const { status, text } = await guest.answer({ status: 'accepted', revision: 1 });
    expect([status, text.includes('paid on 2 Apr 2026'), text.includes('Between us')]).toEqual([409, true, false]);
  });

  test('is dropped by its commit if a payment came after its check', async () => {
    const { company, document, record, invoice } = await sale();
    const { queue } = site.main;
    const { id: tenantId } = await company.api.get('/v1/tenant');
    const stored = await getDocument(queue.store, tenantId, document.id);

    await record(PAID);
    const change = await planChange(queue.store, tenantId, stored, 0, {
      status: 'accepted',
      reason: null,
      paidOn: null,
    });
    await recordStatus(queue, { ...change, afterChanges: 0 }, 'guest_link');

    expect(await invoice()).toMatchObject(PAID);
  });

  test('can be changed nine times, which leaves the company its own changes', async () => {
    const { guest, record } = await sale();
    const statuses = [];

    for (let revision = 0; revision <= 10; revision++)
      statuses.push((await guest.answer({ status: 'rejected', reason: `No. ${revision}`, revision })).status);

    expect(statuses).toEqual([...Array(10).fill(303), 409]);
    expect((await record(PAID)).invoices[0].status).toBe('paid');
  });
});
