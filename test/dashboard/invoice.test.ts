import { readFileSync } from 'node:fs';
import { PDF } from '@libpdf/core';
import { expect, test } from 'vitest';
import { numbered, withLines } from '../invoice/long-invoice.js';
import { classicPdf, deflated, objectsWith } from '../invoice/pdf-builder.js';
import { edit, FILE, SALES } from '../invoice/whole-samples.js';
import { carry, pair, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  button,
  describeInBrowser,
  link,
  PHONE,
  row,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

const ACCOUNT = 'ES91 2100 0418 4502 0005 1332';

describeInBrowser('an invoice on its page', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);
  const { sender, receiver } = await pair(site, site);
  const owner = await ownerOf(site, receiver.api);

  async function open(content, { sending = {}, window = {}, hasPdfViewer = false } = {}) {
    const { received } = await carry(sender, receiver, content, sending);
    const page = await browser.open(owner, window);

    await page.addInitScript((value) => Object.defineProperty(navigator, 'pdfViewerEnabled', { value }), hasPdfViewer);
    await page.goto(`/documents/${received.id}`);

    return { page, id: received.id, main: page.getByRole('main') };
  }

  async function downloaded(page, control) {
    const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);

    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  test('shows all of it as text, with its attachment and a copy for reading', async () => {
    const { page, main } = await open(edit(SALES.ubl, ['Gracias', '&lt;img src=x&gt;']));

    await shows(page.getByRole('table', { name: 'Lines' }), 'Tablón 10 8.00 VAT 21 % 80.00');
    await shows(page.getByRole('table', { name: 'Taxes' }), 'VAT 100.00 21 % 21.00');
    for (const text of ['Mayor 1 Soria, ES', 'Amount payable 121.00 EUR', ACCOUNT, 'Order P-7', '<img src=x>'])
      await shows(main, text);

    expect(await downloaded(page, link(page, 'horas.pdf'))).toEqual({ name: 'horas.pdf', bytes: FILE });

    const copy = await downloaded(page, button(page, 'PDF for reading'));
    expect(copy.name).toBe('copy-F-114.pdf');
    expect((await PDF.load(new Uint8Array(copy.bytes))).extractText()[0].text).toContain('Tablón');
    expect(await accessibilityFaults(page)).toEqual([]);
  });

  test('pages and searches 10,000 lines, in Spanish and on a phone', async () => {
    const content = edit(withLines(['x'.repeat(300), ...numbered(10_000).slice(1)]), ['>380<', '>325<']);
    const { page, main } = await open(content, { window: { ...PHONE, locale: 'es-ES' } });
    const lines = page.getByRole('table', { name: 'Líneas' });

    await shows(main, 'Proforma: no es una factura');
    await shows(lines, 'Pieza 50.');
    expect(await lines.locator('tbody tr').count()).toBe(50);
    expect(await sidewaysScroll(page)).toBe(0);

    await page.getByLabel('Líneas: filas mostradas').selectOption({ label: '9.951–10.000 de 10.000' });
    await shows(lines, 'Pieza 10000.');

    await page.getByLabel('Buscar una línea').fill('pieza 7777');
    await shows(lines, 'Pieza 7777.');
    expect(await lines.locator('tbody tr').count()).toBe(1);
  });

  test('opens the invoices of a batch one by one, and keeps their summaries once the content is erased', async () => {
    const { page, main, id } = await open(facturae(...['1', '2', '3', '4'].map((number) => ({ number }))));

    await button(page, 'Show the whole invoice').last().click();
    expect((await downloaded(page, button(page, 'PDF for reading'))).name).toBe('copy-F_4.pdf');

    await site.sql(`update documents set body_erased_at = now() where id = '${id}'`);
    await page.reload();
    await shows(main, 'Construcciones Muñoz SL');
    expect(await button(page, 'Show the whole invoice').count()).toBe(0);
  });

  test('links a corrective and its original, both ways', async () => {
    const original = await carry(sender, receiver, edit(SALES.ubl, ['F-114', 'F-500'], ['2026-02-28', '2026-01-15']));
    const { page, main, id } = await open(edit(SALES.ubl, ['F-114', 'R-1'], ['F-90', 'F-500'], ['>380<', '>381<']));

    await link(main, /^F-500, /).click();
    await page.waitForURL(`**/documents/${original.received.id}*`);
    await shows(main, 'This invoice has been corrected');
    expect(await link(main, /^R-1, /).getAttribute('href')).toContain(id);
  });

  test("a credit note's total is negative on its page and in the list", async () => {
    const { page } = await open(edit(SALES.ubl, ['F-114', 'R-2'], ['>380<', '>381<']));

    await shows(page.locator('.headline'), '-€121.00');
    await page.goto('/documents');
    await shows(row(page, 'R-2'), '-€121.00');
  });

  test('what is left to pay after an advance is beside the total', async () => {
    const advance = '<PrepaidAmount>100.00</PrepaidAmount><PayableAmount>21.00';
    const { main } = await open(edit(SALES.ubl, ['F-114', 'F-600'], ['<PayableAmount>121.00', advance]));

    await shows(main, '€121.00 Amount payable: €21.00');
  });

  test.each([
    ['Proforma P-1', edit(SALES.ubl, ['F-114', 'P-1'], ['>380<', '>325<'])],
    ['Copy F 77', facturae({ number: '77', invoiceClass: 'CO' })],
  ])('%s is not pending, on its page or in the CSV, and cannot be accepted or paid', async (title, content) => {
    const { main, id } = await open(content);

    await shows(main, title);
    expect(await main.innerText()).not.toMatch(/Pending|Accept|Mark as paid/);

    const csv = (await owner.request('GET', `/v1/exports/documents?q=${id}`)).bytes.toString();
    expect(csv).toContain(id);
    expect(csv).not.toContain('pending');
  });

  test('shows a PDF original below the account that was checked, or says that none was', async () => {
    const sending = { headers: { 'content-type': 'application/pdf' } };
    const cardOf = ({ page }) => page.locator('section', { has: page.getByRole('heading', { name: 'PDF original' }) });
    const withXml = await open(classicPdf([objectsWith(deflated(SALES.cii))]), { sending, hasPdfViewer: true });

    await shows(cardOf(withXml), `The account that was checked ${ACCOUNT}`);
    expect(await cardOf(withXml).locator('.notice + iframe').getAttribute('src')).toContain(
      `${withXml.id}/content/pdf`,
    );

    const scan = await open(classicPdf([objectsWith(deflated('a'), { name: '(a.txt)' })]), { sending });

    await shows(cardOf(scan), 'No account was checked');
    expect(await link(scan.page, 'Open the PDF').getAttribute('href')).toContain(`${scan.id}/content/pdf`);
  });
});
