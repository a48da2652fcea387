import { expect, test } from 'vitest';
import { sharedGateway } from '../support/fixtures.js';
import { ANA, attemptJoin, BRUNO, CARLA, invite, pathOf, peerBecomes, peersOf } from '../support/pairing.js';
import { invited, ownerOf } from '../support/users.js';
import {
  accessibilityFaults,
  answer,
  button,
  describeInBrowser,
  goWithoutLoading,
  link,
  PHONE,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

describeInBrowser('pairing', async () => {
  // This gateway knows no address of its own, and its companies need none to reach each other.
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway({}, { timings: { answerMs: 60_000 } })]);
  const NO_ADDRESS = { addresses: ['dynamic'] };

  const addMailPeer = (company, { taxId }) =>
    company.api.post(`${pathOf(company)}/peers`, { channel: 'email', name: 'By mail', email: 'b@example.com', taxId });

  async function open(as, path, options) {
    const page = await browser.open(as, options);
    await page.goto(path);

    return { page, main: page.getByRole('main'), dialog: page.getByRole('dialog') };
  }

  test('an invitation from the guide replaces a mail peer, and a phone joins by its link', async () => {
    const [ana, bruno, carla] = [await site.company(ANA), await site.company(BRUNO), await site.company(CARLA)];
    const mailPeer = await addMailPeer(ana, BRUNO);
    await invite(ana, { ...NO_ADDRESS, name: '<b>Lost</b>' });

    const { page, main, dialog } = await open(await ownerOf(site, ana.api), '/start');
    await button(main, 'Invite a partner').click();
    await shows(dialog, 'name the address in VALIJA_ADVERTISE');
    await answer(page, 'Make the code', { 'Whom it is for': 'Bruno', 'Their tax ID': BRUNO.taxId });
    await shows(dialog.getByRole('alert'), 'To invite all the same');
    await shows(dialog, 'By mail gets this tax ID’s invoices now');
    await dialog.getByLabel('Go on without one').check();
    await button(dialog, 'Make the code').dblclick();

    await dialog.getByRole('img', { name: 'The link as a QR code' }).waitFor();
    const [code, url] = await dialog.locator('.copyable code').allTextContents();
    await button(dialog, 'Send by mail').click();
    await answer(page, 'Send');
    await shows(dialog, 'It was not mailed No mail server is set up');

    await attemptJoin(carla, { code });
    await shows(dialog, `The last to try had ${CARLA.taxId}`);
    expect(await accessibilityFaults(page)).toEqual([]);

    const phone = await open(await ownerOf(site, bruno.api), '/peers', { ...PHONE, locale: 'es-ES' });
    await button(phone.main, 'Pegar un código').tap();
    await answer(phone.page, 'Continuar', { Código: code.slice(0, -20) });
    await shows(phone.dialog.getByRole('alert'), 'El código está incompleto');
    await browser.expectLogged(/422.*\/preview$/);

    await answer(phone.page, 'Continuar', { Código: `Hola: ${url} Un saludo` });
    await shows(phone.dialog, `Dice ser ${ANA.name} Dice tener el NIF ${ANA.taxId}`);
    await shows(phone.dialog, `Tu empresa que se vincula ${BRUNO.name}`);
    await phone.dialog.getByLabel('He comprobado este NIF').check();
    await phone.dialog.getByText('Si es tu gestoría').tap();
    await phone.dialog.getByLabel('A petición').check();
    expect([await sidewaysScroll(phone.page), await accessibilityFaults(phone.page)]).toEqual([0, []]);
    await answer(phone.page, 'Aceptar y vincular');

    await shows(phone.dialog, `Vinculada con ${ANA.name}`);
    await shows(dialog, 'Paired with By mail');
    await peerBecomes(bruno, ana, { taxId: ANA.taxId, taxIdClaimed: false, visibility: 'listed', introducer: false });
    await peerBecomes(ana, bruno, { id: mailPeer.id });

    await goWithoutLoading(page, '/peers');
    await button(main, 'Revoke: <b>Lost</b>').click();
    await answer(page, 'Revoke');
    await shows(main, '<b>Lost</b> Revoked');
    await link(main.getByRole('list', { name: 'Invitations' }), 'By mail').waitFor();
    expect(await ana.api.all(`${pathOf(ana)}/invitations`)).toHaveLength(2);
  });

  test('a code waits for its inviter, is refused later, and stays on the overview until it is dismissed or outdated', async () => {
    const [ana, bruno] = [await site.company(ANA), await site.company(BRUNO)];
    const carla = await site.company(CARLA, bruno.api);
    const [revoked, good] = [await invite(ana, NO_ADDRESS), await invite(ana, NO_ADDRESS)];
    const inviter = `/v1/tenants/${(await ana.api.get('/v1/tenant')).id}`;
    await ana.api.delete(`/v1/invitations/${revoked.id}`);
    await site.operator.patch(inviter, { suspended: true });

    const owner = await ownerOf(site, bruno.api);
    const { page, main, dialog } = await open(owner, '/peers');
    await button(main, 'Paste a code').click();
    await answer(page, 'Continue', { Code: revoked.code });
    await shows(dialog.getByRole('alert'), 'Choose which of your companies joins');
    await dialog.getByLabel('Your company that joins').click();
    await page.getByRole('dialog').getByRole('option', { name: CARLA.name }).click();
    await answer(page, 'Continue');
    await answer(page, 'Accept and pair');
    await shows(dialog, `Waiting for ${ANA.name} ${CARLA.name}`);

    await site.operator.patch(inviter, { suspended: false });
    await shows(dialog.getByRole('alert'), 'The inviter has revoked this code');
    expect(await peersOf(carla)).toEqual([]);

    const overview = await open(owner, '/');
    await shows(overview.main, `${ANA.name} has refused the code`);

    // The earlier refusal is still listed, and must not be taken for the answer to this code.
    await button(dialog, 'Paste a new code').click();
    await answer(page, 'Continue', { Code: good.code });
    await answer(page, 'Accept and pair');
    await shows(dialog, `Paired with ${ANA.name}`);
    await shows(dialog, `Its tax ID, ${ANA.taxId}, is its own word`);

    expect(await owner.get('/v1/overview')).toMatchObject({ refusedInvitations: 0 });

    await site.sql(`update accepted_invitations set dismissed = false`);
    await goWithoutLoading(page, '/');
    await button(main, `Dismiss: ${ANA.name}`).click();
    await button(main, `Dismiss: ${ANA.name}`).waitFor({ state: 'detached' });
  });

  test('two companies of a firm pair in one step, which a user with one of them is not offered', async () => {
    const ana = await site.company(ANA);
    const bruno = await site.company(BRUNO, ana.api);
    const mailPeer = await addMailPeer(ana, BRUNO);
    const owner = await ownerOf(site, ana.api);

    const { page, main, dialog } = await open(owner, `/peers?company=${ana.id}`);
    await button(main, 'Add peer').click();
    await button(dialog, 'One of your companies').click();
    await dialog.getByLabel('The other company').click();
    await expect.poll(() => dialog.getByRole('option').count()).toBe(1);
    await dialog.getByRole('option', { name: BRUNO.name }).click();
    await shows(dialog, 'Replace the mail peer By mail');
    await answer(page, 'Pair both');

    await shows(dialog, 'Paired with By mail');
    await peerBecomes(ana, bruno, { id: mailPeer.id });
    await peerBecomes(bruno, ana, ANA);

    const carla = await site.company(CARLA, ana.api);
    const [ours, theirs] = [await addMailPeer(ana, CARLA), await addMailPeer(carla, ANA)];
    await button(dialog, 'Done').click();
    await button(main, 'Find a company').click();
    await dialog.getByRole('textbox').fill(CARLA.taxId);
    await answer(page, 'Search');
    await answer(page, 'Pair');
    await shows(dialog, 'Replace the mail peer By mail');
    await shows(dialog, `Replace By mail, a mail peer of ${CARLA.name}`);
    await answer(page, 'Pair');
    await peerBecomes(ana, carla, { id: ours.id });
    await peerBecomes(carla, ana, { id: theirs.id });
    await page.close();

    const limited = await open(await invited(owner, { role: 'member', companyIds: [ana.id] }), '/peers');
    await button(limited.main, 'Add peer').click();
    await button(limited.dialog, 'Paste a code').waitFor();
    expect(await button(limited.dialog, 'One of your companies').count()).toBe(0);
  });
});
