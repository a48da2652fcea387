import { readFile } from 'node:fs/promises';
import { expect, test, vi } from 'vitest';
import { sharedGateway } from '../support/fixtures.js';
import { facturae, invoiceWithCredit, verifactu } from '../support/invoices.js';
import { invited, ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  button,
  choose,
  describeInBrowser,
  goWithoutLoading,
  link,
  PHONE,
  row,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

describeInBrowser('the list of documents', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);
  const api = await site.tenant('Gestoría Ruiz');
  const owner = await ownerOf(site, api, 'carmen.ruiz@gestoria.example');
  const [company, supplier, customer] = [
    await site.company({ name: 'Almazara SL' }, api),
    await site.company(),
    await site.company(),
  ];
  await supplier.trust(company);
  const suppliersPeer = await company.trust(supplier, { name: 'Construcciones Munoz, S.L.' });
  await company.trust(customer, { name: 'Hotel Imaginario', paused: true });

  const until = (check) => vi.waitUntil(check, { timeout: 60_000 });

  async function receive(body, filename) {
    const { id } = await supplier.send(company, body, { filename });

    return until(async () => (await api.all(`/v1/documents?q=${id}`)).find(({ invoices }) => invoices));
  }

  async function expire({ id }) {
    await site.sql(`update outbox set expires_at = now() where document_id = '${id}'`);
    await until(async () => (await api.document(id)).status === 'failed');
  }

  const accepted = await receive(facturae({ series: '1', number: '12', total: '1248.50' }), 'Factura Muñoz.xml');
  const batch = await receive(
    facturae(
      { number: '21', date: '2026-09-29', total: '1000.10' },
      { number: '22', date: '2026-09-30', total: '0.20' },
      { number: '23', date: '2026-10-01', total: '700' },
    ),
  );
  const annulled = await receive(verifactu('Alta', 'V-1'));
  await receive(verifactu('Anulacion', 'V-1'));
  const misdirected = await owner.send(facturae({ number: '7', total: '5', buyer: 'O’Donnell SL' }), {
    to: customer.deviceId,
  });
  const failed = await company.send(customer, 'late', { filename: 'late.txt' });

  await expire(failed);
  await api.put(`/v1/documents/${failed.id}/dismissal`);
  await api.put(`/v1/documents/${batch.id}/legal-hold`);
  await api.patch(suppliersPeer, { paused: true });
  const { invoices } = await api.post(`/v1/documents/${accepted.id}/invoice-status`, { status: 'accepted' });

  const page = await browser.open(owner, { timezoneId: 'Europe/Madrid' });
  const main = page.getByRole('main');
  const titles = (window = page) => window.locator('.row-link .lines > span').allInnerTexts();
  const lists = (...expected) => expect.poll(titles).toEqual(expected.map((title) => expect.stringContaining(title)));

  async function download(start) {
    const [file] = await Promise.all([page.waitForEvent('download'), start()]);

    return { name: file.suggestedFilename(), text: await readFile(await file.path(), 'utf8') };
  }

  test('each row says who got it, who sent it and how it stands, here and in the overview', async () => {
    for (const path of ['/?view=deliveries', '/documents']) {
      await page.goto(path);
      await lists('late.txt', 'F 7', 'V-1', 'V-1', 'F 21, F 22 and 1 more', '1 12');
      await shows(row(page, 'F 7'), 'Hotel Imaginario Buyer: O’Donnell SL 15 Mar 2026 €5.00 Queued');
      await shows(row(page, 'F 7'), 'by carmen.ruiz@gestoria.example');
      await shows(
        row(page, 'F 21'),
        'Legal hold 3 invoices Construcciones Munoz, S.L. 29 Sept 2026 to 1 Oct 2026 €1,700.30',
      );
      await shows(row(page, '1 12'), 'Accepted Notice queued');
      await shows(row(page, 'late.txt'), 'Failed Dismissed');
      await shows(row(page, 'V-1').last(), 'Received Cancelled');
      expect(await row(page, 'V-1').filter({ hasText: 'Pending' }).count()).toBe(0);
    }

    await shows(main, '6 documents');
    await goWithoutLoading(page, `/documents/${annulled.id}`);
    await shows(main, 'Invoice V-1 Cancelled');
  });

  test('a status message has a row only where it needs attention', async () => {
    await goWithoutLoading(page, '/documents?status=queued');
    await lists('Status message', 'F 7');
    await shows(main, '2 documents');

    await expire(invoices[0].statusMessage);
    await goWithoutLoading(page, '/documents?status=failed&dismissed=false');
    await lists('Status message');

    await goWithoutLoading(page, `/documents/${accepted.id}`);
    await expect.poll(() => main.locator('.card-header .badge').allInnerTexts()).toEqual(['Accepted', 'Notice failed']);
    expect((await download(() => link(page, 'Download').click())).name).toBe('Factura Muñoz.xml');
  });

  test('it sorts by a header, and keeps the order through a reload and a search', async () => {
    await goWithoutLoading(page, '/documents');
    await link(page, 'Total').click();
    await lists('F 21', '1 12', 'V-1', 'F 7', 'late.txt', 'V-1');
    await link(page, 'Total').click();
    await page.reload();
    await lists('F 7', 'V-1', '1 12', 'F 21', 'V-1', 'late.txt');
    await shows(page.locator('[aria-sort=ascending]'), 'Total');

    for (const [typed, title] of [
      ['1.248,50 €', '1 12'],
      ["O'Donnell", 'F 7'],
    ]) {
      await page.getByRole('searchbox').fill(typed);
      await lists(title);
      await shows(main, '1 document ');
    }

    expect(page.url()).toContain('sort=total&order=asc');
  });

  test('it filters by sender, legal hold and dismissal', async () => {
    await goWithoutLoading(page, '/documents');
    await button(page, 'Filters').click();

    for (const [label, option, title] of [
      ['Sent by', misdirected.sentBy.name, 'F 7'],
      ['Legal hold', 'Yes', 'F 21'],
      ['Dismissed failure', 'Yes', 'late.txt'],
    ]) {
      await page.getByLabel(label, { exact: true }).selectOption({ label: option });
      await button(page, 'Apply filters').click();
      await lists(title);
      await button(page, `Remove the filter ${label}: ${option}`).click();
      await shows(main, '6 documents');
    }

    expect(await accessibilityFaults(page)).toEqual([]);
  });

  test("a quarter shows and exports only its own invoices, in the browser's time zone", async () => {
    await site.sql(`
      update documents set created_at = '2026-09-30T22:30:00Z' where id = '${batch.id}';
      insert into tally_changes (tenant_id, position, company_id, at, first_position, last_position)
      select tenant_id, nextval('positions'), company_id, created_at, position, position from documents where id = '${batch.id}'`);

    await goWithoutLoading(page, '/documents?issuedFrom=2026-07-01&issuedTo=2026-09-30&createdFrom=2026-10-01');
    await shows(row(page, 'F 21'), '2 of 3 invoices Construcciones Munoz, S.L. 29 Sept 2026 to 30 Sept 2026 €1,000.30');

    const { name, text } = await download(() => choose(page, 'Export', 'CSV'));
    expect(name).toBe('Almazara SL documents 2026-07-01 to 2026-09-30.csv');
    expect(text.match(/^2026.{15}/gm)).toEqual(['2026-10-01 00:30:00', '2026-10-01 00:30:00']);
  });

  test("a limited viewer's phone sorts, and names a sender whom it may not list, in Spanish", async () => {
    const viewer = await invited(owner, { role: 'viewer', companyIds: [company.id] });
    const phone = await browser.open(viewer, { ...PHONE, locale: 'es-ES' });

    await phone.goto(`/documents?sentBy=${misdirected.sentBy.id}`);
    await button(phone, 'Quitar el filtro Enviado por: carmen.ruiz@gestoria.example').tap();
    await phone.getByLabel('Ordenar').selectOption({ label: 'Emisión más reciente primero' });

    await expect.poll(async () => (await titles(phone))[0]).toContain('F 21, F 22 y 1 más');
    await shows(phone.getByRole('main'), '6 documentos');
    expect(await sidewaysScroll(phone)).toBe(0);
  });

  test("a credit note lowers its batch's total", async () => {
    await company.send(customer, invoiceWithCredit('100.00', '30.00'));
    await goWithoutLoading(page, '/documents');

    await shows(row(page, 'TD01, TD04'), '€70.00');
  });
});
