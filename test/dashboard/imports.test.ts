import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { formatDeviceId } from '../../src/p2p/identity/device-id.js';
import { sharedGateway } from '../support/fixtures.js';
import { invited, ownerOf } from '../support/users.js';
import { workbook } from '../support/workbook.js';
import {
  accessibilityFaults,
  answer,
  button,
  describeInBrowser,
  PHONE,
  row,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

describeInBrowser('imports', async () => {
  // No worker runs, so no address of a peer is ever dialled.
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway({ VALIJA_ROLE: 'gateway' })]);
  const newDevice = () => formatDeviceId(randomBytes(32));

  async function firm(options?) {
    const ana = await site.company({ name: 'Ana SL', taxId: 'B00000019' });
    const eva = await site.company({ name: 'Eva SA', taxId: 'A00000026' }, ana.api);
    const owner = await ownerOf(site, ana.api);
    const page = await browser.open(owner, options);
    const dialog = page.getByRole('dialog');
    const peersOf = ({ id }) => ana.api.all(`/v1/companies/${id}/peers`);
    const drop = (content) =>
      dialog.locator('[type=file]').setInputFiles({ name: 'lista', mimeType: '', buffer: Buffer.from(content) });

    return { api: ana.api, ana, eva, owner, page, dialog, drop, peersOf };
  }

  test('a list with addresses and no Device IDs is previewed as mail peers', async () => {
    const { ana, page, dialog, drop, peersOf } = await firm();

    await page.goto(`/companies/${ana.id}`);
    await button(page, 'Import').click();
    await drop('Nombre;Contacto;Idioma\nSol;sol@example.com;es\nLuna;luna@;');

    await shows(row(dialog, 'sol@example.com'), 'To add Its documents will go by e-mail.');
    await shows(row(dialog, 'Luna'), 'Write one e-mail address');
    await button(dialog, 'Import 1 row').click();
    await expect.poll(() => peersOf(ana)).toMatchObject([{ channel: 'email', name: 'Sol', language: 'es' }]);
  });

  test('a mended workbook shows each change and warning, and a double click imports it once', async () => {
    const { api, page, dialog, drop } = await firm();
    const many = Array.from({ length: 300 }, (_, index) => [index, `Cliente ${index % 3}`]);
    const header = ['Cliente', 'Razón social', 'NIF'];
    const rows = [[1, 'Ana SL', 'B00000018'], [2, 'Sol', '12345678A'], [3, '<b>Luna</b>', '12345678A'], ['🙂']];

    await page.goto('/companies');
    await button(page, 'Import').click();
    await drop(await workbook({ Clientes: [header, ...many, ...rows], Vacía: [] }));

    await shows(row(dialog, 'Ana SL'), 'Already there Updating would change: Tax ID: B00000019 → B00000018');
    await shows(row(dialog, 'repeats row 303'), 'The tax ID is not valid. Check it. “Sol” has this tax ID too.');
    await shows(row(dialog, 'To add').first(), '“<b>Luna</b>” has this tax ID too.');
    await shows(row(dialog, 'Error'), 'The row has only symbols');

    await dialog.getByLabel('Sheet').selectOption('Vacía');
    await shows(dialog.getByRole('alert'), 'It is empty. Choose another sheet');
    await browser.expectLogged(/422/);
    await dialog.getByLabel('Sheet').selectOption('Clientes');

    await dialog.getByLabel('Update the companies').check();
    await shows(dialog, '1 with an error 1 to update 4 to add 298 repeated 2 with warnings');
    await button(dialog, 'Show 104 more rows').click();
    await expect.poll(() => dialog.locator('tbody tr').count()).toBe(304);
    expect(await api.all('/v1/companies')).toHaveLength(2);

    await button(dialog, 'Import 5 rows').dblclick();
    await shows(page.locator('body'), '4 rows added, 1 row updated, 1 row left out');
    expect(await api.all('/v1/companies')).toHaveLength(6);
    expect(await api.all('/v1/companies?q=Ana')).toMatchObject([{ taxId: 'B00000018' }]);
  });

  test('on a phone in Spanish, columns are suggested and can be mapped, and a bad file says what to do', async () => {
    const { ana, page, dialog, drop, peersOf } = await firm({ ...PHONE, locale: 'es-ES' });

    await page.goto(`/companies/${ana.id}`);
    await button(page, 'Importar').click();
    await shows(dialog, 'Importar contactos Ana SL');

    await drop(Buffer.alloc(3_000_000));
    await shows(dialog.getByRole('alert'), 'ocupa más de 2 MB');
    await drop('%PDF-1.7');
    await shows(dialog.getByRole('alert'), 'guárdalo como .xlsx');
    await browser.expectLogged(/422/);
    await button(dialog, 'Elegir otro archivo').click();

    await drop(
      `Empresa;Dirección;Código;Alias;Servidor\nSol SL;Calle Mayor 5, Madrid;${newDevice()};El Sol;127.0.0.1:1`,
    );
    await shows(row(dialog, 'Sol SL'), 'Se añadirá');
    await shows(dialog, 'Sugerido · Calle Mayor 5');
    expect([await accessibilityFaults(page), await sidewaysScroll(page)]).toEqual([[], 0]);

    await dialog.getByLabel('Código', { exact: true }).selectOption('No se usa');
    await shows(dialog, 'Elige la columna que tiene los ID de dispositivo');
    expect(await button(dialog, 'Importar 1 fila').count()).toBe(0);
    await dialog.getByLabel('Código', { exact: true }).selectOption('ID de dispositivo');
    await dialog.getByLabel('Alias').selectOption('Nombre');
    await answer(page, 'Importar 1 fila');

    await expect.poll(() => peersOf(ana)).toMatchObject([{ name: 'El Sol', addresses: ['tcp://127.0.0.1:1'] }]);
  });

  test('one file gives many companies their peers, and what is exported imports again', async () => {
    const { ana, eva, owner, page, dialog, drop, peersOf } = await firm();
    const file = `Empresa;Nombre;Device ID\nana sl;=Sol;${newDevice()}\nA00000026;Luna;${newDevice()}`;

    await page.goto(`/companies/${ana.id}`);
    await button(page, 'Import').click();
    await drop(file);
    await shows(row(dialog, 'Luna'), 'Its company is not one that you are importing into');
    await dialog.getByLabel('Also import the rows of your other companies').check();
    await shows(row(dialog, 'Luna'), 'Eva SA');

    await page.goto('/peers');
    await button(page, 'Import').click();
    await drop(file);
    await shows(row(dialog, '=Sol'), 'Ana SL');
    await answer(page, 'Import 2 rows');
    await shows(page.locator('body'), '2 rows added');
    expect([await peersOf(ana), await peersOf(eva)]).toMatchObject([[{ name: '=Sol' }], [{ name: 'Luna' }]]);

    const exported = async (from) => {
      const [download] = await Promise.all([from.waitForEvent('download'), button(from, 'Export').click()]);

      return readFile(await download.path(), 'utf8');
    };

    const all = await exported(page);
    expect(all).toMatch(/^\ufeffCompany,Name,.*\r\nAna SL,'=Sol,/);
    await button(page, 'Import').click();
    await drop(all);
    await shows(dialog, '2 already there');

    const viewer = await browser.open(await invited(owner, { role: 'viewer', companyIds: [eva.id] }));
    await viewer.goto('/companies');
    expect((await exported(viewer)).trim().split('\r\n').slice(1)).toEqual([
      `Eva SA,A00000026,${eva.deviceId},${eva.id},`,
    ]);
    expect(await button(viewer, 'Import').count()).toBe(0);
  });

  test('forms warn of a tax id that is wrong or that another has, and still save', async () => {
    const { ana, eva, page, dialog } = await firm();
    await eva.trust(ana, { name: 'Sol', taxId: '12345678Z' });
    const taxId = dialog.getByLabel(/^Tax ID/);

    await page.goto('/companies');
    await button(page, 'Add company').click();
    await taxId.fill('es a-00000026');
    await shows(dialog, 'The company “Eva SA” has this tax ID too.');
    await taxId.fill('B4100927');
    await shows(dialog, 'This tax ID is not valid');
    await answer(page, 'Add company', { 'Company name': 'Mar' });
    await shows(page.getByRole('main'), 'This tax ID is not valid');

    await page.goto(`/companies/${eva.id}`);
    await button(page, 'Add peer').click();
    await taxId.fill('12345678Z');
    await shows(dialog, 'The peer “Sol” has this tax ID too');
    await taxId.fill('12345678A');
    await shows(dialog, 'This tax ID is not valid');
  });
});
