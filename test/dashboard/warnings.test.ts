import { expect, test } from 'vitest';
import { carry, pair, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { invited, ownerOf } from '../support/users.js';
import { answer, button, describeInBrowser, PHONE, row, sharedBrowser, shows, sidewaysScroll } from './browser.js';

const [FIRST, SECOND] = ['ES9121000418450200051332', 'ES7921000813610123456789'];

describeInBrowser('warnings', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);

  test("one click records a peer's tax id, and a changed account is confirmed, and that is taken back", async () => {
    const { sender, receiver, receiversPeer } = await pair(site, site);
    await receiver.api.patch(receiversPeer, { name: 'Muñoz' });
    const receive = async (fields) => (await carry(sender, receiver, facturae(fields))).received;
    const first = await receive({ number: '1', account: FIRST });
    const owner = await ownerOf(site, receiver.api);
    const page = await browser.open(owner);
    const main = page.getByRole('main');

    await page.goto(`/documents/${first.id}`);
    await shows(main, 'Nothing shows that it is from the seller');
    await button(page, 'Record B00000018 for Muñoz').dblclick();
    await expect.poll(() => main.innerText()).not.toContain('Nothing shows');
    expect(await receiver.api.get(receiversPeer)).toMatchObject({ taxId: 'B00000018' });

    const changed = await receive({ number: '2', account: SECOND });
    await page.goto('/documents?warning=any');
    await shows(row(page, 'F 2'), 'Changed account');
    expect(await row(page, 'F 1').count()).toBe(0);

    const phone = await browser.open(await invited(owner, { role: 'viewer' }), { ...PHONE, locale: 'es-ES' });
    await phone.goto(`/documents/${changed.id}`);
    await shows(phone.getByRole('main'), `Pide el pago en ${SECOND}. Cuenta conocida de este emisor: ${FIRST}.`);
    expect([await button(phone, 'Confirmar la cuenta').count(), await sidewaysScroll(phone)]).toEqual([0, 0]);

    await page.goto(`/documents/${changed.id}`);
    await button(page, 'Confirm the account').click();
    await shows(page.getByRole('dialog'), 'Has Construcciones Muñoz SL confirmed this account?');
    await answer(page, 'Confirm the account');
    await shows(main, `A user has confirmed the account ${SECOND}`);

    await button(page, 'Withdraw the confirmation').click();
    await shows(main, 'The bank account has changed');
  });

  test('accepting and paying repeat the warnings, and wait until they are ticked', async () => {
    const { sender, receiver, receiversPeer } = await pair(site, site);
    await receiver.api.patch(receiversPeer, { taxId: 'B00000018' });
    await carry(sender, receiver, facturae({ number: '1', account: FIRST }));
    const { received } = await carry(sender, receiver, facturae({ number: '2', account: SECOND }));
    const status = async () => (await receiver.api.document(received.id)).invoices[0].status;
    const page = await browser.open(await ownerOf(site, receiver.api));
    const dialog = page.getByRole('dialog');

    await page.goto(`/documents/${received.id}`);

    for (const [action, before, after] of [
      ['Accept', 'pending', 'accepted'],
      ['Mark as paid', 'accepted', 'paid'],
    ]) {
      await button(page, action).click();
      await shows(dialog, `The bank account has changed It asks for payment into ${SECOND}`);
      await answer(page, action);
      await shows(dialog, 'Tick it to go on');
      expect(await status()).toBe(before);

      await dialog.getByLabel('I have checked these warnings').check();
      await answer(page, action);
      await dialog.waitFor({ state: 'hidden' });
      expect(await status()).toBe(after);
    }
  });
});
