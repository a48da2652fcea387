import { beforeEach, expect, test } from 'vitest';
import { Api } from '../support/api.js';
import { clockedGateway, DAY, MINUTE } from '../support/clocked-gateway.js';
import { CHEAP_PASSWORDS, expectProblem, pair } from '../support/fixtures.js';
import { browserOf, invited, keyOf, newEmail, ownerOf, PASSWORD, redeem } from '../support/users.js';

const { site, clock, queue } = await clockedGateway(
  { VALIJA_TRUSTED_PROXIES: '127.0.0.1' },
  { passwordCost: undefined },
);
const realCost = queue.store.passwordCost;
const { url } = site.main;
let callers = 0;

const from = (ip = `192.0.2.${++callers}`) => new Api(url, undefined, { 'x-forwarded-for': ip });
const signIn = (email, password = PASSWORD, more = {}, api = from()) =>
  api.attempt('POST', '/v1/auth/sign-in', { email, password, ...more });
const isSignedIn = async (browser) => (await browser.attempt('GET', '/v1/auth/me')).status === 200;

/** For a test that checks the cost, or whose concurrent requests need the time of a hash to race. */
const useRealCost = () => void (queue.store.passwordCost = realCost);

beforeEach(() => void (queue.store.passwordCost = CHEAP_PASSWORDS));

test("a new tenant's link makes its owner, once, and only a memory-hard hash is kept", async () => {
  useRealCost();
  const { id, ownerLink } = await site.operator.post('/v1/tenants', { name: 'Firm' });
  const page = await fetch(ownerLink.url);
  expect([page.status, page.headers.get('content-security-policy')]).toEqual([
    200,
    expect.stringContaining("default-src 'none'"),
  ]);

  expectProblem(await redeem(url, ownerLink), 422, 'invalid_request', '"email"');
  expectProblem(
    await redeem(url, ownerLink, { email: 'a@example.com', password: 'short' }),
    422,
    'invalid_request',
    '12',
  );

  const answers = await Promise.all([1, 2].map(() => redeem(url, ownerLink, { email: ' Ana@Example.com' })));
  const [won, lost] = answers.sort((first, second) => first.status - second.status);

  expectProblem(lost, 422, 'invalid_link');
  expect(won.json).toMatchObject({ tenantId: id, user: { email: 'ana@example.com', role: 'owner', invited: false } });
  expect(won.headers.get('set-cookie')).toMatch(/^valija_\w+=vs_.*; HttpOnly; SameSite=Strict$/);
  expect(await site.sql(`select password_hash from users where tenant_id = '${id}'`)).toEqual([
    { password_hash: expect.stringMatching(/^scrypt\$32768\$8\$3\$/) },
  ]);
});

test('signing in gives a cookie that signing out revokes, and that is Secure behind an HTTPS proxy', async () => {
  const email = newEmail();
  const other = await ownerOf(site, await site.tenant(), email);

  expectProblem(await signIn(email, 'wrong'), 401, 'unauthorized');
  expect((await signIn(newEmail())).json).toEqual((await signIn(email, 'wrong')).json);
  expectProblem(
    await from().request('POST', '/v1/auth/sign-in', { body: JSON.stringify({ email, password: PASSWORD }) }),
    415,
    'unsupported_media_type',
  );

  const answer = await signIn(
    email.toUpperCase(),
    PASSWORD,
    {},
    new Api(url, undefined, { 'x-forwarded-proto': 'https' }),
  );
  const browser = browserOf(url, answer);
  expect(answer.headers.get('set-cookie')).toContain('Secure');

  const withAnothersToken = new Api(url, undefined, { ...other.headers, cookie: browser.headers.cookie });
  expectProblem(await withAnothersToken.attempt('POST', '/v1/auth/sign-out'), 403, 'forbidden', 'X-CSRF-Token');

  await browser.post('/v1/auth/sign-out');
  expect([await isSignedIn(browser), await isSignedIn(other)]).toEqual([false, true]);
});

test('guesses are throttled, even when made at once, without locking the user out elsewhere', async () => {
  useRealCost();
  const email = newEmail();
  await ownerOf(site, await site.tenant(), email);
  const guesser = from();

  const guesses = await Promise.all(
    Array.from({ length: 9 }, (_, index) => signIn(email, `guess ${index}`, {}, guesser)),
  );
  expect(guesses.map(({ status }) => status).sort()).toEqual([401, 401, 401, 401, 401, 429, 429, 429, 429]);

  const right = await signIn(email, PASSWORD, {}, guesser);
  expectProblem(right, 429, 'rate_limited');
  expect(right.headers.get('retry-after')).toBe('900');
  expect((await signIn(email)).status).toBe(200);

  await clock.pass(15 * MINUTE);
  expect((await signIn(email, PASSWORD, {}, guesser)).status).toBe(200);
});

test("a reset ends that account's lockout, and no lockout of the same address in another tenant", async () => {
  const [email, guesser] = [newEmail(), from()];
  const [own, other] = [await site.tenant(), await site.tenant()];
  await ownerOf(site, own, email);
  const reset = async (api, password) =>
    redeem(url, await site.operator.post(`/v1/tenants/${(await api.get('/v1/tenant')).id}/reset-link`), {
      email,
      password,
    });

  await Promise.all([1, 2, 3, 4, 5].map((index) => signIn(email, `guess ${index}`, {}, guesser)));
  await clock.pass(14 * MINUTE);
  const locked = await signIn(email, PASSWORD, {}, guesser);
  expectProblem(locked, 429, 'rate_limited', 'in 1 minute.');
  expect(locked.json.lockedUntil).toBe(new Date(clock.now + MINUTE).toISOString());

  await reset(other, 'the password elsewhere');
  expect((await signIn(email, 'the password elsewhere', {}, guesser)).status).toBe(200);
  expect((await signIn(email, PASSWORD, {}, guesser)).status).toBe(401);

  await reset(own, PASSWORD);
  expect((await signIn(email, PASSWORD, {}, guesser)).status).toBe(200);
});

test("an account of one's own under the same address is no way to guess another's password", async () => {
  const [email, guesser, twin] = [newEmail(), from(), from()];
  await ownerOf(site, await site.tenant(), email);
  const own = await ownerOf(site, await site.tenant(), email);

  for (let count = 0; count < 5; count++) expect((await signIn(email, PASSWORD, {}, twin)).status).toBe(422);
  expectProblem(await signIn(email, PASSWORD, {}, twin), 429, 'rate_limited');

  await own.post('/v1/auth/password', { password: PASSWORD, newPassword: 'my own password' });
  for (let count = 0; count < 6; count++)
    expect((await signIn(email, 'my own password', {}, guesser)).status).toBe(200);
  expect((await signIn(email, PASSWORD, {}, guesser)).status).toBe(401);
});

test("the operator's reset link takes only an owner's address, and outlasts a typo", async () => {
  const email = newEmail();
  const owner = await ownerOf(site, await site.tenant('Ruiz'), email);
  const member = await owner.post('/v1/users', { email: newEmail(), role: 'member' });
  const read = (link) => from().post('/v1/auth/link', { token: new URL(link.url).hash.slice(1) });
  const link = await site.operator.post(`/v1/tenants/${(await owner.get('/v1/tenant')).id}/reset-link`);

  expect(link.owners).toEqual([email]);
  expect(await read(link)).toEqual({
    purpose: 'reset',
    needsCode: false,
    tenantName: 'Ruiz',
    email: null,
    name: null,
    owners: [email],
  });
  expect(await read(member.link)).toMatchObject({ purpose: 'invitation', email: member.email, owners: [] });

  for (const wrong of [`x${email}`, member.email])
    expectProblem(await redeem(url, link, { email: wrong }), 422, 'invalid_request', 'not an owner');

  const reset = browserOf(url, await redeem(url, link, { email: email.toUpperCase() }));
  expect((await reset.all('/v1/users')).map(({ role }) => role)).toEqual(['owner', 'member']);
  expect(await isSignedIn(owner)).toBe(false);
});

test("only the first owner's language counts, and only for names that nobody has chosen or uses", async () => {
  const { id, apiKey, ownerLink } = await site.operator.post('/v1/tenants', { name: 'Ruiz' });
  const api = new Api(url, apiKey);
  const create = (name) => site.company({ name }, api);
  const [, inUse] = [await create('My company'), await create('My company'), await create('Ana SL')];
  await inUse.trust(await site.company(), { paused: true });
  await redeem(url, ownerLink, { email: newEmail(), language: 'es' });

  await create('My company');
  await redeem(url, await site.operator.post(`/v1/tenants/${id}/owner-link`), { email: newEmail(), language: 'es' });

  expect([await api.get('/v1/tenant'), ...(await api.all('/v1/companies'))].map(({ name }) => name)).toEqual([
    'Ruiz',
    'Mi empresa',
    'My company',
    'Ana SL',
    'My company',
  ]);
});

test('a reset link or a new password signs the user out everywhere else', async () => {
  const owner = await ownerOf(site, await site.tenant());
  const member = await invited(owner, { role: 'member' });
  const { id, email } = (await member.get('/v1/auth/me')).user;

  const [replaced, link] = [await owner.post(`/v1/users/${id}/link`), await owner.post(`/v1/users/${id}/link`)];
  expectProblem(await redeem(url, replaced), 422, 'invalid_link');
  const reset = browserOf(url, await redeem(url, link, { password: 'contraseña número dos' }));
  expect([await isSignedIn(member), (await signIn(email)).status]).toEqual([false, 401]);

  const change = (password) =>
    reset.attempt('POST', '/v1/auth/password', { password, newPassword: 'the third password' });
  expectProblem(await change('wrong'), 401, 'unauthorized');
  const changed = browserOf(url, await change('contraseña número dos'.normalize('NFD')));

  expect([
    await isSignedIn(reset),
    await isSignedIn(changed),
    (await signIn(email, 'the third password')).status,
  ]).toEqual([false, true, 200]);
});

test('a change of role or companies counts at once, and the last owner stays', async () => {
  const { sender, receiver } = await pair(site, site);
  const [second, third] = [await site.company({}, sender.api), await site.company({}, sender.api)];
  const owner = await ownerOf(site, sender.api);
  const user = await invited(owner, { role: 'member', companyIds: [sender.id, second.id] });
  const pathOf = async (browser) => `/v1/users/${(await browser.get('/v1/auth/me')).user.id}`;
  const documents = [];

  for (const company of [second, third]) await company.trust(receiver, { paused: true });
  for (const company of [sender, third, second]) documents.push(await company.send(receiver, 'x'));

  expect((await user.all('/v1/documents')).map(({ id }) => id)).toEqual([documents[2].id, documents[0].id]);
  expectProblem(await user.attemptSend('x', { to: receiver.deviceId }), 422, 'ambiguous_sender');
  expectProblem(
    await owner.attempt('PATCH', await pathOf(user), { role: 'owner' }),
    422,
    'invalid_request',
    'every company',
  );

  await owner.patch(await pathOf(user), { role: 'viewer', companyIds: null });
  expect(await user.all('/v1/documents')).toHaveLength(3);
  expectProblem(await user.attemptSend('x', { from: sender.id, to: receiver.deviceId }), 403, 'forbidden');

  expectProblem(await owner.attempt('PATCH', await pathOf(owner), { role: 'member' }), 409, 'last_owner');
  expectProblem(await owner.attempt('DELETE', await pathOf(owner)), 409, 'last_owner');
  await owner.delete(await pathOf(user));
  expect(await isSignedIn(user)).toBe(false);
});

test('one address may be a user of several tenants, but only once in each', async () => {
  const email = newEmail();
  const [one, other] = [
    await ownerOf(site, await site.tenant(), email),
    await ownerOf(site, await site.tenant(), email),
  ];
  const { tenantId } = await other.get('/v1/auth/me');

  expectProblem(await one.attempt('POST', '/v1/users', { email, role: 'viewer' }), 409, 'user_exists');
  await ownerOf(site, await site.tenant('With another password'), email).then((third) =>
    third.post('/v1/auth/password', { password: PASSWORD, newPassword: 'another password' }),
  );

  const ambiguous = await signIn(email);
  expectProblem(ambiguous, 422, 'ambiguous_user', tenantId);
  expect(ambiguous.json.tenants).toEqual([expect.any(Object), { id: tenantId, name: 'Gestoría' }]);
  expect((await signIn(email, 'wrong')).json).not.toHaveProperty('tenants');
  expect((await signIn(email, PASSWORD, { tenantId })).json.tenantId).toBe(tenantId);
});

test('keys, links and sign-ins expire, and a key shows its last use', async () => {
  const api = await site.tenant();
  const owner = await ownerOf(site, api);
  const { id, link } = await owner.post('/v1/users', { email: newEmail(), role: 'viewer' });
  expect(await owner.get(`/v1/users/${id}`)).toMatchObject({ invited: true, invitationExpiresAt: link.expiresAt });
  const expiring = (expiresAt) => api.attempt('POST', '/v1/api-keys', { name: 'x', expiresAt });

  expectProblem(await expiring('2020-01-01T00:00:00Z'), 422, 'invalid_request', 'in the past');
  expectProblem(await expiring('2999-02-31T00:00:00Z'), 422, 'invalid_request', 'must be a time');

  const key = await keyOf(api, { expiresAt: new Date(clock.now + 8 * DAY).toISOString() });
  const lastUse = async () => (await api.all('/v1/api-keys')).at(-1).lastUsedAt;
  expect(await lastUse()).toBeNull();

  await clock.pass(7 * DAY);
  await key.get('/v1/tenant');
  await expect.poll(lastUse).toBe(new Date(clock.now).toISOString());
  expectProblem(await redeem(url, link), 422, 'invalid_link');
  expect(await owner.get(`/v1/users/${id}`)).toMatchObject({ invited: true, invitationExpiresAt: null });

  await clock.pass(7 * DAY);
  expectProblem(await key.attempt('GET', '/v1/tenant'), 401, 'unauthorized', 'expired');
  expect(await isSignedIn(owner)).toBe(false);
});
