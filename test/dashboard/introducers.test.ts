import { expect, test } from 'vitest';
import { carry, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { ANA, BRUNO, CARLA, pairByCode, pathOf, peerBecomes, peerFor, peersOf } from '../support/pairing.js';
import { ownerOf } from '../support/users.js';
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

// A new peer is dialled only for a document, so that no second session replaces the one that a question is put in.
const OPTIONS = { advertised: true, timings: { answerMs: 60_000, firstConnectMs: 3_600_000 } };

describeInBrowser('introducers, claims and finding', async () => {
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway({}, OPTIONS)]);

  async function open(company, url, options = {}) {
    const page = await browser.open(await ownerOf(site, company.api), options);
    await page.goto(url);

    return { page, main: page.getByRole('main'), dialog: page.getByRole('dialog') };
  }

  /** Pairs a member with a firm, and waits until each has heard the other's choices. */
  async function enrol(firm, member, vouching, choices) {
    await pairByCode(firm, member, { vouching }, choices);
    await peerBecomes(member, firm, { declaredVouching: vouching, connected: true });

    return peerBecomes(firm, member, { declaredVisibility: choices.visibility, connected: true });
  }

  test('a firm vouches for several, and a client trusts it, keeps one peer and sees another go', async () => {
    const firm = await site.company({ name: 'Gestoría' });
    const [ana, bruno, carla] = [await site.company(ANA), await site.company(BRUNO), await site.company(CARLA)];
    await enrol(firm, ana, 'none', { visibility: 'none' });
    await enrol(firm, bruno, 'none', { visibility: 'introduced' });
    const ofCarla = await enrol(firm, carla, 'none', { visibility: 'introduced' });

    const atFirm = await open(firm, '/peers');
    await atFirm.page.getByLabel(`Select ${CARLA.name}`).check();
    await atFirm.page.getByLabel('Select all Valija peers').check();
    await button(atFirm.page, 'Choose how we vouch').click();
    await shows(atFirm.dialog, 'Do we vouch for 3 peers?');
    await atFirm.dialog.getByLabel('Introduce:').check();
    await answer(atFirm.page, 'Save');
    await shows(atFirm.dialog, '3 done');
    await shows(atFirm.dialog, `${ANA.taxId} Unverified We vouch for it, and offer to introduce it. It has not agreed`);
    await atFirm.page.close();

    const firmsPage = `/peers/${ana.id}/${(await peerFor(ana, firm)).id}`;
    const { page, main, dialog } = await open(ana, firmsPage);
    await shows(main, 'We do not trust it as an introducer It offers to introduce its clients');
    await button(page, 'Trust as introducer').click();
    await answer(page, 'Trust as introducer');
    await dialog.waitFor({ state: 'hidden' });
    await shows(main, 'We trust it as an introducer');
    await peerBecomes(ana, bruno);
    const { id: carlasId } = await peerBecomes(ana, carla);

    await goWithoutLoading(page, '/peers');
    await shows(row(page, BRUNO.name), `${BRUNO.taxId} Unverified Introduced by Gestoría`);
    await link(page, BRUNO.name).click();
    await shows(main, `Nobody has confirmed the tax ID ${BRUNO.taxId}`);
    expect(await accessibilityFaults(page)).toEqual([]);

    await choose(page, 'More actions', 'Edit');
    await answer(page, 'Save', { Name: 'Bruno' });
    await shows(main, `It calls itself ${BRUNO.name} Unverified`);
    await button(page, 'Keep').click();
    await answer(page, 'Keep');
    await dialog.waitFor({ state: 'hidden' });
    await peerBecomes(ana, bruno, { name: 'Bruno', taxIdClaimed: true, introducedBy: null });

    await goWithoutLoading(page, firmsPage);
    await button(page, 'Stop trusting').click();
    await shows(dialog, '1 peer that it introduced will be removed');

    await goWithoutLoading(page, `/peers/${ana.id}/${carlasId}`);
    await shows(main, `Nobody has confirmed the tax ID ${CARLA.taxId}`);
    await firm.api.patch(ofCarla.path, { vouching: 'none' });
    await shows(main, `${CARLA.name} is no longer a peer Its introduction was withdrawn`);
    await browser.expectLogged(new RegExp(`404.*${carlasId}`));
  });

  test('an unknown buyer is looked up once, and the user picks among rivals or pairs with an own company', async () => {
    const [firm, ana] = [await site.company({ name: 'Gestoría' }), await site.company(ANA)];
    const [bruno, impostor] = [await site.company(BRUNO), await site.company({ ...BRUNO, name: 'Impostor' })];
    const carla = await site.company(CARLA, ana.api);
    await enrol(firm, ana, 'listed', { introducer: true, visibility: 'none' });
    await enrol(firm, impostor, 'listed', { visibility: 'listed' });
    await firm.api.patch((await enrol(firm, bruno, 'listed', { visibility: 'listed' })).path, { taxId: BRUNO.taxId });

    const { page, main, dialog } = await open(ana, `/documents/send?company=${ana.id}`, PHONE);
    const lookups: string[] = [];
    page.on('request', (request) => request.url().includes('/lookup') && lookups.push(request.url()));

    const files = [BRUNO.taxId, BRUNO.taxId, CARLA.taxId, 'B00000042'].map((buyerTaxId, index) => ({
      name: `${index}.xml`,
      mimeType: 'application/xml',
      buffer: Buffer.from(facturae({ number: String(index), buyerTaxId })),
    }));
    const pairWith = (text) => button(page.locator('.found-parties > li').filter({ hasText: text }).first(), 'Pair');

    await page.locator('input[type=file]').setInputFiles(files);
    await shows(main, 'No recipient: 4');
    await browser.expectLogged(/422.*dryRun/);
    await shows(main, 'Several companies answer to this tax ID');
    await shows(main, `${impostor.deviceId} Found through Gestoría, which has not confirmed the tax ID`);
    await shows(main, 'Gestoría knows of none');
    expect([await accessibilityFaults(page), await sidewaysScroll(page)]).toEqual([[], 0]);
    expect(await peersOf(ana)).toHaveLength(1);

    await pairWith(bruno.deviceId).click();
    await shows(dialog, 'still has to accept');
    await answer(page, 'Pair');
    await button(page, 'Send 2 files').waitFor();
    await pairWith('One of your firm’s companies').click();
    await answer(page, 'Pair');
    await button(page, 'Send 3 files').waitFor();
    await button(page, 'Invite to Valija').waitFor();

    expect(await peerFor(ana, bruno)).toMatchObject({ ...BRUNO, addresses: [site.main.address, 'dynamic'] });
    expect(await peerFor(carla, ana)).toMatchObject({ ...ANA, taxIdClaimed: false });
    expect(lookups).toHaveLength(3);
  });

  test('callers are accepted in bulk, and their claims are confirmed from invoices or moved from a holder', async () => {
    const [ana, bruno, carla] = [await site.company(ANA), await site.company(BRUNO), await site.company(CARLA)];
    const dario = await site.company({ name: 'Darío', taxId: 'B00000042' });
    const byMail = { channel: 'email', email: 'dario@example.com', name: 'By mail', taxId: 'B00000042' };
    const holder = await ana.api.post(`${pathOf(ana)}/peers`, byMail);

    for (const caller of [bruno, carla, dario])
      await caller.api.post(`${await caller.trust(ana, { addresses: [site.main.address] })}/test`);

    const { page, main, dialog } = await open(ana, '/peers');
    for (const { taxId } of [BRUNO, CARLA, byMail]) await shows(main, `Tax ID ${taxId} Unverified`);
    await page.getByLabel('Select all on this page').check();
    await page.getByLabel('Select Darío').uncheck();
    await button(page, 'Accept selected').click();
    await shows(dialog, 'Accept 2 peers?');
    await answer(page, 'Accept 2 peers');
    await shows(dialog, '2 done');
    await answer(page, 'Done');

    await expect.poll(() => button(page, 'Accept').count()).toBe(1);
    await button(page, 'Accept').click();
    await answer(page, 'Accept peer');
    await link(page, 'Darío').click();
    await shows(main, 'Invoices for B00000042 go to By mail');
    await button(page, 'Send them here instead').click();
    await answer(page, 'Confirm tax ID');
    await dialog.waitFor({ state: 'hidden' });
    expect(await peerFor(ana, dario)).toMatchObject({ taxId: 'B00000042', taxIdClaimed: false });
    expect(await ana.api.get(`${pathOf(ana)}/peers/${holder.id}`)).toMatchObject({ taxId: null });

    const fromCarla = facturae({ seller: CARLA.name, sellerTaxId: CARLA.taxId, buyerTaxId: ANA.taxId });
    await goWithoutLoading(page, `/documents/${(await carry(carla, ana, fromCarla)).received.id}`);
    await shows(main, 'Nobody here has confirmed its sender’s tax ID');
    await button(page, 'Confirm tax ID').click();
    await shows(dialog, `Does ${CARLA.name} have the tax ID ${CARLA.taxId}?`);
    await answer(page, 'Confirm tax ID');
    await dialog.waitFor({ state: 'hidden' });
    await peerBecomes(ana, carla, { ...CARLA, taxIdClaimed: false });

    await goWithoutLoading(page, '/documents/send');
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'sale.xml', mimeType: 'application/xml', buffer: Buffer.from(facturae()) });
    await shows(main, 'The recipient’s tax ID is unverified');
    await button(page, 'Confirm tax ID').click();
    await answer(page, 'Confirm tax ID');
    await button(page, 'Send 1 file').waitFor();
  });
});
