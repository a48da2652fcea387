import { expect, test } from 'vitest';
import { sharedGateway, webhook } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { invited, ownerOf } from '../support/users.js';
import {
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

describeInBrowser('a test partner', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);

  test('is added by one click, does as it is told, and sends an invoice that is booked once', async () => {
    const { api } = await site.company({ name: 'Ana SL', taxId: 'B00000018' });
    await webhook(api);
    const owner = await ownerOf(site, api);
    const page = await browser.open(owner);
    const main = page.getByRole('main');

    await page.goto('/peers');
    await button(page, 'Add a test partner').dblclick();
    await shows(main, '1 webhook gets its documents too');
    const partnersPage = page.url();
    await page.getByLabel('What it does with an invoice').selectOption('reject');
    await button(page, 'Take it offline').click();
    await shows(main, 'It is offline');

    await link(page, 'Choose a file').click();
    const invoice = Buffer.from(facturae({ buyerTaxId: 'B00073577' }));
    await page.locator('input[type=file]').setInputFiles({ name: 'a.xml', mimeType: 'text/xml', buffer: invoice });
    await shows(main, 'A test: no real company gets it');
    await main.getByRole('button', { name: /^Send/ }).click();
    await link(page, 'a.xml').click();
    await shows(main, 'You took the test partner offline');
    await button(page, 'Bring it online').click();
    await shows(main, 'The test partner was told to reject invoices.');

    await goWithoutLoading(page, partnersPage);
    await button(page, 'Send me an invoice').dblclick();
    await link(page, /^TEST-/).click();
    await shows(main, 'It counts in no sum or book');
    await button(page, 'Accept').click();
    await shows(main, 'Accepted');

    // A program books it while the dialog is open.
    const [received, ...others] = await api.all('/v1/documents?booked=false');
    expect(others).toEqual([]);
    await button(page, 'Mark as booked').click();
    await api.put(`/v1/documents/${received.id}/booking`, { reference: 'E-1' });

    for (const reference of ['', 'E-2']) {
      await answer(page, 'Mark as booked', { 'Your reference': reference });
      await shows(page.getByRole('dialog'), 'has already booked it, as “E-1”');
    }

    await browser.expectLogged(/409.*booking/);
    await answer(page, 'Cancel');
    await button(main, 'Mark as not booked').click();
    await answer(page, 'Mark as not booked');
    await button(page, 'Mark as booked').click();
    await answer(page, 'Mark as booked', { 'Your reference': '<b>E-3' });
    await shows(main, 'Booked as “<b>E-3”');

    await goWithoutLoading(page, '/documents');
    await shows(main, '2 documents · 2 are tests');
    await button(page, 'Export').click();
    await shows(page.getByRole('menu'), '(CSV), without tests');
    await page.keyboard.press('Escape');
    await button(page, 'Filters').click();
    await page.getByLabel('Booking').selectOption('Booked');
    await button(page, 'Apply filters').click();
    await shows(main, '1 document · 1 is a test');
    await shows(row(page, 'Ref. <b>E-3'), 'Test Booked');

    const phone = await browser.open(await invited(owner, { role: 'viewer' }), { ...PHONE, locale: 'es-ES' });
    await phone.goto(partnersPage);
    await shows(phone.locator('h1'), 'Contacto de prueba');
    await shows(phone.getByRole('main'), 'Está disponible');
    expect([await button(phone, 'Desconectarlo').count(), await sidewaysScroll(phone)]).toEqual([0, 0]);
    await phone.close();

    await goWithoutLoading(page, partnersPage);
    await choose(page, 'More actions', 'Remove');
    await shows(page.getByRole('dialog'), 'Its documents stay, marked as tests');
    await answer(page, 'Remove peer');
    await button(page, 'Add a test partner').waitFor();
  });
});
