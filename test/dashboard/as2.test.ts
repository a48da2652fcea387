import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { formatFingerprint } from '../../src/base/as2/certificate-text.js';
import { opensslFolder } from '../as2/openssl.js';
import { testIdentity } from '../as2/partner.js';
import { as2Company, as2Partner, httpServer, postTo } from '../support/as2.js';
import { becomes, sharedGateway } from '../support/fixtures.js';
import { invited, ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  choose,
  describeInBrowser,
  goWithoutLoading,
  link,
  PHONE,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

const fileOf = (name, bytes) => ({ name, mimeType: 'application/octet-stream', buffer: Buffer.from(bytes) });

describeInBrowser('AS2', async () => {
  const [browser, site, openssl] = await Promise.all([sharedBrowser(), sharedGateway(), opensslFolder()]);

  async function open(company, path, options?) {
    const page = await browser.open(await ownerOf(site, company.api), options);
    await page.goto(path);

    return { page, main: page.getByRole('main'), dialog: page.getByRole('dialog') };
  }

  test('a company switches it on, hands out its sheet, and rolls its certificate over', async () => {
    const company = await site.company({ name: 'Ana SL', taxId: 'B00000018' });
    const identityOf = () => company.api.get(`/v1/companies/${company.id}/as2`);
    const { page, main, dialog } = await open(company, `/companies/${company.id}`);

    await button(main, 'Switch AS2 on').click();
    await answer(page, 'Switch AS2 on', { 'AS2 ID': 'Añil' });
    await shows(dialog.getByRole('alert'), 'Check “AS2 ID”. Use letters, digits and punctuation, with no accents.');
    await browser.expectLogged(/422/);
    await answer(page, 'Switch AS2 on', { 'AS2 ID': 'ANA' });
    await shows(main, 'Partners on the Internet cannot reach this URL');
    await link(main, 'Sheet and certificates').click();

    const first = await identityOf();
    const [download] = await Promise.all([page.waitForEvent('download'), button(main, 'Download the sheet').click()]);
    const sheet = await readFile(await download.path(), 'utf8');
    for (const text of ['AS2 ID: ANA', first.url, first.certificate]) expect(sheet).toContain(text);

    await button(main, 'Import a certificate').click();
    const pkcs12 = openssl('pkcs12 -export -in us.pem -passout pass:secret');
    await dialog.getByLabel('Certificate and private key').setInputFiles(fileOf('ana.p12', pkcs12));
    await answer(page, 'Import a certificate', { Password: 'wrong' });
    await shows(dialog.getByRole('alert'), 'The password does not open it.');
    await answer(page, 'Import a certificate', { Password: 'secret' });

    const { fingerprint, pem } = (await testIdentity('us')).certificate;
    await shows(main.getByRole('region', { name: 'Next certificate' }), formatFingerprint(fingerprint));
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.emulateMedia({ media: 'print' });
    const printed = await page.locator('body').innerText();
    expect(printed).toContain(pem.trim());
    expect(printed).not.toMatch(/Change the certificate|Download|Webhooks/);
    await page.emulateMedia({ media: 'screen' });

    await button(main, 'Sign with the new one').click();
    await answer(page, 'Sign with it');
    await button(main, 'Delete the old one').click();
    await shows(dialog, formatFingerprint(first.certificates[0].fingerprint));
    await answer(page, 'Delete the certificate');
    await button(main, 'Make a certificate').waitFor();
    expect(await identityOf()).toMatchObject({ certificates: [{ pem, signs: true }] });

    await choose(page, 'More actions', 'Switch AS2 off');
    await answer(page, 'Switch AS2 off', { Type: 'Ana SL' });
    await shows(main, 'AS2 is off for this company');
  });

  test('a partner is added from its file, warned about, tested, and changed without undoing another change', async () => {
    const company = await as2Company(site);
    const server = await httpServer((_, response) => response.writeHead(401).end());
    const [theirs, next] = await Promise.all([testIdentity('partner'), testIdentity('other')]);
    const { page, main, dialog } = await open(company, `/companies/${company.id}`);

    await button(main, 'Add peer').first().click();
    await dialog.getByText('AS2', { exact: true }).click();
    await answer(page, 'Add peer', { 'Their AS2 ID': 'RETAILER', 'Their URL': server.url });
    await shows(dialog.getByRole('alert'), 'Check “Their certificate”. Choose the file that they gave you.');
    await browser.expectLogged(/422/);

    const file = dialog.getByLabel('Their certificate');
    await file.setInputFiles(fileOf('notes.txt', 'no certificate'));
    await shows(dialog, 'It is damaged, or is no certificate.');
    await file.setInputFiles(fileOf('retailer.p7b', openssl('crl2pkcs7 -nocrl -certfile partner.pem -outform DER')));
    await shows(dialog, formatFingerprint(theirs.certificate.fingerprint));

    await dialog.getByText('Advanced options').click();
    await dialog.getByLabel('Unsigned messages').check();
    await shows(dialog, 'whoever knows your URL can send invoices in this peer’s name');
    expect(await accessibilityFaults(page)).toEqual([]);
    await answer(page, 'Add peer');

    await link(main, 'RETAILER').click();
    await shows(main, 'This peer has less protection than usual');
    await button(main, 'Test connection').click();
    await shows(dialog, 'Documents cannot flow yet This step failed: “');
    await answer(page, 'Done');

    const [{ id, as2 }] = await company.api.all(`/v1/companies/${company.id}/peers`);
    const path = `/v1/companies/${company.id}/peers/${id}`;
    expect(as2).toMatchObject({ certificate: theirs.certificate.pem, sign: true, encrypt: true, allowUnsigned: true });

    await choose(page, 'More actions', 'Edit');
    await company.api.patch(path, { as2: { mdn: 'async' } });
    await dialog.getByText('A second certificate').click();
    await dialog.getByLabel('Their next certificate').setInputFiles(fileOf('next.cer', next.certificate.der));
    await shows(dialog, formatFingerprint(next.certificate.fingerprint));
    await answer(page, 'Save');
    await shows(main, 'Next certificate');

    await choose(page, 'More actions', 'Edit');
    await button(dialog, 'Remove: Their certificate').click();
    await answer(page, 'Save');
    await dialog.waitFor({ state: 'detached' });
    expect((await company.api.get(path)).as2).toMatchObject({
      certificate: next.certificate.pem,
      nextCertificate: null,
      mdn: 'async',
    });
  });

  test('the timeline has the MDN: theirs with its signer or its complaint, and one that we owe', async () => {
    const company = await as2Company(site);
    const partner = await as2Partner(company);
    const delivered = await partner.queue('x');
    await becomes(company, delivered, 'delivered');
    await partner.change({ digest: 'sha1' });
    const refused = await partner.queue('y');
    await becomes(company, refused, 'failed');

    partner.respond = (_, response) => response.writeHead(503).end();
    const message = await partner.send({ mdn: { signed: true, url: partner.url } });
    await postTo(company.as2.url, message);

    const { page, main } = await open(company, `/documents/${delivered.id}`);
    const timeline = main.getByRole('list', { name: 'Timeline' });
    await shows(timeline, 'The peer’s MDN accepts it');
    await shows(timeline, 'Signed by CN=partner MIC:');
    await button(main, 'Evidence').waitFor();

    await goWithoutLoading(page, `/documents/${refused.id}`);
    await shows(timeline, 'The peer’s MDN refuses it The message is signed with SHA-1.');
    expect(await button(main, 'Evidence').count()).toBe(0);

    await goWithoutLoading(page, `/documents/${(await partner.received())[0].id}`);
    await shows(timeline, 'We still owe the peer its MDN');
    await shows(timeline, message.mic);

    await postTo(company.as2.url, await partner.send({ sign: undefined }));
    await goWithoutLoading(page, `/peers/${company.id}/${partner.peerId}`);
    await shows(main, 'A message in this peer’s name was refused');
    await shows(main, 'Ask them to sign with SHA-256');
  });

  test('a viewer with a Spanish phone is led from an expiring certificate to the sheet, and can change nothing', async () => {
    const company = await as2Company(site);
    await company.api.post(`${company.path}/certificates`, { validDays: 10 });
    const viewer = await invited(await ownerOf(site, company.api), { role: 'viewer', companyIds: [company.id] });
    const page = await browser.open(viewer, { ...PHONE, locale: 'es-ES', timezoneId: 'Europe/Madrid' });
    const main = page.getByRole('main');

    await page.goto('/');
    await link(main, 'Un certificado AS2 de Empresa caduca pronto').click();
    await shows(main.getByRole('region', { name: 'Certificado siguiente' }), 'Caduca pronto');
    expect(await main.innerText()).not.toContain('Cambiar de certificado');
    expect(await sidewaysScroll(page)).toBe(0);
  });

  test('a move says, before and after, that partners need the new URL', async () => {
    const company = await as2Company(site);
    await as2Partner(company);
    const { page, main, dialog } = await open(company, `/companies/${company.id}`);
    const passphrase = 'a long passphrase';

    await choose(page, 'More actions', 'Move to another gateway');
    await shows(dialog, 'its AS2 URL changes');
    const fields = { Passphrase: passphrase, 'The same again': passphrase, Type: 'Empresa' };
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      answer(page, 'Retire and save the file', fields),
    ]);
    await shows(main, 'Its AS2 peer needs the new AS2 URL');

    await goWithoutLoading(page, '/companies');
    await choose(page, 'More actions', 'Bring from another gateway');
    await dialog.getByLabel('The company’s file').setInputFiles(await download.path());
    await answer(page, 'Add company', { Passphrase: passphrase });
    await shows(main, 'Its AS2 URL has changed');
  });
});
