import { afterAll, describe, expect, test } from 'vitest';
import { describeBackground } from '../../../../src/cli/commands/doctor-background.js';
import { createTestDatabase } from '../../../support/database.js';
import { becomes, emptyDeployment, expectProblem, gateway, sharedGateway } from '../../../support/fixtures.js';
import { MAIL_PASSWORD, MailServers, requiresMailServers } from '../../../support/mail-servers.js';
import { mailWith, SENDER, TestMailbox } from '../../../support/mailboxes.js';

const isRunnable = requiresMailServers('mailboxes');
const servers = isRunnable ? await MailServers.start() : undefined;
const site = await sharedGateway({}, { timings: { firstRetryMs: 20 } });

afterAll(() => servers?.stop());

const textMail = (text) => mailWith({ 'a.txt': text });

/** A company that knows the sender, and a mailbox that is not connected yet. */
async function prepare(deployment = site) {
  const company = await deployment.company();
  const { api, id: companyId } = company;
  const box = new TestMailbox(servers, api);
  await api.post(`/v1/companies/${companyId}/mail-senders`, { address: SENDER, decision: 'approved' });

  const tenant = `/v1/tenants/${(await api.get('/v1/tenant')).id}`;

  return { company, api, box, tenant, connect: (fields) => box.connect({ companyId, ...fields }) };
}

describe.runIf(isRunnable)('a mailbox', () => {
  test('takes mail from now on, or from an earlier time once that is chosen, and hears of new mail', async () => {
    const { company, api, box, connect } = await prepare();
    const ago = (minutes) => new Date(Date.now() - minutes * 60_000);
    servers.append(box.address, textMail('older'), { receivedAt: ago(30) });
    servers.append(box.address, textMail('old'), { receivedAt: ago(10) });

    await connect({ since: undefined });
    await box.becomes({ state: 'working', checkedAt: expect.any(String) });
    await servers.deliver(box.address, textMail('new'));
    await expect.poll(() => company.receivedTexts()).toEqual(['new']);

    await api.patch(box.path, { since: ago(20).toISOString() });
    await expect.poll(() => company.receivedTexts()).toEqual(['new', 'old']);
    expectProblem(
      await api.attempt('POST', '/v1/mailboxes', { ...box.fields, companyId: company.id }),
      422,
      'invalid_request',
      'already',
    );
  });

  test('that is read again after a restore marks what may have been paid before', async () => {
    const restored = await gateway();
    const { company, api, box, connect } = await prepare(restored);
    const ago = (minutes) => new Date(Date.now() - minutes * 60_000);
    const unreviewed = async () => (await api.all('/v1/documents?unreviewed=true')).map(({ filename }) => filename);
    const arrives = (name, minutes) =>
      servers.append(box.address, mailWith({ [name]: name }), { receivedAt: ago(minutes) });

    await restored.sql(`insert into restores values (now() - interval '10 minutes', now() - interval '30 minutes')`);
    for (const [name, minutes] of Object.entries({ 'before.txt': 40, 'lost.txt': 20, 'after.txt': 5 }))
      arrives(name, minutes);
    await connect({ since: ago(60).toISOString() });

    await expect.poll(() => company.received()).toHaveLength(3);
    expect(await unreviewed()).toEqual(['lost.txt']);

    // In a mailbox that the backup had, an older mail may have been waiting at the time.
    await restored.sql(`update mailboxes set created_at = now() - interval '1 day'`);
    arrives('waiting.txt', 40);

    await expect.poll(unreviewed).toEqual(['waiting.txt', 'lost.txt']);
    expect(await api.all('/v1/documents?booked=false')).toHaveLength(2);
  });

  test('with a wrong password shows everywhere, backs off whatever jobs come, and works once that is mended', async () => {
    const { company, api, box, connect } = await prepare();
    const failing = { count: 1, data: [{ address: box.address, lastError: { code: 'login' } }] };
    const lane = async () =>
      (await site.sql(`select epoch, retry_at = reconnect_at as waits from lanes where id = '${box.id}'`))[0];
    await connect({ password: 'wrong' });
    await box.append(textMail('a')).becomes({ state: 'failing', lastError: { code: 'login' } });

    expect(await lane()).toMatchObject({ waits: true });
    expect(await api.post(`${box.path}/test`)).toMatchObject({ ok: false, error: { code: 'login' } });
    expect((await api.get('/v1/overview')).mail.failingMailboxes).toMatchObject(failing);
    expect(await site.main.metric('valija_mailboxes{state="failing"}')).toBe(1);
    expect(describeBackground(await site.operator.get('/v1/deployment'))).toContainEqual(
      expect.objectContaining({ step: expect.stringContaining(box.address), outcome: 'warning' }),
    );

    expectProblem(await api.attempt('PATCH', box.path, { host: 'localhost' }), 422, 'invalid_request', 'password');
    await api.patch(box.path, { password: MAIL_PASSWORD, folder: 'Nowhere' });
    await box.becomes({ lastError: { code: 'folder' } });
    await api.patch(box.path, { folder: 'INBOX' });
    await expect.poll(() => company.receivedTexts()).toEqual(['a']);
    await box.becomes({ state: 'working', lastError: null });
    expect(
      JSON.stringify([await site.sql('select mailboxes::text from mailboxes'), await api.all('/v1/audit-log')]),
    ).not.toContain(MAIL_PASSWORD);
  });

  test('signs in with OAuth, and keeps each refresh token that replaces the last', async () => {
    const { company, api, box, connect } = await prepare();
    const { kind: _, ...oauth } = servers.tokens.credentials();
    Object.assign(servers.tokens, { rotates: true, lifetimeSeconds: 1 });

    await connect({ password: undefined, ...oauth });
    await box.becomes({ state: 'working' });
    servers.tokens.revokeAccessTokens();

    // The test has an account of its own, so it can know the rotated token only from the database.
    expect(await api.post(`${box.path}/test`)).toMatchObject({ ok: true });
    await box.take(site, textMail('a'));

    expect(await company.receivedTexts()).toEqual(['a']);
    expect(new Set(servers.tokens.requests.map((form) => form.refresh_token)).size).toBe(3);
  });

  test('stops at a full storage quota, rests while paused or suspended, and loses nothing', async () => {
    const { company, api, box, tenant, connect } = await prepare();
    const lane = async () => (await site.sql(`select * from lanes where id = '${box.id}'`))[0];
    await site.operator.patch(tenant, { maxStorageBytes: 5 });
    box.append(mailWith({ 'a.txt': 'aaaa', 'b.txt': 'bbbb' }), textMail('c'));

    await connect();
    await expect.poll(async () => (await lane()).failures).toBeGreaterThan(5);
    await box.becomes({ state: 'failing', lastError: { code: 'storage_quota' } });
    expect(await api.patch(box.path, { paused: true })).toMatchObject({ state: 'paused', lastError: null });
    await api.patch(box.path, { paused: false });

    await site.operator.patch(tenant, { suspended: true, maxStorageBytes: null });
    await expect.poll(lane).toMatchObject({ owner: null, reconnect_at: null });
    await site.operator.patch(tenant, { suspended: false });

    await expect.poll(() => company.receivedTexts()).toEqual(['aaaa', 'bbbb', 'c']);
    expect(await api.all('/v1/mails?state=problem')).toEqual([]);
  });

  test('takes the bounce that fails a mailed document', async () => {
    const { company, api, box, connect } = await prepare();
    const server = { host: '127.0.0.1', port: servers.ports.smtp, security: 'none', fromAddress: box.address };
    await connect();
    expect((await api.attempt('PUT', `/v1/companies/${company.id}/mail-server`, server)).status).toBe(200);
    const peer = await api.post(`/v1/companies/${company.id}/peers`, {
      channel: 'email',
      email: 'nobody@nowhere.test',
    });

    await becomes(company, await api.send('x', { to: peer.id }), { status: 'failed', lastError: { code: 'bounced' } });
    await expect.poll(() => api.all('/v1/mails')).toMatchObject([{ problem: { code: 'bounce' }, isDismissed: true }]);
  });

  test('that is full on its own server says so', async () => {
    const { api, box, connect } = await prepare();
    box.append(textMail('x'.repeat(4000)));
    servers.setQuota(box.address, 4096);

    await connect();
    await box.becomes({ state: 'failing', lastError: { code: 'mailbox_full' }, quota: { isFull: true } });
    await api.delete(box.path);
  });

  test('sets aside a mail that keeps failing, goes on, and takes that mail when it is asked for again', async () => {
    const { company, api, box, connect } = await prepare();
    await site.sql("alter table documents add constraint poisoned check (filename <> 'poison') not valid");
    box.append(textMail('before'), mailWith({ poison: 'poison' }, { Subject: 'Odd' }), textMail('after'));

    await connect();
    await expect.poll(() => company.receivedTexts()).toEqual(['before', 'after']);
    const [problem] = await api.all('/v1/mails?state=problem');
    expect(problem).toMatchObject({ from: SENDER, subject: 'Odd', problem: { code: 'failed' } });

    await site.sql('alter table documents drop constraint poisoned');
    await api.post(`/v1/mails/${problem.id}/fetch`, {});
    await expect.poll(() => api.all('/v1/mails?state=problem')).toEqual([]);
    expect(await company.receivedTexts()).toEqual(['before', 'after', 'poison']);
  });

  test('is held by one of two workers, and a kill -9 in the middle of a mail loses and doubles nothing', async () => {
    // The test ends the lease itself, since a busy machine could cost the living worker a short one.
    const timings = { leaseMs: 3_600_000 };
    const own = await emptyDeployment({}, { databaseUrl: await createTestDatabase(), timings });
    await own.add('gateway');
    const doomed = await own.add('worker', {}, { spawned: true });
    const { company, api, box, connect } = await prepare(own);
    const texts = Array.from({ length: 20 }, (_, index) => [`${index}a`, `${index}b`]);
    box.append(...texts.map(([a, b]) => mailWith({ [a]: a, [b]: b })));

    // The commit of one mail's second file hangs until the worker has been killed.
    await own.sql(`
      create table gate as select;
      create function hang() returns trigger language plpgsql as $$ begin
        while exists (select from gate) loop perform pg_sleep(0.02); end loop;
        raise 'never committed';
      end $$;
      create trigger hung before insert on documents for each row when (new.filename = '10b') execute function hang()`);
    await connect();
    await expect
      .poll(() => own.sql("select from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'"))
      .toHaveLength(1);

    await own.add('worker');
    expect(await own.sql('select last_uid::int, epoch from mailboxes join lanes using (id)')).toEqual([
      { last_uid: 10, epoch: 1 },
    ]);
    await doomed.kill();
    await own.sql('delete from gate');
    await own.sql('drop trigger hung on documents');
    await own.sql('update workers set expires_at = now() where id in (select owner from lanes)');

    await box.caughtUp(own);
    expect(await company.receivedTexts()).toEqual(texts.flat());
    expect(await api.all('/v1/events')).toHaveLength(40);
    expect(await api.all('/v1/mails')).toHaveLength(20);
  });
});
