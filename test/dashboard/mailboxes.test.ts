import { afterAll, expect, test } from 'vitest';
import { sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { MAIL_PASSWORD, MailServers, requiresMailServers } from '../support/mail-servers.js';
import { mailWith, SENDER, TestMailbox } from '../support/mailboxes.js';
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

describeInBrowser('mail on screen', async () => {
  if (!requiresMailServers('mail on screen')) return void test.skip('needs the mail servers');

  const [browser, site, servers] = await Promise.all([sharedBrowser(), sharedGateway(), MailServers.start()]);
  afterAll(() => servers.stop());

  async function firm() {
    const api = await site.tenant();
    const bruno = await site.company({ name: 'Bruno SA', taxId: 'A00000026' }, api);
    const carla = await site.company({ name: 'Carla SL', taxId: 'B00000034' }, api);

    return { api, bruno, carla, owner: await ownerOf(site, api), box: new TestMailbox(servers, api) };
  }

  async function visit(as, path, options?) {
    const page = await browser.open(as, { timezoneId: 'Europe/Madrid', ...options });
    await page.goto(path);

    return { page, main: page.getByRole('main'), dialog: page.getByRole('dialog') };
  }

  test("a firm's mailbox is added, says what fails, and offers the name that its server checks under", async () => {
    const { api, owner, box } = await firm();
    box.append(mailWith({ 'a.txt': 'a' }, { 'Authentication-Results': 'mx.firm.test; dmarc=none' }));
    const { page, main, dialog } = await visit(owner, '/mail/mailboxes');

    await button(main, 'Add a mailbox').click();
    await dialog.getByLabel('Encryption').selectOption('none');
    await answer(page, 'Save', {
      ...{ 'E-mail address': box.address, Server: '127.0.0.1', Port: String(servers.ports.imap) },
      Password: 'wrong',
    });
    await shows(dialog, 'refused the user name or the password');

    await goWithoutLoading(page, '/');
    await link(main, `The mailbox ${box.address} is failing`).click();
    await shows(main, 'Failing');
    await choose(page, `Actions for ${box.address}`, 'Edit');
    await answer(page, 'Save', { Password: MAIL_PASSWORD });
    await shows(dialog, 'opened the folder');

    await button(dialog, 'Edit').click();
    await button(dialog, 'Use this name').click();
    await answer(page, 'Save', { 'Take in mail since': '2026-01-01' });
    await shows(dialog, 'opened the folder');
    expect(await api.all('/v1/mailboxes')).toMatchObject([
      { companyId: null, authservId: 'mx.firm.test', since: '2025-12-31T23:00:00.000Z' },
    ]);
  });

  test('what waits is looked at, approved, assigned and discarded, and its text stays text', async () => {
    const { api, bruno, carla, owner, box } = await firm();
    await box.connect();
    await box.take(
      site,
      mailWith({ 'f.xml': facturae(), 'f.pdf': '%PDF-1.4' }, { Subject: 'March' }, '<img src=x> Please pay'),
      mailWith({ 'ticket.txt': 'A ticket' }, { From: 'bar@other.test' }),
      mailWith({ 'spam.xml': facturae({ number: '9' }) }, { From: 'spam@other.test' }),
      'no mail at all',
    );
    const { page, main, dialog } = await visit(owner, '/mail');
    await shows(link(page.getByRole('navigation').first(), /^Mail/), '4 mails need a decision');
    await shows(main, 'Bruno SA');
    expect(await accessibilityFaults(page)).toEqual([]);

    await goWithoutLoading(page, `/companies/${bruno.id}`);
    await choose(page, 'More actions', 'Move to another gateway');
    await shows(dialog, '2 mails wait for approval Decide first');
    await answer(page, 'Cancel');

    await goWithoutLoading(page, '/mail');
    await button(row(main, 'spam@other.test'), 'Discard').click();
    await dialog.getByLabel('block the address').check();
    await shows(dialog, '1 mail from it waits now');
    await answer(page, 'Discard');
    await shows(main, 'To approve (1)');

    await link(main, SENDER).click();
    await button(main, 'View').first().click();
    await shows(dialog, '<fe:Facturae');
    await answer(page, 'Done');
    await button(main, 'Approve').click();
    await dialog.getByLabel('add the sender as a peer').check();
    await dialog.getByLabel('Tax').waitFor();
    await button(dialog, 'Approve').dblclick();
    await link(main, 'f.xml').click();
    await shows(main, 'Open the mail');
    await shows(main, '<img src=x> Please pay');
    expect(await api.all(`/v1/companies/${bruno.id}/peers`)).toMatchObject([{ email: SENDER, taxId: 'B00000018' }]);

    await site.sql(`update documents set recovered_at = now() where company_id = '${bruno.id}'`);
    await page.reload();
    await shows(main, 'already in the mailbox when this gateway was restored It may have been taken in before');

    await goWithoutLoading(page, '/mail/tray');
    await button(main, 'Assign').click();
    await dialog.getByLabel('Company', { exact: true }).click();
    await page.getByRole('option', { name: 'Carla SL' }).click();
    await dialog.getByLabel('Approve these files too').check();
    await answer(page, 'Assign');
    await shows(main, 'The tray is empty');
    expect(await carla.receivedTexts()).toEqual(['A ticket']);

    await link(main, 'Problems (1)').click();
    await button(main, 'Dismiss').click();
    await shows(main, 'No mail has a problem');

    await goWithoutLoading(page, `/companies/${bruno.id}`);
    await shows(main, 'spam@other.test Blocked');
  });

  test("a limited user on a phone has no tray, and does not read a split mail's words", async () => {
    const { bruno, owner, box } = await firm();
    const files = { 'b.xml': facturae(), 'c.xml': facturae({ buyerTaxId: 'B00000034' }) };
    await box.connect();
    await box.take(site, mailWith(files, { Subject: 'Secret', From: `${'long'.repeat(12)}@seller.test` }, 'Secret'));

    const user = await invited(owner, { role: 'member', companyIds: [bruno.id] });
    const { page, main, dialog } = await visit(user, '/mail/tray', { ...PHONE, locale: 'es-ES' });
    await shows(main, 'Por aprobar (1) Problemas');
    await shows(main, 'b.xml');
    expect(await sidewaysScroll(page)).toBe(0);

    await link(main, 'Correo compartido').click();
    await shows(main, 'Solo puede leerlo un usuario con acceso a todas');
    expect(await main.innerText()).not.toMatch(/Secret|c\.xml/);
    expect([await sidewaysScroll(page), await accessibilityFaults(page)]).toEqual([0, []]);

    await goWithoutLoading(page, '/mail/mailboxes');
    await shows(main, 'pueden recibir correo por un buzón del despacho');

    await goWithoutLoading(page, `/companies/${bruno.id}`);
    await button(main, 'Editar').click();
    await answer(page, 'Guardar', { NIF: 'B00000018' });
    await shows(dialog, 'El correo del despacho se reparte por NIF');
    await browser.expectLogged(/403/);
  });
});
