import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { isDue, momentIn } from '../../src/lifecycle/worklist-mails/schedule.js';
import { WorklistMails } from '../../src/lifecycle/worklist-mails/sending.js';
import { Outbound } from '../../src/outbound/outbound.js';
import { Mailer } from '../../src/peers/mail/mailer.js';
import { scriptedServer } from '../mail/scripted-server.js';
import { expectProblem, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { MailServers, requiresMailServers } from '../support/mail-servers.js';
import { addMailPeer, mailsOf, serverFields } from '../support/mailing.js';
import { ANA, BRUNO } from '../support/pairing.js';
import { invoicePath, ubl } from '../support/register.js';
import { invited, keyOf, ownerOf } from '../support/users.js';

const CHOICE = '/v1/auth/worklist-mail';
const PUBLIC_URL = 'http://valija.example';

// 6 April 2026 is a Monday, and here a holiday. Madrid is two hours ahead of UTC.
test.each([
  ['daily', '2026-04-06', '2026-04-07T04:59Z', false],
  ['daily', '2026-04-06', '2026-04-07T05:00Z', true],
  ['daily', '2026-04-07', '2026-04-07T21:00Z', false],
  ['daily', '2026-04-01', '2026-04-03T09:00Z', false],
  ['daily', '2026-04-02', '2026-04-06T09:00Z', false],
  ['daily', '2026-04-09', '2026-04-11T09:00Z', false],
  ['weekly', '2026-03-30', '2026-04-06T09:00Z', false],
  ['weekly', '2026-04-06', '2026-04-07T09:00Z', true],
  ['weekly', '2026-03-30', '2026-04-12T09:00Z', true],
  ['weekly', '2026-04-07', '2026-04-12T09:00Z', false],
])('a %s worklist that was dealt with on %s is due at %s: %s', (frequency, day, now, expected) => {
  expect(isDue(frequency, day, momentIn('Europe/Madrid', new Date(now)), ['2026-04-06'])).toBe(expected);
});

const hasServers = requiresMailServers('mailed worklists and reminders');

describe.runIf(hasServers)('against Postfix', async () => {
  // Vitest runs a skipped suite's body too.
  if (!hasServers) return;

  const servers = await MailServers.start();
  afterAll(() => servers.stop());

  let now = new Date('2026-05-04T08:00Z');
  const setClock = (time: string) => void (now = new Date(time));

  const site = await sharedGateway(
    { VALIJA_PUBLIC_URL: PUBLIC_URL, VALIJA_WEBHOOK_CA: readFileSync(servers.authorityFile, 'utf8') },
    { now: () => now, timings: { worklistMailsMs: 3_600_000 } },
  );

  async function firm() {
    const company = await site.company(ANA);
    const email = servers.newAddress('owner');
    const owner = await ownerOf(site, company.api, email);
    const { id: tenantId } = await owner.get('/v1/tenant');
    const useServer = async (fields = serverFields(servers, 'firm@valija.test')) => {
      await owner.attempt('DELETE', '/v1/mail-server');
      expect((await owner.attempt('PUT', '/v1/mail-server', fields)).status).toBe(200);
    };

    return { company, email, owner, tenantId, useServer };
  }

  const purchase = (company, fields) =>
    company.upload(ubl({ seller: BRUNO, buyer: ANA, ...fields }), 'direction=inbound');
  const sale = (company, fields) => company.upload(ubl(fields), 'direction=outbound');
  const counted = async (tenantId) =>
    (await site.sql(`select sent from mail_rates where tenant_id = '${tenantId}'`))[0]?.sent ?? 0;

  async function scripted(greeting: string, answer?: Parameters<typeof scriptedServer>[1]) {
    const { host, port } = await scriptedServer(greeting, answer);

    return { fromAddress: 'firm@valija.test', host, port, security: 'none' };
  }

  /** Takes all until the line `last`, and then hangs up. */
  const hangingUp = (last: RegExp) =>
    scripted('220 hi', (line, socket) => {
      if (last.test(line)) return void socket.destroy();

      return line === 'DATA' ? '354 go' : /^(EHLO|MAIL|RCPT) /.test(line) ? '250 ok' : undefined;
    });

  /** What a worker runs, with rounds that the test starts. */
  function worker(timings = {}) {
    const { queue } = site.main;
    const outbound = new Outbound({ allowedNetworks: ['127.0.0.1/32'], authorities: servers.authorities });
    const mailer = new Mailer(queue.store, { outbound, maxMailsPerHour: 500 }, 0);
    const own = { ...queue, timings: { ...queue.timings, worklistRetryMs: 0, worklistGapMs: 0, ...timings } };
    const mails = new WorklistMails(own, mailer, undefined, new AbortController().signal);

    onTestFinished(async () => {
      mailer.close();
      await mails.finished();
      await site.sql(`update users set digest = 'never'`);
    });

    return Object.assign(mails, { round: () => mails.startRound().then(() => mails.finished()) });
  }

  test('each user who asked gets one mail a morning, of their own companies, and none when there is nothing to do', async () => {
    setClock('2026-05-04T08:00Z');
    const { company, email, owner, tenantId, useServer } = await firm();
    const [other, idle] = [await site.company(ANA, company.api), await site.company(ANA, company.api)];
    await purchase(company, { number: '1', due: '2026-04-01', rows: [[1000, 21]] });
    await purchase(other, { number: '2', currency: 'USD' });
    await sale(idle, { number: '3' });

    expect(await owner.patch(CHOICE, { frequency: 'daily', language: 'en' })).toMatchObject({
      obstacle: 'no_mail_server',
    });
    await useServer();
    await owner.attempt('PUT', `/v1/companies/${other.id}/mail-server`, serverFields(servers, 'own@valija.test'));

    const limited = servers.newAddress('limited');
    const viewer = await invited(owner, { email: limited, role: 'viewer', companyIds: [other.id], sendMail: false });
    expect(await viewer.patch(CHOICE, { frequency: 'daily' })).toMatchObject({ language: 'es', obstacle: null });
    await (
      await invited(owner, { role: 'viewer', companyIds: [idle.id], sendMail: false })
    ).patch(CHOICE, { frequency: 'daily' });
    const absent = await owner.post('/v1/users', { email: servers.newAddress(), role: 'member', sendMail: false });
    await site.sql(`update users set digest = 'daily' where id = '${absent.id}'`);

    const workers = [worker(), worker(), worker()];
    const sentBy = async (time: string) => {
      setClock(time);
      await Promise.all(workers.map((each) => each.round()));

      return counted(tenantId);
    };

    expect([await sentBy('2026-05-04T09:00Z'), await sentBy('2026-05-05T04:59Z')]).toEqual([0, 0]);
    expect([await sentBy('2026-05-05T05:00Z'), await sentBy('2026-05-05T12:00Z')]).toEqual([2, 2]);

    const [[whole], [part]] = [await mailsOf(servers, email), await mailsOf(servers, limited)];
    expect(whole.subject).toBe('What needs doing at Gestoría, 5 May 2026');
    expect(whole.text).toContain(`All to pay: 2 · 1,210.00 EUR · 121.00 USD\n${PUBLIC_URL}/invoices?line=to_pay\n`);
    expect(whole.text).toContain('All to collect: 1 · 121.00 EUR');
    expect(whole.text).toContain(`"Never" in your account's settings:\n${PUBLIC_URL}/settings/account`);
    expect(part.from.address).toBe('firm@valija.test');
    expect(part.text).toContain('Total por pagar: 1 · 121,00 USD');
    expect(part.text).not.toMatch(/EUR|vencidos/);

    await site.operator.patch('/v1/deployment', { sendingPaused: true });
    expect(await sentBy('2026-05-06T06:00Z')).toBe(2);
    await site.operator.patch('/v1/deployment', { sendingPaused: false });
    await site.operator.patch(`/v1/tenants/${tenantId}`, { suspended: true });
    expect(await sentBy('2026-05-06T07:00Z')).toBe(2);
    await site.operator.patch(`/v1/tenants/${tenantId}`, { suspended: false });
    expect(await sentBy('2026-05-06T08:00Z')).toBe(4);

    // A clock that is a year fast for a moment costs one mail each, and silences nothing.
    expect([await sentBy('2027-05-06T08:00Z'), await sentBy('2026-05-06T09:00Z')]).toEqual([6, 6]);

    // The gateway's own worker has a round when it starts.
    setClock('2026-05-07T06:00Z');
    await site.main.stop();
    await site.main.start();
    expect((await mailsOf(servers, limited, 4))[3].subject).toContain('7 may 2026');
  });

  test('a mail server that fails delays the worklist of its own tenant, and one that may have it gets no second', async () => {
    setClock('2026-05-04T08:00Z');
    const [stuck, { email, tenantId, useServer, ...rest }] = [await firm(), await firm()];

    for (const { company, owner } of [stuck, rest]) {
      await purchase(company, { number: '1' });
      await owner.patch(CHOICE, { frequency: 'daily' });
    }

    const [eager, patient] = [worker(), worker({ worklistRetryMs: 3_600_000, worklistGapMs: 3_600_000 })];
    const sentBy = (mails) => mails.round().then(() => counted(tenantId));
    setClock('2026-05-05T06:00Z');

    for (const broken of [await hangingUp(/^RCPT/), await scripted('554 No service')]) {
      await useServer(broken);
      expect(await sentBy(eager)).toBe(0);
    }

    await patient.round();
    await useServer();
    expect(await sentBy(patient)).toBe(0);

    servers.refuse(email, '450 4.2.0 Try later');
    expect(await sentBy(eager)).toBe(0);
    servers.accept(email);

    await stuck.useServer(await scripted(''));
    await worker().startRound();
    expect(await mailsOf(servers, email)).toHaveLength(1);
    await stuck.owner.patch(CHOICE, { frequency: 'never' });

    setClock('2026-05-06T06:00Z');
    await useServer(await hangingUp(/^\.$/));
    expect([await sentBy(eager), await sentBy(eager)]).toEqual([2, 2]);

    // A clock that swings to and fro.
    await useServer();
    const steady = worker({ worklistGapMs: 3_600_000 });

    for (const time of ['2027-05-06T08:00Z', '2026-05-06T08:00Z', '2027-05-06T08:00Z']) {
      setClock(time);
      expect(await sentBy(steady)).toBe(3);
    }
  });

  test('a double click mails one reminder, with what is outstanding, to the peer and in its language', async () => {
    setClock('2026-05-04T08:00Z');
    const { company, owner, email: ownersEmail, useServer } = await firm();
    const { api } = company;
    const customer = servers.newAddress('customer');
    await useServer();
    await owner.attempt('PUT', `/v1/companies/${company.id}/mail-server`, serverFields(servers, 'own@valija.test'));
    await api.patch(`/v1/companies/${company.id}`, { email: 'ana@ana.example' });
    await addMailPeer(company, customer, { taxId: BRUNO.taxId });

    const fields = { number: 'F-7', due: '2026-04-15', rows: [[1000, 21]] };
    const invoice = invoicePath(await sale(company, fields));
    const path = `${invoice}/reminders`;
    await api.post(`${invoice}/collections`, { date: '2026-04-20', amount: '200' });

    const { next } = await api.get(path);
    expect(next).toMatchObject({ email: customer, language: 'es', outstanding: '1010.00', replyTo: 'ana@ana.example' });
    expectProblem(await api.attempt('POST', path, { outstanding: '1210' }), 409, 'not_remindable', '1010.00');
    expectProblem(await api.attempt('POST', path, { email: 'a@b.test, c@d.test' }), 422, 'invalid_request');
    const sender = await keyOf(api, { scopes: ['send'] });
    expectProblem(await sender.attempt('POST', path, { email: 'a@b.test' }), 403, 'forbidden');

    const note = 'Gracias.\n.\nBcc: x@valija.test';
    const answers = await Promise.all([1, 2, 3].map(() => owner.attempt('POST', path, { note, outstanding: '1010' })));
    expect(answers.map(({ json }) => json.outcome ?? json.code).sort()).toEqual([
      'already_reminded',
      'already_reminded',
      'taken',
    ]);

    const [mail] = await mailsOf(servers, customer);
    expect(mail).toMatchObject({ from: { address: 'own@valija.test' }, replyTo: [{ address: 'ana@ana.example' }] });
    expect([mail.subject, mail.text.trim()]).toEqual([next.texts.es.subject, `${next.texts.es.text}\n${note}`]);
    expect(mail.text).toContain(
      'F-7\n  Fecha: 15 mar 2026\n  Vencimiento: 15 abr 2026\n  Importe pendiente: 1.010,00 EUR',
    );
    expect(await api.get(path)).toMatchObject({
      obstacle: 'already_reminded',
      data: [{ day: '2026-05-04', email: customer, outcome: 'taken', sentBy: { name: ownersEmail } }],
    });

    // It is past midnight in Madrid.
    setClock('2026-05-04T22:30Z');
    expect(await sender.post(path, { language: 'en' })).toMatchObject({ outcome: 'taken' });
    expect((await mailsOf(servers, customer, 2))[1].subject).toContain('Payment reminder: invoice F-7');

    const withAccount = await company.upload(facturae({ account: 'ES9121000418450200051332' }), 'direction=outbound');
    expect((await api.get(`${invoicePath(withAccount)}/reminders`)).next.texts.en.text).toContain(
      'Account: ES9121000418450200051332',
    );
  });

  test('a reminder that surely did not go frees the day, and none goes for what is not owed', async () => {
    setClock('2026-05-04T08:00Z');
    const { company, useServer } = await firm();
    const { api } = company;
    const email = servers.newAddress('customer');
    const path = `${invoicePath(await sale(company, { number: '1' }))}/reminders`;
    const remind = async () => {
      const { outcome, mailError } = await api.post(path, { email });

      return `${outcome} ${mailError?.code}`;
    };

    expect((await api.attempt('POST', path, {})).json).toMatchObject({ field: 'email', rule: 'required' });
    expect(await remind()).toBe('not_sent no_mail_server');
    await useServer();
    servers.refuse(email, '550 5.1.1 Nobody here');
    expect(await remind()).toBe('not_sent mail_refused');
    await site.operator.patch('/v1/deployment', { sendingPaused: true });
    expect(await remind()).toBe('not_sent sending_paused');
    await site.operator.patch('/v1/deployment', { sendingPaused: false });
    await useServer(await hangingUp(/^DATA/));
    expect(await remind()).toBe('not_sent mail_deferred');
    expect(await api.get(path)).toMatchObject({ data: [], obstacle: null });

    await useServer(await hangingUp(/^\.$/));
    expect(await remind()).toBe('unknown mail_unanswered');
    expect(await api.get(path)).toMatchObject({ data: [{ outcome: 'unknown' }], obstacle: 'already_reminded' });

    const [collected, credited, paid, rejected] = await Promise.all(
      ['2', '3', '4', '5'].map((number) => sale(company, { number })),
    );
    await api.post(`${invoicePath(collected)}/collections`, { date: '2026-04-20' });
    const creditNote = await sale(company, { number: 'R1', type: '381', corrects: '3' });
    await api.post(`/v1/documents/${paid.id}/invoice-status`, { status: 'paid', paidOn: '2026-04-20' });
    await api.post(`/v1/documents/${rejected.id}/invoice-status`, { status: 'rejected', reason: 'No' });

    for (const [document, reason] of [
      ...[collected, credited, creditNote, paid].map((settled) => [settled, 'settled']),
      [rejected, 'rejected'],
      [await sale(company, { number: '6', type: '325' }), 'left_out'],
      [await purchase(company, { number: '7' }), 'not_a_sale'],
    ]) {
      const { json } = await api.attempt('POST', `${invoicePath(document)}/reminders`, { email });
      expect(json).toMatchObject({ code: 'not_remindable', reason });
    }

    await api.delete(`/v1/companies/${company.id}`);
    expect((await api.get(path)).obstacle).toBe('retired');
  });
});
