import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Api } from '../../support/api.js';
import { expectProblem, gateway, sharedGateway } from '../../support/fixtures.js';
import { MailServers, requiresMailServers } from '../../support/mail-servers.js';
import { linkIn, mailsOf, serverFields } from '../../support/mailing.js';
import { ownerOf, PASSWORD, redeem } from '../../support/users.js';

const FROM = 'gateway@valija.test';
const PUBLIC_URL = 'http://valija.example';
const FORGOTTEN = '/v1/auth/forgotten-password';

const hasServers = requiresMailServers('mail servers and mailed links');

describe.runIf(hasServers)('against Postfix', async () => {
  // Vitest runs a skipped suite's body too.
  if (!hasServers) return;

  const servers = await MailServers.start();
  afterAll(() => servers.stop());

  const withServer = { VALIJA_SMTP_URL: servers.smtpUrl, VALIJA_MAIL_FROM: `Valija <${FROM}>` };
  const site = await sharedGateway({
    ...withServer,
    VALIJA_PUBLIC_URL: PUBLIC_URL,
    VALIJA_WEBHOOK_CA: readFileSync(servers.authorityFile, 'utf8'),
    VALIJA_TRUSTED_PROXIES: '127.0.0.1',
  });
  const { url } = site.main;

  let strangers = 0;
  const stranger = (headers = {}) =>
    new Api(url, undefined, { 'x-forwarded-for': `192.0.2.${++strangers}`, ...headers });

  async function firm() {
    const company = await site.company({ name: 'Ana SL' });
    const email = servers.newAddress('owner');
    const owner = await ownerOf(site, company.api, email);
    const { tenantId } = await owner.get('/v1/auth/me');
    const path = `/v1/companies/${company.id}/mail-server`;

    return { company, owner, email, tenantId, path, set: (body) => owner.attempt('PUT', path, body) };
  }

  test("the company's server comes before the tenant's and the deployment's, and no secret is shown", async () => {
    const { owner, email, path, set } = await firm();
    const inEffect = async () => (await owner.get(path)).inEffect.server;

    expect(await inEffect()).toBe('deployment');
    await owner.attempt('PUT', '/v1/mail-server', serverFields(servers, 'firm@valija.test'));
    expect(await inEffect()).toBe('tenant');

    const { json } = await set(serverFields(servers, 'Ana@Valija.test'));
    expect(json).toMatchObject({
      own: { login: 'password' },
      inEffect: { server: 'company', fromAddress: 'ana@valija.test' },
    });
    expect(JSON.stringify([json, await owner.all('/v1/audit-log')])).not.toContain('"secret"');

    for (const tested of [path, '/v1/mail-server']) await owner.post(`${tested}/test`, { email });
    expect((await mailsOf(servers, email, 2)).map(({ from }) => from.address).sort()).toEqual([
      'ana@valija.test',
      'firm@valija.test',
    ]);

    servers.refuse(email, '550 5.1.1 Nobody here');
    expect(await owner.post(`${path}/test`, { email })).toEqual({
      mailed: false,
      mailError: { code: 'mail_refused', message: expect.stringContaining('Nobody here') },
    });
  });

  test('a stored secret stays only while the connection does', async () => {
    const { owner, email, path, set, tenantId } = await firm();
    const { kind: _, ...oauth } = servers.tokens.credentials();
    await set(serverFields(servers, FROM));

    for (const change of [
      { host: 'localhost' },
      { port: servers.ports.smtps },
      { security: 'none' },
      { username: 'x' },
    ])
      expect((await set(change)).json).toMatchObject({ status: 422, field: 'password', rule: 'required' });

    await set({ fromAddress: 'other@valija.test' });
    expect((await owner.post(`${path}/test`, { email })).mailed).toBe(true);

    // As two changes at the same moment could leave it: one's connection with the other's secret.
    await site.sql(
      `update mail_servers set connection = connection || '{"security": "none"}' where tenant_id = '${tenantId}'`,
    );
    expect((await owner.post(`${path}/test`, { email })).mailError.message).toContain('password is missing');

    expect((await set(oauth)).json.own).toMatchObject({ login: 'oauth', tokenUrl: oauth.tokenUrl });
    expect((await set({ tokenUrl: `${oauth.tokenUrl}2` })).json).toMatchObject({
      field: 'clientSecret',
      rule: 'required',
    });
  });

  test('a faulty description is refused by its field', async () => {
    const { set } = await firm();
    const oauth = { clientId: 'a', clientSecret: 'b' };

    for (const [changes, field] of [
      [{ host: undefined }, 'host'],
      [{ host: 'two words' }, 'host'],
      [{ host: 'smtp.invalid', security: 'none' }, 'security'],
      [{ username: null }, 'username'],
      [{ fromAddress: 'a@b.example, c@d.example' }, 'fromAddress'],
      [{ ...oauth, tokenUrl: 'http://login.invalid/token' }, 'tokenUrl'],
      [{ ...oauth, tokenUrl: 'https://127.0.0.2/token' }, 'tokenUrl'],
      [{ pasword: 'x' }, 'pasword'],
    ]) {
      expect((await set(serverFields(servers, FROM, changes))).json).toMatchObject({ status: 422, field });
    }
  });

  test('retiring or moving a company, and deleting a tenant, remove their servers at once', async () => {
    const { company, owner, tenantId } = await firm();
    const [moved, staying] = [await site.company({}, company.api), await site.company({}, company.api)];
    const holders = async () =>
      (await site.sql(`select company_id from mail_servers where tenant_id = '${tenantId}' order by 1`)).map(
        (row) => row.company_id,
      );

    for (const prefix of ['/v1', ...[company, moved, staying].map(({ id }) => `/v1/companies/${id}`)])
      await owner.attempt('PUT', `${prefix}/mail-server`, serverFields(servers, FROM));

    await owner.delete(`/v1/companies/${company.id}`);
    await owner.post(`/v1/companies/${moved.id}/export`, { passphrase: PASSWORD });
    expect(await holders()).toEqual(['', staying.id]);

    await site.operator.delete(`/v1/tenants/${tenantId}`);
    expect(await holders()).toEqual([]);
  });

  test("an invitation and a reset are mailed in the language asked for, and never through a company's server", async () => {
    const { owner, set, tenantId } = await firm();
    const email = servers.newAddress('eva');
    await set(serverFields(servers, 'ana@valija.test'));

    const { id, link } = await owner.post('/v1/users', { email, role: 'viewer', language: 'es' });
    const [invitation] = await mailsOf(servers, email);
    expect(link).toMatchObject({ url: linkIn(invitation), mailed: true, mailError: null });
    expect(invitation).toMatchObject({
      from: { address: FROM, name: 'Gestoría' },
      subject: 'Gestoría te invita a Valija',
    });
    expect((await redeem(url, link)).status).toBe(200);

    expect(await owner.post(`/v1/users/${id}/link?sendMail=false`)).toMatchObject({ mailed: false, mailError: null });
    const reset = await owner.post(`/v1/users/${id}/link`);
    const [, mail] = await mailsOf(servers, email, 2);
    expect([mail.subject, linkIn(mail)]).toEqual(['Your password for Gestoría', reset.url]);

    await site.operator.patch(`/v1/tenants/${tenantId}`, { maxMailsPerHour: 2 });
    const unmailed = await owner.post(`/v1/users/${id}/link`);
    expect(unmailed).toMatchObject({ mailed: false, mailError: { code: 'mail_rate_limited' } });
    expect((await redeem(url, unmailed)).status).toBe(200);
  });

  test('a forgotten password is answered alike for any address, and takes nothing from its user', async () => {
    const { owner, email } = await firm();
    const invitee = await owner.post('/v1/users', { email: servers.newAddress(), role: 'viewer', sendMail: false });
    const issued = await owner.post(`/v1/users/${(await owner.get('/v1/auth/me')).user.id}/link?sendMail=false`);
    const isUsable = async (link) =>
      (await stranger().attempt('POST', '/v1/auth/link', { token: new URL(link).hash.slice(1) })).status === 200;

    expect(await stranger().get('/v1/auth/options')).toEqual({ mailsPasswordLinks: true, provider: null });

    for (const address of [servers.newAddress('nobody'), invitee.email, email.toUpperCase()]) {
      const ask = () => stranger({ 'x-forwarded-host': 'evil.example' }).attempt('POST', FORGOTTEN, { email: address });

      for (const answer of [await ask(), await ask()]) expect(answer).toMatchObject({ status: 202, json: {} });
      expectProblem(await ask(), 429, 'rate_limited', 'still works');
    }

    const [first, second] = (await mailsOf(servers, email, 2)).map(linkIn);
    expect(first).toContain(`${PUBLIC_URL}/welcome#`);
    expect(servers.read(invitee.email)).toEqual([]);
    for (const link of [first, second, issued.url, invitee.link.url]) expect(await isUsable(link)).toBe(true);
    expect((await stranger().attempt('POST', '/v1/auth/sign-in', { email, password: PASSWORD })).status).toBe(200);

    expect((await redeem(url, { url: first }, { password: 'a new password' })).status).toBe(200);
    expect([await isUsable(second), await isUsable(issued.url)]).toEqual([false, false]);

    const persistent = stranger();
    for (let count = 0; count < 10; count++) await persistent.post(FORGOTTEN, { email: servers.newAddress() });
    expectProblem(await persistent.attempt('POST', FORGOTTEN, { email: servers.newAddress() }), 429, 'rate_limited');
  });

  test("with no public URL no link is mailed, and tenants are not told the details of the deployment's server", async () => {
    const bare = await gateway({
      ...withServer,
      VALIJA_SMTP_URL: servers.smtpUrl.replace(':secret', ':wrong'),
      VALIJA_ROLE: 'gateway',
    });
    const anonymous = new Api(bare.main.url);
    const owner = await ownerOf(bare, await bare.tenant());
    const email = servers.newAddress();

    expect(await anonymous.get('/v1/auth/options')).toEqual({ mailsPasswordLinks: false, provider: null });
    expectProblem(await anonymous.attempt('POST', FORGOTTEN, { email }), 403, 'forbidden', 'Ask an owner');
    expect((await owner.post('/v1/users', { email, role: 'viewer' })).link.mailError.code).toBe('no_public_url');

    const { mailError } = await owner.post('/v1/mail-server/test', { email });
    expect(mailError).toEqual({ code: 'gateway_mail_server', message: expect.not.stringMatching(/535|127\.0/) });
    expect(bare.main.output).toContain('535');
  });
});
