import { expect, test } from 'vitest';
import { carry, pair, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  choose,
  describeInBrowser,
  goWithoutLoading,
  PHONE,
  row,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

describeInBrowser('the audit log', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);
  const api = await site.tenant('Gestoría Ruiz');
  const owner = await ownerOf(site, api);
  const tenant = `/v1/tenants/${(await api.get('/v1/tenant')).id}`;
  const [company, partner] = [await site.company({ name: 'Ana SL' }, api), await site.company()];
  const peer = await company.trust(partner, { name: 'Bruno SA' });
  const document = await company.send(partner, 'x', { filename: 'F-1.xml' });
  const hold = `/v1/documents/${document.id}/legal-hold`;

  async function asOperator(options) {
    const page = await browser.open({ url: api.url }, options);

    await page.goto('/operator');
    await page.locator('[name=token]').fill(site.env.VALIJA_ADMIN_TOKEN);
    await page.keyboard.press('Enter');
    await page.waitForURL('**/operator/deployment');

    return page;
  }

  test('names each subject and tells opposite actions apart, in both languages and on a phone', async () => {
    const key = `/v1/api-keys/${(await api.post('/v1/api-keys', { name: '<b>ERP</b>' })).id}`;
    const user = `/v1/users/${(await owner.post('/v1/users', { email: 'eva@example.com', role: 'viewer' })).id}`;
    const hook = `/v1/webhooks/${(await api.post('/v1/webhooks', { url: `${api.url}/secret` })).id}`;

    const steps = [
      [() => api.patch(key, { name: 'Old' }), 'Renamed an API key', 'Renombró una clave de API', '<b>ERP</b> → Old'],
      [() => api.delete(key), 'Revoked an API key', 'Revocó una clave de API', 'Old'],
      [() => owner.delete(user), 'Removed a user', 'Eliminó un usuario', 'eva@example.com'],
      [() => api.patch(peer, { paused: true }), 'Paused a peer', 'Pausó un contacto', 'Bruno SA'],
      [
        () => api.patch(peer, { paused: false, compression: false }),
        'Resumed a peer, with other changes',
        'Reanudó un contacto, con otros cambios',
        'Bruno SA',
      ],
      [() => api.patch(hook, { enabled: false }), 'Disabled a webhook', 'Desactivó un webhook', api.url],
      [() => api.patch(hook, { enabled: true }), 'Enabled a webhook', 'Activó un webhook', api.url],
      [() => api.put(hold), 'Put a document under legal hold', 'Aplicó retención legal a un documento', 'F-1.xml'],
      [() => api.delete(hold), 'Lifted a legal hold', 'Levantó una retención legal', 'F-1.xml'],
      [
        () => api.patch('/v1/tenant', { retentionDays: 30 }),
        'Set content to be erased after 30 days',
        'Mandó borrar el contenido tras 30 días',
        'Gestoría Ruiz',
      ],
      [
        () => api.patch('/v1/tenant', { retentionDays: null }),
        'Set content to be kept for ever',
        'Mandó conservar siempre el contenido',
        'Gestoría Ruiz',
      ],
      [
        () => site.operator.patch(tenant, { suspended: true }),
        'Suspended the tenant',
        'Suspendió el despacho',
        'Gestoría Ruiz',
      ],
      [
        () => site.operator.patch(tenant, { suspended: false }),
        'Resumed the tenant',
        'Reactivó el despacho',
        'Gestoría Ruiz',
      ],
    ];
    for (const [act] of steps) await act();

    const [page, phone] = [await browser.open(owner), await browser.open(owner, { ...PHONE, locale: 'es-ES' })];
    for (const window of [page, phone]) await window.goto('/settings/audit-log');

    for (const [, english, spanish, subject] of steps) {
      await shows(row(page, english), `${english} ${subject} `);
      await shows(row(phone, spanish), `${spanish} ${subject} `);
    }

    expect(await sidewaysScroll(phone)).toBe(0);

    await button(row(page, 'Removed a user'), 'View').click();
    await shows(page.getByRole('dialog'), 'Subject eva@example.com');

    await phone.getByLabel('Hasta').fill('2020-01-31');
    await shows(phone.getByRole('main'), 'No hay nada registrado en estas fechas');
    await phone.getByLabel('Desde').fill('2020-02-01');
    await phone.reload();
    await shows(phone.getByRole('main'), '«Desde» es posterior a «Hasta»');
    await button(phone, 'Ver todas las fechas').click();
    await shows(row(phone, steps[0][2]), steps[0][2]);
    expect(await phone.getByLabel('Desde').inputValue()).toBe('');

    for (const window of [page, phone]) await window.close();
  });

  test('names an invoice by its number, tells an undone payment, and counts an import', async () => {
    const { sender, receiver } = await pair(site, site);
    const receive = async (body, filename) =>
      `/v1/documents/${(await carry(sender, receiver, body, { filename })).received.id}`;
    const single = await receive(facturae({ number: 'N-1' }), 'single.xml');
    const batch = await receive(facturae({ number: 'N-2' }, { number: 'N-3' }), 'batch.xml');
    const upload = (path, body) => receiver.api.request('POST', `/v1/imports/${path}?update=true`, { body });

    await receiver.api.post(`${single}/invoice-status`, { status: 'paid', paidOn: '2026-04-01' });
    await receiver.api.post(`${single}/invoice-status`, { status: 'accepted' });
    await receiver.api.post(`${batch}/invoice-status`, { status: 'accepted', index: 1 });
    await receiver.api.put(`${batch}/legal-hold`);
    await upload('peers', `Device ID;Name\n${sender.deviceId};Renamed\n${partner.deviceId};New`);
    await upload('companies', 'Name\nSol\nLuna');

    const page = await browser.open(await ownerOf(site, receiver.api, 'rita@example.com'));
    await page.goto('/settings/audit-log');

    await shows(row(page, 'Undid an invoice’s payment'), 'N-1');
    await shows(row(page, 'Accepted an invoice'), 'N-3');
    await shows(row(page, 'Put a document under legal hold'), 'batch.xml');
    await shows(row(page, 'Uploaded a sheet of peers'), '1 row added, 1 updated');
    await shows(row(page, 'Uploaded a sheet of companies'), '2 rows added, 0 updated');
    await page.close();
  });

  test("deleting a tenant tells what goes with it, and the operator's trail keeps its name", async () => {
    await api.post(`/v1/documents/${(await company.send(partner, 'y')).id}/cancel`);
    await site.operator.post(`${tenant}/owner-link`);
    for (const sendingPaused of [true, false]) await site.operator.patch('/v1/deployment', { sendingPaused });

    const page = await asOperator();
    const dialog = page.getByRole('dialog');
    await goWithoutLoading(page, tenant.replace('v1', 'operator'));
    await choose(page, 'More actions', 'Delete tenant');
    await shows(dialog, 'Documents 2 Still queued 1 Under legal hold 0');
    await button(dialog, 'Cancel').click();

    await api.put(hold);
    await choose(page, 'More actions', 'Delete tenant');
    await shows(dialog, 'Delete Gestoría Ruiz?');
    await shows(dialog, 'Under legal hold 1 1 document is under legal hold, and will be deleted all the same.');
    expect(await accessibilityFaults(page)).toEqual([]);

    const phone = await asOperator({ ...PHONE, locale: 'es-ES' });
    await goWithoutLoading(phone, tenant.replace('v1', 'operator'));
    await choose(phone, 'Más acciones', 'Eliminar despacho');
    await shows(phone.getByRole('dialog'), '1 documento tiene retención legal');
    expect(await sidewaysScroll(phone)).toBe(0);
    await phone.close();

    await answer(page, 'Delete tenant', { Type: 'Gestoría Ruiz' });
    await page.waitForURL('**/operator/tenants');
    await goWithoutLoading(page, '/operator/audit-log');

    await shows(row(page, 'Deleted a tenant'), 'Gestoría Ruiz Operator Gestoría Ruiz (deleted)');
    await shows(row(page, 'Made a link for an owner'), 'Gestoría Ruiz (deleted)');
    await shows(page.getByRole('main'), 'Paused all sending');
    await shows(page.getByRole('main'), 'Resumed all sending');
    await page.close();
    await browser.expectLogged(/404.*\/v1\/tenants\/ten_\w+$/);
  });
});
