import { expect, test } from 'vitest';
import { fileDocument } from '../../src/queue/filing/file.js';
import { stageFile } from '../../src/queue/filing/staged-file.js';
import { failBounced } from '../../src/queue/outbox/bounce.js';
import { CHANNELS } from '../../src/workers/channels/registry.js';
import { becomes, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { invited, ownerOf } from '../support/users.js';
import { ScriptedChannel } from '../workers/channels/scripted-channel.js';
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

const [SELLER, BUYER] = ['B00000018', 'A00000026'];
const EMAIL = 'bruno@example.com';
const TAKEN = { outcome: 'delivered', proof: { kind: 'mail_server', answer: Buffer.from('250 Ok') } };
const LATER = { outcome: 'refused_for_now', error: { code: 'peer_unavailable', message: '451 Later' } };

describeInBrowser('channels', async () => {
  const mail = new ScriptedChannel();
  const channels = { zcatp2p: CHANNELS.zcatp2p, email: mail.start };
  const [browser, site] = await Promise.all([sharedBrowser(), sharedGateway({}, { channels })]);

  async function firm(taxId = SELLER) {
    const company = await site.company({ taxId });
    const owner = await ownerOf(site, company.api);
    const page = await browser.open(owner);

    return { company, api: company.api, owner, page, main: page.getByRole('main'), dialog: page.getByRole('dialog') };
  }

  async function scripted(company, id) {
    const peer = mail.adopt(id, (await company.api.get('/v1/tenant')).id, company);
    peer.answer = () => TAKEN;

    return peer;
  }

  async function mailPeer(company, fields = {}) {
    const body = { channel: 'email', email: EMAIL, name: 'Bruno', taxId: BUYER, paused: true, ...fields };
    const peer = await scripted(company, (await company.api.post(`/v1/companies/${company.id}/peers`, body)).id);
    await company.api.patch(peer.path, { paused: false });

    return peer;
  }

  test('an unknown buyer becomes a mail peer while sending, and no screen calls its mail delivered', async () => {
    const { company, api, page, main, dialog } = await firm();
    const file = (number) => ({
      name: `${number}.xml`,
      mimeType: 'application/xml',
      buffer: Buffer.from(facturae({ number })),
    });

    await page.goto('/documents/send');
    await page.locator('input[type=file]').setInputFiles([file('1'), file('2')]);
    await shows(main, 'No recipient: 2');
    await browser.expectLogged(/422.*dryRun/);
    await button(page, 'Add the buyer as a peer…').first().click();
    await answer(page, 'Add peer', { 'E-mail address': EMAIL });
    await shows(main, `${BUYER} · By e-mail to ${EMAIL}`);

    const [added] = await api.all(`/v1/companies/${company.id}/peers`);
    const peer = await scripted(company, added.id);
    expect(added).toMatchObject({ channel: 'email', email: EMAIL, taxId: BUYER, language: 'en' });

    await button(page, 'Send 2 files').click();
    await shows(main, `1.xml To ${added.name} Handed to the mail server`);
    await link(page, '1.xml').click();
    await shows(main, `Mailed to ${added.name}`);
    await shows(main, 'That is no receipt');
    await shows(page.getByRole('list', { name: 'Timeline' }), 'Handed to the mail server');
    expect(await main.innerText()).not.toMatch(/Delivered|Acknowledged|Device ID/);

    await button(page, 'Mark as paid').click();
    await shows(dialog, 'The other company is not told');
    await answer(page, 'Mark as paid');
    await shows(main, 'Paid Not reported');

    await failBounced(site.main.queue, { tenantId: peer.tenantId, documentId: peer.got[0].id }, 'No such user.');
    await expect
      .poll(() => page.getByRole('list', { name: 'Timeline' }).innerText())
      .toMatch(/Handed to the mail server[^]*The mail came back/);
    await button(page, 'Undo “Paid”').waitFor();

    await link(page, added.name).first().click();
    await shows(main, `Channel E-mail E-mail address ${EMAIL}`);
    await shows(row(page, 'F 2'), 'Handed to the mail server');
    expect(await main.innerText()).not.toMatch(/connected|Device ID|Shared key|Last seen/i);
  });

  test('uploads and unproved mail say who they are from, and can be filtered', async () => {
    const { company, api, owner, page, main, dialog } = await firm(BUYER);
    const upload = (name, body) => company.upload(body, `filename=${name}`);

    const purchase = await upload('a.xml', facturae({ number: '1' }));
    await upload('b.xml', facturae({ number: '2', sellerTaxId: BUYER, buyerTaxId: SELLER }));
    await upload('note.txt', 'a note');
    await api.attempt('PUT', `/v1/documents/${(await upload('junk.txt', 'junk')).id}/discard`);

    const { queue } = site.main;
    const file = { contentType: 'text/xml', filename: null, content: [Buffer.from(facturae({ number: '3' }))] };
    const { documentId: mailedId } = await fileDocument(
      queue,
      await stageFile(queue, (await api.get('/v1/tenant')).id, file),
      {
        companyId: company.id,
        origin: { channel: 'email', proof: 'none', mail: { id: null, from: 'ceo@example.com' } },
      },
    );

    await page.goto('/documents');
    await shows(row(page, 'F 1'), 'Construcciones Muñoz SL Upload');
    await shows(row(page, 'F 2'), 'Filed Pending');
    await shows(row(page, 'F 3'), 'ceo@example.com Seller: Construcciones Muñoz SL E-mail Sender not proved');
    await shows(row(page, 'junk.txt'), 'Discarded');

    await button(page, 'Filters').click();
    await page.getByLabel('Channel', { exact: true }).selectOption('Upload');
    await page.getByLabel('No invoice read or typed', { exact: true }).selectOption('Yes');
    await button(page, 'Apply filters').click();
    await expect.poll(() => page.locator('tbody tr').allInnerTexts()).toEqual([expect.stringContaining('note.txt')]);

    await goWithoutLoading(page, `/documents/${purchase.id}`);
    await shows(main, 'Uploaded and stored');
    await button(page, 'Accept').click();
    await shows(main, 'Accepted Not reported');
    expect(await main.innerText()).not.toMatch(/no longer a peer|will be told|Receipt/);

    await goWithoutLoading(page, `/documents/${mailedId}`);
    await shows(main, 'Says it is from ceo@example.com');
    await button(page, 'Confirm this invoice').click();
    await shows(dialog, 'Its sender is not proved: ceo@example.com');
    await answer(page, 'Confirm this invoice');
    await expect.poll(() => main.innerText()).not.toContain('Nothing shows');

    await goWithoutLoading(page, '/?view=deliveries');
    await shows(main, 'Filed 1 sales not sent from here');

    const phone = await browser.open(await invited(owner, { role: 'viewer' }), { ...PHONE, locale: 'es-ES' });
    await phone.goto(`/documents/${mailedId}`);
    await shows(phone.getByRole('main'), 'Dice venir de ceo@example.com');
    expect([await button(phone, 'Aceptar').count(), await sidewaysScroll(phone)]).toEqual([0, 0]);
  });

  test('a caller turns out to be a mail peer, whose queue is counted before it moves', async () => {
    const { company, api, page, main, dialog } = await firm();
    const peer = await mailPeer(company);
    peer.answer = () => LATER;
    const doubtful = await becomes(company, await peer.send('doubtful'), { lastError: { code: 'peer_unavailable' } });
    await api.patch(peer.path, { paused: true });
    const unsent = await peer.send('unsent');

    expect((await api.get('/v1/overview')).unreachablePeers.data).toMatchObject([
      { channel: 'email', deviceId: '', address: EMAIL },
    ]);

    const partner = await site.company();
    await partner.api.post(`${await partner.trust(company)}/test`);

    await page.goto('/peers');
    await shows(row(page, 'Bruno'), `E-mail ${EMAIL} Paused`);
    await button(page, 'Accept').click();
    await button(dialog, 'This is an existing peer…').click();
    await answer(page, 'Change channel');
    await shows(dialog, 'Choose the peer.');
    await dialog.getByLabel('Peer', { exact: true }).click();
    await page.getByRole('option', { name: 'Bruno · E-mail' }).click();
    await shows(dialog, '1 unsent document will go over the new channel. 1 queued document may have arrived already');
    await button(dialog, 'Change channel').dblclick();
    await shows(row(page, 'Bruno'), `Valija ${partner.deviceId.slice(0, 7)}`);

    await api.patch(peer.path, { paused: false });
    await becomes(company, unsent, { status: 'delivered', proof: 'receipt' });
    await becomes(company, doubtful, { status: 'failed', channel: 'email' });

    await choose(page, 'Actions for Bruno', 'Change channel');
    await shows(dialog, 'Nothing is queued for it');
    expect(await accessibilityFaults(page)).toEqual([]);
    await answer(page, 'Change channel');
    await shows(row(page, 'Bruno'), `E-mail ${EMAIL}`);

    await goWithoutLoading(page, '/settings/audit-log');
    await shows(main, 'Set a peer’s channel to E-mail');
  });

  test("a list of one peer's failures retries only those", async () => {
    const { company, api, page, dialog } = await firm();
    const peer = await mailPeer(company);
    const other = await mailPeer(company, { email: 'other@example.com', name: 'Other' });
    for (const each of [peer, other])
      each.answer = () => ({ outcome: 'refused_for_good', error: { code: 'rejected', message: 'No.' } });
    const [own, others] = [
      await becomes(company, await peer.send('a'), 'failed'),
      await becomes(company, await other.send('b'), 'failed'),
    ];
    for (const each of [peer, other]) each.answer = () => TAKEN;

    await page.goto(`/documents?status=failed&peerId=${peer.id}`);
    await button(page, 'Remove the filter Peer: Bruno').waitFor();
    await button(page, 'Retry all failed').click();
    await shows(dialog, 'Peer Bruno');
    await answer(page, 'Retry');

    await becomes(company, own, 'delivered');
    expect((await api.document(others.id)).status).toBe('failed');
  });

  test("a company's mail addresses are saved, and the guide needs no partner on Valija", async () => {
    const { company, api, page, main, dialog } = await firm();
    const path = `/v1/companies/${company.id}`;

    await page.goto(`/companies/${company.id}`);
    await button(page, 'Edit').click();
    await answer(page, 'Save', { 'E-mail for replies': 'ana@example.com', 'Mail aliases': 'a@firm.example\nnonsense' });
    await shows(dialog, 'An alias looks like');
    await browser.expectLogged(/422.*companies/);
    await answer(page, 'Save', { 'Mail aliases': 'a@firm.example\nB@firm.example' });
    await shows(main, 'E-mail for replies ana@example.com Mail aliases a@firm.example, b@firm.example');

    await goWithoutLoading(page, '/start');
    await main.getByLabel('E-mail for replies').fill('eva@example.com');
    await button(page, 'Save company').click();
    await expect
      .poll(() => api.get(path))
      .toMatchObject({ email: 'eva@example.com', mailAliases: ['a@firm.example', 'b@firm.example'] });

    const peer = await mailPeer(company);
    await expect.poll(() => main.getByText('Done', { exact: true }).count()).toBe(2);

    peer.answer = () => ({ ...LATER, error: { code: 'no_mail_server', message: 'None is set.' } });
    const waiting = await api.send('x', { to: EMAIL });
    await goWithoutLoading(page, `/documents/${waiting.id}`);
    await link(main, 'Set up a mail server').click();
    await shows(main, 'There is no mail server');
  });
});
