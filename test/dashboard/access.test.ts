import { expect, test } from 'vitest';
import { Api } from '../support/api.js';
import { becomes, carry, pair, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { invited, newEmail, ownerOf, PASSWORD } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  choose,
  describeInBrowser,
  link,
  PHONE,
  row,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';
import { signIn, signOut } from './signing-in.js';

const SPANISH_PHONE = { ...PHONE, locale: 'es-ES', timezoneId: 'Europe/Madrid' };

describeInBrowser('getting in, and who may do what', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway({ VALIJA_FIRST_TENANT: 'true' })]);
  const heading = (page) => page.getByRole('heading', { level: 1 });
  const shownLink = (page) => page.getByRole('dialog').locator('code').innerText();

  test('a Spanish first run has Spanish names', async () => {
    const page = await browser.open(site.main, { locale: 'es-ES' });

    await page.goto(/Owner link +(\S+)/.exec(site.main.output)[1]);
    await page.getByLabel('Correo electrónico').fill(newEmail());
    await page.getByLabel('Contraseña').fill(PASSWORD);
    await button(page, 'Crear cuenta').dblclick();

    await shows(page.getByRole('banner'), 'Mi empresa Mi despacho');
    expect(await page.getByLabel('Razón social').inputValue()).toBe('Mi empresa');
    await page.goto('/settings/api-keys');
    await shows(page.getByRole('table'), 'Primera clave');
    await page.close();
  });

  test("a lockout says how long it lasts, and the operator's reset link ends it and adds no owner", async () => {
    const email = newEmail();
    const api = await site.tenant('Gestoría Ruiz');
    await ownerOf(site, api, email);
    for (let guess = 0; guess < 5; guess++)
      await new Api(api.url).attempt('POST', '/v1/auth/sign-in', { email, password: 'wrong' });

    const page = await browser.open(site.main);
    await page.goto('/');
    await signIn(page, email);
    await expect.poll(() => page.getByRole('alert').innerText()).toMatch(/Try again in 1[45] minutes, at \d\d:\d\d\./);
    await browser.expectLogged(/429.*sign-in/);

    await page.goto(`/operator/tenants/${(await api.get('/v1/tenant')).id}`);
    await page.getByLabel('Admin token').fill(site.env.VALIJA_ADMIN_TOKEN);
    await page.keyboard.press('Enter');
    await button(page, 'Reset an owner’s password').click();
    await shows(page.getByRole('dialog'), `a new password for ${email}`);

    await page.goto(await shownLink(page));
    await shows(heading(page), 'Reset your password');
    await shows(page.getByRole('main'), 'Gestoría Ruiz');
    expect(await page.getByLabel('E-mail address').inputValue()).toBe(email);
    expect(await page.getByLabel('E-mail address').isEditable()).toBe(false);
    await page.getByLabel('Password').fill('a second password');
    await button(page, 'Set password and sign in').click();

    await signOut(page, email);
    await signIn(page, email, 'a second password');
    await shows(heading(page), 'Overview');
    await page.close();
  });

  test('among several owners, one chooses whose password to reset; a link for one more owner says so', async () => {
    const api = await site.tenant('Ruiz y Soler');
    const tenant = `/v1/tenants/${(await api.get('/v1/tenant')).id}`;
    const ana = await ownerOf(site, api, 'ana@ruiz.example');
    await ownerOf(site, api, 'eva@ruiz.example');
    const page = await browser.open(site.main, SPANISH_PHONE);

    await page.goto((await site.operator.post(`${tenant}/owner-link`)).url);
    await shows(page.getByRole('main'), 'Esto añade un propietario a Ruiz y Soler');

    await page.goto((await site.operator.post(`${tenant}/reset-link`)).url);
    await page.getByLabel('eva@ruiz.example').check();
    await page.getByLabel('Contraseña').fill('una contraseña nueva');
    expect([await sidewaysScroll(page), await accessibilityFaults(page)]).toEqual([0, []]);
    await button(page, 'Guardar contraseña y entrar').click();

    await shows(heading(page), 'Resumen');
    expect((await (await page.request.get('/v1/auth/me')).json()).user.email).toBe('eva@ruiz.example');
    expect(await ana.all('/v1/users')).toHaveLength(2);
    await page.close();
  });

  test('someone in two firms chooses one by its name, once the password is proved', async () => {
    const email = newEmail();
    for (const name of ['Asesoría <b>Norte</b>', 'Asesoría Sur']) await ownerOf(site, await site.tenant(name), email);
    const page = await browser.open(site.main);
    const firms = page.getByRole('radio');

    await page.goto('/');
    await signIn(page, email);
    await shows(page.getByRole('group', { name: 'several firms' }), 'Asesoría <b>Norte</b> Asesoría Sur');
    expect(await page.getByRole('main').innerText()).not.toContain('ten_');

    await signIn(page, email, 'wrong');
    await shows(page.getByRole('alert'), 'the password is wrong');
    expect(await firms.count()).toBe(0);

    await signIn(page, email);
    await page.getByLabel('Asesoría Sur').check();
    await button(page, 'Sign in').click();
    await shows(page.getByRole('banner'), 'Asesoría Sur');
    await browser.expectLogged(/(401|422).*sign-in/);
    await page.close();
  });

  test("the next user starts at the overview, also after Back and after the last one's sign-in expired", async () => {
    const [ana, bruno] = [newEmail(), newEmail()];
    for (const email of [ana, bruno]) await ownerOf(site, await site.tenant(), email);
    const page = await browser.open(site.main);

    await page.goto('/documents?q=secret');
    await signIn(page, ana);
    await page.waitForURL('**/documents?q=secret');
    await link(page, 'Settings').click();
    await signOut(page, ana);
    await page.goBack();
    await expect.poll(() => page.evaluate(() => history.state.usr?.wanted)).toBe('/documents?q=secret');
    await signIn(page, bruno);
    await page.waitForURL(`${site.main.url}/`);

    await link(page, 'Webhooks').click();
    await site.sql(`delete from sign_ins where user_id = (select id from users where email = '${bruno}')`);
    await page.reload();
    await signIn(page, ana);
    await page.waitForURL(`${site.main.url}/`);
    await page.close();
    await browser.expectLogged(/401/);
  });

  test('an invitation shows until when it works, then that it has expired, and can be renewed', async () => {
    const owner = await ownerOf(site, await site.tenant());
    const { id } = await owner.post('/v1/users', { email: 'late@example.com', role: 'viewer' });
    await site.sql(`update user_links set expires_at = now() - interval '1 second' where user_id = '${id}'`);
    const page = await browser.open(owner);

    await page.goto('/settings/users');
    await shows(row(page, 'late@example.com'), 'Needs a new link');
    await choose(page, 'Actions for late@example.com', 'Invite again');
    await button(page, 'Done').click();
    await shows(row(page, 'late@example.com'), 'Invited until');

    await button(page, 'Invite user').click();
    await shows(page.getByRole('dialog'), 'Through the API, can shorten retention and lift legal holds');
    await page.close();
  });

  test('retention is for owners, and its confirmation has the count and the cut-off', async () => {
    const { sender, receiver } = await pair(site, site);
    const { api } = sender;
    const invoice = await carry(sender, receiver, facturae());
    const [old, held] = [await carry(sender, receiver, 'old'), await carry(sender, receiver, 'held')];
    await receiver.api.post(`/v1/documents/${invoice.received.id}/invoice-status`, { status: 'accepted' });
    await becomes(sender, invoice.sent, { invoices: [{ status: 'accepted' }] });
    await api.put(`/v1/documents/${held.sent.id}/legal-hold`);
    await site.sql(`
      update documents set created_at = now() - interval '40 days', delivered_at = now() - interval '40 days'
      where company_id = '${sender.id}'`);
    await carry(sender, receiver, 'young');

    const owner = await ownerOf(site, api);
    const member = await invited(owner, { role: 'member' });
    await member.patch('/v1/tenant', { retentionDays: 100 });
    const membersPage = await browser.open(member);
    await membersPage.goto('/settings');
    await shows(membersPage.getByRole('main'), 'Retention 100 days');
    expect(await membersPage.getByRole('radio').count()).toBe(0);
    await membersPage.close();

    const page = await browser.open(owner, SPANISH_PHONE);
    const dialog = page.getByRole('dialog');
    await page.goto('/settings');
    await page.getByLabel('Días', { exact: true }).fill('30');
    const [preview] = await Promise.all([page.waitForResponse('**/retention-preview?*'), page.keyboard.press('Enter')]);
    const { cutoff, ...counts } = await preview.json();
    const inMadrid = { dateStyle: 'medium', timeStyle: 'medium', timeZone: 'Europe/Madrid' };

    expect(counts).toMatchObject({ documents: 3, statusMessages: 1, held: 1 });
    await shows(
      dialog,
      '2 documentos perderán su contenido para siempre. Se conserva 1 documento con retención legal.',
    );
    await shows(
      dialog,
      `de Gestoría. Lo entregado o recibido antes del ${new Date(cutoff).toLocaleString('es-ES', inMadrid)}`,
    );
    expect(await sidewaysScroll(page)).toBe(0);
    expect(String(await api.content(old.sent.id))).toBe('old');

    await answer(page, 'Borrar el contenido antiguo');
    await shows(page.getByRole('main'), 'Conservación 30 días');
    await page.close();
  });
});
