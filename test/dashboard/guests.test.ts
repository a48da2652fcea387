import { expect, test } from 'vitest';
import { SALES } from '../invoice/whole-samples.js';
import { sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { invited, ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  describeInBrowser,
  link,
  PHONE,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

describeInBrowser('guest links', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);

  async function takeLink(page) {
    const dialog = page.getByRole('dialog');
    await shows(dialog, 'may work only on this machine');
    await dialog.getByRole('img', { name: 'The link as a QR code' }).waitFor();
    const url = await dialog.locator('code').innerText();
    await answer(page, 'Done');

    return url;
  }

  test('a customer answers an invoice on a phone, until the link is revoked', async () => {
    const company = await site.company({ name: 'Muñoz & Hijos', taxId: 'B00000018' });
    const { id } = await company.upload(SALES.ubl, 'filename=F-114.xml');
    const owner = await ownerOf(site, company.api);
    const page = await browser.open(owner);

    await page.goto(`/documents/${id}`);
    await button(page, 'Make a link').click();
    await answer(page, 'Make a link', { 'Whom it is for': 'Bruno' });
    const url = await takeLink(page);

    const phone = await browser.open(site.main, { ...PHONE, locale: 'es-ES' });
    const main = phone.getByRole('main');
    await phone.goto(url);
    await shows(main, 'ES91 2100 0418 4502 0005 1332');
    expect([await sidewaysScroll(phone), await accessibilityFaults(phone)]).toEqual([0, []]);

    await button(phone, 'Aceptar la factura').click();
    await shows(main, 'Aceptada');
    await link(phone, 'English').click();
    await phone.getByText('I have paid it…').click();
    await phone.getByLabel('Date of the payment').fill('2026-04-02');
    await button(phone, 'Report the payment').click();
    await shows(main, 'Reported as paid on 2 Apr 2026');
    await phone.reload();
    expect(await site.sql(`select from invoice_status_changes where document_id = '${id}'`)).toHaveLength(2);

    const [download] = await Promise.all([
      phone.waitForEvent('download'),
      link(phone, 'Download the original').click(),
    ]);
    expect(download.suggestedFilename()).toBe('F-114.xml');

    await shows(page.getByRole('main'), 'Last answer');
    await button(page, 'Confirm the payment').click();
    await answer(page, 'Confirm the payment');
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    expect((await company.api.document(id)).invoices).toMatchObject([
      { paidOn: '2026-04-02', statusSource: 'not_reported' },
    ]);

    await button(page, 'Revoke: Bruno').click();
    await answer(page, 'Revoke');
    await shows(page.getByRole('main'), 'Bruno Revoked');

    await phone.reload();
    await shows(phone.getByRole('heading'), 'This link does not work');
    await browser.expectLogged(/404/);
  });

  test('a client uploads through a link, which a viewer can only see', async () => {
    const company = await site.company({ name: 'Bruno SA', taxId: 'A00000026' });
    const owner = await ownerOf(site, company.api);
    const page = await browser.open(owner);

    await page.goto(`/companies/${company.id}`);
    await button(page, 'Make an upload link').click();
    await page.getByLabel('The company itself').check();
    await answer(page, 'Make a link', { 'Whom it is for': 'Eva', Days: '30' });

    const phone = await browser.open(site.main, PHONE);
    await phone.goto(await takeLink(page));
    await phone.getByLabel('Sales').check();
    await phone.getByLabel(/^Choose/).setInputFiles([
      { name: 'ticket.jpg', mimeType: 'image/jpeg', buffer: Buffer.from('photo') },
      { name: 'compra.xml', mimeType: 'text/xml', buffer: Buffer.from(facturae()) },
    ]);
    await button(phone, 'Send').click();
    await shows(phone.getByRole('main'), '2 files received ticket.jpg compra.xml');
    expect([await sidewaysScroll(phone), await accessibilityFaults(phone)]).toEqual([0, []]);
    expect((await company.api.all('/v1/documents')).map(({ status }) => status).sort()).toEqual(['filed', 'received']);

    const viewer = await browser.open(await invited(owner, { role: 'viewer' }), { ...PHONE, locale: 'es-ES' });
    await viewer.goto(`/companies/${company.id}`);
    await shows(viewer.getByRole('main'), '2 archivos enviados');
    expect([
      await viewer.getByRole('button', { name: /enlace|Revocar/ }).count(),
      await sidewaysScroll(viewer),
    ]).toEqual([0, 0]);
  });
});
