import { readFile } from 'node:fs/promises';
import { afterAll, expect, test } from 'vitest';
import { Api } from '../support/api.js';
import { sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { PASSWORD } from '../support/users.js';
import { WebhookReceiver } from '../support/webhook-receiver.js';
import {
  accessibilityFaults,
  answer,
  button,
  choose,
  describeInBrowser,
  link,
  loaded,
  row,
  sharedBrowser,
  shows,
} from './browser.js';

const SCRIPT_NAME = '<script>alert(1)</script><img src=x onerror=alert(2)>';

// Each test goes on from where the one before it left the two owners.
describeInBrowser('two firms, from their first start', async () => {
  const browser = await sharedBrowser();
  const settings = { VALIJA_FIRST_TENANT: 'true', VALIJA_WEBHOOK_RETRY_SECONDS: '1' };
  const sites = await Promise.all([sharedGateway(settings), sharedGateway(settings)]);

  const [ana, bruno] = await Promise.all(
    sites.map(async ({ main }) => {
      const printed = (label) => new RegExp(`${label} +(\\S+)`).exec(main.output)[1];

      return { main, printed, api: new Api(main.url, printed('API key')), page: await browser.open(main) };
    }),
  );

  const erp = await WebhookReceiver.start(bruno.api, { events: ['document.received'] });
  erp.respond = (response) => response.writeHead(500).end('The ledger is closed.');
  afterAll(() => erp.close());

  test('the printed link creates the owner, and the guide names the company and shows its Device ID', async () => {
    for (const [{ page, printed }, name, taxId] of [
      [ana, SCRIPT_NAME, 'B00000018'],
      [bruno, 'Bruno Ibáñez SA', 'A00000026'],
    ]) {
      await page.goto(printed('Owner link'));
      await page.getByLabel('E-mail address').fill('owner@example.com');
      await page.getByLabel('Password').fill(PASSWORD);
      await button(page, 'Create account').click();

      await page.getByLabel('Company name').fill(name);
      await page.getByLabel(/^Tax ID/).fill(taxId);
      await button(page, 'Save company').click();

      await shows(page.getByRole('banner'), name);
      await shows(page.getByRole('main'), printed('Device ID'));
      expect(page.url()).toMatch(/\/start$/);
    }

    await ana.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await button(ana.page, 'Copy: Device ID').click();
    await expect.poll(() => ana.page.evaluate(() => navigator.clipboard.readText())).toBe(ana.printed('Device ID'));
  });

  test('a Device ID is checked as it is typed', async () => {
    const { page } = ana;
    const deviceId = bruno.printed('Device ID');
    const slip = deviceId.slice(0, 17) + (deviceId[17] === 'A' ? 'B' : 'A') + deviceId.slice(18, 31);

    await button(page, 'Add peer').click();

    for (const [typed, verdict] of [
      [deviceId.slice(0, 23), '35 characters to go'],
      [slip, 'a mistake in group 3 or 4'],
      ['ABC9', 'cannot contain “9”'],
      [ana.printed('Device ID'), 'this company’s own'],
      [deviceId.toLowerCase().replaceAll('-', ' '), 'This Device ID is valid'],
    ]) {
      await page.getByRole('dialog').getByLabel('Device ID').fill(typed);
      await shows(page.getByRole('dialog'), verdict);
    }

    await answer(page, 'Add peer', {
      Name: 'Bruno',
      'Tax ID': 'A00000026',
      Addresses: `127.0.0.1:${bruno.main.peerPort}`,
    });
    await link(page, 'Bruno').waitFor();
  });

  test('a dropped invoice waits, and says why', async () => {
    const { page } = ana;
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'factura.xml', { type: 'application/xml' }));

      return transfer;
    }, facturae());

    await page.getByText('Drop files here').dispatchEvent('drop', { dataTransfer });
    await button(page, 'Send 1 file').click();
    await link(page, 'factura.xml').click();

    await shows(page.getByRole('heading', { level: 1 }), 'F 2026-114');
    for (const text of ['Queued', '€1,210.00', 'The peer has not accepted your company yet', 'Next attempt']) {
      await shows(page.getByRole('main'), text);
    }
  });

  test('the caller appears on the other side, with a script for a name that stays text', async () => {
    const { page } = bruno;

    await link(page, /^Overview/).click();
    await shows(page.getByRole('list', { name: 'Needs attention' }), `${SCRIPT_NAME} Self-declared name`);
    await button(page, 'Accept').click();
    await shows(page.getByRole('dialog'), ana.printed('Device ID'));
    expect(await accessibilityFaults(page)).toEqual([]);

    await ana.page.evaluate(() => (window.wasNotReloaded = true));
    await answer(page, 'Accept peer', { Name: SCRIPT_NAME, 'Tax ID': 'B00000018' });
    await link(page, 'Peers').click();

    await shows(page.getByRole('table'), SCRIPT_NAME);
    expect(await page.locator('#root script, #root img[src=x]').count()).toBe(0);
  });

  test('the invoice turns delivered with no reload', async () => {
    const { page } = ana;

    // Spares the wait for the next attempt, unless that has just come.
    await ana.api.attempt('POST', `/v1/documents/${page.url().split('/').at(-1)}/retry`);

    await shows(page.getByRole('status'), 'Delivered');
    await shows(page.getByRole('list', { name: 'Timeline' }), 'Acknowledged by the peer');
    expect(await page.evaluate(() => window.wasNotReloaded)).toBe(true);
    await shows(row(bruno.page, 'B00000018'), 'Connected Direct');
  });

  test('its recipient reads it, accepts it and pays it, and its sender sees each', async () => {
    const { page } = bruno;

    await link(page, 'Documents').click();
    await shows(row(page, 'F 2026-114'), 'Seller: Construcciones Muñoz SL 15 Mar 2026 €1,210.00 Received Pending');
    await link(page, 'F 2026-114').click();
    await button(page, 'Show the text').click();
    await shows(page.getByRole('group', { name: 'Preview' }), '<InvoiceNumber>2026-114</InvoiceNumber>');

    await button(page, 'Accept').click();
    await shows(ana.page.getByRole('list', { name: 'Timeline' }), 'Invoice accepted');

    await button(page, 'Mark as paid').click();
    await answer(page, 'Mark as paid', { 'Paid on': '2026-04-02' });
    await shows(ana.page.getByRole('main'), 'Paid on 2 Apr 2026');

    await link(ana.page.getByRole('main'), 'Documents').click();
    await shows(row(ana.page, 'F 2026-114'), 'Delivered Paid');
    expect(await row(ana.page, 'Status message').count()).toBe(0);
  });

  test('the original, the evidence and the list can be downloaded', async () => {
    const { page } = bruno;

    const saved = async (act) => {
      const [download] = await Promise.all([page.waitForEvent('download'), act()]);

      return readFile(await download.path());
    };

    expect(String(await saved(() => link(page, 'Download').click()))).toBe(facturae());
    expect(String(await saved(() => button(page, 'Evidence').click()))).toMatch(/^PK[^]*receipt/);

    await link(page.getByRole('main'), 'Documents').click();
    expect(String(await saved(() => choose(page, 'Export', 'CSV')))).toContain('Construcciones Muñoz SL');
    expect(String(await saved(() => choose(page, 'Export', 'ZIP')))).toMatch(/^PK[^]*factura\.xml/);
  });

  test('a failed webhook shows its answer, and is recovered from the overview', async () => {
    const { page } = bruno;
    const outcomes = async () => (await bruno.api.all(`/v1/webhooks/${erp.id}/attempts`)).map(({ outcome }) => outcome);

    await expect.poll(outcomes).toContain('failed');
    await link(page, /^Overview/).click();
    await link(page, 'Your system is not taking calls').click();
    await button(page, 'View').first().click();
    await shows(page.getByRole('dialog'), 'HTTP 500 The ledger is closed.');
    await button(page, 'Done').click();

    erp.respond = (response) => response.writeHead(204).end();
    await link(page, /^Overview/).click();
    await button(page, 'Recover').click();
    await answer(page, 'Recover');

    await page.getByRole('list', { name: 'Needs attention' }).waitFor({ state: 'hidden' });
    await expect.poll(async () => (await outcomes())[0]).toBe('succeeded');
    expect(erp.calls.at(-1).data.filename).toBe('factura.xml');
  });

  test('an invited viewer sees no control that changes anything, and is refused', async () => {
    await bruno.page.goto('/settings/users');
    await button(bruno.page, 'Invite user').click();
    await bruno.page.getByLabel(/^Viewer/).check();
    await answer(bruno.page, 'Create invitation', { 'E-mail': 'viewer@example.com' });

    const page = await browser.open(bruno.main);
    await page.goto(await bruno.page.getByRole('dialog').getByText('/welcome#').innerText());
    await page.getByLabel('Password').fill(PASSWORD);
    await button(page, 'Set password and sign in').click();
    await link(page, 'Deliveries').click();
    await link(page, /^F 2026-114/).waitFor();

    const [invoice] = await bruno.api.all('/v1/documents?direction=inbound');

    for (const [path, controls] of [
      ['/documents', ['Export', 'Filters']],
      [`/documents/${invoice.id}`, ['Evidence', 'PDF for reading', 'Show the text']],
      ['/peers', ['Find a company', 'Export', '']],
      ['/companies', ['Export']],
      [`/webhooks/${erp.id}`, ['View']],
      ['/settings', []],
    ]) {
      await page.goto(path);
      await loaded(page);

      const found = async () => [...new Set(await page.getByRole('main').getByRole('button').allInnerTexts())];
      await expect.poll(found, { message: path }).toEqual(controls);
      expect(await link(page, /Send document|Users|API keys/).count()).toBe(0);
    }

    for (const path of ['/documents/send', '/settings/users', '/settings/api-keys']) {
      await page.goto(path);
      await shows(page.getByRole('main'), 'Your role does not allow this');
    }

    const { csrfToken } = await (await page.request.get('/v1/auth/me')).json();
    const forced = await page.request.post('/v1/documents?to=B00000018', {
      data: 'x',
      headers: { 'x-csrf-token': csrfToken },
    });
    expect(forced.status()).toBe(403);
  });

  test('signing out hides everything, and signing in leads back to the view that was asked for', async () => {
    const { page } = ana;

    await page.getByRole('button', { name: 'owner@example.com' }).click();
    await page.getByRole('menuitem', { name: 'Sign out' }).click();
    await page.waitForURL('**/sign-in');
    await page.goto('/documents?status=delivered');

    await page.getByLabel('E-mail address').fill('owner@example.com');
    await page.getByLabel('Password').fill('not the password');
    await page.keyboard.press('Enter');
    await shows(page.getByRole('alert'), 'The e-mail address or the password is wrong');
    await browser.expectLogged(/401.*sign-in/);

    await page.getByLabel('Password').fill(PASSWORD);
    await page.keyboard.press('Enter');
    await shows(page.getByRole('table'), 'F 2026-114');
    expect(page.url()).toMatch(/\/documents\?status=delivered$/);

    await page.goto(ana.printed('Owner link'));
    await shows(page.getByRole('main'), 'This link no longer works');
    await browser.expectLogged(/422.*auth\/link/);
  });
});
