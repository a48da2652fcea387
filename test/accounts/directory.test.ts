import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { Attribute } from 'ldapts';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { clockedGateway, MINUTE } from '../support/clocked-gateway.js';
import { BASE, DIRECTORY_PASSWORD as password, hasDirectory, startDirectory } from '../support/directory.js';
import { expectProblem } from '../support/fixtures.js';
import { codeBlocks } from '../support/manual.js';
import { requires } from '../support/requires.js';
import { addTwoStep, browserOf, PASSWORD, totpCode } from '../support/users.js';
import { PROVIDER, providerFirm, SETTINGS, whoIs } from './provider-firm.js';

const { site, clock } = await clockedGateway({}, { timings: { expiryMs: 100, recheckMs: 500 } });
const { url } = site.main;

describe.runIf(requires('signing in by LDAP', hasDirectory, 'slapd is not installed'))('against slapd', async () => {
  const directory = hasDirectory && (await startDirectory());
  const staff = directory && (await directory.addGroup('Staff'));
  afterAll(() => directory.stop());

  async function directoryFirm() {
    const firm = await providerFirm(site);
    onTestFinished(() => firm.owner.delete(PROVIDER));

    const save = (ldap = {}, fields = {}) =>
      firm.save({
        secret: directory.fields.secret,
        ldap: { ...directory.fields.ldap, ...ldap },
        rules: [{ group: 'CN=staff, DC=Test', role: 'member' }],
        ...fields,
      });
    expect((await save()).status).toBe(200);

    return { ...firm, save, signIn: (username, more = {}) => firm.enter({ username, password, ...more }) };
  }

  test('only the right password signs in, a name is only a name, and guessing is limited', async () => {
    const { signIn, email } = await directoryFirm();
    await directory.addPerson('ana', [staff]);
    await directory.addPerson('outsider', []);
    await directory.addPerson('impostor', [staff], { mail: email });

    const { user } = (await signIn('FIRM\\ANA ')).json;
    expect(user).toMatchObject({ email: 'ana@firm.example', name: 'ANA', role: 'member', signsInWith: 'ldap' });

    await directory.admin.modifyDN(`uid=ana,${BASE}`, 'uid=ana.ruiz');
    await directory.change(staff, 'add', 'member', `uid=ana.ruiz,${BASE}`);
    expect((await signIn('ana@firm.example')).json.user.id).toBe(user.id);

    for (const username of ['ana*', 'x)(uid=ana.ruiz']) expectProblem(await signIn(username), 401, 'unauthorized');
    expect((await signIn('outsider')).json.reason).toBe('no_group');
    expect((await signIn('impostor')).json.reason).toBe('email_taken');

    for (const wrong of ['', 'a', 'b', 'c', 'd'])
      expectProblem(await signIn('ana.ruiz', { password: wrong }), 401, 'unauthorized');
    expectProblem(await signIn('Ana.Ruiz'), 429, 'rate_limited');
  });

  test('whoever is deleted, disabled, expired or out of the group is signed out, and a wrong base signs nobody out', async () => {
    const { signIn, save, owner, userOf, companies } = await directoryFirm();
    const readers = await directory.addGroup('readers', 'groupOfUniqueNames');
    const rules = [
      { group: staff, role: 'member' },
      { group: readers, role: 'viewer', companyIds: [companies[0]] },
    ];
    const likeActiveDirectory = (name, id) => ({
      sAMAccountName: `ad-${name}`,
      objectGUID: Buffer.alloc(16, id),
      userAccountControl: '512',
      accountExpires: '9223372036854775807',
    });

    const [deleted, moved] = [
      await directory.addPerson('deleted', [staff]),
      await directory.addPerson('moved', [staff]),
    ];
    const disabled = await directory.addPerson('disabled', [staff], likeActiveDirectory('disabled', 0xfe));
    const expired = await directory.addPerson('expired', [staff], likeActiveDirectory('expired', 0x2a));
    await save({ url: directory.secureUrl }, { rules });

    const browsers = [];
    for (const name of ['deleted', 'ad-disabled', 'ad-expired', 'moved'])
      browsers.push(browserOf(url, await signIn(name)));
    const roles = async () => (await Promise.all(browsers.map(whoIs))).map((user) => user.role ?? user);

    await save({ baseDn: `ou=nowhere,${BASE}` }, { rules });
    await expect.poll(() => owner.get(SETTINGS)).toMatchObject({ provider: { trouble: { code: 'wrong_base' } } });
    await save({}, { rules });
    await clock.pass(59 * MINUTE);
    await expect
      .poll(() => userOf('moved@firm.example'))
      .toMatchObject({ confirmedAt: new Date(clock.now).toISOString() });
    expect(await roles()).toEqual(['member', 'member', 'member', 'member']);

    await directory.admin.del(deleted);
    await directory.change(disabled, 'replace', 'userAccountControl', '514');
    await directory.change(expired, 'replace', 'accountExpires', '133000000000000000');
    await directory.change(readers, 'add', 'uniqueMember', moved);
    await directory.change(staff, 'delete', 'member', moved);

    await expect.poll(roles).toEqual(['unauthorized', 'unauthorized', 'unauthorized', 'viewer']);
    expectProblem(await signIn('ad-disabled'), 401, 'unauthorized');
  });

  test("a directory's user must add a second step too, if the tenant requires one", async () => {
    const { signIn, owner } = await directoryFirm();
    await directory.addPerson('eva', [staff]);
    await addTwoStep(owner, clock.now);
    await owner.patch(SETTINGS, { requiresTwoStep: true });

    const eva = browserOf(url, await signIn('eva'));
    expectProblem(await eva.attempt('GET', '/v1/companies'), 403, 'two_step_required');
    expectProblem(await eva.attempt('POST', '/v1/auth/two-step/set-up', { password: '' }), 401, 'unauthorized');

    const { secret } = await addTwoStep(eva, clock.now - 30_000, password);
    expectProblem(await signIn('eva'), 401, 'code_required');
    expect(
      await browserOf(url, await signIn('eva', { code: totpCode(secret, clock.now) })).all('/v1/companies'),
    ).toHaveLength(2);
  });

  test("the manual's commands set a directory up and test it", async () => {
    const { owner, email } = await directoryFirm();
    const cwd = mkdtempSync(path.join(tmpdir(), 'valija-sign-in-'));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    writeFileSync(
      path.join(cwd, 'provider.json'),
      JSON.stringify({ ...JSON.parse(codeBlocks('docs/sign-in.md', 'json')[0]), ...directory.fields }),
    );

    const run = async (script, CSRF_TOKEN = '') =>
      (
        await promisify(execFile)('sh', ['-ec', script], {
          cwd,
          env: { PATH: process.env.PATH, VALIJA: url, CSRF_TOKEN },
        })
      ).stdout;
    const signingIn = codeBlocks('docs/security.md', 'sh')[0].split('\n')[0].replace('…', email).replace('…', PASSWORD);

    expect(await run(codeBlocks('docs/sign-in.md', 'sh')[0], JSON.parse(await run(signingIn)).csrfToken)).toContain(
      '{"error":null',
    );
    expect((await owner.get(SETTINGS)).provider.name).toBe('Office network');
  });

  test('the test names each fault, and an answer that would hang the parser stops nothing else', async () => {
    const { save, test: runTest, owner } = await directoryFirm();
    await directory.addPerson('twin', [], { mail: 'twins@firm.example' });
    await directory.addPerson('other-twin', [], { mail: 'twins@firm.example' });

    const sid = (number) => Buffer.from([1, 1, 0, 0, 0, 0, 0, 5, number % 256, number >> 8, 0, 0]);
    const everyone = {
      objectClass: ['groupOfNames', 'extensibleObject'],
      cn: 'Domain Users',
      member: BASE,
      objectSid: sid(513),
      mail: 'pepe@firm.example',
    };
    await directory.admin.add(
      `cn=Domain Users,${BASE}`,
      Object.entries(everyone).map(([type, value]) => new Attribute({ type, values: [value].flat() })),
    );
    await directory.addPerson('pepe', [], { objectSid: sid(1104), primaryGroupID: '513' });
    expect((await runTest({ username: 'pepe@firm.example', password })).person.groups).toEqual([
      `cn=domain users,${BASE}`,
    ]);

    expect(await runTest()).toEqual({ error: null, start: null, person: null });
    expect((await runTest({ username: 'twin', password })).person).toMatchObject({
      groups: [],
      grant: null,
      refusal: 'no_group',
    });
    expect((await runTest({ username: 'twins@firm.example', password })).error.code).toBe('ambiguous_name');

    // A search entry whose list of attributes claims more bytes than it has.
    const broken = createServer((socket) =>
      socket.on('error', () => undefined).write(Buffer.from('300b0201026406040030' + '7f3000', 'hex')),
    );
    await once(broken.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void broken.close());

    for (const [code, ldap, fields] of [
      ['wrong_service_account', {}, { secret: 'wrong' }],
      ['tls', { certificate: null }],
      ['tls', { url: directory.secureUrl.replace('127.0.0.1', 'localhost') }],
      ['unexpected', { url: `ldap://127.0.0.1:${broken.address().port}`, startTls: false }],
    ]) {
      await save(ldap, fields);
      expect((await runTest()).error, JSON.stringify(ldap)).toMatchObject({ code });
    }

    for (const [field, ldap, fields] of [
      ['ldap.url', { url: 'ldaps://127.0.0.2' }],
      ['ldap.url', { url: `ldaps://127.0.0.1/${BASE}` }],
      ['ldap.certificate', { certificate: 'not one' }],
      ['secret', {}, { secret: undefined }],
      ['rules.0.group', {}, { rules: [{ group: 'staff', role: 'member' }] }],
    ]) {
      expect((await save(ldap, fields)).json).toMatchObject({ status: 422, field });
    }

    expect(await owner.all('/v1/users')).toHaveLength(1);
  });
});
