import { expect, onTestFinished, test } from 'vitest';
import { generateIdentity, privateKeyPemOf } from '../../src/p2p/identity/certificate.js';
import { scriptedServer } from '../mail/scripted-server.js';
import { Api } from '../support/api.js';
import { createTestDatabase } from '../support/database.js';
import { becomes, carry, emptyDeployment, gateway } from '../support/fixtures.js';
import { facturae, TYPED } from '../support/invoices.js';
import { seedMail, SENDER } from '../support/mailboxes.js';
import { startOpenIdProvider } from '../support/openid-provider.js';
import { addTwoStep, browserOf, ownerOf, PASSWORD, totpCode } from '../support/users.js';

const EMAIL = 'ana@example.com';
const SINCE = { since: '2000-01-01T00:00:00Z' };

/** A firm with something for every route to change, and no worker: so only requests write to its database. */
async function quietFirm() {
  const options = {
    databaseUrl: await createTestDatabase(),
    timings: { testPickupMs: 1, firstConnectMs: 1, answerMs: 1 },
  };
  const site = await emptyDeployment({}, options);
  await site.add('gateway');
  const worker = await site.add('worker');

  const api = await site.tenant('Gestoría');
  const company = await site.company({ name: 'Ana SL' }, api);
  const partner = await site.company();
  const strangers = [await site.company(), await site.company(), await site.company()];
  await partner.trust(company);
  const peer = await company.trust(partner, { name: 'Bruno' });
  for (const stranger of strangers) await stranger.trust(company);

  const { received } = await carry(partner, company, facturae({ account: 'ES1' }));
  const { sent } = await carry(company, partner, 'x', { filename: 'sent.txt' });
  await expect.poll(() => api.all('/v1/pending-peers')).toHaveLength(3);

  await api.patch(peer, { paused: true });
  const failed = [];
  for (const filename of ['a.txt', 'b.txt', 'c.txt'])
    failed.push(await company.send(partner, 'x', { filename, ttlSeconds: 1 }));
  for (const document of failed) await becomes(company, document, 'failed');
  const queued = await company.send(partner, 'x', { filename: 'queued.txt' });
  await worker.stop();

  return { site, api, company, partner, peer, received, sent, failed, queued, owner: await ownerOf(site, api, EMAIL) };
}

/** Has the database note which transactions change which tables. */
async function watch(site) {
  // Counting attempts and codes to sign in, and noting a key's last use or the clock's last reading, is no change that a request asks
  // for. Nor is bringing the register up to date.
  const tables = (await site.sql(`select tablename from pg_tables where schemaname = current_schema`))
    .map(({ tablename }) => tablename)
    .filter((table) => table !== 'sign_in_throttles' && !table.startsWith('register_'));
  const factsOf = (row) => `to_jsonb(${row}) - 'last_used_at' - 'clock_seen_at' - 'last_period'`;

  await site.sql(`
    create table writes (transaction text, table_name text);
    create function note_write() returns trigger language plpgsql as $$ begin
      if ${factsOf('old')} is distinct from ${factsOf('new')} then
        insert into writes values (pg_current_xact_id(), tg_table_name);
      end if;
      return null;
    end $$;
    ${tables.map((table) => `create trigger noted after insert or update or delete on ${table} for each row execute function note_write();`).join('')}`);

  return {
    contents: () =>
      site.sql(
        `${tables.map((table) => `select '${table}', (${factsOf('each')})::text from ${table} as each`).join(' union all ')} order by 1, 2`,
      ),

    /** For each commit since the last call that wrote an audit entry: the other tables that it changed. */
    takeAuditedCommits: async () =>
      (
        await site.sql(`
          with taken as (delete from writes returning *)
          select array_remove(array_agg(table_name), 'audit_entries') as others from taken
          group by transaction having bool_or(table_name = 'audit_entries')`)
      ).map(({ others }) => others),
  };
}

async function refusingEntries(site, action) {
  await site.sql('alter table audit_entries add constraint refused check (false) not valid');

  try {
    return await action();
  } finally {
    await site.sql('alter table audit_entries drop constraint refused');
  }
}

/** A code or a provider's answer works once, so each request is given a function that makes its body. */
async function walkSigningIn({ site, owner, walk }, evasTwoStep) {
  const anonymous = new Api(owner.url);
  const { tenantId } = await owner.get('/v1/auth/me');
  const [eva, settings, tenant] = ['user eva@example.com', '/v1/sign-in-settings', 'tenant Gestoría'];
  const browser = browserOf(
    owner.url,
    await anonymous.attempt('POST', '/v1/auth/sign-in', { email: 'eva@example.com', password: PASSWORD }),
  );

  const { secret, setUp } = await browser.post('/v1/auth/two-step/set-up', { password: PASSWORD });
  const withCode = async () => {
    await site.sql('update two_steps set last_period = 0');

    return { code: totpCode(secret) };
  };

  await walk(browser, 'POST /v1/auth/two-step', eva, { setUp, code: totpCode(secret) });
  await walk(browser, 'POST /v1/auth/two-step/recovery-codes', eva, withCode);
  await walk(browser, 'POST /v1/auth/two-step/turn-off', eva, withCode);
  await addTwoStep(browser);
  await walk(owner, `DELETE ${evasTwoStep}`, eva);

  const provider = await startOpenIdProvider((await owner.get(settings)).redirectUri);
  const proof = async () => provider.visit(await anonymous.post('/v1/auth/provider/start', { tenantId }), 'eva');
  onTestFinished(() => provider.stop());
  provider.people.set('eva', { groups: ['staff'] });

  const fields = { ...provider.fields, name: 'SSO', enabled: true, rules: [{ group: 'staff', role: 'member' }] };
  await walk(owner, `PUT ${settings}/provider`, tenant, fields);
  await walk(browser, 'POST /v1/auth/provider/connect', eva, proof);
  await walk(anonymous, 'POST /v1/auth/provider/sign-in', eva, async () => ({ tenantId, ...(await proof()) }));
  await walk(owner, `DELETE ${settings}/provider`, tenant);

  await addTwoStep(owner);
  await walk(owner, `PATCH ${settings}`, tenant, { requiresTwoStep: true });
  await owner.patch(settings, { requiresTwoStep: false });
}

test('every route commits its change together with its entry, which names its subject', async () => {
  const { site, api, owner, company, partner, peer, received, sent, failed, queued } = await quietFirm();
  const { operator } = site;
  const anonymous = new Api(api.url);
  const database = await watch(site);
  const walked = new Set();

  /** Makes a request twice: while no entry can be written, and then for good. `subject` is its type and name. */
  async function walk(caller, request, subject, body?) {
    const [method, path] = request.split(' ');
    const call = async () =>
      typeof body === 'string'
        ? caller.request(method, path, { body })
        : caller.attempt(method, path, typeof body === 'function' ? await body() : body);

    const before = await database.contents();
    expect((await refusingEntries(site, call)).status, `${request} went on without its entry`).toBe(500);
    expect(await database.contents(), `${request} changed something without its entry`).toEqual(before);
    await database.takeAuditedCommits();

    const { status, json } = await call();
    expect(status, `${request}: ${json?.detail}`).toBeLessThan(300);
    expect(await database.takeAuditedCommits(), `${request} wrote its entry apart from its change`).toEqual([
      expect.arrayContaining([expect.any(String)]),
    ]);

    const [entry] = (await operator.get('/v1/audit-log?limit=1')).data;
    expect(entry.subject && `${entry.subject.type} ${entry.subject.name}`, request).toBe(subject);
    expect(entry.createdId, request).toBe(status === 201 ? (json.id ?? null) : null);
    walked.add(entry.action);

    return json;
  }

  const document = ({ id }) => `/v1/documents/${id}`;
  await site.sql(`update documents set no_invoice_reason = '{"code": "reader_failed"}' where id = '${sent.id}'`);
  await walk(api, `POST ${document(sent)}/read`, 'document sent.txt');
  await walk(api, `PUT ${document(received)}/booking`, 'document 2026-114', { reference: 'E-1' });
  await walk(api, `DELETE ${document(received)}/booking`, 'document 2026-114');
  await walk(api, `PUT ${document(sent)}/legal-hold`, 'document sent.txt');
  await walk(api, `DELETE ${document(sent)}/legal-hold`, 'document sent.txt');
  await walk(api, `POST ${document(queued)}/cancel`, 'document queued.txt');
  await walk(api, `POST ${document(failed[0])}/cancel`, 'document a.txt');
  await walk(api, `PUT ${document(failed[1])}/dismissal`, 'document b.txt');
  await walk(api, `DELETE ${document(failed[1])}/dismissal`, 'document b.txt');
  await walk(api, `POST ${document(failed[1])}/retry`, 'document b.txt');
  await walk(api, `POST ${document(failed[1])}/give-up`, 'document b.txt');
  await site.sql(`update documents set recovered_at = now() where id = '${sent.id}'`);
  for (const method of ['PUT', 'DELETE']) await walk(api, `${method} ${document(sent)}/review`, 'document sent.txt');
  await walk(api, 'POST /v1/documents/retry', 'company Ana SL', { companyId: company.id });
  await walk(api, `POST ${document(received)}/invoices/0/confirm-seller`, 'document 2026-114', { recordTaxId: true });
  for (const method of ['PUT', 'DELETE'])
    await walk(api, `${method} ${document(received)}/invoices/0/confirmed-accounts`, 'document 2026-114');
  await walk(api, `POST ${document(received)}/invoice-status`, 'document 2026-114', { status: 'accepted' });

  const [payment, quarter] = [
    { id: 'p', date: '2026-04-01', amount: '1' },
    { year: 2026, quarter: 1 },
  ];
  const sale = await company.upload(facturae({ number: '7' }), 'direction=outbound');
  for (const path of [`${document(received)}/invoices/0/payments`, `${document(sale)}/invoices/0/collections`]) {
    const subject = path.includes(sale.id) ? 'document 7' : 'document 2026-114';

    await walk(api, `POST ${path}`, subject, payment);
    await walk(api, `DELETE ${path}/p`, subject);
  }
  await walk(api, 'POST /v1/invoices/actions', null, {
    action: 'pay',
    ids: [`${received.id}.0`],
    confirmWarnings: true,
  });
  await walk(api, `PUT ${document(received)}/invoices/0/book`, 'document 2026-114', { isInvestment: true });
  await walk(api, `PUT /v1/companies/${company.id}/book-settings`, 'company Ana SL', { withIncomeTax: true });
  for (const action of ['close', 'reopen'])
    await walk(api, `POST /v1/companies/${company.id}/${action}-quarter`, 'company Ana SL', quarter);

  const scan = await walk(
    api,
    `POST /v1/companies/${company.id}/uploads?filename=scan.jpg`,
    'document scan.jpg',
    'scan',
  );
  await walk(api, `POST /v1/uploads?companyId=${company.id}&filename=slip.jpg`, 'company Ana SL', 'slip');
  await walk(api, `PUT ${document(scan)}/discard`, 'document scan.jpg');
  await walk(api, `DELETE ${document(scan)}/discard`, 'document scan.jpg');
  await walk(api, `PUT ${document(scan)}/typed-invoice`, 'document scan.jpg', TYPED);
  await walk(api, `POST ${document(scan)}/invoice-status`, 'document T-7', { status: 'accepted' });
  await walk(api, `DELETE ${document(scan)}/typed-invoice`, 'document T-7');

  await walk(api, `POST ${document(sent)}/guest-links`, 'guest_link Bruno', { name: 'Bruno' });
  const guestLink = await walk(api, `POST /v1/companies/${company.id}/upload-links`, 'guest_link Eva', { name: 'Eva' });
  await walk(api, `DELETE /v1/guest-links/${guestLink.id}`, 'guest_link Eva');

  const { fields, addMail } = await seedMail(site, api, company.id);
  const mailed = `mail ${SENDER}`;
  const companyId = company.id;
  const mailbox = `/v1/mailboxes/${(await walk(api, 'POST /v1/mailboxes', 'mailbox in@firm.test', fields)).id}`;
  await walk(api, `PATCH ${mailbox}`, 'mailbox in@firm.test', { paused: true });
  await walk(api, `DELETE ${mailbox}`, 'mailbox in@firm.test');
  await walk(api, `POST ${(await addMail('waiting')).path}/approve`, mailed, { companyId });
  const unsorted = await addMail('tray');
  await walk(api, `POST ${unsorted.path}/assign`, mailed, { companyId });
  await walk(api, `POST ${unsorted.path}/discard`, mailed, { companyId });
  await walk(api, `POST ${unsorted.path}/fetch`, mailed, {});
  const withheld = await addMail();
  for (const method of ['PUT', 'DELETE']) await walk(api, `${method} ${withheld.path}/dismissal`, mailed);
  const senders = `/v1/companies/${companyId}/mail-senders`;
  const blocked = await walk(api, `POST ${senders}`, 'company Ana SL', { address: SENDER, decision: 'blocked' });
  await walk(api, `DELETE ${senders}/${blocked.id}`, `mail_sender ${SENDER}`);

  const hooked = `webhook ${api.url}`;
  const hook = `/v1/webhooks/${(await walk(api, 'POST /v1/webhooks', hooked, { url: `${api.url}/secret` })).id}`;
  const { eventId } = await walk(api, `POST ${hook}/test`, hooked);
  await walk(api, `POST ${hook}/replay`, hooked, { eventId });
  await walk(api, `POST ${hook}/backfill`, hooked, SINCE);
  await site.sql(`update webhook_calls set due_at = now() + interval '1 day'`);
  await walk(api, `POST ${hook}/recover`, hooked, SINCE);
  await site.sql(`insert into missed_calls select lane_id, event_id, tenant_id from webhook_calls limit 1`);
  await walk(api, `DELETE ${hook}/missed`, hooked);
  await walk(api, `POST ${hook}/rotate-secret`, hooked);
  for (const body of [{ companyId: company.id }, { enabled: false }, { enabled: true }])
    await walk(api, `PATCH ${hook}`, hooked, body);
  await walk(api, `DELETE ${hook}`, hooked);

  await walk(api, `POST ${peer}/resend`, 'peer Bruno', SINCE);
  for (const action of [
    'POST compare',
    'POST resume',
    'PUT approval',
    'DELETE approval',
    'PUT dismissal',
    'DELETE dismissal',
  ]) {
    await walk(api, action.replace(' ', ` ${peer}/ledger/`), 'peer Bruno');
  }
  await walk(api, `POST ${peer}/test`, 'peer Bruno');
  await site.sql('delete from connection_tests');
  await walk(operator, 'POST /v1/network/tests', null, { peer: partner.deviceId });
  await walk(api, `PATCH ${peer}`, 'peer Bruno', { name: 'Bruno SA', paused: false });
  await walk(api, `DELETE ${peer}`, 'peer Bruno SA');

  const pending = await api.all('/v1/pending-peers');
  await walk(api, `POST /v1/pending-peers/${pending[0].id}/accept`, `peer ${pending[0].deviceId}`, {});
  await walk(api, `POST /v1/pending-peers/${pending[1].id}/ignore`, `pending_peer ${pending[1].deviceId}`);
  await walk(api, `DELETE /v1/pending-peers/${pending[2].id}`, `pending_peer ${pending[2].deviceId}`);

  await site.sql(`update pending_peers set ignored = false`);
  await walk(api, 'POST /v1/pending-peers/decisions', null, { ids: [pending[1].id], decision: 'ignore' });

  const ofCompany = `/v1/companies/${company.id}`;
  const nowhere = { addresses: ['dynamic'] };
  const invitation = await walk(api, `POST ${ofCompany}/invitations`, 'invitation Eva', { name: 'Eva', ...nowhere });
  await walk(api, `DELETE /v1/invitations/${invitation.id}`, 'invitation Eva');
  const { code } = await partner.api.post(`/v1/companies/${partner.id}/invitations`, nowhere);
  const inviter = await walk(api, `POST ${ofCompany}/invitations/accept`, 'peer Empresa', { code });
  await walk(api, `POST ${ofCompany}/peers/${inviter.id}/give-up-invitation`, 'peer Empresa');
  await api.post(`${ofCompany}/invitations/accept`, { code });
  const [{ id: acceptedId }] = await site.sql(
    `update accepted_invitations set refusal = 'invitation_used' returning id`,
  );
  await walk(api, `DELETE /v1/accepted-invitations/${acceptedId}`, 'accepted_invitation Empresa');
  await walk(api, `POST ${ofCompany}/pairings`, 'peer Sur SL', {
    companyId: (await site.company({ name: 'Sur SL' }, api)).id,
  });

  const newCompany = async (name) =>
    `/v1/companies/${(await walk(api, 'POST /v1/companies', `company ${name}`, { name })).id}`;
  const [bare, withPeer, withWebhook, leaving] = [
    await newCompany('Bare'),
    await newCompany('With a peer'),
    await newCompany('With a webhook'),
    await newCompany('Leaving'),
  ];
  await walk(api, `PATCH ${bare}`, 'company Bare', { name: 'Renamed' });
  await walk(operator, `PUT ${bare}/port`, 'company Renamed', { port: site.main.peerPort });
  await walk(operator, `DELETE ${bare}/port`, 'company Renamed');
  const as2 = `${bare}/as2`;
  const [first] = (await walk(api, `PUT ${as2}`, 'company Renamed', { id: 'ANA' })).certificates;
  await walk(api, `POST ${as2}/rotate-url`, 'company Renamed');
  const second = await walk(api, `POST ${as2}/certificates`, 'as2_certificate Renamed', {});
  await walk(api, `PUT ${as2}/certificates/${second.id}/signing`, 'as2_certificate Renamed');
  await walk(api, `DELETE ${as2}/certificates/${first.id}`, 'as2_certificate Renamed');
  await walk(api, `DELETE ${as2}`, 'company Renamed');
  await walk(api, `DELETE ${bare}`, 'company Renamed');
  await walk(api, `POST ${withPeer}/peers`, 'peer Bruno', { deviceId: partner.deviceId, name: 'Bruno' });
  await walk(api, `DELETE ${withPeer}`, 'company With a peer');
  await api.post('/v1/webhooks', { url: api.url, companyId: withWebhook.split('/').at(-1) });
  await walk(api, `DELETE ${withWebhook}`, 'company With a webhook');

  const file = await walk(owner, `POST ${leaving}/export`, 'company Leaving', { passphrase: PASSWORD });
  const exportAgain = () => owner.attempt('POST', `${leaving}/export`, { passphrase: PASSWORD });
  expect((await refusingEntries(site, exportAgain)).status).toBe(500);
  await walk(owner, 'POST /v1/companies/import', 'company Leaving', { file, passphrase: PASSWORD });

  const identity = await generateIdentity();
  const pems = { certificate: identity.certificatePem, privateKey: privateKeyPemOf(identity) };
  await walk(owner, 'POST /v1/companies/import', 'company Plain', { name: 'Plain', ...pems });
  await walk(api, 'POST /v1/imports/companies', null, 'Name\nAna SL\nFirst\nSecond');
  const sheet = `Device ID\n${partner.deviceId}\n${identity.deviceId}`;
  await walk(api, `POST /v1/imports/peers?companyId=${company.id}`, 'company Ana SL', sheet);

  const key = `/v1/api-keys/${(await walk(api, 'POST /v1/api-keys', 'api_key ERP', { name: 'ERP' })).id}`;
  await walk(api, `PATCH ${key}`, 'api_key ERP', { name: 'Old ERP' });
  await walk(api, `DELETE ${key}`, 'api_key Old ERP');

  const toMail = await api.post(`${ofCompany}/invitations`, { name: 'Leo', ...nowhere });

  for (const [path, subject] of [
    ['/v1/mail-server', 'tenant Gestoría'],
    [`/v1/companies/${company.id}/mail-server`, 'company Ana SL'],
  ]) {
    const { host, port } = await scriptedServer('554 No service');
    await walk(owner, `PUT ${path}`, subject, { fromAddress: EMAIL, host, port, security: 'none' });
    await walk(owner, `POST ${path}/test`, subject, { email: EMAIL });
    await walk(owner, `POST /v1/invitations/${toMail.id}/mail`, 'invitation Leo', { code: toMail.code, email: EMAIL });
    await walk(owner, `POST ${document(sale)}/invoices/0/reminders`, 'document 7', { email: EMAIL });
    await walk(owner, `DELETE ${path}`, subject);
  }

  const tested = await site.company({ name: 'Tested' }, api);
  const testPartner = `/v1/companies/${tested.id}/test-partner`;
  await walk(api, `PUT ${testPartner}`, 'company Tested', { onInvoice: 'reject' });
  await walk(api, `POST ${testPartner}/invoices`, 'company Tested');
  await walk(api, `DELETE ${testPartner}`, 'company Tested');

  await walk(owner, 'PATCH /v1/auth/worklist-mail', `user ${EMAIL}`, { frequency: 'daily' });

  const eva = 'user eva@example.com';
  const user = `/v1/users/${(await walk(owner, 'POST /v1/users', eva, { email: 'Eva@example.com', role: 'viewer' })).id}`;
  const token = new URL((await walk(owner, `POST ${user}/link`, eva)).url).hash.slice(1);
  await walk(anonymous, 'POST /v1/auth/redeem', eva, { token, password: PASSWORD });
  await walk(anonymous, 'POST /v1/auth/sign-in', eva, { email: 'eva@example.com', password: PASSWORD });
  await walk(owner, `PATCH ${user}`, eva, { role: 'member' });
  await walkSigningIn({ site, owner, walk }, `${user}/two-step`);
  await walk(owner, `DELETE ${user}`, eva);
  await walk(await ownerOf(site, api, 'leo@example.com'), 'POST /v1/auth/sign-out', 'user leo@example.com');
  await walk(owner, 'POST /v1/auth/password', `user ${EMAIL}`, { password: PASSWORD, newPassword: `${PASSWORD}!` });

  const tenant = `/v1/tenants/${(await walk(api, 'PATCH /v1/tenant', 'tenant Gestoría', { name: 'Ruiz' })).id}`;
  await walk(operator, 'POST /v1/tenants', 'tenant Nueva', { name: 'Nueva' });
  await walk(operator, `POST ${tenant}/api-keys`, 'api_key Spare', { name: 'Spare' });
  await walk(operator, `POST ${tenant}/owner-link`, 'tenant Ruiz');
  await walk(operator, `POST ${tenant}/reset-link`, 'tenant Ruiz');
  await walk(operator, `PATCH ${tenant}`, 'tenant Ruiz', { suspended: true });
  await walk(operator, `DELETE ${tenant}`, 'tenant Ruiz');
  await walk(operator, 'PATCH /v1/deployment', null, { sendingPaused: true });

  // The row stands in for a worker with a schedule, which would write to the database by itself.
  const schedule = { directory: '/b', time: '03:00', timeZone: 'UTC', everyHours: 24, keep: 7, encrypted: false };
  await site.sql(
    `insert into workers (id, expires_at, backup_plan) values ('wrk', now() + interval '1h', '${JSON.stringify({ schedule })}')`,
  );
  await walk(operator, 'POST /v1/deployment/backups', null);

  const changing = Object.values((await anonymous.get('/openapi.json')).paths)
    .flatMap((methods) => Object.entries(methods))
    .flatMap(([method, { operationId }]) => (method === 'get' ? [] : [operationId]));

  // A sent document is its own record, reading a link, starting to sign in or testing a server changes nothing, and any stranger can ask
  // for a link.
  expect(changing.filter((id) => !walked.has(id)).sort(), 'Walk the new route above').toEqual([
    'previewAs2Certificate',
    'previewInvitation',
    'readImportColumns',
    'readLink',
    'requestPasswordLink',
    'sendDocument',
    'setUpTwoStep',
    'startProviderSignIn',
    'testMailbox',
    'testSignInProvider',
  ]);
});

test('a request that is refused leaves no entry, and one that had nothing to change leaves one', async () => {
  const { site, api, owner, company, peer, sent, failed } = await quietFirm();
  const log = () => site.operator.all('/v1/audit-log');
  const nothing = (prefix) => `${prefix}_${'0'.repeat(32)}`;

  async function expectNoEntry(caller, request, status, body?) {
    const before = await log();

    expect((await caller.attempt(...request.split(' '), body)).status, request).toBe(status);
    expect(await log(), request).toEqual(before);
  }

  await expectNoEntry(api, `PUT /v1/documents/${nothing('doc')}/legal-hold`, 404);
  await expectNoEntry(api, `PATCH /v1/companies/${nothing('com')}`, 404, { name: 'x' });
  await expectNoEntry(api, `PATCH /v1/api-keys/${nothing('key')}`, 404, { name: 'x' });
  await expectNoEntry(site.operator, `PATCH /v1/tenants/${nothing('ten')}`, 404, { name: 'x' });
  await expectNoEntry(site.operator, `DELETE /v1/companies/${nothing('com')}/port`, 404);
  await expectNoEntry(api, 'POST /v1/webhooks', 422, { url: 'no URL' });
  await expectNoEntry(api, `POST /v1/documents/${sent.id}/cancel`, 409);
  await expectNoEntry(owner, `POST /v1/companies/${company.id}/export`, 409, { passphrase: PASSWORD });
  await expectNoEntry(owner, `DELETE /v1/users/${(await owner.get('/v1/auth/me')).user.id}`, 409);
  await api.delete(peer);
  await expectNoEntry(api, `POST /v1/documents/${failed[0].id}/retry`, 422);

  const before = await log();
  expect(await api.post('/v1/documents/retry', {})).toMatchObject({ retried: 0 });
  expect(await log()).toMatchObject([{ action: 'retryDocuments', subject: null }, ...before]);
});

test('a change is answered as done even if the database fails right after its commit', async () => {
  const site = await gateway();
  const api = await site.tenant();

  await site.sql(`
    create function refuse_repeat() returns trigger language plpgsql as $$ begin
      if exists (select from audit_entries where id = new.id) then raise 'the database has gone'; end if;
      return new;
    end $$;
    create trigger refused before insert on audit_entries for each row execute function refuse_repeat()`);

  const { id } = await api.post('/v1/companies', { name: 'Ana SL' });

  expect(await api.all('/v1/audit-log')).toMatchObject([{ createdId: id }, { action: 'createTenant' }]);
  expect(site.main.output).toContain('the database has gone');
});
