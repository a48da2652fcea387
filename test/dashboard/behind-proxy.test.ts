import { readFile } from 'node:fs/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { startNginx } from '../ops/nginx.js';
import { scratchDirectory } from '../ops/programs.js';
import { Api } from '../support/api.js';
import { carry, sharedGateway } from '../support/fixtures.js';
import { freePort } from '../support/free-port.js';
import { hasCommand, requires } from '../support/requires.js';
import { newEmail, ownerOf, PASSWORD } from '../support/users.js';
import { answer, button, describeInBrowser, HOST_NAME, link, sharedBrowser, shows } from './browser.js';
import { signIn, signOut } from './signing-in.js';

const hasPrograms = ['nginx', 'openssl'].every(hasCommand);

describe.runIf(requires('a browser behind the proxy', hasPrograms, 'it needs nginx and openssl'))(
  'behind nginx',
  () => {
    if (hasPrograms) describeInBrowser('a browser', suite);
  },
);

async function suite() {
  const port = await freePort();
  const url = `https://${HOST_NAME}:${port}`;
  const settings = { VALIJA_PUBLIC_URL: url, VALIJA_TRUSTED_PROXIES: '127.0.0.1/32' };
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway(settings)]);
  const nginx = await startNginx(scratchDirectory(), port, site.main.httpPort);
  afterAll(() => nginx.stop());

  test('an owner opens the link, works, signs out and signs in, all over HTTPS', async () => {
    const { ownerLink, apiKey } = await site.operator.post('/v1/tenants', { name: 'Ruiz' });
    const [company, partner] = [await site.company({}, new Api(site.main.url, apiKey)), await site.company()];
    await company.trust(partner);
    await partner.trust(company);
    const page = await browser.open({ url }, { ignoreHTTPSErrors: true });

    await page.goto(ownerLink.url);
    await page.getByLabel('E-mail address').fill('ana@example.com');
    await page.getByLabel('Password').fill(PASSWORD);
    await button(page, 'Create account').click();
    await page.waitForURL(`${url}/start`);
    expect(await page.context().cookies()).toMatchObject([
      { domain: HOST_NAME, secure: true, httpOnly: true, sameSite: 'Strict' },
    ]);

    // A change needs the CSRF token, and the link that it makes must name the proxy.
    await link(page, 'Settings').click();
    await link(page, 'Users').click();
    await button(page, 'Invite user').click();
    await answer(page, 'Create invitation', { 'E-mail': 'eva@example.com' });
    await shows(page.getByRole('dialog'), `${url}/welcome#vl_`);
    await button(page, 'Done').click();

    await link(page, 'Documents').click();
    await shows(page.getByRole('main'), 'No documents yet');
    await carry(partner, company, 'through the proxy', { filename: 'note.txt' });
    await link(page, 'note.txt').click();
    const [download] = await Promise.all([page.waitForEvent('download'), link(page, 'Download').click()]);
    expect(await readFile(await download.path(), 'utf8')).toBe('through the proxy');

    const documentUrl = page.url();
    await signOut(page, 'ana@example.com');
    expect(await page.context().cookies()).toEqual([]);

    await signIn(page, 'ana@example.com');
    await page.waitForURL(documentUrl);
    await page.reload();
    await shows(page.getByRole('heading', { level: 1 }), 'note.txt');
    await page.close();
  });

  test('somebody who goes round the proxy, over plain HTTP, is told why signing in does not hold', async () => {
    const email = newEmail();
    await ownerOf(site, await site.tenant(), email);
    const page = await browser.open({ url: `http://${HOST_NAME}:${site.main.httpPort}` });

    await page.goto('/');
    await signIn(page, email);

    await shows(page.getByRole('alert'), 'did not keep the cookie. Open Valija at its https:// address');
    await browser.expectLogged(/401.*auth\/me/);
  });
}
