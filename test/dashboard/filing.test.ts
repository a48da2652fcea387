import { expect, test, vi } from 'vitest';
import { zipOf } from '../archive/zip-of.js';
import { sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { invited, ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  choose,
  describeInBrowser,
  link,
  PHONE,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

const [SELLER, BUYER, STRANGER] = ['B00000018', 'A00000026', 'B00000034'];
const [KNOWN_ACCOUNT, OTHER_ACCOUNT] = ['ES9121000418450200051332', 'ES79 2100 0813 6101 2345 6789'];
const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

const drop = (page, files) =>
  page
    .getByLabel('Drop files here')
    .setInputFiles(Object.entries(files).map(([name, bytes]) => ({ name, mimeType: '', buffer: Buffer.from(bytes) })));
const item = (page, name) => page.getByRole('main').getByRole('listitem').filter({ hasText: name });

async function fill(place, fields) {
  for (const [label, value] of Object.entries(fields)) await place.getByLabel(new RegExp(`^${label}`)).fill(value);
}

test('figures are read as Spanish and English papers write them', async () => {
  vi.stubGlobal('localStorage', { getItem: () => null });
  vi.stubGlobal('navigator', { languages: [] });
  const { asOnPaper, isMistypedIban, readAmount, readRate } =
    await import('../../src/dashboard/filing/typing/paper-values.js');
  vi.unstubAllGlobals();

  const amounts = {
    '1.248,50 €': '1248.50',
    '1,248.50': '1248.50',
    '1 248,5': '1248.5',
    "-12'50": '-12.50',
    '1.248': '1248',
    '1,248': '1248',
    '1.234.567': '1234567',
    '0,125': '0.125',
    ',5': '0.5',
    '1,24,8': undefined,
    '1.248.50': undefined,
    '1e3': undefined,
    '': undefined,
  };

  expect(Object.keys(amounts).map(readAmount)).toEqual(Object.values(amounts));
  expect(readAmount(asOnPaper('12.345'))).toBe('12.3450');
  expect(['5,2 %', '100', '101', '-4'].map(readRate)).toEqual(['5.2', '100', undefined, undefined]);
  expect([KNOWN_ACCOUNT, OTHER_ACCOUNT, `${KNOWN_ACCOUNT.slice(0, -1)}3`, '12345678'].map(isMistypedIban)).toEqual([
    false,
    false,
    true,
    false,
  ]);
});

describeInBrowser('uploads and typed invoices', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);

  async function firm() {
    const company = await site.company({ name: 'Bruno SA', taxId: BUYER });

    return { company, api: company.api, owner: await ownerOf(site, company.api) };
  }

  async function open(user, path, options = {}) {
    const page = await browser.open(user, { timezoneId: 'Europe/Madrid', ...options });
    await page.goto(path);

    return { page, main: page.getByRole('main') };
  }

  test('dropped files go to the company of their tax id, and the user places the rest', async () => {
    const { company, api, owner } = await firm();
    const carla = await api.post('/v1/companies', { name: 'Carla SL', taxId: 'B00000042' });
    const { page, main } = await open(owner, '/upload');
    const alien = facturae({ buyerTaxId: STRANGER });

    await drop(page, {
      'may.zip': await zipOf({ 'a.xml': facturae(), 'alien.xml': alien, 'slip.png': PNG }),
      'copy.xml': facturae(),
    });
    await shows(main, '1 filed · 1 already there · 2 not filed');
    await shows(item(page, 'may.zip/a.xml'), 'Purchase · Bruno SA');
    await shows(item(page, 'alien.xml'), STRANGER);
    expect(await accessibilityFaults(page)).toEqual([]);

    await link(page, 'Companies').click();
    await shows(main, '2 uploaded files need attention');
    await link(main, 'View').first().click();
    await button(main, 'Choose one company for 2 files').click();
    await page.getByRole('dialog').getByLabel('Company', { exact: true }).click();
    await page.getByRole('option', { name: 'Carla SL' }).click();
    await button(page, 'File 2 files').dblclick();
    await shows(main, '3 filed · 1 already there');
    await shows(main, '1 file waits to be typed');
    expect(await api.all(`/v1/documents?companyId=${carla.id}`)).toHaveLength(2);

    await page.goto(`/upload?company=${carla.id}`);
    await drop(page, Object.fromEntries(['b', 'c', 'd'].map((number) => [`${number}.xml`, facturae({ number })])));
    await shows(main, '3 not filed');
    await button(item(page, 'b.xml'), 'File in Bruno SA').click();
    await button(item(page, 'c.xml'), 'File it anyway in Carla SL').click();
    await link(item(page, 'c.xml'), 'Purchase · Carla SL').click();
    await page.getByRole('heading', { name: 'F c', exact: true }).waitFor();
    await shows(main, 'It has the tax ID of Bruno SA');
    await expect.poll(() => company.received()).toHaveLength(2);

    await page.goto('/upload');
    await shows(item(page, 'd.xml'), 'Drop it again');

    await drop(page, { 'new.xml': alien });
    await shows(item(page, 'new.xml'), 'add it under Companies and try again');
    await api.post('/v1/companies', { name: 'Dora SL', taxId: STRANGER });
    await button(item(page, 'new.xml'), 'Try again').click();
    await shows(item(page, 'new.xml'), 'Purchase · Dora SL');
  });

  test('a photo is typed beside its preview, corrected, and untyped', async () => {
    const { company, api, owner } = await firm();
    await company.upload(facturae({ account: KNOWN_ACCOUNT }));
    const first = await company.upload(PNG, 'filename=one.png');
    const second = await company.upload(Buffer.concat([PNG, PNG]), 'filename=two.png');
    const { page, main } = await open(owner, '/', { viewport: { width: 1400, height: 900 } });
    const paper = { Number: 'T-7', 'Issue date': '2026-04-01', Base: '1.000,05', Rate: '21' };

    await shows(main, '2 files wait to be typed');
    expect(await main.getByText('Nothing needs attention').count()).toBe(0);
    await link(main, 'Start typing').click();
    await shows(main, 'Bruno SA · Copy what the paper says');
    await expect.poll(() => page.getByAltText('Photo: one.png').evaluate((image) => image.naturalWidth)).toBe(1);

    await fill(main, { 'Seller’s tax ID': 'B00000019' });
    await shows(main, 'This tax ID is not valid');
    await fill(main, { 'Seller’s tax ID': SELLER, ...paper, Base: '1.0.0' });
    await expect.poll(() => main.getByLabel('Seller’s name').inputValue()).toBe('Construcciones Muñoz SL');
    await shows(main, 'Known for this seller: ES91 2100');
    expect(await main.getByLabel('Account to pay into').inputValue()).toBe('');
    await button(main, 'Save and next').click();
    await shows(main.getByRole('alert'), 'Write an amount such as');

    await fill(main, { Base: paper.Base });
    await button(main, 'Add a withholding').click();
    await fill(main.getByRole('group', { name: 'Withholding' }), { Rate: '15' });
    await shows(main.getByRole('group', { name: 'Totals' }), 'Total €1,060.05');
    expect(await accessibilityFaults(page)).toEqual([]);
    await button(main, 'Save and next').dblclick();
    await page.getByRole('heading', { name: 'two.png' }).waitFor();
    expect((await api.document(first.id)).invoices).toMatchObject([
      { format: 'typed', total: '1060.05', sellerName: 'Construcciones Muñoz SL' },
    ]);

    await fill(main, { 'Seller’s name': 'munoz' });
    await button(main, `Construcciones Muñoz SL · ${SELLER}`).click();
    await fill(main, { ...paper, Number: 'T-8', Account: OTHER_ACCOUNT });
    await shows(main, 'This seller was paid into ES91');
    await button(main, 'Save').click();
    await shows(main, 'These facts were typed by hand');
    await shows(main, 'ES79 2100');
    expect(await button(main, 'PDF for reading').count()).toBe(0);

    await link(main, 'Correct').click();
    await fill(main, { Rate: '10' });
    await button(main, 'Save').click();
    await button(main, 'Remove the facts').waitFor();
    expect((await api.document(second.id)).invoices).toMatchObject([
      { total: '1100.06', warnings: [{ code: 'account_changed' }] },
    ]);

    await button(main, 'Remove the facts').click();
    await answer(page, 'Remove the facts');
    await page.getByRole('heading', { name: 'Type the invoice' }).waitFor();
    await link(page.getByRole('navigation'), 'Documents').click();
    await shows(main, 'T-7 Typed');
  });

  test('on a phone, in Spanish, a PDF is above its form, and is discarded and restored', async () => {
    const { company, api, owner } = await firm();
    const { id } = await company.upload('not a real one', 'filename=tique.pdf');
    const { page, main } = await open(owner, `/documents/${id}`, { ...PHONE, locale: 'es-ES' });

    await button(main, 'Añadir una retención').click();
    expect(await sidewaysScroll(page)).toBe(0);

    await choose(page, 'Más acciones', 'Excluir');
    await shows(page.getByRole('dialog'), '¿Excluir tique.pdf?');
    await answer(page, 'Excluir');
    await shows(main, 'No cuenta para nada');
    expect((await api.document(id)).noInvoiceReason.code).toBe('discarded');

    await button(main, 'Restaurar').click();
    await answer(page, 'Restaurar');
    await page.getByRole('heading', { name: 'Introducir la factura' }).waitFor();

    const viewer = await open(await invited(owner, { role: 'viewer' }), `/documents/${id}?typing=true`);

    await shows(viewer.main, 'PDF original');
    expect(await viewer.page.locator('form, a[href^="/upload"]').count()).toBe(0);
  });
});
