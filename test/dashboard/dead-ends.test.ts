import { expect, test } from 'vitest';
import { becomes, carry, pair, sharedGateway } from '../support/fixtures.js';
import { facturae, verifactu } from '../support/invoices.js';
import { ownerOf } from '../support/users.js';
import { answer, button, describeInBrowser, goWithoutLoading, link, row, sharedBrowser, shows } from './browser.js';

describeInBrowser('screens offer only what can be done', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway({ VALIJA_WEBHOOK_ALLOW: '' })]);

  async function firm(options?) {
    const { sender: supplier, receiver: company, receiversPeer: peer } = await pair(site, site, 'dynamic');
    const page = await browser.open(await ownerOf(site, company.api), options);
    const receive = async (body) => (await carry(supplier, company, body)).received;

    return { supplier, company, peer, page, main: page.getByRole('main'), receive };
  }

  test('a cancelled invoice links to its cancellation, and only its payment can be undone', async () => {
    const { company, page, main, receive } = await firm();
    const invoice = await receive(verifactu('Alta', 'V-1'));
    await company.api.post(`/v1/documents/${invoice.id}/invoice-status`, { status: 'paid', paidOn: '2026-04-01' });
    await receive(verifactu('Anulacion', 'V-1'));

    await page.goto(`/documents/${invoice.id}`);
    await shows(main, 'This invoice has been cancelled It is marked as paid.');
    await button(page, 'Undo “Paid”').click();
    await answer(page, 'Undo “Paid”');

    await shows(main, 'There is nothing to accept or to pay.');
    await shows(page.getByRole('list', { name: 'Timeline' }), 'No longer marked as paid');
    expect(await main.getByRole('button', { name: /Accept|Reject|paid/i }).count()).toBe(0);

    await link(page, 'View the cancellation').click();
    await shows(main, 'Cancellation V-1');
  });

  test('a retired company is offered no retry and no answer, and can dismiss a failure', async () => {
    const { supplier, company, peer, page, main, receive } = await firm();
    const invoice = await receive(facturae());
    await company.api.patch(peer, { paused: true });
    const failed = await company.send(supplier, 'x', { filename: 'late.txt' });
    await company.api.delete(`/v1/companies/${company.id}`);
    await becomes(company, failed, 'failed');

    const offers = () => main.getByRole('button', { name: /Retry|Accept|Reject|paid|Record/ }).count();

    await page.goto(`/documents?company=${company.id}&status=failed`);
    await row(page, 'late.txt').waitFor();
    await shows(page.locator('body'), 'Retired company');
    expect([await offers(), await main.getByRole('checkbox').count()]).toEqual([0, 0]);

    for (const { id } of [invoice, failed]) {
      await page.goto(`/documents/${id}`);
      await shows(main, '(no longer a peer)');
      await expect.poll(offers).toBe(0);
    }

    await button(page, 'Dismiss').click();
    await becomes(company, failed, { dismissedAt: expect.any(String) });
  });

  test('the search box follows Back while it has the focus, and keeps a space that was typed', async () => {
    const { page } = await firm();
    const box = page.getByRole('searchbox');

    await page.goto('/documents?q=first');
    await box.waitFor();
    await goWithoutLoading(page, '/documents?q=first&direction=inbound');
    await box.fill('second ');
    await page.waitForURL(/q=second/);
    expect(await box.inputValue()).toBe('second ');

    await page.goBack();
    await expect.poll(() => box.inputValue()).toBe('first');
  });

  test("a webhook's refused URL is explained in Spanish, by its cause", async () => {
    const { page } = await firm({ locale: 'es-ES' });
    const alert = page.getByRole('dialog').getByRole('alert');

    await page.goto('/webhooks');
    await button(page, 'Añadir destino').first().click();

    for (const [start, cause] of [
      ['ftp://', 'debe empezar por https://'],
      ['http://ana:clave@', 'no puede llevar usuario ni contraseña'],
      ['http://', '127.0.0.1 no es una dirección pública'],
    ]) {
      await answer(page, 'Añadir destino', { URL: site.main.url.replace('http://', start) });
      await shows(alert, cause);
      expect(await alert.locator('[lang=en]').count()).toBe(0);
      await browser.expectLogged(/422/);
    }
  });
});
