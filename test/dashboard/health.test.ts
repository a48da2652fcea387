import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished, test } from 'vitest';
import { eraseExpiredBodies } from '../../src/lifecycle/retention.js';
import { becomes, carry, pair, plainPeer, proxyTo, sharedGateway, webhook } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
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
  row,
  sharedBrowser,
  shows,
  sidewaysScroll,
} from './browser.js';

const SPANISH_PHONE = { ...PHONE, locale: 'es-ES' };

const inMadrid = (time) =>
  new Date(time).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'medium', timeZone: 'Europe/Madrid' });

describeInBrowser('what the dashboard says of health', async () => {
  const [browser, site] = await Promise.all([
    sharedBrowser(),
    sharedGateway({ VALIJA_WEBHOOK_RETRY_SECONDS: '3600,3600,3600' }, { timings: { testDeadlineMs: 2000 } }),
  ]);

  async function visit(as, path, options) {
    const page = await browser.open(as, { timezoneId: 'Europe/Madrid', ...options });
    await page.goto(path);

    return { page, main: page.getByRole('main'), dialog: page.getByRole('dialog'), toast: page.getByRole('status') };
  }

  async function asOperator(options) {
    const window = await visit({ url: site.main.url }, '/operator', options);

    await window.page.locator('[name=token]').fill(site.env.VALIJA_ADMIN_TOKEN);
    await window.page.keyboard.press('Enter');
    await window.page.waitForURL('**/operator/deployment');

    return window;
  }

  /** A firm with an owner, a company that is paired with a partner, and a webhook for what it receives. */
  async function firm() {
    const { sender: partner, receiver: company, receiversPeer: peer } = await pair(site, site, 'dynamic');
    const { api } = company;
    const hook = await webhook(api, { events: ['document.received'] });
    const path = `/v1/webhooks/${hook.id}`;

    return {
      ...{ api, company, partner, peer, hook, path },
      owner: await ownerOf(site, api),
      view: `/webhooks/${hook.id}`,
      receive: (body = 'x', options) => carry(partner, company, body, options),
      becomesSo: (fields) => expect.poll(() => api.get(path)).toMatchObject(fields),
      answerWith: (status) => (hook.respond = (response) => response.writeHead(status).end()),
    };
  }

  test('a webhook is not active while calls are owed, whatever is done to it, and recovering says how many go out', async () => {
    const { api, owner, hook, path, view, receive, becomesSo, answerWith } = await firm();
    const attempts = () => api.all(`${path}/attempts`);

    // One call was missed a month ago, and one waits for its retry.
    await api.patch(path, { enabled: false });
    await receive();
    await site.sql(`
      update webhooks set created_at = now() - interval '40 days' where id = '${hook.id}';
      update events set created_at = now() - interval '30 days'
      where id in (select event_id from missed_calls where webhook_id = '${hook.id}')`);

    const { page, main, dialog, toast } = await visit(owner, view);
    await button(page, 'Enable').click();
    await shows(toast, '1 missed call is still to be recovered');
    await shows(main, 'Behind');

    answerWith(500);
    await receive();
    await shows(main, 'Failing');
    await choose(page, 'More actions', 'Edit');
    await answer(page, 'Save');
    await dialog.waitFor({ state: 'detached' });
    await expect.poll(attempts).toHaveLength(1);

    answerWith(204);
    await button(page, 'Send test').click();
    await shows(row(page, 'Test'), 'Succeeded');
    for (const text of ['Behind', '1 call waiting', '1 call missed']) await shows(main, text);
    expect(await main.innerText()).not.toContain('Active');
    expect(await accessibilityFaults(page)).toEqual([]);

    // The endpoint asks for a long wait, so that two more calls are not even tried.
    hook.respond = (response) => response.writeHead(503, { 'retry-after': '3600' }).end();
    await receive();
    await becomesSo({ heldUntil: expect.any(String) });
    for (let count = 0; count < 2; count++) await receive();
    await goWithoutLoading(page, '/webhooks');
    await shows(row(page, '/hook'), 'Failing 4 calls waiting · 1 call missed');

    answerWith(204);
    const before = hook.calls.length;
    await goWithoutLoading(page, '/');
    await shows(main, '4 calls waiting · 1 call missed');
    await button(page, 'Recover').click();
    await shows(dialog, '5 calls will go out');

    const since = dialog.getByLabel('Since');
    const firstDay = await since.inputValue();
    await since.fill(new Date(Date.now() - 2 * 86_400_000).toISOString().slice(0, 10));
    await shows(dialog, '4 calls will go out This may leave out older calls');
    await since.fill(firstDay);
    await button(dialog, 'Recover').click();
    await shows(toast, '5 calls are going out');

    await becomesSo({ waitingCalls: 0, missedCalls: 0, owedSince: null });
    expect(hook.calls.length - before).toBe(5);
    await goWithoutLoading(page, view);
    await shows(main, 'Active');
  });

  test('an alarm, a difference, a recovered invoice and a cut transfer each lead to their remedy', async () => {
    const { api, company, owner, receive } = await firm();
    const { received } = await receive(facturae({ number: 'R-1' }), { filename: 'r-1.xml' });

    // This peer never connects, so no comparison overwrites its ledger.
    const absent = plainPeer();
    const ledger = `${await company.trust(absent, { name: 'Carla SL' })}/ledger`;
    const differences = ['receiver', 'sender'].map((missingAt) => ({
      documentId: `lost-at-${missingAt}`,
      missingAt,
      reason: 'needs_approval',
    }));
    const sent = { comparedAt: new Date().toISOString(), found: 2, healing: 0, differing: 2, differences };
    const setLedger = (columns) => site.sql(`update ledgers set ${columns} where device_id = '${absent.deviceId}'`);

    await api.delete(`${ledger}/approval`);
    await setLedger(`sent = '${JSON.stringify(sent)}', partner_alarm = 'partner_cloned', needs_attention = true`);
    await site.sql(`update documents set recovered_at = now() where id = '${received.id}'`);

    const limited = await invited(owner, {
      role: 'member',
      companyIds: [(await api.post('/v1/companies', { name: 'Other' })).id],
    });
    expect(await limited.get('/v1/overview')).toMatchObject({ divergedPeers: { count: 0 }, unreviewed: 0 });

    const { page, main, dialog } = await visit(owner, '/');
    await link(main, 'Recovery with Carla SL has stopped').click();
    await shows(main, 'this alarm cannot be lifted from here');
    expect(await button(main, 'Resume recovery').count()).toBe(0);

    await setLedger("partner_alarm = null, alarm = 'partner_cloned'");
    await page.reload();
    await button(main, 'Resume recovery').click();
    await dialog.getByLabel('only one gateway runs').check();
    await answer(page, 'Resume recovery');
    await shows(main, '2 documents differ');
    await shows(main, 'It will be made when the peer is connected');

    await button(main, 'Approve the handover').click();
    await shows(dialog, 'Hand 1 old document to Carla SL?');
    await dialog.getByLabel('has confirmed').check();
    await answer(page, 'Approve the handover');
    await button(main, 'Withdraw the approval').click();
    await button(main, 'Dismiss').click();
    await expect.poll(() => api.get(ledger)).toMatchObject({ alarms: [], approvedUntil: null, needsAttention: false });

    await goWithoutLoading(page, '/');
    await link(main, '1 recovered document is still to be checked').click();
    await page.waitForURL(/unreviewed=true/);
    await shows(row(page, 'R-1'), 'Recovered, not checked');
    await link(row(page, 'R-1'), 'R-1').click();
    await shows(main, 'Recovered after a restore');
    await button(main, 'Mark as paid').click();
    await shows(dialog, 'it may have been booked or paid before');
    await answer(page, 'Cancel');
    await button(main, 'I have checked it').click();
    await shows(main, 'Checked on');
    expect(await api.get('/v1/overview')).toMatchObject({ divergedPeers: { count: 0 }, unreviewed: 0 });

    const sheet = await api.attempt('GET', '/v1/exports/documents?locale=en&recovered=true');
    expect(sheet.bytes.toString()).toMatch(/,Recovered,.+\r?\n.+,"yes, checked",.*\r?\n$/);

    const plain = plainPeer();
    const proxy = await proxyTo(await plain.listen());
    let carried = 0;
    proxy.onUp = ({ length }) => {
      carried += length;
      if (carried < 500_000) return;

      carried = 0;
      proxy.cut();
    };
    await company.trust(plain, { name: 'Dario SA', addresses: [proxy.address] });
    const large = await company.send(plain, randomBytes(2_000_000), { filename: 'scans.bin' });
    const behind = await company.send(plain, 'behind it');
    await becomes(company, behind, { lastError: { code: 'transfer_interrupted' } });

    await goWithoutLoading(page, `/documents/${behind.id}`);
    await link(main, 'scans.bin').click();
    await shows(main, 'of 2 MB sent, not confirmed');
    await button(main, 'Give up').click();
    await shows(dialog, 'Give up sending scans.bin to Dario SA?');
    await answer(page, 'Give up');
    await becomes(company, large, { status: 'failed', lastError: { code: 'outcome_unknown' } });
    await becomes(company, behind, 'delivered');
  });

  test('a second rotation says when the secret in use stops, and that secret still verifies', async () => {
    const { api, owner, hook, path, view } = await firm();
    const { page, main, dialog } = await visit(owner, view);

    await choose(page, 'More actions', 'Rotate secret');
    await answer(page, 'Rotate secret');
    await button(dialog, 'Done').click();
    const [first] = (await api.get(path)).previousSecretsExpireAt;

    await choose(page, 'More actions', 'Rotate secret');
    await shows(dialog, '1 earlier secret still signs');
    await shows(dialog, `only until ${inMadrid(first)}`);
    await answer(page, 'Rotate secret');
    const newest = await dialog.locator('code').innerText();
    await button(dialog, 'Done').click();
    await shows(main, inMadrid(first));

    // The receiver records only the calls that its first secret verifies.
    await button(page, 'Send test').click();
    await expect.poll(() => hook.calls).toHaveLength(1);
    expect(new Webhook(newest).verify(hook.calls[0].raw, hook.calls[0].headers)).toMatchObject({
      type: 'webhook.test',
    });

    for (let count = 2; count < 16; count++) await api.post(`${path}/rotate-secret`);
    await choose(page, 'More actions', 'Rotate secret');
    await shows(
      dialog,
      '16 earlier secrets still sign No more can be kept. The oldest stops signing as soon as you rotate.',
    );
  });

  test('a narrowed webhook shows a limited viewer nothing of other companies, and no token', async () => {
    const { api, owner, hook, path, view, receive, becomesSo } = await firm();
    const own = await site.company({ name: 'Propia SL' }, api);
    const viewer = await invited(owner, { role: 'viewer', companyIds: [own.id] });

    // Many servers quote the path in their answer to an unknown one.
    await api.patch(path, { url: `${hook.url}/s3cret?token=s3cret` });
    hook.respond = (response) => response.writeHead(404).end(`Cannot POST ${response.req.url}`);
    const { received } = await receive('x', { filename: 'foreign.txt' });
    await expect.poll(() => api.all(`${path}/attempts`)).toHaveLength(1);
    await api.patch(path, { companyId: own.id });
    await api.post(`${path}/test`);
    await becomesSo({ failingSince: expect.any(String) });

    const { page, main, dialog } = await visit(viewer, '/settings/account');
    const answers = [];
    await page.route(/\/v1\/(webhooks|overview|events\/)/, async (route) => {
      const response = await route.fetch();

      answers.push(await response.text());
      await route.fulfill({ response });
    });

    await goWithoutLoading(page, '/');
    await link(page, `not taking calls at ${new URL(hook.url).host}/…`).click();
    await shows(row(page, 'Test'), 'HTTP 404');
    expect(await page.locator('tbody tr').count()).toBe(1);
    await shows(main, '1 call waiting');
    await button(page, 'View').click();
    await shows(dialog, 'Viewers are not shown answers');
    await shows(dialog, 'webhook.test');

    expect(page.url()).toContain(view);
    expect(answers.join()).toContain(hook.id);
    expect(answers.join()).not.toMatch(new RegExp(`s3cret|${received.id}|${received.companyId}`));
    expect((await owner.get(`${path}/attempts`)).data[0].response).toContain('s3cret');
    await page.unrouteAll({ behavior: 'wait' });
  });

  test('the overview names full quotas, webhooks that are behind and delayed erasures, until each is dealt with', async () => {
    const { api, owner, company, partner, peer, path, receive } = await firm();
    const tenant = `/v1/tenants/${(await api.get('/v1/tenant')).id}`;

    await api.patch(path, { enabled: false });
    await receive('0123456789');
    await api.patch(path, { enabled: true });
    await api.patch('/v1/tenant', { retentionDays: 1 });
    await site.sql(`update documents set created_at = now() - interval '2 days' where company_id = '${company.id}'`);
    await eraseExpiredBodies(site.main.queue, new AbortController().signal);

    await api.patch(peer, { paused: true });
    const queued = await company.send(partner, '0123456789');
    await site.operator.patch(tenant, { maxStorageBytes: 20, maxBacklog: 1 });

    // The webhook is the whole firm's, and shows for the chosen company too.
    const { page, main, dialog, toast } = await visit(owner, `/?company=${company.id}`);
    const phone = await visit(owner, '/', SPANISH_PHONE);

    for (const text of [
      'There is no storage left for new documents 20 B of 20 B.',
      'No more documents can be queued 1 of 1.',
      `The first runs out of time on ${inMadrid(queued.expiresAt)}`,
      '1 call missed. Missed calls are not sent unless you recover them',
      '1 document is due to be erased, but a webhook never got it',
    ]) {
      await shows(page.getByRole('list', { name: 'Needs attention' }), text);
    }

    await expect.poll(() => link(page, /^Overview/).textContent()).toContain('5 things need attention');
    expect(await accessibilityFaults(page)).toEqual([]);
    await shows(phone.main, 'No queda espacio para nuevos documentos');
    expect(await sidewaysScroll(phone.page)).toBe(0);

    await api.post(`/v1/documents/${queued.id}/cancel`);
    await site.operator.patch(tenant, { maxStorageBytes: null });
    await button(page, 'Give up missed calls').click();
    await shows(dialog, '1 call missed');
    await answer(page, 'Give up missed calls');
    await shows(toast, '1 call given up');
    await shows(main, 'Nothing needs attention');
  });

  test('the overview counts no status messages, and does not nag about a dismissed failure', async () => {
    const { api, owner, company, partner, peer, receive } = await firm();
    const { received } = await receive(facturae());
    await api.post(`/v1/documents/${received.id}/invoice-status`, { status: 'accepted' });
    await expect.poll(() => api.get('/v1/overview')).toMatchObject({ statusMessages: { delivered: 1 } });

    await partner.api.delete(`/v1/companies/${partner.id}`);
    const failed = [await company.send(partner, 'a'), await company.send(partner, 'b')];
    await api.delete(peer);
    await api.put(`/v1/documents/${failed[0].id}/dismissal`);

    const { page, main } = await visit(owner, '/');
    expect(await link(page, '1 document has failed').getAttribute('href')).toContain('dismissed=false');
    await link(main, 'Deliveries').click();
    await shows(
      main,
      'Delivered 0 or mailed, of 2 sent Received 1 in all Queued 0 on their way Failed 2 not delivered; 1 dismissed',
    );
    await shows(main, 'No deliveries in this period');

    await api.put(`/v1/documents/${failed[1].id}/dismissal`);
    await page.goto('/');
    await shows(main, '1 All to pay');
    expect(await main.getByText('Needs attention').count()).toBe(0);
  });

  test('the guide says "Done" only of what has happened, and shows the own address once one is known', async () => {
    const [company, partner] = [await site.company({ taxId: 'B00000018' }), await site.company()];
    const peer = await company.trust(partner, { name: 'Bruno' });
    const document = await company.send(partner, 'x');
    await becomes(company, document, { lastError: { code: 'not_accepted' } });

    const owner = await ownerOf(site, company.api);
    const { page, main } = await visit(owner, '/start');
    const done = () => main.getByText('Done', { exact: true }).count();

    for (const text of [
      'No address is known at which partners can call it',
      `open port ${site.main.peerPort}`,
      'Not connected yet',
      'The peer has not accepted your company yet',
      'Not delivered yet',
      '1 document is waiting',
    ]) {
      await shows(main, text);
    }

    expect(await done()).toBe(1);

    await partner.trust(company);
    await company.api.post(`${peer}/test`);
    await expect.poll(done).toBe(3);
    expect((await company.api.document(document.id)).status).toBe('delivered');

    const worker = await site.add('worker', { VALIJA_ADVERTISE: 'tcp://valija.example:22000' });
    onTestFinished(() => worker.stop());
    await expect
      .poll(() => company.api.get(`/v1/companies/${company.id}/addresses`))
      .toMatchObject({ addresses: [expect.any(String)] });
    await page.reload();
    await shows(main, 'Partners can call it at tcp://valija.example:22000');
  });

  test('an address that does not answer in time has failed the test, and was not skipped', async () => {
    const silent = createServer((socket) => socket.on('error', () => socket.destroy()).resume());
    await once(silent.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void silent.close());

    const [company, absent] = [await site.company(), await site.company()];
    await absent.api.delete(`/v1/companies/${absent.id}`);
    const address = `tcp://127.0.0.1:${silent.address().port}`;
    const peer = await company.trust(absent, { addresses: [address] });

    const { page, dialog } = await visit(await ownerOf(site, company.api), '/start');
    await button(page, 'Test connection').click();
    await shows(dialog, `Call its address ${address} The peer did not answer in time`);

    await company.api.patch(peer, { allowedNetworks: ['192.0.2.0/24'] });
    await button(dialog, 'Test again').click();
    await shows(dialog, `${address} Not tried: this address is not allowed`);

    // The page would be answered with 404 if it asked about the peer.
    await page.close();
    await company.api.delete(peer);
  });

  test('a pause says when the first document runs out of time, and resuming how many have', async () => {
    const { api, owner, company, partner, peer } = await firm();
    await site.operator.patch('/v1/deployment', { sendingPaused: true });
    const patient = await company.send(partner, 'patient');

    const { page, main, dialog } = await visit(owner, '/');
    const expiry = `The first runs out of time on ${inMadrid(patient.expiresAt)}`;
    await shows(page.locator('body'), 'Documents wait, but their time keeps running');
    await shows(main, `1 document is waiting for sending to be resumed Only the operator can resume it. ${expiry}`);

    await goWithoutLoading(page, peer.replace(/^\/v1\/companies(.*)\/peers/, '/peers$1'));
    await button(page, 'Test connection').click();
    await shows(dialog, 'The connection works, but the operator has paused all sending');
    await button(dialog, 'Done').click();
    await choose(page, 'More actions', 'Pause');
    await shows(dialog, `1 document is waiting. ${expiry}`);
    await answer(page, 'Pause');
    await shows(main, `fails if its time runs out, and must then be retried. 1 document is waiting. ${expiry}`);
    await api.patch(peer, { paused: false });

    const late = await company.send(partner, 'late', { ttlSeconds: 1 });
    const operator = await asOperator();
    await shows(operator.main, '1 document has run out of time. It fails when you resume');
    expect((await api.document(late.id)).status).toBe('queued');

    await button(operator.page, 'Resume sending').click();
    await shows(operator.dialog, '2 documents are waiting. 1 document has run out of time');
    await answer(operator.page, 'Resume sending');
    await becomes(company, patient, 'delivered');
    await becomes(company, late, 'failed');
  });

  test('the operator is told of failing jobs and of a clock that skipped, until each is over', async () => {
    const { api, path } = await firm();
    await site.sql(`
      update deployment set clock_seen_at = now() - interval '3 days';
      alter table bullmq.job rename to hidden`);
    await api.patch(path, { enabled: true });

    const [{ page, main }, phone] = [await asOperator(), await asOperator(SPANISH_PHONE)];
    await shows(main, 'Background jobs are failing Documents are still delivered, a few seconds later. Check Postgres');
    await shows(main, 'The clock moved on by 3 days at once');
    await shows(main, `until ${inMadrid((await site.operator.get('/v1/deployment')).clockHold.until)}`);
    expect(await accessibilityFaults(page)).toEqual([]);
    await shows(phone.main, 'El reloj avanzó 3 días de golpe');
    await phone.page.getByText('Detalle técnico').click();
    expect(await sidewaysScroll(phone.page)).toBe(0);

    await site.sql('alter table bullmq.hidden rename to job; update clock_steps set held_until = now()');
    await expect.poll(() => main.innerText()).not.toMatch(/Background jobs|The clock/);
  });

  test('the operator is told of a missing, a failed and an overdue backup, and can ask for one', async () => {
    const directory = mkdtempSync(join(tmpdir(), 'valija-backups-'));
    const { page, main, dialog } = await asOperator();
    await shows(main, 'No good backup is on record No running worker has a schedule. Set VALIJA_BACKUP_DIR');
    await shows(main, 'The master key is not in a backup');

    const worker = await site.add('worker', { VALIJA_BACKUP_DIR: directory, VALIJA_BACKUP_AT: '3:30 Europe/Madrid' });
    onTestFinished(() => worker.stop().then(() => rmSync(directory, { recursive: true })));
    await shows(main, 'Daily at 03:30 (Europe/Madrid) The latest 7 are kept');
    await shows(main, 'B, not encrypted');
    expect(await main.innerText()).not.toContain('No good backup');

    rmSync(directory, { recursive: true });
    await button(page, 'Back up now').click();
    await shows(dialog, 'It counts among the 7 that are kept');
    await answer(page, 'Back up now');
    await shows(main, 'failed The file could not be written. Check that the directory exists');
    await site.sql(`update backups set started_at = now() - interval '3 days' where bytes is not null`);
    await shows(main, 'The last good backup is 3 days old');
    expect(await accessibilityFaults(page)).toEqual([]);

    mkdirSync(directory);
    await button(page, 'Back up now').click();
    await answer(page, 'Back up now');
    await expect.poll(() => main.innerText()).not.toMatch(/failed|days old/);
    await shows(main, readdirSync(directory)[0]);
    await shows(main, '-000002-');
  });
});
