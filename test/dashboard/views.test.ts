import { expect, test } from 'vitest';
import { becomes, sharedGateway } from '../support/fixtures.js';
import { ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  choose,
  describeInBrowser,
  goWithoutLoading,
  link,
  loaded,
  PHONE,
  row,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';
import { busyFirm } from './busy-firm.js';

describeInBrowser('a busy firm', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);
  const firm = await busyFirm(site);
  const { api, owner, company } = firm;
  const tenant = await api.get('/v1/tenant');
  const { ownerLink } = await site.operator.post('/v1/tenants', { name: 'Nueva' });

  // Nothing here goes to this provider, so there need be none at its address.
  await owner.put('/v1/sign-in-settings/provider', {
    ...{ name: 'Acme ID', enabled: true, secret: 'unused', oidc: { issuer: site.main.url, clientId: 'valija' } },
    rules: [{ group: 'contabilidad'.repeat(12), role: 'member', companyIds: [company.id] }],
  });

  const page = await browser.open(owner);
  const main = page.getByRole('main');

  /** Each with a text that it has once it has loaded, in English and in Spanish. */
  const VIEWS = [
    ['/', '1 document has failed', '1 documento ha fallado'],
    ['/?view=deliveries', 'Time to delivery', 'Tiempo de entrega'],
    ['/invoices', '€12,480.50', '12.480,50 €'],
    ['/documents', '€12,480.50', '12.480,50 €'],
    [`/documents/${firm.received.id}`, 'The seller is not the peer', 'El emisor no es el contacto'],
    [`/documents/${firm.queued.id}`, '15 Mar 2026', '15 mar 2026'],
    [`/documents/${firm.failed.id}`, 'Its time ran out', 'Se agotó el plazo'],
    [`/documents/send?company=${company.id}`, 'Drop files here', 'Arrastra aquí los archivos'],
    ['/upload', 'Drop files here', 'Arrastra aquí los archivos'],
    ['/peers', 'Almazara SL', 'Nombre sin verificar'],
    [`/peers?company=${company.id}`, 'Inside this gateway', 'Dentro de esta pasarela'],
    [firm.peerView, 'This peer is paused', 'Este contacto está en pausa'],
    ['/companies', 'Almazara SL', 'Añadir empresa'],
    [`/companies/${company.id}`, 'Envases SA', 'ID de dispositivo'],
    ['/webhooks', 'Failing', 'Con fallos'],
    [`/webhooks/${firm.webhook.id}`, 'HTTP 404', 'Fallida, con reintento'],
    ['/settings', 'Keep for ever', 'Conservar siempre'],
    ['/settings/users', 'All companies', 'Propietario'],
    ['/settings/sign-in', 'Redirect address', 'Reglas de grupos'],
    ['/settings/api-keys', 'Read, Send, Manage', 'Leer, Enviar, Gestionar'],
    ['/settings/audit-log', 'Added a peer', 'Añadió un contacto'],
    ['/settings/account', 'Current password', 'Contraseña actual'],
    ['/start', 'Drop files here', 'Primeros pasos'],
    ['/nowhere', 'Page not found', 'Página no encontrada'],
    ['/sign-in', 'Forgotten your password?', 'Iniciar sesión'],
    [`/sign-in/${tenant.id}`, 'Sign in with Acme ID', 'Usar una contraseña de Valija'],
    [`/welcome${new URL(ownerLink.url).hash}`, 'Create account', 'Crear cuenta'],
    ['/operator', 'Admin token', 'Token de administración'],
    ['/operator/deployment', 'Lanes held', 'Procesos de trabajo'],
    ['/operator/tenants', 'Gestoría Ruiz', 'Activo'],
    [`/operator/tenants/${tenant.id}`, 'Name and limits', 'Nombre y límites'],
    ['/operator/network', site.main.address, 'Descubrimiento local'],
    ['/operator/audit-log', 'Created the tenant', 'Creó el despacho'],
  ];

  async function walk(window, { open, textOf, inspect }) {
    for (const view of VIEWS) {
      await open(view[0]);
      await shows(window.getByRole('main'), textOf(view));
      await loaded(window);
      await inspect(view[0]);

      if (view[0] === '/operator') {
        await window.locator('[name=token]').fill(site.env.VALIJA_ADMIN_TOKEN);
        await window.keyboard.press('Enter');
        await window.waitForURL('**/operator/deployment');
      }
    }
  }

  test('no view has a serious accessibility finding, in either theme', async () => {
    await page.goto('/');

    await walk(page, {
      open: (path) => goWithoutLoading(page, path),
      textOf: ([, english]) => english,
      inspect: async (path) => expect.soft(await accessibilityFaults(page), path).toEqual([]),
    });
  });

  test('every view loads at its URL, speaks Spanish to a Spanish browser, and fits a phone', async () => {
    const phone = await browser.open(owner, { ...PHONE, locale: 'es-ES' });

    await walk(phone, {
      open: (path) => phone.goto(path),
      textOf: ([, , spanish]) => spanish,
      inspect: async (path) => expect.soft(await sidewaysScroll(phone), path).toBe(0),
    });

    await phone.goto(`/?company=${company.id}`);
    await button(phone, 'Menú').tap();
    await link(phone.getByRole('navigation'), 'Contactos').tap();
    await button(phone, 'Añadir contacto').tap();
    expect(await sidewaysScroll(phone)).toBe(0);
    expect(await accessibilityFaults(phone)).toEqual([]);
    await phone.close();
  });

  test('the chosen language and theme outlast a reload', async () => {
    const window = await browser.open(site.main);
    const background = () => window.evaluate(() => getComputedStyle(document.body).backgroundColor);

    await window.goto('/sign-in');
    await button(window, 'Dark theme').click();
    const dark = await background();
    await button(window, 'ES: Español').click();

    await window.locator('html[lang=es] h1').waitFor();
    expect(await background()).toBe(dark);
    await button(window, 'Tema claro').click();
    expect(await background()).not.toBe(dark);
    await window.close();
  });

  test('the policy lets no injected script run, and nothing be sent elsewhere', async () => {
    await page.goto('/sign-in');

    await expect(page.evaluate(() => (document.body.innerHTML = '<img src=x onerror="alert(1)">'))).rejects.toThrow(
      'TrustedHTML',
    );
    await browser.expectLogged(/TrustedHTML/);

    // Another name for this very gateway, and so another origin.
    const elsewhere = `http://localhost:${site.main.httpPort}/healthz`;
    await expect(page.evaluate((url) => fetch(url), elsewhere)).rejects.toThrow('Failed to fetch');
    await browser.expectLogged(/Content Security Policy/);
  });

  test('searches and filters live in the URL, and survive a look at a document', async () => {
    await page.goto('/documents');
    await page.getByRole('searchbox').fill('munoz');
    await page.waitForURL('**/documents?q=munoz');

    await button(page, 'Filters').click();
    await page.getByLabel('Total from').fill('12,480.50');
    await button(page, 'Apply filters').click();
    await page.waitForURL('**/documents?q=munoz&minTotal=12480.50');
    await expect.poll(() => page.locator('tbody tr').count()).toBe(1);

    await link(page, /^F 2026-114/).click();
    await button(page, 'Reject').click();
    await answer(page, 'Reject invoice', { Reason: 'Not <b>ours</b>' });
    await shows(main, 'Reason for the rejection Not <b>ours</b>');

    await link(main, 'Documents').click();
    await page.getByLabel('Invoice status').selectOption('paid');
    await shows(main, 'Nothing matches');
    expect(page.url()).toContain('q=munoz&minTotal=12480.50&invoiceStatus=paid');

    await button(page, 'Clear filters').last().click();
    await shows(page.getByRole('table'), 'late.txt');
  });

  test('failed documents are retried in bulk, and cancelling asks first', async () => {
    await page.goto('/documents?status=failed');
    await page.getByLabel('Select all').check();
    await button(page, 'Retry selected').click();
    await shows(page.getByRole('status'), '1 document queued again');

    await page.goto(`/documents/${firm.queued.id}`);
    await button(page, 'Cancel delivery').click();
    await answer(page, 'Keep it');
    expect((await api.document(firm.queued.id)).status).toBe('queued');

    await button(page, 'Cancel delivery').click();
    await answer(page, 'Cancel delivery');
    await becomes(company, firm.queued, 'cancelled');
  });

  test('a peer is tested, paused and resumed with the keyboard alone', async () => {
    const focused = page.locator(':focus');
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };

    const openMenu = async () => {
      await press('Enter');
      await page.locator('[role=menuitem]:focus').waitFor();
    };

    await page.goto(`/peers?company=${company.id}`);
    await row(page, 'Envases SA').waitFor();
    await press('Tab');
    await shows(focused, 'Skip to content');
    await press('Enter');

    for (let tabs = 0; (await focused.getAttribute('aria-label')) !== 'Actions for Envases SA'; tabs++) {
      expect(tabs).toBeLessThan(20);
      await press('Tab');
    }

    await openMenu();
    await press('Enter');
    await shows(page.getByRole('dialog'), 'Documents can flow');
    await press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await focused.getAttribute('aria-label')).toBe('Actions for Envases SA');

    await openMenu();
    await press('End', 'ArrowUp', 'Enter');
    await shows(focused, 'Cancel');
    await press('Tab', 'Enter');
    await shows(row(page, 'Envases SA'), 'Paused');

    await openMenu();
    await press('End', 'ArrowUp', 'Enter');
    await shows(row(page, 'Envases SA'), 'Connected');
  });

  test('a spreadsheet is previewed before it is imported, and the switcher finds one company among many', async () => {
    const clients = Array.from({ length: 40 }, (_, index) => `Cliente Nº ${index};B1000${1000 + index}`);
    const buffer = Buffer.from(
      ['Razón social;NIF', 'Almazara SL;A00000026', ';B99999999', ...clients].join('\r\n'),
      'latin1',
    );

    await page.goto('/companies');
    await button(page, 'Import').click();
    await page
      .getByLabel('Drop an Excel or CSV file')
      .setInputFiles({ name: 'clientes.csv', mimeType: 'text/csv', buffer });
    await shows(page.getByRole('dialog'), '1 with an error 40 to add 1 already there');
    expect(await api.all('/v1/companies')).toHaveLength(2);
    expect(await accessibilityFaults(page)).toEqual([]);

    await answer(page, 'Import 40 rows');
    await button(page, 'Next').click();
    await shows(page.getByRole('table'), 'Cliente Nº 39');
    await button(page, 'Previous').click();
    await shows(page.getByRole('table'), 'Almazara SL');

    await link(page, 'Documents').click();
    await page.getByTitle('Switch company').click();
    await shows(page.getByRole('banner'), 'There are more');
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.keyboard.type('nº 39');
    await expect.poll(() => page.getByRole('listbox').getByRole('option').count()).toBe(1);
    await page.keyboard.press('Enter');
    await shows(page.getByRole('banner'), 'Cliente Nº 39');
    await shows(main, 'No documents yet');
  });

  test('an endpoint and an API key show their secrets once, and are removed only after asking', async () => {
    const secret = async () => {
      const text = await page.getByRole('dialog').locator('code').innerText();
      await button(page, 'Done').click();

      return text;
    };

    await page.goto('/webhooks');
    await button(page, 'Add endpoint').click();
    await answer(page, 'Add endpoint', { URL: `${site.main.url}/v1/erp` });
    const first = await secret();

    await link(page, /\/v1\/erp$/).click();
    await button(page, 'Send test').click();
    await button(row(page, 'Test').first(), 'Replay').click();
    await shows(page.getByRole('status'), 'Event queued again');
    await choose(page, 'More actions', 'Rotate secret');
    await answer(page, 'Rotate secret');
    expect([first, await secret()]).toEqual([expect.stringMatching(/^whsec_/), expect.not.stringContaining(first)]);

    await choose(page, 'More actions', 'Disable');
    await answer(page, 'Disable');
    await shows(main, 'Disabled by a user');

    await page.goto('/settings/api-keys');
    await button(page, 'Create key').click();
    await answer(page, 'Create key', { Name: 'Contaplus' });
    const headers = { authorization: `Bearer ${await secret()}` };
    expect((await api.request('GET', '/v1/tenant', { headers })).status).toBe(200);

    await choose(page, 'Actions for Contaplus', 'Revoke key');
    await answer(page, 'Revoke key');
    await row(page, 'Contaplus').waitFor({ state: 'detached' });
    expect((await api.request('GET', '/v1/tenant', { headers })).status).toBe(401);
  });

  test('a shorter retention is saved only after a warning', async () => {
    await page.goto('/settings');
    await page.getByLabel('Erase after a time').check();
    await page.getByLabel(/^Days/).fill('2192');
    await page.keyboard.press('Enter');

    await shows(page.getByRole('dialog'), 'Erase content after 2,192 days?');
    expect((await api.get('/v1/tenant')).retentionDays).toBeNull();
    await answer(page, 'Erase older content');
    await shows(main, 'Retention 2,192 days');
  });

  test('the operator limits and suspends a tenant', async () => {
    const { id } = await site.operator.post('/v1/tenants', { name: 'Morosa' });

    await page.goto(`/operator/tenants/${id}`);
    await page.getByLabel('Storage (GB)').fill('1.5');
    await button(page, 'Save').click();
    await shows(main, '0 B of 1.5 GB');

    await choose(page, 'More actions', 'Suspend');
    await answer(page, 'Suspend');
    await shows(main, 'Suspended');
    expect(await site.operator.get(`/v1/tenants/${id}`)).toMatchObject({ suspended: true, maxStorageBytes: 1.5e9 });
  });

  test('a list says that it is loading, that it failed, and that it is empty', async () => {
    const window = await browser.open(await ownerOf(site, await site.tenant()));
    const content = window.getByRole('main');
    let cut;
    const isCut = new Promise((resolve) => (cut = resolve));

    // The list fails until the click, or a poll could mend it first and take the button away.
    await window.addInitScript(() => addEventListener('click', () => (globalThis.hasClicked = true), true));
    await window.route('**/v1/webhooks?*', async (route) => {
      await isCut;
      await ((await window.evaluate(() => globalThis.hasClicked)) ? route.continue() : route.abort());
    });
    await window.goto('/webhooks');
    await shows(content.getByRole('status'), 'Loading…');

    cut();
    await shows(content.getByRole('alert'), 'The gateway is not answering');
    await button(window, 'Try again').click();
    await shows(content, 'No endpoints yet');
    await window.unrouteAll({ behavior: 'wait' });
    await browser.expectLogged(/ERR_FAILED/);

    await window.goto('/documents/doc_0');
    await shows(content, 'It does not exist, or you have no access to it');
    await window.close();
    await browser.expectLogged(/404.*doc_0/);
  });
});
