import { readFile } from 'node:fs/promises';
import { expect, test, vi } from 'vitest';
import { sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { ANA, BRUNO, CARLA } from '../support/pairing.js';
import { invoicePath, invoicesOf, ubl, workOf } from '../support/register.js';
import { invited, ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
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

/** More than one request of a bulk action takes. */
const BATCH = 203;

describeInBrowser('the worklist', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);
  const api = await site.tenant();
  const [bruno, carla, ana] = [await site.company(BRUNO, api), await site.company(CARLA, api), await site.company(ANA)];
  await site.company({ name: 'Zapatos Mudos SL' }, api);
  await bruno.trust(ana, ANA);
  await ana.trust(bruno, BRUNO);

  const receive = (fields) => ana.send(bruno, ubl(fields));
  await receive({ number: 'A-1', due: '2026-04-15' });
  await receive({ number: 'A-2', currency: 'USD' });
  await receive({ number: 'A-3', due: '2026-04-20', buyer: CARLA, rows: [[1000, 21]] });
  await receive({ number: 'P-1', type: '325' });
  await vi.waitUntil(async () => (await invoicesOf(bruno, 'leftOut=any')).count === 1, { timeout: 90_000 });
  await vi.waitUntil(async () => (await invoicesOf(bruno)).count === 3, { timeout: 90_000 });

  const [partPaid] = await bruno.received();
  await api.post(`${invoicePath(partPaid)}/payments`, { date: '2026-04-01', amount: '21.00' });
  await bruno.upload('%PDF-1.4 scanned', 'filename=scan.pdf');

  const sale = (index) => ({ number: `${index + 1}`, seller: CARLA.name, sellerTaxId: CARLA.taxId, total: '10.00' });
  await carla.upload(facturae(...Array.from({ length: BATCH }, (_, index) => sale(index))));

  const owner = await ownerOf(site, api);
  const page = await browser.open(owner, { timezoneId: 'Europe/Madrid' });
  const [main, dialog] = [page.getByRole('main'), page.getByRole('dialog')];

  async function selectAll() {
    await page.getByLabel('Select F 1', { exact: true }).check();
    await button(page, `Select all ${BATCH}`).click();
    await shows(main, `${BATCH} selected`);
  }

  async function saved(press) {
    const [download] = await Promise.all([page.waitForEvent('download'), press()]);

    return { query: new URL(download.url()).searchParams, text: await readFile(await download.path(), 'utf8') };
  }

  test('each line and client opens its list, which is filtered, added up and kept in the URL', async () => {
    await page.goto('/?year=2026&quarter=1');
    await shows(main, '2 Payment overdue €1,310.00');
    await shows(row(page, BRUNO.name), 'Payment overdue: 2 With a warning: 1 To answer: 2 To type: 1');
    expect(await link(page, `VAT books of ${BRUNO.name}`).getAttribute('href')).toBe(
      `/books?company=${bruno.id}&year=2026&quarter=1`,
    );
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.getByLabel('Show', { exact: true }).selectOption({ label: 'Sent nothing for Q1 2026 (1)' });
    await expect.poll(() => page.locator('tbody tr').allInnerTexts()).toEqual([expect.stringContaining('Zapatos')]);

    await link(main, '1 file waits to be typed').click();
    await shows(main, '1 document');
    await page.goBack();

    await link(main, /All to pay/).click();
    await shows(main, 'EUR 2 invoices Net €1,100.00 Tax €231.00 Gross €1,331.00 Outstanding €1,310.00 USD 1 invoice');
    await shows(row(page, 'A-1'), 'days overdue €121.00 Outstanding: €100.00 Accepted Part paid');
    await shows(row(page, 'A-2'), 'Answer by');

    await link(main, /^Received$/).click();
    await button(page, 'Filters').click();
    for (const status of ['Pending', 'Rejected']) await page.getByLabel(status, { exact: true }).check();
    await page.getByLabel('Due until').fill('2026-04-30');
    await button(page, 'Apply filters').click();
    await page.waitForURL(/dueTo=2026-04-30&status=pending%2Crejected/);
    await page.reload();
    await expect.poll(() => page.locator('.row-link').allInnerTexts()).toEqual(['A-3']);

    expect((await saved(() => choose(page, 'Export', 'CSV'))).text.match(/A-\d/g)).toEqual(['A-3']);

    await button(page, 'Clear filters').click();
    await row(page, 'A-1').waitFor();
    await choose(page, 'Export', 'ZIP');
    await shows(dialog, 'Download 2 invoices? All companies');
    await shows(dialog, 'Include the one with a warning');
    expect((await saved(() => answer(page, 'Download'))).query.get('warning')).toBe('none');

    await link(main, '1 is left out of the sums').click();
    await shows(row(page, 'P-1'), 'Proforma');

    await goWithoutLoading(page, '/invoices?number=F150&status=unknown&dueTo=2026-02-31&quarter=9');
    await link(main, /^F 150/).click();
    await shows(main.getByRole('heading', { level: 2 }).first(), 'Invoice F 150');

    const viewer = await invited(owner, { role: 'viewer', companyIds: [bruno.id] });
    const phone = await browser.open(viewer, { ...PHONE, locale: 'es-ES' });
    await phone.goto('/?year=2026&quarter=1');
    await link(phone, /Pagos vencidos/).tap();
    await phone.getByLabel('Seleccionar las facturas de esta página').check();
    await shows(phone.getByRole('main'), '2 seleccionados');
    expect([await button(phone, 'Aceptar').count(), await sidewaysScroll(phone)]).toEqual([0, 0]);
  });

  test('a bulk action confirms its count, sum and company, and leaves out a warning unless it is ticked', async () => {
    await goWithoutLoading(page, `/invoices?line=to_pay&company=${bruno.id}`);
    await row(page, 'A-3').waitFor();
    await page.getByLabel('Select the invoices on this page').check();
    await button(page, 'Accept').dblclick();
    await shows(dialog, `Accept 1 invoice? ${BRUNO.name}`);
    expect(await accessibilityFaults(page)).toEqual([]);
    await answer(page, 'Accept');
    await shows(dialog, '1 accepted, 1 unchanged, 1 left out');
    await shows(dialog, '€1,210.00 Left out It has a warning');
    await button(dialog, 'Done').click();

    for (const number of ['A-1', 'A-3']) await page.getByLabel(`Select ${number}`).check();
    await button(page, 'Mark as paid').click();
    await shows(dialog, 'Outstanding: €100.00');
    await dialog.getByLabel(/^A-3/).check();
    await shows(dialog, 'Outstanding: €1,310.00');
    await answer(page, 'Mark as paid', { 'Paid on': '2026-05-04' });
    await shows(dialog, '2 marked as paid');
    expect((await invoicesOf(bruno, 'status=paid')).data.map(({ invoice }) => invoice.paidOn)).toEqual([
      '2026-05-04',
      '2026-05-04',
    ]);

    await goWithoutLoading(page, '/invoices?line=to_collect');
    await selectAll();
    await button(page, 'Download').click();
    const first = await saved(() => answer(page, 'Download'));
    const second = await saved(() => button(dialog, 'ZIP 2').click());
    expect([first, second].map(({ query }) => query.get('ids').split(',').length)).toEqual([150, BATCH - 150]);
    expect(second.text).toMatch(/^PK/);
    await button(dialog, 'Done').click();

    await selectAll();
    await button(page, 'Mark as collected').click();
    await shows(dialog, `Mark ${BATCH} invoices as collected? ${CARLA.name}`);
    await shows(dialog, 'Not yet collected: €2,030.00');
    await answer(page, 'Mark as collected');
    await shows(dialog, `${BATCH} marked as collected`);
    expect(await workOf(carla)).toEqual({});
  });

  test('the settings change what counts as waiting', async () => {
    await goWithoutLoading(page, '/settings');
    await page.getByLabel('Time zone').selectOption('Atlantic/Canary');
    await page.getByLabel('Working days').fill('9');
    await page.getByLabel('Track invoices').fill('2026-06-01');
    await button(page, 'Save deadlines').click();

    for (const day of ['2027-03-19', '2027-04-23']) {
      await page.getByLabel('Holiday', { exact: true }).fill(day);
      await button(page, 'Add holiday').click();
      await expect.poll(async () => (await api.get('/v1/tenant')).holidays).toContain(day);
      await page.getByRole('button', { name: new RegExp(`^Remove the holiday ${day.slice(-2)}`) }).waitFor();
    }

    await button(page, 'Remove the holiday 19 Mar 2027').click();
    await expect
      .poll(() => api.get('/v1/tenant'))
      .toMatchObject({
        timeZone: 'Atlantic/Canary',
        answerDays: 9,
        worklistFrom: '2026-06-01',
        holidays: ['2027-04-23'],
      });

    await goWithoutLoading(page, `/invoices?line=to_pay&company=${bruno.id}`);
    await shows(main, 'No invoice is left on this list');
  });
});
