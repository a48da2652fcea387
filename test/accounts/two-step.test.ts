import { expect, test } from 'vitest';
import { Api } from '../support/api.js';
import { clockedGateway, MINUTE, SECOND } from '../support/clocked-gateway.js';
import { expectProblem } from '../support/fixtures.js';
import { addTwoStep, browserOf, invited, newEmail, ownerOf, PASSWORD, redeem, totpCode } from '../support/users.js';

const { site, clock } = await clockedGateway();
const { url } = site.main;
const anonymous = new Api(url);
const signIn = (email, code?, password = PASSWORD) =>
  anonymous.attempt('POST', '/v1/auth/sign-in', { email, password, code });

async function firm() {
  const [api, email] = [await site.tenant('Ruiz: asesores'), newEmail()];

  return { api, email, owner: await ownerOf(site, api, email) };
}

test("the tests' own authenticator agrees with RFC 6238", () => {
  expect(totpCode('GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ', 1_111_111_109_000)).toBe('081804');
});

test('setting up takes the password and a first code, and signs other browsers out', async () => {
  const { email, owner } = await firm();
  const elsewhere = browserOf(url, await signIn(email));
  const turnOn = (user, setUp, code) => user.attempt('POST', '/v1/auth/two-step', { setUp, code });

  expectProblem(await owner.attempt('POST', '/v1/auth/two-step/set-up', { password: 'wrong' }), 401, 'unauthorized');

  const stale = await owner.post('/v1/auth/two-step/set-up', { password: PASSWORD });
  await clock.pass(31 * MINUTE);
  expectProblem(await turnOn(owner, stale.setUp, totpCode(stale.secret, clock.now)), 422, 'start_again', '30 minutes');

  const { secret, uri, setUp } = await owner.post('/v1/auth/two-step/set-up', { password: PASSWORD });
  const code = totpCode(secret, clock.now);
  expect(decodeURIComponent(uri)).toBe(
    `otpauth://totp/Valija:${email} (Ruiz  asesores)?secret=${secret}&issuer=Valija`,
  );
  expect((await signIn(email)).status).toBe(200);

  expectProblem(await turnOn((await firm()).owner, setUp, code), 422, 'start_again');
  expectProblem(await turnOn(owner, setUp, totpCode(secret, clock.now - 2 * MINUTE)), 422, 'wrong_code');

  const answers = await Promise.all([turnOn(owner, setUp, code), turnOn(owner, setUp, code)]);
  expect(answers.map(({ json }) => json.code ?? json.recoveryCodes.length).sort()).toEqual([10, 'two_step_changed']);

  expect(await owner.get('/v1/auth/me')).toMatchObject({ user: { twoStep: true }, recoveryCodesLeft: 10 });
  expectProblem(await elsewhere.attempt('GET', '/v1/auth/me'), 401, 'unauthorized');
  expect(JSON.stringify([await site.sql('select * from two_steps'), await owner.all('/v1/audit-log')])).not.toContain(
    secret,
  );
});

test('signing in takes a code that is fresh and unused, and five wrong ones leave only the recovery codes', async () => {
  const { email, owner } = await firm();
  const { secret, recoveryCodes } = await addTwoStep(owner, clock.now);

  expectProblem(await signIn(email), 401, 'code_required');
  expectProblem(await signIn(email, totpCode(secret, clock.now)), 422, 'wrong_code', 'has been used');

  await clock.pass(15 * MINUTE);
  const late = totpCode(secret, clock.now - 30 * SECOND);
  expectProblem(await signIn(email, late, 'a wrong password'), 401, 'unauthorized');

  const twice = await Promise.all([signIn(email, late), signIn(email, `${late.slice(0, 3)} ${late.slice(3)}`)]);
  expect(twice.map(({ status }) => status).sort()).toEqual([200, 422]);

  await clock.pass(15 * MINUTE);
  for (let wrong = 0; wrong < 5; wrong++) expectProblem(await signIn(email, late), 422, 'wrong_code');
  expectProblem(await signIn(email, totpCode(secret, clock.now)), 429, 'rate_limited', 'recovery code');

  expect((await signIn(email, recoveryCodes[0].toLowerCase())).json.recoveryCodesLeft).toBe(9);
  expectProblem(await signIn(email, recoveryCodes[0]), 422, 'wrong_code');

  const renewed = await owner.post('/v1/auth/two-step/recovery-codes', { code: recoveryCodes[1] });
  expectProblem(
    await owner.attempt('POST', '/v1/auth/two-step/turn-off', { code: recoveryCodes[2] }),
    422,
    'wrong_code',
  );
  await owner.post('/v1/auth/two-step/turn-off', { code: renewed.recoveryCodes[0] });
  expect((await signIn(email)).status).toBe(200);
});

test("a user's link does not get past the second step; an owner or the operator can turn it off", async () => {
  const { api, email, owner } = await firm();
  const member = await invited(owner, { role: 'member' });
  const { user } = await member.get('/v1/auth/me');
  const { recoveryCodes } = await addTwoStep(member, clock.now);
  await addTwoStep(owner, clock.now);

  const link = await owner.post(`/v1/users/${user.id}/link`);
  expect(await anonymous.post('/v1/auth/link', { token: new URL(link.url).hash.slice(1) })).toMatchObject({
    needsCode: true,
  });
  expectProblem(await redeem(url, link, { password: 'another password' }), 401, 'code_required');
  expectProblem(await signIn(user.email, undefined, 'another password'), 401, 'unauthorized');
  expect((await redeem(url, link, { code: recoveryCodes[0] })).json.user.twoStep).toBe(true);

  await owner.delete(`/v1/users/${user.id}/two-step`);
  expect((await signIn(user.email)).status).toBe(200);

  const own = (await owner.get('/v1/auth/me')).user.id;
  expectProblem(await owner.attempt('DELETE', `/v1/users/${own}/two-step`), 403, 'forbidden');

  const reset = await site.operator.post(`/v1/tenants/${(await api.get('/v1/tenant')).id}/reset-link`);
  expect((await redeem(url, reset, { email })).json.user).toMatchObject({ id: own, twoStep: false });
});

test('once an owner requires it, a user without it can do nothing but set it up, and keys work as before', async () => {
  const { api, owner } = await firm();
  const member = await invited(owner, { role: 'member' });
  await addTwoStep(owner, clock.now);

  expect(await owner.patch('/v1/sign-in-settings', { requiresTwoStep: true })).toMatchObject({
    users: { withPassword: 2, withoutTwoStep: 1 },
  });
  expect(await member.get('/v1/auth/me')).toMatchObject({ twoStepRequired: true, user: { twoStep: false } });
  expectProblem(await member.attempt('GET', '/v1/companies'), 403, 'two_step_required');
  expectProblem(
    await member.attempt('PATCH', '/v1/auth/worklist-mail', { frequency: 'daily' }),
    403,
    'two_step_required',
  );
  expect(await api.all('/v1/companies')).toEqual([]);

  const { recoveryCodes } = await addTwoStep(member, clock.now);
  expect(await member.all('/v1/companies')).toEqual([]);

  await member.post('/v1/auth/two-step/turn-off', { code: recoveryCodes[0] });
  expectProblem(await member.attempt('GET', '/v1/companies'), 403, 'two_step_required');
});
