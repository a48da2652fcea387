import { expect, onTestFinished, test } from 'vitest';
import { personOf } from '../../src/sign-in/oidc-claims.js';
import { clockedGateway, MINUTE } from '../support/clocked-gateway.js';
import { expectProblem, webhook } from '../support/fixtures.js';
import { holding } from '../support/locks.js';
import { startOpenIdProvider } from '../support/openid-provider.js';
import { addTwoStep, browserOf, invited, PASSWORD, redeem } from '../support/users.js';
import { PROVIDER, providerFirm, QUICK_RECHECKS, SETTINGS, whoIs } from './provider-firm.js';

const { site, clock } = await clockedGateway({}, QUICK_RECHECKS);
const { url } = site.main;
const STAFF = [{ group: 'staff', role: 'member' }];

/** A firm whose provider is on, and knows Ana. */
async function openIdFirm(...otherRedirects: string[]) {
  const firm = await providerFirm(site);
  const provider = await startOpenIdProvider((await firm.owner.get(SETTINGS)).redirectUri, ...otherRedirects);
  onTestFinished(async () => {
    await firm.owner.attempt('DELETE', PROVIDER);
    provider.stop();
  });

  const save = (fields = {}) => firm.save({ ...provider.fields, rules: STAFF, ...fields });
  const start = () => firm.anonymous.post('/v1/auth/provider/start', { tenantId: firm.tenantId });
  const proofOf = async (login) => provider.visit(await start(), login);

  provider.people.set('ana', { email: 'Ana@firm.example', name: 'Ana', groups: ['staff'] });
  expect((await save()).status).toBe(200);

  return { ...firm, provider, save, start, proofOf, signIn: async (login) => firm.enter(await proofOf(login)) };
}

const expectRefusal = ({ json }, reason) => expect(json).toMatchObject({ code: 'sign_in_refused', reason });

test('groups give a role and companies, and the account follows the person and not the address', async () => {
  const { provider, companies, save, signIn, owner } = await openIdFirm();
  const rules = [
    { group: 'all', role: 'viewer' },
    { group: 'north', role: 'member', companyIds: [companies[0]] },
    { group: 'south', role: 'member', companyIds: [companies[1]] },
    { group: 'email:Boss@firm.example', role: 'owner' },
  ];
  await save({ rules });

  provider.people.set('ana', { email: 'ana@firm.example', name: 'Ana', groups: ['all', 'north'] });
  const ana = browserOf(url, await signIn('ana'));
  const { id } = await whoIs(ana);
  expect(await whoIs(ana)).toMatchObject({
    role: 'member',
    companyIds: [companies[0]],
    signsInWith: 'oidc',
    invited: false,
  });
  expect(await ana.all('/v1/companies')).toHaveLength(1);
  expectProblem(await owner.attempt('PATCH', `/v1/users/${id}`, { role: 'owner' }), 409, 'managed_by_provider');

  provider.people.set('ana', { email: 'ana.ruiz@firm.example', groups: ['north', 'south'] });
  await expect.poll(() => whoIs(ana)).toMatchObject({ id, email: 'ana.ruiz@firm.example', companyIds: companies });

  provider.people.set('heir', { email: 'ana.ruiz@firm.example', email_verified: true, groups: ['all'] });
  expectRefusal(await signIn('heir'), 'email_taken');

  provider.people.set('boss', { email: 'boss@firm.example', groups: ['email:boss@firm.example'] });
  expectRefusal(await signIn('boss'), 'no_group');
  provider.people.set('boss', { email: 'boss@firm.example', email_verified: true });
  expect((await signIn('boss')).json.user).toMatchObject({ role: 'owner', companyIds: null });

  provider.people.set('nameless', { groups: ['all'] });
  expectRefusal(await signIn('nameless'), 'no_email');
  expect((await signIn('stranger')).json).toMatchObject({ code: 'provider_failed', reason: 'declined' });
  expect(await owner.get(SETTINGS)).toMatchObject({
    provider: { trouble: null },
    users: { withPassword: 1, withProvider: 2 },
  });

  await save({ secret: undefined, rules: [{ group: 'south', role: 'viewer' }] });
  expect(await whoIs(ana)).toMatchObject({ role: 'viewer', companyIds: null });
  expect((await owner.get(SETTINGS)).users.withProvider).toBe(1);
  expect((await owner.get('/v1/audit-log')).data[0].changes.accessEndedFor).toEqual(['boss@firm.example']);

  await save({ rules });
  expect((await owner.get(SETTINGS)).users.withProvider).toBe(2);
});

test('an address takes over a user only if it is verified; otherwise the user connects it, and loses the password', async () => {
  const { provider, owner, email, signIn, proofOf, anonymous } = await openIdFirm();
  const [eva, leo, guarded] = await Promise.all([1, 2, 3].map(() => invited(owner, { role: 'viewer' })));
  const [evas, leos, guardeds] = await Promise.all([eva, leo, guarded].map(whoIs));
  const byPassword = async (user) =>
    (await anonymous.attempt('POST', '/v1/auth/sign-in', { email: user.email, password: PASSWORD })).status;
  const connect = async (browser, login) => browser.attempt('POST', '/v1/auth/provider/connect', await proofOf(login));
  await addTwoStep(guarded, clock.now);

  provider.people.set('eva', { email: evas.email, email_verified: true, groups: ['staff'] });
  provider.people.set('leo', { email: leos.email, email_verified: 'false', groups: ['staff'] });
  provider.people.set('guarded', { email: guardeds.email, email_verified: true, groups: ['staff'] });
  provider.people.set('owner', { email, email_verified: true, groups: ['staff'] });

  for (const login of ['leo', 'guarded', 'owner']) expectRefusal(await signIn(login), 'email_taken');
  expect(await byPassword(leos)).toBe(200);

  expect((await signIn('eva')).json.user).toMatchObject({ id: evas.id, role: 'member' });
  expect([await whoIs(eva), await byPassword(evas)]).toEqual(['unauthorized', 401]);

  expectRefusal(await connect(leo, 'eva'), 'connected_elsewhere');
  expect((await connect(leo, 'leo')).json.user).toMatchObject({ id: leos.id, signsInWith: 'oidc' });
  expect([(await signIn('leo')).json.user.id, await byPassword(leos)]).toEqual([leos.id, 401]);

  // Whichever of the two commits first, no password is left.
  const racer = await invited(owner, { role: 'viewer' });
  const { id } = await whoIs(racer);
  provider.people.set('racer', { groups: ['staff'] });
  const proof = await proofOf('racer');
  const lock = await holding(site, `select from users where id = '${id}' for update`);
  const connecting = racer.attempt('POST', '/v1/auth/provider/connect', proof);
  await lock.blocks();
  const changing = racer.attempt('POST', '/v1/auth/password', { password: PASSWORD, newPassword: `${PASSWORD}!` });
  await expect
    .poll(() =>
      site.sql(
        `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock' and query like '%password_hash%'`,
      ),
    )
    .toHaveLength(2);
  await lock.commit();
  expect([(await connecting).status, (await changing).json.code]).toEqual([200, 'managed_by_provider']);

  // The last owner with a password keeps it.
  expectProblem(await connect(owner, 'owner'), 409, 'last_owner');
  expect(await whoIs(owner)).toMatchObject({ role: 'owner', signsInWith: 'password' });

  const back = await redeem(url, await owner.post(`/v1/users/${leos.id}/link`));
  expect(back.json.user).toMatchObject({ id: leos.id, signsInWith: 'password', confirmedAt: null });

  await clock.pass(30 * MINUTE);
  expectRefusal(await connect(browserOf(url, back), 'leo'), 'not_recent');
});

test('whoever is removed there, or from the groups, is signed out here, and the audit log says so', async () => {
  const { provider, signIn, owner, userOf } = await openIdFirm();
  provider.people.set('leo', { email: 'leo@firm.example', groups: ['staff'] });
  const [ana, leo] = [browserOf(url, await signIn('ana')), browserOf(url, await signIn('leo'))];

  // Two rounds, since the second needs the refresh token that the first was given.
  for (let round = 0; round < 2; round++) {
    await clock.pass(50 * MINUTE);
    for (const browser of [ana, leo])
      await expect.poll(() => whoIs(browser)).toMatchObject({ confirmedAt: new Date(clock.now).toISOString() });
  }

  // A link keeps its user under watch, even when signed out.
  const link = await owner.post(`/v1/users/${(await whoIs(ana)).id}/link`);
  await ana.post('/v1/auth/sign-out');

  provider.people.delete('ana');
  provider.people.set('leo', { email: 'leo@firm.example' });
  await expect.poll(() => Promise.all([ana, leo].map(whoIs))).toEqual(['unauthorized', 'unauthorized']);

  await expect.poll(() => userOf('ana@firm.example')).toMatchObject({ accessEnded: 'not_confirmed' });
  expectProblem(await redeem(url, link), 422, 'invalid_link');
  expect(await owner.all('/v1/audit-log')).toContainEqual(
    expect.objectContaining({
      action: 'recheckUser',
      actor: { type: 'provider', id: null, name: 'Firm' },
      subject: expect.objectContaining({ name: 'leo@firm.example' }),
      changes: { accessEnded: 'no_group' },
    }),
  );

  provider.people.set('leo', { email: 'leo@firm.example', groups: 'staff' });
  expect((await signIn('leo')).json.user.accessEnded).toBeNull();
  expect(await whoIs(leo)).toBe('unauthorized');
});

test('a provider that is down ends access after an hour; an owner with a password stays in', async () => {
  const { provider, save, signIn, owner, anonymous, tenantId } = await openIdFirm();
  await save({ rules: [{ group: 'staff', role: 'owner' }] });
  const [ana, closedTab] = [browserOf(url, await signIn('ana')), browserOf(url, await signIn('ana'))];
  expectProblem(await ana.attempt('POST', `/v1/users/${(await whoIs(ana)).id}/link`), 409, 'managed_by_provider');
  expectProblem(await ana.attempt('DELETE', `/v1/users/${(await whoIs(owner)).id}`), 409, 'last_owner');

  provider.state.isDown = true;
  await expect.poll(() => owner.get(SETTINGS)).toMatchObject({ provider: { trouble: { code: 'unreachable' } } });

  const failed = await anonymous.attempt('POST', '/v1/auth/provider/start', { tenantId });
  expectProblem(failed, 502, 'provider_failed');
  expect(String(failed.bytes)).not.toMatch(/127\.0|503/);

  await clock.pass(59 * MINUTE);
  expect(await whoIs(ana)).toMatchObject({ role: 'owner' });
  await clock.pass(MINUTE);
  expect([await whoIs(ana), (await whoIs(owner)).role]).toEqual(['unauthorized', 'owner']);

  provider.state.isDown = false;
  await expect.poll(() => owner.get(SETTINGS)).toMatchObject({ provider: { trouble: null } });
  expect([await whoIs(ana), (await whoIs(closedTab)).role]).toEqual(['unauthorized', 'owner']);

  await save({ enabled: false });
  expect(await whoIs(closedTab)).toBe('unauthorized');
  expectProblem(await anonymous.attempt('POST', '/v1/auth/provider/start', { tenantId }), 404, 'not_found');
});

test('with no refresh token a sign-in lasts an hour, and the test says so', async () => {
  const { provider, signIn, test: runTest, owner } = await openIdFirm();
  expect((await runTest(await provider.visit((await runTest()).start, 'ana'))).person.canBeRechecked).toBe(true);
  provider.state.givesRefreshTokens = false;

  const { person } = await runTest(await provider.visit((await runTest()).start, 'ana'));
  expect(person).toEqual({
    ...{ subject: 'ana', email: 'Ana@firm.example', emailVerified: false, name: 'Ana', groups: ['staff'] },
    ...{ grant: { role: 'member', companyIds: null }, refusal: null, canBeRechecked: false },
  });
  expect(await owner.all('/v1/users')).toHaveLength(1);

  const ana = browserOf(url, await signIn('ana'));
  await addTwoStep(owner, clock.now);
  await owner.patch(SETTINGS, { requiresTwoStep: true });
  expect(await ana.all('/v1/companies')).toHaveLength(2);

  await clock.pass(60 * MINUTE);
  await signIn('ana');
  expect(await whoIs(ana)).toBe('unauthorized');
});

test("an answer works once, in the browser and the tenant that asked, and one tenant's provider opens no other", async () => {
  const other = await providerFirm(site);
  const { provider, start, proofOf, enter, tenantId, anonymous, owner } = await openIdFirm(
    (await other.owner.get(SETTINGS)).redirectUri,
  );
  provider.people.set('ana', { email: other.email, email_verified: true, groups: ['staff'] });

  const { flow, answer } = await proofOf('ana');
  await enter({ flow, answer: answer.replace(/code=[^&]*/, 'error=invalid_client&error_description=Call+me') });
  expect((await owner.get(SETTINGS)).provider.trouble).toBeNull();

  const proof = { flow, answer };
  expectProblem(await other.enter(proof), 404, 'not_found');
  await other.save({ ...provider.fields, rules: STAFF });
  expectProblem(await other.enter(proof), 422, 'start_again');
  expectProblem(await enter({ ...proof, flow: (await start()).flow }), 422, 'start_again');

  expect((await enter(proof)).json).toMatchObject({ tenantId, user: { role: 'member' } });
  expect((await enter(proof)).json).toMatchObject({ code: 'provider_failed', reason: 'declined' });
  expect(await other.owner.all('/v1/users')).toMatchObject([{ role: 'owner', signsInWith: 'password' }]);

  expect((await anonymous.get('/v1/auth/options')).provider).toBeNull();
  expect((await anonymous.get(`/v1/auth/options?tenantId=${tenantId}`)).provider).toMatchObject({
    kind: 'oidc',
    name: 'Firm',
  });
});

test('bad settings are refused, the test names each fault, and a secret goes to no other server', async () => {
  const { provider, save, test: runTest, signIn, owner, userOf, api } = await openIdFirm();
  const oidc = (fields) => ({ oidc: { ...provider.fields.oidc, ...fields } });
  const foreign = (await site.company()).id;

  for (const [fields, field] of [
    [oidc({ issuer: 'login.example' }), 'oidc.issuer'],
    [oidc({ issuer: 'https://127.0.0.2' }), 'oidc.issuer'],
    [oidc({ groupsClaim: 'email' }), 'oidc.groupsClaim'],
    [{ ...oidc({ issuer: `${provider.issuer}/other` }), secret: undefined }, 'secret'],
    [{ oidc: undefined }, 'oidc'],
    [{ rules: [{ group: 'x', role: 'viewer', companyIds: [foreign] }] }, 'rules.0.companyIds'],
    [{ rules: [{ group: 'x', role: 'owner', companyIds: [foreign] }] }, 'rules.0.companyIds'],
  ]) {
    expect((await save(fields)).json).toMatchObject({ status: 422, field });
  }

  const ana = browserOf(url, await signIn('ana'));
  expect(
    (await save({ ...oidc({ issuer: `${provider.issuer}/.well-known/openid-configuration` }), secret: undefined }))
      .status,
  ).toBe(200);
  expect(await whoIs(ana)).toMatchObject({ name: 'Ana' });

  await save({ secret: 'wrong' });
  expect((await runTest(await provider.visit((await runTest()).start, 'ana'))).error.code).toBe('wrong_client');

  await save();
  provider.people.set('leaver', { email: 'leaver@firm.example', groups: ['staff'] });
  await signIn('leaver');
  provider.people.delete('leaver');
  await expect.poll(() => userOf('leaver@firm.example')).toMatchObject({ accessEnded: 'not_confirmed' });

  await save(oidc({ issuer: (await webhook(api)).url }));
  expect(await userOf('leaver@firm.example')).toBeUndefined();
  expect((await runTest()).error.code).toBe('wrong_issuer');
  expect([await whoIs(ana), (await userOf('ana@firm.example')).signsInWith]).toEqual(['unauthorized', null]);

  const untied = await userOf('ana@firm.example');
  await save();
  expect((await signIn('ana')).json.user).toMatchObject({
    email: untied.email,
    id: expect.not.stringContaining(untied.id),
  });

  await save(oidc({ issuer: provider.issuer.replace('http:', 'https:') }));
  expect((await runTest()).error.code).toBe('tls');

  // As if a name had come to resolve to an address that the operator has not allowed.
  await site.sql(`update sign_in_providers set settings = jsonb_set(settings, '{issuer}', '"${provider.issuer.replace('127.0.0.1', '127.0.0.2')}"')
    where tenant_id = '${(await api.get('/v1/tenant')).id}'`);
  expect((await runTest()).error.code).toBe('guard');

  expect(JSON.stringify([await owner.get(SETTINGS), await owner.all('/v1/audit-log')])).not.toContain(
    provider.fields.secret,
  );
});

test('claims are read as Entra, Google and Keycloak give them', () => {
  const entra = 'https://login.microsoftonline.com/9188040d/v2.0';
  const token = { sub: 'for this application', oid: 'lasting', preferred_username: 'ana@firm.example' };

  expect(personOf(entra, 'groups', { ...token, groups: ['7f3a'] })).toEqual({
    ...{ subject: 'lasting', email: 'ana@firm.example', isEmailVerified: false, name: null, groups: ['7f3a'] },
  });
  expect(() => personOf(entra, 'groups', { ...token, _claim_names: { groups: 'src1' } })).toThrow('too many');
  expect(
    personOf('https://accounts.google.com', 'hd', { ...token, email: 'a@firm.example', email_verified: true }).groups,
  ).toEqual([]);
  expect(
    personOf('https://accounts.google.com', 'hd', {
      ...token,
      hd: 'firm.example',
      email: 'a@firm.example',
      email_verified: true,
    }),
  ).toMatchObject({
    subject: 'for this application',
    groups: ['firm.example', 'email:a@firm.example'],
  });
  expect(
    personOf('https://sso.example', 'realm_access.roles', token, { realm_access: { roles: ['staff', 7] } }).groups,
  ).toEqual(['staff']);
  expect(
    personOf(
      'https://sso.example',
      'groups',
      { ...token, email: 'a@x.example' },
      { email: 'b@x.example', email_verified: true },
    ).isEmailVerified,
  ).toBe(false);
});
