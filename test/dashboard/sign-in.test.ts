import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { PROVIDER, providerFirm, SETTINGS } from '../accounts/provider-firm.js';
import { DIRECTORY_PASSWORD, hasDirectory, startDirectory } from '../support/directory.js';
import { sharedGateway } from '../support/fixtures.js';
import { startOpenIdProvider } from '../support/openid-provider.js';
import { requires } from '../support/requires.js';
import { addTwoStep, ownerOf, totpCode } from '../support/users.js';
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
import { signIn, signOut } from './signing-in.js';

describeInBrowser('signing in through a provider, and in two steps', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);
  const { url } = site.main;

  const logIn = async (page, login) => {
    await page.getByLabel('Login').fill(login);
    await button(page, 'Continue').click();
  };

  // With several tenants, the usual address offers a provider only if the browser knows one.
  await site.tenant();

  test('an OpenID provider is set up, tested and turned on, and signs in to the page that was asked for', async () => {
    const { owner, api, tenantId } = await providerFirm(site);
    await site.company({ name: 'Almazara SL' }, api);
    const provider = await startOpenIdProvider((await owner.get(SETTINGS)).redirectUri);
    onTestFinished(provider.stop);
    provider.people.set('ana', { email: 'ana@firm.example', groups: ['<b>staff</b>', 'sales'] });

    const page = await browser.open(owner, { otherOrigin: provider.issuer });
    const [main, dialog] = [page.getByRole('main'), page.getByRole('dialog')];

    await page.goto('/settings/sign-in');
    await button(page, 'Set up a provider').click();
    await dialog.getByLabel('Provider').selectOption('Another OpenID provider');
    await shows(dialog, `${url}/sign-in/${tenantId}/callback`);
    await answer(page, 'Save', {
      Name: 'Acme ID',
      Issuer: provider.issuer,
      'Client ID': 'valija',
      'Client secret': provider.fields.secret,
    });

    await button(page, 'Test').click();
    await logIn(page, 'ana');
    await shows(main, 'This person would be refused No rule names any of their groups');
    await button(page, 'Make a rule: <b>staff</b>').click();
    await dialog.getByLabel('Limit to companies').click();
    await page.getByRole('option', { name: 'Almazara SL' }).click();
    await answer(page, 'Add rule');
    await shows(row(page, '<b>staff</b>'), 'Member Almazara SL');
    await shows(main, 'the rules have changed since this test');
    expect(await accessibilityFaults(page)).toEqual([]);

    // What another tab saves while the dialog is open stays, though the API replaces everything.
    await button(page, 'Turn on').click();
    const { name, oidc, rules } = (await owner.get(SETTINGS)).provider;
    const many = Array.from({ length: 499 }, (_, index) => ({ group: `${index}`.padEnd(150, '-'), role: 'viewer' }));
    await owner.put(PROVIDER, { name, oidc, rules: [...rules, ...many] });
    await answer(page, 'Turn on');
    await shows(main, 'Status On');
    expect((await owner.get(SETTINGS)).provider.rules).toHaveLength(500);

    await goWithoutLoading(page, '/settings/account');
    await button(page, 'Connect').click();
    await answer(page, 'Connect and erase my password');
    await logIn(page, 'ana');
    await shows(main, 'Your account was not connected There must always be an owner who signs in with a password');
    await browser.expectLogged(/409.*connect/);

    const other = await browser.open({ url }, { otherOrigin: provider.issuer });
    const enter = async (login) => {
      await button(other, 'Sign in with Acme ID').click();
      await logIn(other, login);
    };

    await other.goto(`/sign-in/${tenantId}?to=${encodeURIComponent('/documents?q=rent')}`);
    await enter('stranger');
    await shows(other.getByRole('alert'), 'cancelled or refused at the provider. Try again.');
    await browser.expectLogged(/provider\/sign-in/);
    expect(other.url()).toBe(`${url}/sign-in/${tenantId}/callback`);

    await other.reload();
    await shows(other.getByRole('main'), 'That sign-in was interrupted');
    await enter('ana');
    await other.waitForURL(`${url}/documents?q=rent`);
    await shows(other.getByRole('banner'), 'Almazara SL');

    await signOut(other, 'ana@firm.example');
    await other.goto('/invoices');
    await button(other, 'Sign in with Acme ID').dblclick();
    await logIn(other, 'ana');
    await other.waitForURL(`${url}/invoices`);

    await signOut(other, 'ana@firm.example');
    provider.state.isDown = true;
    await button(other, 'Sign in with Acme ID').click();
    await shows(other.getByRole('alert'), 'The provider is not answering');
    await browser.expectLogged(/provider\/start/);
    await button(other, 'Forget this firm in this browser').click();
    await other.getByLabel('E-mail address').waitFor();
    await other.close();

    await link(page, 'Back to your account').click();
    await link(page, 'Overview').click();
    await link(page, /Acme ID has been failing since/).click();
    await shows(main, "that no firewall keeps the gateway out. The provider's answer, HTTP 503");

    await choose(page, 'Actions for Acme ID', 'Edit the details');
    await answer(page, 'Save', { Issuer: `${provider.issuer}/other`, 'Client secret': 'another' });
    await shows(dialog, 'This replaces Acme ID 1 user is signed out and untied');
    await shows(dialog.getByRole('alert'), 'Tick it to go on');
    expect((await owner.get(SETTINGS)).provider.oidc.issuer).toBe(provider.issuer);
  });

  test.runIf(requires('signing in by LDAP in a browser', hasDirectory, 'slapd is not installed'))(
    'a directory’s user is made to add a second step, and signs in with a recovery code, on a Spanish phone',
    async () => {
      const { owner, tenantId, save } = await providerFirm(site);
      const directory = await startDirectory();
      onTestFinished(async () => {
        await owner.delete(PROVIDER);
        await directory.stop();
      });
      const staff = await directory.addGroup('staff');
      await directory.addPerson('eva', [staff]);
      await save({ ...directory.fields, name: 'Oficina', rules: [{ group: staff, role: 'member' }] });
      await addTwoStep(owner);

      const phone = await browser.open({ url }, { ...PHONE, locale: 'es-ES' });
      const screen = phone.getByRole('main');
      const type = async (label, text) => {
        await phone.getByLabel(label, { exact: true }).fill(text);
        await phone.keyboard.press('Enter');
      };
      const enter = async () => {
        await phone.getByLabel('Nombre de usuario').fill('eva');
        await type('Contraseña', DIRECTORY_PASSWORD);
      };

      await phone.goto(`/sign-in/${tenantId}`);
      await shows(screen, 'Se envía a 127.0.0.1');
      await enter();
      await shows(screen, 'Resumen');

      const page = await browser.open(owner);
      await page.goto('/settings/sign-in');
      await button(page, 'Test').click();
      await page.getByLabel('User name').fill('eva');
      await page.getByLabel('Password').fill(DIRECTORY_PASSWORD);
      await button(page, 'Test this person').click();
      await shows(page.getByRole('main'), `1 group ${staff} Has a rule`);

      await button(page, 'Add rule').click();
      await answer(page, 'Add rule', { Group: 'sales' });
      await shows(page.getByRole('alert'), 'Check the rule for “sales”. Give the group’s whole name');
      await browser.expectLogged(/422.*provider/);
      await answer(page, 'Cancel');

      await button(page, 'Require it').click();
      await shows(page.getByRole('dialog'), '1 user has not set it up');
      await answer(page, 'Require it');

      await type('Contraseña actual', DIRECTORY_PASSWORD);

      // Whether a poll of the overview was refused first, or that of the sign-in told the page, is chance.
      await phone.evaluate(() => fetch('/v1/overview').then(({ status }) => status));
      await browser.expectLogged(/403/);

      const secret = (await screen.locator('code').innerText()).replaceAll(' ', '');
      expect([await sidewaysScroll(phone), await accessibilityFaults(phone)]).toEqual([0, []]);

      // The recovery codes must outlast the answer that ends the set-up.
      await Promise.all([
        phone.waitForResponse(async (each) => each.url().endsWith('/auth/me') && (await each.json()).user.twoStep),
        type('Código de la aplicación', totpCode(secret)),
      ]);
      const [download] = await Promise.all([phone.waitForEvent('download'), button(phone, 'Descargar').tap()]);
      const codes = readFileSync(await download.path(), 'utf8').match(/(\w{4}-){3}\w{4}/g);
      expect((await screen.locator('code').innerText()).split('\n')).toEqual(codes);
      await button(phone, 'Ya los he guardado').tap();
      await shows(screen, 'Resumen');

      await site.sql('update two_steps set recovery_hashes = recovery_hashes[1:3]');
      await site.sql(`delete from sign_ins where user_id in (select id from users where email = 'eva@firm.example')`);
      await phone.goto('/settings/account');
      await enter();
      await type('Código', codes[9]);
      await shows(phone.getByRole('alert'), 'El código no es correcto');
      await type('Código', codes[0]);
      await shows(screen, 'Te quedan 2 códigos de recuperación. Genera otros');
      await shows(screen, 'Inicias sesión con Oficina');
      expect(await phone.locator('[type=password]').count()).toBe(0);
      await phone.close();
      await browser.expectLogged(/401/);

      await link(page, 'Users').click();
      await shows(row(page, 'eva@firm.example'), 'Oficina and a second step');
      await choose(page, 'Actions for eva@firm.example', 'Edit');
      await answer(page, 'Save', { Name: 'Eva Ruiz' });
      await choose(page, 'Actions for eva@firm.example', 'Turn off two-step sign-in');
      await answer(page, 'Turn off');
      await link(page, 'Audit log').click();
      await shows(page.getByRole('table'), 'Turned off a user’s two-step sign-in eva@firm.example');
      await shows(page.getByRole('table'), 'Required two-step sign-in');
      await shows(page.getByRole('table'), 'Saved the sign-in provider (on, 1 rule) Oficina');
    },
  );

  test('the code is asked for after the firm is chosen, and by a password link', async () => {
    const email = 'twice@firm.example';
    await ownerOf(site, await site.tenant('Norte'), email);
    const owner = await ownerOf(site, await site.tenant('Sur'), email);
    const { recoveryCodes } = await addTwoStep(owner);
    const { user } = await owner.get('/v1/auth/me');
    const page = await browser.open({ url });

    await page.goto('/');
    await signIn(page, email);
    await page.getByLabel('Sur').check();
    await button(page, 'Sign in').click();
    await page.getByLabel('Code').fill(recoveryCodes[0]);
    await button(page, 'Sign in').click();
    await shows(page.getByRole('banner'), 'Sur');
    await browser.expectLogged(/(401|422).*sign-in/);

    await page.goto((await owner.post(`/v1/users/${user.id}/link`)).url);
    await page.getByLabel('Password').fill('a second password');
    await page.getByLabel('Code').fill(recoveryCodes[1]);
    await button(page, 'Set password and sign in').click();
    await shows(page.getByRole('heading', { level: 1 }), 'Overview');
  });
});
