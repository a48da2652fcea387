import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { becomes, sharedGateway } from '../support/fixtures.js';
import { invited, newEmail, ownerOf, PASSWORD } from '../support/users.js';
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

const main = (page: Page) => page.getByRole('main');
const dialog = (page: Page) => page.getByRole('dialog');
const switcher = (page: Page) => page.locator('.switcher > button');
const placeOf = (page: Page) => page.url().replace(/^\w+:\/\/[^/]+/, '');

async function switchTo(page: Page, name: string) {
  await switcher(page).click();
  await page.getByRole('option', { name }).click();
}

/** The bodies of the page's PATCH requests from now on. */
function patchesOf(page: Page) {
  const bodies = [];
  page.on('request', (request) => request.method() === 'PATCH' && bodies.push(request.postDataJSON()));

  return bodies;
}

describeInBrowser('what every view relies on', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);
  const api = await site.tenant('Gestoría Ruiz');
  const owner = await ownerOf(site, api);
  const bodegas = await site.company({ name: 'Bodegas SL' }, api);
  const almazara = await site.company({ name: 'Almazara SL' }, api);
  const partner = await site.company({ name: 'Envases SA' });

  const peerPath = await almazara.trust(partner, { name: 'Envases SA', paused: true });
  const peerView = peerPath.replace(/^\/v1\/companies(.*)\/peers/, '/peers$1');
  const queued = await almazara.send(partner, 'x', { filename: 'aceite.txt' });
  const page = await browser.open(owner);
  await page.goto('/');

  async function openWindow(user, path, options?) {
    const window = await browser.open(user, options);
    await window.goto(path);

    return window;
  }

  test('a dialog names its company, and does not outlive Back', async () => {
    await goWithoutLoading(page, `/peers?company=${almazara.id}`);
    await switchTo(page, 'Bodegas SL');
    await shows(main(page), 'No peers yet');
    await button(page, 'Add peer').click();
    await shows(dialog(page), 'Add peer Bodegas SL');

    await page.goBack();
    await dialog(page).waitFor({ state: 'detached' });
    await shows(switcher(page), 'Almazara SL');

    for (const [path, control] of [
      [`/documents/${queued.id}`, 'Cancel delivery'],
      [`/companies/${almazara.id}`, 'Add peer'],
    ]) {
      await goWithoutLoading(page, path);
      await button(page, control).click();
      await shows(dialog(page), 'Almazara SL');
      await shows(switcher(page), 'All companies');
    }
  });

  test('the switcher names the company of what is shown, and Send has no other sender', async () => {
    for (const path of [`/documents/${queued.id}?`, `${peerView}?`, `/documents/send?from=${almazara.id}&`]) {
      await goWithoutLoading(page, `${path}company=${bodegas.id}`);
      await expect.poll(() => placeOf(page)).toBe(`${path.split('?')[0]}?company=${almazara.id}`);
      await shows(switcher(page), 'Almazara SL');
    }

    await goWithoutLoading(page, peerView);
    await link(page, 'Send document').click();
    await shows(switcher(page), 'Almazara SL');
    await shows(main(page), 'Envases SA');

    await switchTo(page, 'Bodegas SL');
    await shows(main(page), 'Bodegas SL');
    expect(placeOf(page)).toBe(`/documents/send?company=${bodegas.id}`);
  });

  test("a switch keeps the filters but for the peer's, and narrows the webhooks", async () => {
    await goWithoutLoading(page, `/documents?company=${almazara.id}&status=queued&peerDeviceId=${partner.deviceId}`);
    await row(page, 'aceite.txt').waitFor();
    await switchTo(page, 'Bodegas SL');
    await shows(switcher(page), 'Bodegas SL');
    expect(await row(page, 'aceite.txt').count()).toBe(0);
    expect(placeOf(page)).toBe(`/documents?status=queued&company=${bodegas.id}`);

    for (const [name, companyId] of Object.entries({ oil: almazara.id, wine: bodegas.id, both: null })) {
      await api.post('/v1/webhooks', { url: `${site.main.url}/${name}`, companyId, events: ['document.failed'] });
    }

    await link(page, 'Webhooks').click();
    await expect
      .poll(() => page.locator('tbody a').allInnerTexts())
      .toEqual([expect.stringMatching(/wine$/), expect.stringMatching(/both$/)]);
  });

  test("a link to a company that is not the user's says so, and leads on", async () => {
    const window = await openWindow(
      await invited(owner, { role: 'viewer', companyIds: [bodegas.id] }),
      `/documents?company=${almazara.id}`,
    );

    await shows(switcher(window), 'Unknown company');
    await button(main(window), 'All companies').click();
    await shows(switcher(window), 'Bodegas SL');
    await browser.expectLogged(/404.*companies/);
  });

  test("a retired company's documents stay under its own name", async () => {
    const closed = await site.company({ name: 'Cerrada SL' });
    await site.company({ name: 'Abierta SL' }, closed.api);
    await Promise.all([closed.trust(partner), partner.trust(closed)]);
    await becomes(closed, await closed.send(partner, 'x', { filename: 'cierre.txt' }), 'delivered');
    await closed.api.delete(`/v1/companies/${closed.id}`);

    const window = await openWindow(await ownerOf(site, closed.api), '/documents');
    await shows(row(window, 'cierre.txt'), 'Cerrada SL (retired)');
    await shows(switcher(window), 'All companies');

    await switchTo(window, 'Abierta SL');
    await shows(main(window), 'No documents yet');

    await switchTo(window, 'Cerrada SL (retired)');
    await row(window, 'cierre.txt').waitFor();
    await shows(switcher(window), 'Cerrada SL Retired company');

    await link(window, 'Send document').click();
    await shows(main(window), 'It no longer sends or receives');
  });

  test('a tab neither shows nor changes the firm that a second tab signs in to', async () => {
    const other = await site.company({ name: 'Secreta SA' }, await site.tenant('Asesoría Otra'));
    const email = newEmail();
    await ownerOf(site, other.api, email);

    const first = await openWindow(await ownerOf(site, api), '/companies');
    await button(first, 'Add company').click();

    const second = await first.context().newPage();
    await second.goto('/sign-in');
    await second.getByLabel('E-mail address').fill(email);
    await second.getByLabel('Password').fill(PASSWORD);
    await second.keyboard.press('Enter');
    await shows(switcher(second), 'Secreta SA');
    await second.close();

    // A failed save refreshes everything, also who is signed in. The second try must not adopt the new user.
    for (let tries = 0; tries < 2; tries++) {
      await Promise.all([
        first.waitForResponse('**/v1/auth/me'),
        answer(first, 'Add company', { 'Company name': 'Perdida SL' }),
      ]);
      await shows(dialog(first), 'Another user has signed in');
    }

    await button(dialog(first), 'Cancel').click();
    await button(first, 'Continue as that user').waitFor();
    expect(await first.locator('body').innerText()).not.toMatch(/Secreta|Asesoría Otra/);
    expect(await other.api.all('/v1/companies')).toHaveLength(1);

    await button(first, 'Continue as that user').click();
    await shows(switcher(first), 'Secreta SA');
    await browser.expectLogged(/409/);
  });

  test("a dialog sends only what was changed in it, and so keeps a colleague's change", async () => {
    const patches = patchesOf(page);
    const [webhook] = await api.all('/v1/webhooks');
    const { id: userId } = await owner.post('/v1/users', { email: 'eva@example.com', role: 'member' });
    const save = async (fields?) => {
      await answer(page, 'Save', fields);
      await dialog(page).waitFor({ state: 'detached' });
    };

    await goWithoutLoading(page, peerView);
    await choose(page, 'More actions', 'Edit');
    await api.patch(peerPath, { name: 'Envases del Sur SA' });
    await save({ 'Tax ID': 'A00000026' });
    await shows(main(page), 'Envases del Sur SA');

    await goWithoutLoading(page, `/companies/${bodegas.id}`);
    await button(page, 'Edit').click();
    await save({ 'Tax ID': 'B00000018' });

    await goWithoutLoading(page, `/webhooks/${webhook.id}`);
    await choose(page, 'More actions', 'Edit');
    await save();
    await choose(page, 'More actions', 'Edit');
    await dialog(page).getByLabel('Company').click();
    await page.getByRole('option', { name: 'All companies' }).click();
    await save();

    await goWithoutLoading(page, '/settings/users');
    await choose(page, 'Actions for eva@example.com', 'Edit');
    await owner.patch(`/v1/users/${userId}`, { role: 'viewer', companyIds: [bodegas.id] });
    await save({ Name: 'Eva' });

    expect(patches).toEqual([{ taxId: 'A00000026' }, { taxId: 'B00000018' }, { companyId: null }, { name: 'Eva' }]);
  });

  test("the operator's quota keeps an owner's rename, and a refusal is in Spanish, with the field's label", async () => {
    const firm = await site.tenant('Antes');
    const { id } = await firm.get('/v1/tenant');
    const window = await openWindow(site.main, `/operator/tenants/${id}`, { locale: 'es-ES' });
    const patches = patchesOf(window);
    const storage = window.getByLabel('Almacenamiento (GB)');
    const save = async (gigabytes) => {
      await storage.fill(gigabytes);
      await button(window, 'Guardar').click();
    };

    await window.locator('[name=token]').fill(site.env.VALIJA_ADMIN_TOKEN);
    await window.keyboard.press('Enter');
    await storage.waitFor();
    await firm.patch('/v1/tenant', { name: 'Después' });
    await site.operator.patch(`/v1/tenants/${id}`, { maxBacklog: 7 });

    await save('2');
    await shows(main(window), 'de 2 GB');
    expect(await window.locator('[name=name]').inputValue()).toBe('Después');
    expect(await window.locator('[name=maxBacklog]').inputValue()).toBe('7');

    await save('0');
    await expect
      .poll(() => window.getByRole('alert').innerText())
      .toMatch(/^Revisa «Almacenamiento \(GB\)»\. El mínimo es 1\sB\.$/);
    await browser.expectLogged(/422/);

    await save('');
    await expect
      .poll(() => patches)
      .toEqual([{ maxStorageBytes: 2e9 }, { maxStorageBytes: 0 }, { maxStorageBytes: null }]);
  });

  test('on a phone the company is named, and errors follow the chosen language, not the browser', async () => {
    const phone = await openWindow(owner, `/peers?company=${bodegas.id}`, PHONE);
    await expect.poll(() => switcher(phone).isVisible()).toBe(true);
    await shows(switcher(phone), 'Bodegas SL');
    expect(await sidewaysScroll(phone)).toBe(0);

    await button(phone, 'Menu').tap();
    await button(phone, 'ES: Español').tap();
    await button(phone, 'Añadir contacto').tap();
    await answer(phone, 'Añadir contacto');
    await shows(phone.getByRole('alert'), 'Revisa «ID de dispositivo». No se puede dejar en blanco.');

    const advanced = dialog(phone).getByText('Opciones avanzadas');
    await advanced.tap();
    await phone.locator('[name=allowedNetworks]').fill('10.0.0.0/8, oficina');
    await advanced.tap();
    await answer(phone, 'Añadir contacto', { 'ID de dispositivo': partner.deviceId });

    await expect
      .poll(() => phone.getByRole('alert').innerText())
      .toMatch(/^Revisa «oficina» en «Redes [^»]+»\. Una red tiene la forma 203\.0\.113\.0\/24\.$/);
    expect(await phone.locator(':focus').getAttribute('name')).toBe('allowedNetworks');
    expect(await accessibilityFaults(phone)).toEqual([]);
    await browser.expectLogged(/422/);
  });

  test('a double click counts once, whether or not the first click has been answered', async () => {
    const named = async (name) => (await api.all('/v1/api-keys')).filter((key) => key.name === name);

    await goWithoutLoading(page, '/settings/api-keys');
    await button(page, 'Create key').click();
    await dialog(page).getByLabel('Name').fill('Twice');
    await dialog(page)
      .locator('form')
      .evaluate((form: HTMLFormElement) => [form.requestSubmit(), form.requestSubmit()]);

    // The second half of a slow double click lands on the dialog that has taken the form's place.
    await button(page, 'Done').hover();
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
    expect(await dialog(page).locator('code').allInnerTexts()).toEqual([expect.stringMatching(/^vk_/)]);

    await button(page, 'Done').click();
    await row(page, 'Twice').waitFor();
    expect(await named('Twice')).toHaveLength(1);
  });

  test('the banner of a suspension ends with it', async () => {
    const firm = await site.tenant();
    const path = `/v1/tenants/${(await firm.get('/v1/tenant')).id}`;
    const window = await browser.open(await ownerOf(site, firm));
    await Promise.all([window.waitForRequest(/events.*wait=/), window.goto('/')]);

    await site.operator.patch(path, { suspended: true });
    await shows(main(window).locator('> .notice'), 'The operator has suspended');

    await site.operator.patch(path, { suspended: false });
    await shows(main(window), 'Nothing needs attention');
    await expect.poll(() => main(window).innerText()).not.toContain('suspended');
    await browser.expectLogged(/403/);
  });

  test('companies are sorted by name, and counted over all pages', async () => {
    for (let count = 0; count < 24; count++) await site.company({ name: `Cliente ${count}` }, api);
    await site.company({ name: 'Álamo SA' }, api);

    await page.goto('/companies');
    await shows(main(page), '27 companies');
    await expect
      .poll(async () => (await page.locator('tbody a').allInnerTexts()).slice(0, 3))
      .toEqual(['Álamo SA', 'Almazara SL', 'Bodegas SL']);

    await page.getByRole('searchbox').fill('cliente');
    await shows(main(page), '24 companies');
  });
});
