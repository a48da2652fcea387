import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { becomes, carry, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { invited, newEmail, ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  choose,
  describeInBrowser,
  goWithoutLoading,
  link,
  PHONE,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

const REFUSED = /422.*v1\/documents/;

const drop = (page, files: Record<string, string>) =>
  page
    .getByLabel('Drop files here')
    .setInputFiles(
      Object.entries(files).map(([name, text]) => ({ name, mimeType: 'text/xml', buffer: Buffer.from(text) })),
    );

const item = (page, name) =>
  page
    .getByRole('main')
    .getByRole('listitem')
    .filter({ hasText: new RegExp(`^${name}`) });

async function address(page, name, peer) {
  await item(page, name).getByLabel('Recipient').click();
  await page.getByRole('option', { name: peer }).click();
}

const isSending = (url: URL) => url.pathname === '/v1/documents' && url.searchParams.has('strict');

describeInBrowser('sending, and what becomes of a document', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);

  async function open(user, path, options = {}) {
    const page = await browser.open(user, { timezoneId: 'Europe/Madrid', ...options });
    await page.goto(path);

    return { page, main: page.getByRole('main') };
  }

  /** The seller of `facturae()`, with its buyer Bruno and a customer Carla for peers. */
  async function firm() {
    const company = await site.company({ name: 'Construcciones Muñoz SL', taxId: 'B00000018' });
    const [bruno, carla] = await Promise.all([site.company(), site.company()]);
    const email = newEmail();

    const [owner, brunosPeer, carlasPeer] = await Promise.all([
      ownerOf(site, company.api, email),
      company.trust(bruno, { name: 'Bruno', taxId: 'A00000026' }),
      company.trust(carla, { name: 'Carla', taxId: 'B00000034' }),
      bruno.trust(company),
      carla.trust(company),
    ]);

    const sent = async () =>
      (await company.api.all('/v1/documents?direction=outbound'))
        .reverse()
        .map((each) => `${each.filename} ${each.peerName}`);

    return { company, api: company.api, owner, email, bruno, carla, brunosPeer, carlasPeer, sent };
  }

  const expire = ({ id }) => site.sql(`update outbox set expires_at = now() where document_id = '${id}'`);

  test('each file gets its own recipient, and one that is not the buyer is confirmed', async () => {
    const { owner, email, sent } = await firm();
    const { page, main } = await open(owner, '/documents/send');

    await drop(page, {
      'letter.txt': 'A letter',
      'other.xml': facturae({ number: '7', buyer: 'Otro Cliente SL', buyerTaxId: 'B00000042' }),
      'bruno.xml': facturae(),
    });
    await shows(main, 'Ready: 1 · No recipient: 2');
    await shows(
      item(page, 'bruno.xml'),
      'F 2026-114 · 15 Mar 2026 · €1,210.00 Buyer Bruno Ibáñez SA A00000026 Recipient Bruno A00000026',
    );
    await shows(item(page, 'other.xml'), 'No peer has this buyer’s tax ID');

    await address(page, 'letter.txt', 'Carla');
    await shows(main, 'Ready: 2 · No recipient: 1');
    await address(page, 'other.xml', 'Carla');
    await shows(
      item(page, 'other.xml'),
      'Otro Cliente SL B00000042 Recipient Carla B00000034 The buyer is not the recipient',
    );
    expect([await sent(), await accessibilityFaults(page)]).toEqual([[], []]);

    await button(page, 'Send 2 files').dblclick();
    await shows(main, 'With warnings: 1 · Accepted for delivery: 2');
    expect(await sent()).toEqual(['letter.txt Carla', 'bruno.xml Bruno']);

    await button(page, 'Send anyway…').click();
    await shows(page.getByRole('dialog'), 'Buyer Otro Cliente SL B00000042 Recipient Carla B00000034');
    await answer(page, 'Send 1 file anyway');
    await link(page, 'other.xml').click();
    await shows(main, 'Buyer Otro Cliente SL B00000042 Delivered to Carla B00000034 Not the buyer');

    await link(main, email).click();
    await page.waitForURL(`**/documents?sentBy=${(await owner.get('/v1/auth/me')).user.id}`);
    await expect.poll(() => page.locator('tbody tr').count()).toBe(3);
    await browser.expectLogged(REFUSED);
  });

  test('another seller, a peer that cannot be matched and a repeat are each asked about', async () => {
    const { company, api, owner, bruno, carlasPeer, sent } = await firm();
    await api.patch(carlasPeer, { taxId: null });
    await company.send(bruno, facturae({ number: 'old' }), { filename: 'first.xml' });
    const { page, main } = await open(owner, `/documents/send?to=${carlasPeer.split('/').at(-1)}`);
    const forCarla = (fields, ...others) => facturae({ buyer: 'CARLA, S.L.', ...fields }, ...others);

    await drop(page, {
      'fine.xml': forCarla({ number: '1' }),
      'copy.xml': `${forCarla({ number: '1' })}\n`,
      'seller.xml': forCarla({ number: '2', seller: 'Ajena SA', sellerTaxId: 'B00000042' }),
      'buyer.xml': facturae({ number: '3' }),
      'batch.xml': forCarla({ number: 'old' }, { number: 'new' }),
    });
    await shows(main, 'Ready: 1 · With warnings: 4');
    await shows(item(page, 'copy.xml'), 'It repeats fine.xml');
    await shows(
      item(page, 'seller.xml'),
      'Seller Ajena SA B00000042 Sending company Construcciones Muñoz SL B00000018 The seller is not the sending company',
    );
    await shows(item(page, 'buyer.xml'), 'Recipient Carla No tax ID The buyer may not be the recipient');
    await shows(item(page, 'batch.xml'), 'retry it instead. F old View the other one');

    await button(page, 'Send 1 file').click();
    await button(page, 'Review 4 with warnings…').click();
    expect(await accessibilityFaults(page)).toEqual([]);

    expect(await page.getByRole('dialog').evaluate(({ scrollTop }) => scrollTop)).toBe(0);
    await shows(page.getByRole('dialog'), 'despite their warnings? Construcciones Muñoz SL');

    // What was confirmed about this file is its buyer, and not that a colleague sends it first.
    await company.send(bruno, facturae({ number: '3' }), { filename: 'colleague.xml' });
    await answer(page, 'Send 4 files anyway');
    await shows(main, 'With warnings: 1 · Accepted for delivery: 4');
    await shows(item(page, 'buyer.xml'), 'It was sent before');
    expect(await sent()).toEqual([
      'first.xml Bruno',
      'fine.xml Carla',
      'colleague.xml Bruno',
      ...['copy', 'seller', 'batch'].map((name) => `${name}.xml Carla`),
    ]);
  });

  test('no lost answer, reload or second tab sends a file twice', async () => {
    const { owner, sent } = await firm();
    const { page, main } = await open(owner, '/documents/send');
    const files = Object.fromEntries(['a', 'b', 'c'].map((number) => [`${number}.xml`, facturae({ number })]));

    await page.route(isSending, (route) => route.fetch().then(() => route.abort()));
    await drop(page, files);
    await button(page, 'Send 3 files').click();
    await shows(main, 'May have been sent: 3');
    await page.unrouteAll();

    await button(item(page, 'a.xml'), 'Check again').click();
    await link(page, 'a.xml').waitFor();

    await page.reload();
    await shows(item(page, 'b.xml'), 'Drop it again to find out');
    await drop(page, { 'b.xml': files['b.xml'], 'c.xml': facturae({ number: 'another under the same name' }) });
    await shows(main, 'Ready: 1 · Accepted for delivery: 1');

    await owner.send(facturae({ number: 'another under the same name' }), { filename: 'tab.xml' });
    await button(page, 'Send 1 file').click();
    await shows(item(page, 'c.xml'), 'It was sent before');

    expect(await sent()).toEqual(['a.xml Bruno', 'b.xml Bruno', 'c.xml Bruno', 'tab.xml Bruno']);
    await browser.expectLogged(/ERR_FAILED/);
    await browser.expectLogged(REFUSED);
  });

  test('a refusal outlasts leaving the page and a reload, but not its user', async () => {
    const { api, owner, brunosPeer, sent } = await firm();
    const { page, main } = await open(owner, '/documents/send');
    const folder = mkdtempSync(join(tmpdir(), 'valija-sending-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'moved.xml'), facturae({ number: '9' }));

    await drop(page, { 'empty.xml': '', 'bruno.xml': facturae() });
    await page.getByLabel('Drop files here').setInputFiles(join(folder, 'moved.xml'));
    await shows(main, 'Ready: 2 · Not sent: 1');
    rmSync(join(folder, 'moved.xml'));
    await api.delete(brunosPeer);
    await button(page, 'Send 2 files').click();
    await shows(item(page, 'moved.xml'), 'it has been moved or changed');
    await shows(item(page, 'bruno.xml'), 'No peer has this buyer’s tax ID');

    await link(page, 'Peers').click();
    await shows(main, 'You have 3 files left to send Construcciones Muñoz SL');
    await page.goBack();
    await shows(item(page, 'bruno.xml'), 'F 2026-114');
    await button(page, 'Remove bruno.xml').dblclick();
    await page.reload();
    await shows(main, 'Not sent: 2');
    await shows(item(page, 'empty.xml'), 'The file is empty. To send it, drop it again.');

    const [name, value] = (await invited(owner, { role: 'member' })).headers.cookie.split('=');
    await page.context().addCookies([{ name, value, url: owner.url }]);
    await page.reload();
    await shows(main, 'Drop files here');
    expect([await item(page, 'empty.xml').count(), await sent()]).toEqual([0, []]);
    await browser.expectLogged(REFUSED);
  });

  test('many files are addressed at once, and go in order though the user leaves and the tenant has a rate', async () => {
    const { api, owner, sent } = await firm();
    const { page, main } = await open(owner, '/documents/send');
    const names = Array.from({ length: 30 }, (_, index) => `note-${index}.txt`);

    await drop(page, { 'bruno.xml': facturae(), ...Object.fromEntries(names.map((name) => [name, name])) });
    await shows(main, 'Ready: 1 · No recipient: 30');
    await page.getByLabel('Only those that need attention').check();
    await shows(main, 'Show more (5 left)');
    await address(page, 'note-0.txt', 'Carla');
    await shows(main, 'Ready: 2');
    await button(page, 'Same recipient for 29 more files with no invoice').click();
    await button(page, 'Send 31 files').waitFor();

    const tenant = `/v1/tenants/${(await api.get('/v1/tenant')).id}`;
    await site.operator.patch(tenant, { requestsPerSecond: 1 });
    await button(page, 'Send 31 files').click();
    await browser.expectLogged(/429.*v1\/documents\?.*strict/);
    await site.operator.patch(tenant, { requestsPerSecond: null });
    await link(page, 'Peers').click();

    await expect.poll(sent).toEqual(['bruno.xml Bruno', ...names.map((name) => `${name} Carla`)]);
    await browser.expectLogged(/42[29]/);
  });

  test('the Send screen speaks Spanish, and fits a phone', async () => {
    const { owner, carlasPeer } = await firm();
    const { page, main } = await open(owner, `/documents/send?to=${carlasPeer.split('/').at(-1)}`, {
      ...PHONE,
      locale: 'es-ES',
    });
    const buffer = Buffer.from(facturae({ buyer: 'Construcciones'.repeat(14), sellerTaxId: 'B00000042' }));

    await page
      .getByLabel('Arrastra aquí')
      .setInputFiles({ name: `${'factura'.repeat(20)}.xml`, mimeType: 'text/xml', buffer });
    await shows(main, 'El emisor no es la empresa remitente');
    expect(await sidewaysScroll(page)).toBe(0);

    await button(page, 'Enviar de todos modos…').tap();
    await shows(page.getByRole('dialog'), '¿Enviar 1 archivo a pesar de sus avisos?');
    expect(await sidewaysScroll(page)).toBe(0);
  });

  test('an unlikely payment date is asked about, a status says how far it has got, and "Paid" is undone', async () => {
    const { company, api, owner, bruno, brunosPeer } = await firm();
    const { sent, received } = await carry(
      bruno,
      company,
      facturae({ sellerTaxId: 'A00000026', buyerTaxId: 'B00000018' }),
    );
    const { page, main } = await open(owner, `/documents/${received.id}`);
    const dialog = page.getByRole('dialog');
    await api.patch(brunosPeer, { paused: true });

    await button(page, 'Mark as paid').click();
    await answer(page, 'Mark as paid', { 'Paid on': '2026-03-14' });
    await shows(dialog, 'That date is before the invoice’s, 15 Mar 2026');
    await dialog.getByLabel('Yes, the date is 14 Mar 2026').check();
    await answer(page, 'Mark as paid', { 'Paid on': '2062-04-02' });
    await shows(dialog, 'That date is in the future');
    await shows(dialog, 'Check “Yes, the date is 2 Apr 2062”. Tick it to go on.');
    await dialog.getByLabel('Yes, the date is 2 Apr 2062').check();
    expect((await api.document(received.id)).invoices).toMatchObject([{ status: 'pending' }]);
    await answer(page, 'Mark as paid');

    await shows(main, 'The sender has not been told yet This peer is paused');
    await expire((await api.document(received.id)).invoices[0].statusMessage);
    await shows(page.getByRole('list', { name: 'Timeline' }), 'Paid on: 2 Apr 2062 The sender could not be told');

    await api.patch(brunosPeer, { paused: false });
    await button(page, 'Retry').click();
    await becomes(bruno, sent, { invoices: [{ status: 'paid' }] });
    await link(page, 'View the message').waitFor({ state: 'detached' });

    await button(page, 'Undo “Paid”').click();
    await answer(page, 'Undo “Paid”');
    await becomes(bruno, sent, { invoices: [{ status: 'accepted', paidOn: null }] });
  });

  test('removing a peer counts what fails; the failure keeps its name, and is dismissed and retried', async () => {
    const { company, api, owner, bruno, brunosPeer } = await firm();
    const { page, main } = await open(owner, `/peers?company=${company.id}`);
    const dialog = page.getByRole('dialog');
    await api.patch(brunosPeer, { paused: true });

    await choose(page, 'Actions for Bruno', 'Remove peer');
    await shows(dialog, 'Nothing is queued for it');
    const [failing] = [await company.send(bruno, facturae()), await company.send(bruno, 'x')];
    await answer(page, 'Remove peer');
    await shows(dialog, '2 queued documents will fail');
    await answer(page, 'Remove peer');
    await dialog.waitFor({ state: 'detached' });
    expect(await api.all('/v1/documents?status=failed')).toHaveLength(2);

    await goWithoutLoading(page, `/documents/${failing.id}`);
    await shows(main, 'Addressed to Bruno (no longer a peer)');
    await shows(main, bruno.deviceId);
    expect([await link(main, 'Bruno').count(), await button(page, 'Retry').count()]).toEqual([0, 0]);

    await button(main, 'Dismiss').dblclick();
    await button(page, 'Undo').waitFor();
    expect(await api.get('/v1/overview')).toMatchObject({ dismissed: 1 });
    expect(await accessibilityFaults(page)).toEqual([]);
    await button(page, 'Undo').click();
    await becomes(company, failing, { status: 'failed', dismissedAt: null });

    const again = await company.trust(bruno, { name: 'Bruno again' });
    await button(page, 'Retry').click();
    await shows(main, 'Delivered to Bruno again');
    expect(await link(main, 'Bruno again').first().getAttribute('href')).toContain(again.split('/').at(-1));
  });

  test('a document shows when it is erased, only an owner lifts its hold, and its receipt outlasts it', async () => {
    const { company, api, owner, bruno } = await firm();
    const { sent } = await carry(company, bruno, 'A letter', { filename: 'letter.txt' });
    await api.patch('/v1/tenant', { retentionDays: 36_500 });
    await site.sql(`update documents set delivered_at = '2026-01-24 23:30Z' where id = '${sent.id}'`);

    const member = await open(
      await invited(owner, { role: 'member', companyIds: [company.id] }),
      `/documents/${sent.id}`,
    );
    await shows(member.main, 'Content will be erased 1 Jan 2126, 00:30');
    await choose(member.page, 'More actions', 'Put under legal hold');
    await shows(member.main, 'Not while it is under legal hold Only an owner can lift the hold.');
    await button(member.page, 'More actions').click();
    await expect
      .poll(() => member.page.getByRole('menuitem').allInnerTexts())
      .toEqual(['Reply with a document', 'Type its facts']);

    const { page, main } = await open(owner, `/documents/${sent.id}`);
    await shows(main.getByRole('status'), 'Legal hold');
    await choose(page, 'More actions', 'Lift the legal hold');
    await answer(page, 'Lift the legal hold');
    await becomes(company, sent, { legalHold: false });

    await site.sql(`update documents set body_erased_at = now() where id = '${sent.id}'`);
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Receipt').click()]);
    expect(JSON.parse(await readFile(await download.path(), 'utf8'))).toEqual(
      await api.get(`/v1/documents/${sent.id}/receipt`),
    );
  });

  test('a resend and its failure leave the delivery standing, and a file can be read again', async () => {
    const { company, api, owner, bruno, brunosPeer } = await firm();
    const { sent } = await carry(company, bruno, facturae());
    await api.patch(brunosPeer, { paused: true });
    await api.post(`${brunosPeer}/resend`, { since: sent.createdAt });
    const { page, main } = await open(owner, `/documents/${sent.id}`);

    await shows(main, 'It was delivered, and is being sent again');
    expect([await button(page, 'Evidence').count(), await button(page, 'Cancel delivery').count()]).toEqual([1, 0]);
    await expire(sent);
    await shows(main, 'sending it again failed Its time ran out before it could be sent. Its receipt still stands.');
    await api.patch(brunosPeer, { paused: false });
    await button(page, 'Retry').click();
    await becomes(company, sent, { resend: { status: 'delivered' } });

    const damaged = await company.send(bruno, facturae().slice(0, -30), { filename: 'cut.xml' });
    await goWithoutLoading(page, `/documents/${damaged.id}`);
    await button(page, 'Read again').click();
    await shows(main, 'Read again, with the same result. It is damaged or badly formed.');

    const missed = await company.send(bruno, facturae({ number: '8' }));
    await site.sql(`
      delete from invoices where document_id = '${missed.id}';
      update documents set no_invoice_reason = '{"code": "too_slow", "message": "Too slow."}' where id = '${missed.id}'`);
    await goWithoutLoading(page, `/documents/${missed.id}`);
    await shows(main, 'Reading it took too long');
    await button(page, 'Read again').click();
    await shows(main, 'Invoice F 8');
  });
});
