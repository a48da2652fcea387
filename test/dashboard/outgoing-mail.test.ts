import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { becomes, sharedGateway } from '../support/fixtures.js';
import { MAIL_PASSWORD, MailServers, requiresMailServers } from '../support/mail-servers.js';
import { addMailPeer, linkIn, mailsOf } from '../support/mailing.js';
import { ANA, BRUNO } from '../support/pairing.js';
import { ubl } from '../support/register.js';
import { ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  choose,
  describeInBrowser,
  goWithoutLoading,
  PHONE,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

describeInBrowser('outgoing mail', async () => {
  if (!requiresMailServers('outgoing mail on screen')) return void test.skip('it needs Postfix');

  const [browser, servers] = await Promise.all([sharedBrowser(), MailServers.start()]);
  afterAll(() => servers.stop());

  const site = await sharedGateway({
    VALIJA_SMTP_URL: servers.smtpUrl,
    VALIJA_MAIL_FROM: 'gateway@valija.test',
    VALIJA_PUBLIC_URL: 'http://valija.example',
    VALIJA_WEBHOOK_CA: readFileSync(servers.authorityFile, 'utf8'),
  });

  test("a company's server is set up, tested, corrected and removed, and a document says what its mail proved", async () => {
    const company = await site.company({ name: 'Ana SL' });
    const [email, from] = [servers.newAddress('owner'), servers.newAddress('billing')];
    const owner = await ownerOf(site, company.api, email);
    const page = await browser.open(owner);
    const [main, dialog] = [page.getByRole('main'), page.getByRole('dialog')];

    await page.goto(`/companies/${company.id}`);
    await shows(main, 'This gateway’s');
    await shows(main, 'Bounces are unseen');

    await button(page, 'Set up a mail server').click();
    await dialog.getByLabel('Provider').selectOption('Microsoft 365');
    expect(await dialog.getByLabel(/^Server/).inputValue()).toBe('smtp.office365.com');
    await dialog.getByLabel('Provider').selectOption('Another server');

    const fields = { 'Sent from': from, Port: String(servers.ports.smtp), 'User name': from, Password: 'wrong' };
    await answer(page, 'Save', { ...fields, Server: '127.0.0.2' });
    await shows(dialog, 'That server is not on a public address');
    await browser.expectLogged(/422/);
    await answer(page, 'Save', { Server: '127.0.0.1' });
    await shows(main, 'The company’s own');

    await button(page, 'Send a test').click();
    await answer(page, 'Send a test');
    await shows(dialog, 'Signing in to the mail server failed');
    await answer(page, 'Done');

    const menu = await main.getByRole('button', { name: /Mail server/ }).getAttribute('aria-label');
    await choose(page, menu, 'Edit the mail server');
    expect(await accessibilityFaults(page)).toEqual([]);
    await answer(page, 'Save', { Password: MAIL_PASSWORD });
    await button(main, 'Send a test').click();
    await button(dialog, 'Send a test').dblclick();
    await shows(dialog, 'The mail server took the test');
    await answer(page, 'Done');
    expect((await mailsOf(servers, email))[0].from.address).toBe(from);

    await choose(page, menu, 'Remove the mail server');
    await answer(page, 'Remove the mail server');
    await shows(main, 'This gateway’s');

    await addMailPeer(company, email, { name: 'Bruno SA', taxId: 'A00000026' });
    const { id } = await becomes(
      company,
      await company.api.send('x', { to: email, filename: 'sale.pdf' }),
      'delivered',
    );
    const phone = await browser.open(owner, { ...PHONE, locale: 'es-ES' });
    await phone.goto(`/documents/${id}`);
    await shows(phone.getByRole('main'), 'No es un acuse de recibo: no demuestra que el correo haya llegado');
    await shows(phone.getByRole('main'), 'Las devoluciones no se ven');
    expect(await sidewaysScroll(phone)).toBe(0);

    await shows(phone.getByRole('main'), 'su enlace de invitado solo permite descargarla');
    await phone.getByRole('link', { name: 'Introducir sus datos' }).click();
    await expect.poll(() => phone.getByLabel('Nombre del receptor').inputValue()).toBe('Bruno SA');

    await phone.goto('/settings/mail-server');
    await shows(phone.getByRole('main'), '3 de 500');
    expect(await sidewaysScroll(phone)).toBe(0);
  });

  test('an invitation says that it was mailed, and a forgotten password is replaced through a mailed link', async () => {
    const [email, invitee] = [servers.newAddress('owner'), servers.newAddress('eva')];
    const page = await browser.open(await ownerOf(site, await site.tenant(), email));

    await page.goto('/settings/users');
    await page.getByRole('button', { name: 'Invite' }).click();
    await page.getByLabel('Language of the invitation').selectOption('Español');
    await answer(page, 'Create invitation', { 'E-?mail': invitee });
    await shows(page.getByRole('dialog'), 'The link was mailed');
    expect((await mailsOf(servers, invitee))[0].subject).toContain('te invita');

    const stranger = await browser.open({ url: site.main.url }, PHONE);
    await stranger.goto('/sign-in');
    await stranger.getByText('Forgotten your password?').click();
    await stranger.getByLabel('Your account’s address').fill(email);
    await button(stranger, 'Mail me a link').click();
    await shows(stranger.getByRole('main'), `If ${email} has an account here`);

    await stranger.goto(`/welcome${new URL(linkIn((await mailsOf(servers, email))[0])).hash}`);
    await stranger.locator('[name=password]').fill('a brand new password');
    await stranger.keyboard.press('Enter');
    await stranger.waitForURL((url) => url.pathname !== '/welcome');
  });

  test('a user opts in to the mailed worklist, and reminds a customer after correcting the address', async () => {
    const company = await site.company(ANA);
    const owner = await ownerOf(site, company.api);
    const [wrong, customer] = [servers.newAddress('wrong'), servers.newAddress('customer')];
    await addMailPeer(company, wrong, { taxId: BRUNO.taxId });
    servers.refuse(wrong, '550 5.1.1 Nobody here');
    const sale = await company.upload(ubl({ number: 'F-7' }), 'direction=outbound');
    const page = await browser.open(owner, PHONE);
    const [main, dialog] = [page.getByRole('main'), page.getByRole('dialog')];

    await page.goto('/settings/account');
    await main.getByLabel('How often').selectOption('Every working day');
    await button(main, 'Save choice').click();
    await expect.poll(() => owner.get('/v1/auth/worklist-mail')).toMatchObject({ frequency: 'daily', language: 'en' });

    await goWithoutLoading(page, `/documents/${sale.id}`);
    await button(main, 'Remind the customer').click();
    await shows(dialog, 'Importe pendiente: 121,00 EUR');
    await answer(page, 'Send the reminder', { Note: '<b>Gracias</b>' });
    await shows(dialog, 'The reminder was not sent');
    await shows(dialog.getByRole('group', { name: 'What it says' }), '<b>Gracias</b>');
    expect([await accessibilityFaults(page), await sidewaysScroll(page)]).toEqual([[], 0]);

    await dialog.getByLabel('To', { exact: true }).fill(customer);
    await button(dialog, 'Send the reminder').dblclick();
    await shows(main, `${customer} Handed to the mail server`);
    await shows(main, 'Another can be sent tomorrow');
    expect((await mailsOf(servers, customer))[0].text).toContain('<b>Gracias</b>');
  });
});
