import { expect, test } from 'vitest';
import { carry, pair, sharedGateway } from '../support/fixtures.js';
import { invited, ownerOf } from '../support/users.js';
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

const PASSPHRASE = 'a long passphrase';

describeInBrowser('moving a company', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway()]);

  test('a mistyped passphrase is caught, a lost file is saved anew, and partners are not forgotten', async () => {
    const { sender: company, receiver } = await pair(site, site);
    await carry(company, receiver, 'x', { filename: 'before.txt' });
    const page = await browser.open(await ownerOf(site, company.api));
    const [main, dialog] = [page.getByRole('main'), page.getByRole('dialog')];
    const saved = async (act) => (await Promise.all([page.waitForEvent('download'), act()]))[0];

    await page.goto(`/companies/${company.id}`);
    await choose(page, 'More actions', 'Move to another gateway');
    await shows(dialog, 'the new gateway calls its peers with the new address');
    await answer(page, 'Retire and save the file', {
      'The same again': PASSPHRASE,
      Passphrase: `${PASSPHRASE}e`,
      Type: 'Ana SL',
    });
    await shows(dialog.getByRole('alert'), 'The two are not the same.');
    expect(await company.api.all('/v1/companies')).toHaveLength(1);

    await dialog.getByLabel('Show what I type').check();
    expect(await dialog.getByLabel('Passphrase').getAttribute('type')).toBe('text');
    const asked = [];
    page.on('request', (request) => asked.push(request.url()));
    await (await saved(() => answer(page, 'Retire and save the file', { Passphrase: PASSPHRASE }))).delete();
    await shows(main, 'Check that its peer connects there');

    // From the retirement on, the active company's parts would be answered with 404.
    const sinceRetiring = asked.slice(asked.findIndex((url) => url.endsWith('/export'))).join();
    expect(sinceRetiring).toContain('/export');
    expect(sinceRetiring).not.toMatch(new RegExp(`${company.id}/(addresses|peers)`));
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.goto('/companies');
    await link(page, 'Retired companies').click();
    await link(page, 'Ana SL').click();
    await button(page, 'Save a new file').click();
    const again = { Passphrase: 'another passphrase', 'The same again': 'another passphrase' };
    const file = await saved(() => answer(page, 'Save a new file', again));
    expect(file.suggestedFilename()).toBe('Ana SL.valija.json');

    await page.goto('/companies');
    await choose(page, 'More actions', 'Bring from another gateway');
    await dialog.getByLabel('The company’s file').setInputFiles(await file.path());
    await answer(page, 'Add company', { Passphrase: 'another passphrase' });
    for (const text of ['Check that its peers connect', company.deviceId]) await shows(main, text);

    // A file from the earlier company would now be out of date.
    await page.goto('/companies/retired');
    await shows(row(page, 'Ana SL'), 'Brought back');
    await link(row(page, 'Ana SL'), 'Ana SL').click();
    await shows(main, 'This company was brought back');
    expect(await button(page, 'Save a new file').count()).toBe(0);

    await link(main, 'Documents').click();
    await shows(page.getByRole('table'), 'before.txt');
    await page.close();
  });

  test("when the answer is lost on its way, the user ends up at the retired company's page", async () => {
    const company = await site.company({ name: 'Almazara SL' });
    const owner = await ownerOf(site, company.api);
    const viewer = await invited(owner, { role: 'viewer', companyIds: [company.id] });
    const page = await browser.open(owner);

    await page.route('**/export', (route) => route.fetch().then(() => route.abort()));
    await page.goto(`/companies/${company.id}`);
    await choose(page, 'More actions', 'Move to another gateway');
    await answer(page, 'Retire and save the file', {
      Passphrase: PASSPHRASE,
      'The same again': PASSPHRASE,
      Type: 'Almazara SL',
    });
    await shows(page.getByRole('main'), 'Save a new file');
    await page.close();

    const phone = await browser.open(viewer, { ...PHONE, locale: 'es-ES' });
    await phone.goto(`/companies/${company.id}`);
    await shows(phone.getByRole('main'), 'Almazara SL Dada de baja');
    expect([await phone.getByRole('main').getByRole('button').count(), await sidewaysScroll(phone)]).toEqual([0, 0]);
    await phone.close();
    await browser.expectLogged(/ERR_FAILED.*export/);
  });

  test('after a retirement that failed, the page is kept up to date again', async () => {
    const [company, partner] = [await site.company({ name: 'Bodegas SL' }), await site.company()];
    const page = await browser.open(await ownerOf(site, company.api));

    await page.route('**/export', async (route) => {
      await company.trust(partner, { name: 'Added meanwhile' });
      await route.abort();
    });
    await page.goto(`/companies/${company.id}`);
    await shows(page.getByRole('main'), 'No peers yet');
    await choose(page, 'More actions', 'Move to another gateway');
    await answer(page, 'Retire and save the file', {
      Passphrase: PASSPHRASE,
      'The same again': PASSPHRASE,
      Type: 'Bodegas SL',
    });
    await browser.expectLogged(/ERR_FAILED.*export/);
    await answer(page, 'Cancel');

    await shows(page.getByRole('table'), 'Added meanwhile');
  });
});
