import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { becomes, carry, sharedGateway } from '../support/fixtures.js';
import { ANA, BRUNO, CARLA, pathOf } from '../support/pairing.js';
import { balanceOf, invoicePath, ubl } from '../support/register.js';
import { invited, ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  describeInBrowser,
  goWithoutLoading,
  link,
  PHONE,
  row,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

describeInBrowser('payments and the VAT books', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);

  test('an invoice is accepted on an earlier day, paid in parts and collected, and its copy leads to it', async () => {
    const firm = await site.tenant();
    const [ana, bruno] = [await site.company(ANA, firm), await site.company(BRUNO, firm)];
    const brunosPeer = await bruno.trust(ana, ANA);
    await ana.trust(bruno, BRUNO);
    const invoice = { number: '1', rows: [[2000, 21]] as [number, number][] };
    const { sent, received } = await carry(ana, bruno, ubl(invoice));
    const copy = await ana.upload(ubl({ ...invoice, note: 'Again' }));
    const page = await browser.open(await ownerOf(site, firm));
    const [main, dialog] = [page.getByRole('main'), page.getByRole('dialog')];
    const [balance, timeline] = [
      page.getByRole('group', { name: 'Balance' }),
      page.getByRole('list', { name: 'Timeline' }),
    ];

    await firm.patch(brunosPeer, { paused: true });
    await page.goto(`/documents/${received.id}`);
    await button(page, 'Accepted on an earlier day…').click();
    await answer(page, 'Accept', { 'Accepted on': '2026-03-16' });
    await shows(
      timeline,
      'Accepted on: 16 Mar 2026 The sender has not been told yet Late The last day to report it was 20 Mar 2026.',
    );
    await firm.patch(brunosPeer, { paused: false });

    await button(page, 'Record a payment').click();
    await answer(page, 'Record a payment', { Amount: '2420,01' });
    await shows(dialog, 'Only €2,420.00 is outstanding.');
    await dialog.getByLabel('Amount').fill('1.200,50');
    await dialog.getByLabel('Paid on').fill('2026-04-01');
    await shows(dialog, '€1,200.50, which leaves €1,219.50.');

    // The first answer is lost, so the user sends the same payment again.
    await page.route('**/payments', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await answer(page, 'Record a payment');
    await browser.expectLogged(/ERR_FAILED/);
    await dialog.getByRole('alert').waitFor();
    await answer(page, 'Record a payment');
    await shows(
      balance,
      'Payable €2,420.00 Paid €1,200.50 Outstanding €1,219.50 Payments 1 Apr 2026 €1,200.50 Take back Record',
    );
    await shows(timeline, 'Partial payment €1,200.50 · 1 Apr 2026');
    await dialog.waitFor({ state: 'detached' });

    await button(page, 'Record a payment').click();
    await answer(page, 'Record a payment');
    await becomes(ana, sent, { invoices: [{ status: 'paid' }] });
    await shows(balance, 'Outstanding €0.00');
    await button(balance, 'Take back').last().click();
    await shows(dialog, 'Take back the payment of €1,219.50');
    await answer(page, 'Take back');
    await shows(timeline, 'Payment taken back €1,219.50');
    expect((await timeline.innerText()).match(/Invoice accepted/g)).toHaveLength(1);

    await goWithoutLoading(page, `/documents/${copy.id}`);
    await shows(main, 'It counts in no sum, and in no VAT book It is a copy');
    await link(page, 'View the one that counts').click();
    await button(page, 'Record a collection').click();
    await answer(page, 'Record a collection', { Amount: '1,300', 'Collected on': '2026-04-02' });
    await shows(balance, 'Collected €1,300.00 Paid, says the buyer €1,200.50 Outstanding €1,120.00');
    await shows(
      balance,
      'What the company has collected 2 Apr 2026 €1,300.00 Take back What the buyer says it has paid 1 Apr',
    );
    expect([await button(balance, 'Take back').count(), await accessibilityFaults(page)]).toEqual([1, []]);
    expect(await balanceOf(bruno, received)).toMatchObject({ outstanding: '1219.50' });

    // A credit note settles the rest, so the page no longer urges a payment.
    await carry(ana, bruno, ubl({ number: 'R-1', type: '381', corrects: '1', rows: [[1219.5, 0, 'E']] }));
    const list = `/invoices?side=received&company=${bruno.id}`;
    await goWithoutLoading(page, list);
    await link(row(page, 'Settled').filter({ hasText: 'Accepted' }), '1').click();
    await shows(balance, 'Outstanding €0.00 Nothing is outstanding');
    expect([
      await button(page, 'Mark as paid').getAttribute('data-variant'),
      await link(main, /^Invoices$/).getAttribute('href'),
    ]).toEqual([null, list]);
  });

  test('a quarter is mended, downloaded, closed and reopened, and a viewer reads it on a phone', async () => {
    const firm = await site.tenant();
    const [ana] = [await site.company(ANA, firm), await site.company(CARLA, firm)];
    const purchase = { seller: BRUNO, buyer: ANA };
    await ana.upload(ubl({ number: '1' }));
    await ana.upload(
      ubl({
        number: '3',
        date: '2026-05-04',
        rows: [
          [1000, 21],
          [50, 10],
        ],
      }),
    );
    const dollars = await ana.upload(ubl({ ...purchase, number: 'US-7', date: '2026-05-05', currency: 'USD' }));
    const owner = await ownerOf(site, firm);
    const page = await browser.open(owner);
    const [main, dialog] = [page.getByRole('main'), page.getByRole('dialog')];

    const saved = async (press: () => Promise<void>) => {
      const [download] = await Promise.all([page.waitForEvent('download'), press()]);

      return [download.suggestedFilename(), (await readFile(await download.path())).toString('latin1', 0, 2)];
    };

    await page.goto('/books?year=2026&quarter=2');
    await shows(row(page, CARLA.name), 'Not closed Sent nothing');
    await link(page, ANA.name).click();
    await shows(page.getByRole('list', { name: 'Missing from the books' }), 'Numbers missing from an issued series: 1');
    await shows(
      main,
      'Totals of Q2 2026 Invoices issued Rate Base VAT 21 % €1,000.00 €210.00 10 % €50.00 €5.00 Total €1,050.00 €215.00',
    );
    await shows(main, 'to the end of Q2 2026 Invoices issued Rate Base VAT 21 % €1,100.00 €231.00');

    await button(page, 'Edit the settings').first().click();
    await answer(page, 'Save', { 'IAE heading': '501.3' });
    await shows(main, 'IAE heading 5013');

    // What a colleague chooses while the form is open is kept.
    await link(page, 'US-7').click();
    await button(page, 'Correct it for the books').click();
    await firm.attempt('PUT', `${invoicePath(dollars)}/book`, { isInvestment: true });
    await answer(page, 'Save', { 'Euros for 1 USD': '0,925', 'Deductible VAT': '50' });
    await shows(page.getByRole('table', { name: 'Its rows of the book' }), '21 % €92.50 €19.43 €9.72');
    expect((await firm.get(`${invoicePath(dollars)}/book`)).choices).toEqual({
      isInvestment: true,
      exchangeRate: '0.925',
      deductiblePercent: '50',
    });

    expect(await link(main, /^VAT books$/).getAttribute('href')).toBe(`/books?company=${ana.id}&year=2026&quarter=2`);
    await link(page, 'Q2 2026').click();
    expect(await saved(() => button(page, 'Download the books').click())).toEqual([
      `2026${ANA.taxId}C${ANA.name}.xlsx`,
      'PK',
    ]);

    await button(page, 'Close the quarter').click();
    await shows(dialog, `Close Q2 2026 of ${ANA.name}?`);
    await ana.upload(ubl({ number: '2', date: '2026-04-01' }));
    await answer(page, 'Close the quarter');
    await browser.expectLogged(/409/);
    await shows(dialog, 'Invoices issued 2 VAT charged €236.00');
    await answer(page, 'Close the quarter');
    await shows(main, 'Its totals are still those that it was closed with.');

    await ana.upload(ubl({ number: '4', date: '2026-06-30' }));
    await button(page, 'Refresh').click();
    await shows(main, 'Issued · 21 % · VAT €231.00 €252.00 €21.00');
    await shows(main, 'Came after its quarter was closed: 1');
    expect(await accessibilityFaults(page)).toEqual([]);

    const phone = await browser.open(await invited(owner, { role: 'viewer', companyIds: [ana.id] }), {
      ...PHONE,
      locale: 'es-ES',
      timezoneId: 'Europe/Madrid',
    });
    await phone.route('**/exports/books?*', (route) => route.abort());

    // August has begun in Madrid, but the firm still has July, in which the second quarter's return is due.
    await firm.patch('/v1/tenant', { timeZone: 'Atlantic/Canary' });
    await phone.clock.setFixedTime('2026-07-31T22:30:00Z');
    await phone.goto('/books');
    await shows(phone.getByRole('main'), `${ANA.name} · 2T 2026`);
    await button(phone, 'Descargar los libros').click();
    await browser.expectLogged(/ERR_FAILED/);
    await shows(phone.getByRole('alert'), 'pasarela');
    expect([await phone.getByRole('button', { name: /Reabrir|Editar/ }).count(), await sidewaysScroll(phone)]).toEqual([
      0, 0,
    ]);

    await button(page, 'Reopen the quarter').click();
    await answer(page, 'Reopen the quarter');
    await shows(main, 'Nothing was found missing or doubtful');
    expect((await firm.get(`${pathOf(ana)}/book?year=2026&quarter=2`)).closings).toEqual([]);

    await button(page, 'All clients').click();
    await button(page, 'Download all as a ZIP').click();
    expect(await saved(() => answer(page, 'Download the ZIP'))).toEqual([expect.stringMatching(/2026.*\.zip$/), 'PK']);

    await goWithoutLoading(page, '/settings/audit-log');
    await shows(main, 'Reopened Q2 2026');
  });
});
