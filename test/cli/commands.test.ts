import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { encode } from 'uqr';
import { afterAll, describe, expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/command-table.js';
import { EXIT_MEANINGS } from '../../src/cli/exit-codes.js';
import { scriptedServer } from '../mail/scripted-server.js';
import { Api } from '../support/api.js';
import type { Company } from '../support/deployment.js';
import { becomes, carry, gateway, pair, sharedGateway } from '../support/fixtures.js';
import { freePort } from '../support/free-port.js';
import { facturae, verifactu } from '../support/invoices.js';
import { keyOf, newEmail, PASSWORD, redeem } from '../support/users.js';
import { MAIN } from '../support/valija-process.js';
import type { Environment } from '../support/valija.js';
import { seedMail } from '../support/mailboxes.js';

const site = await sharedGateway({ VALIJA_MAX_DOCUMENT_BYTES: '10000' });
const { url } = site.main;

const scratch = mkdtempSync(join(tmpdir(), 'valija-commands-'));
afterAll(() => rmSync(scratch, { recursive: true }));

for (const [name, text] of Object.entries({ 'a.xml': '<a/>', 'b.pdf': 'B', 'large.bin': 'x'.repeat(10_001) }))
  writeFileSync(join(scratch, name), text);

function run(line: string, env: Environment = {}, cwd = scratch) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(process.execPath, [MAIN, ...line.split(' ')], { cwd, env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

async function json(line: string, env: Environment) {
  const { code, stdout, stderr } = await run(`${line} --json`, env);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });

  return JSON.parse(stdout);
}

const as = ({ api }: Pick<Company, 'api'>): Environment => ({ VALIJA_URL: url, VALIJA_API_KEY: api.token });
const has = (text: string) => expect.stringContaining(text);

test('the page lists every command and exit code, and each command can be loaded', async () => {
  const page = readFileSync(new URL('../../docs/command-line.md', import.meta.url), 'utf8');

  expect(COMMANDS.filter(({ name }) => !page.includes(`\`${name}`)).map(({ name }) => name)).toEqual([]);
  expect(Object.values(EXIT_MEANINGS).filter((meaning) => !page.includes(meaning))).toEqual([]);
  for (const command of COMMANDS) expect(await command.load()).toBeTypeOf('function');
});

test.for([
  ['peers add --help', 0, 'Usage: valija peers add DEVICE_ID [flags]'],
  ['send', 2, 'FILE is missing'],
  ['send a.xml --to A --to B', 2, '--to is given more than once'],
  ['send a.xml missing.xml', 2, 'missing.xml cannot be read, so nothing was sent'],
  ['send a.xml --dry-run --wait', 2, 'A dry run sends nothing to wait for'],
  ['documents --limt 1', 2, "Unknown option '--limt'"],
  ['status', 2, 'Set VALIJA_API_KEY'],
  ['folder x --api-key k --since 2026-02-31', 2, '--since takes a date'],
] as const)('valija %s', async ([line, code, output]) => {
  const result = await run(line, { VALIJA_URL: url });

  expect([result.code, result.stdout + result.stderr]).toEqual([code, has(output)]);
});

test('links are made, listed and revoked', async () => {
  const company = await site.company();
  const { id } = await company.upload('sale', 'direction=outbound');

  const [shared, added] = await Promise.all([
    run(`links share ${id} --name Bruno`, as(company)),
    json('links add Eva --audience client --days 7', as(company)),
  ]);
  expect(shared.stdout).toMatch(/\/guest\/vg_[^]*only on this machine/);
  await json(`links revoke ${added.id}`, as(company));

  const lists = await Promise.all([run('links', as(company)), run(`links --document ${id}`, as(company))]);
  expect(lists.map(({ stdout }) => stdout).join('')).toMatch(/Eva +client +revoked[^]*Bruno +- +active/);
});

test("a company's mail server is set and tested within the operator's limit, and the doctor tries the gateway's", async () => {
  const company = await site.company();
  const { port } = await scriptedServer('554 No service');
  const smtpUrl = `smtp://127.0.0.1:${port}`;
  const operator = { VALIJA_URL: url, VALIJA_ADMIN_TOKEN: site.env.VALIJA_ADMIN_TOKEN };
  writeFileSync(join(scratch, 'smtp-url'), `${smtpUrl}\n`);

  await json(`tenants limit ${(await company.api.get('/v1/tenant')).id} --mails-per-hour 7`, operator);
  expect((await run('mail-server set ana@example.com --smtp-url-file smtp-url', as(company))).stdout).toMatch(
    /the company's, 127\.0\.0\.1[^]*unseen[^]*0 of 7/,
  );
  expect(await run('mail-server test eva@example.com', as(company))).toMatchObject({
    code: 1,
    stdout: has('554 No service'),
  });

  const doctor = `doctor --http-address ${new URL(url).host} --smtp-url ${smtpUrl} --mail-from ana@example.com`;
  expect(await run(doctor, operator)).toMatchObject({ code: 1, stdout: has('FAILED   Sign in to the mail server') });
});

test('status says what needs attention and what to do, and leaves dismissed failures out', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const { api } = sender;
  const hook = await api.post('/v1/webhooks', { url: `${url}/s3cret`, events: ['document.failed'] });
  await api.patch(`/v1/webhooks/${hook.id}`, { enabled: false });

  await api.patch(sendersPeer, { paused: true });
  const dismissed = await sender.send(receiver, 'a');
  await api.delete(sendersPeer);
  await api.put(`/v1/documents/${dismissed.id}/dismissal`);
  await api.patch(`/v1/webhooks/${hook.id}`, { enabled: true });

  await sender.trust(receiver, { name: 'Bruno', paused: true });
  const { expiresAt } = await sender.send(receiver, 'b');
  await site.operator.patch(`/v1/tenants/${(await api.get('/v1/tenant')).id}`, { maxStorageBytes: 2, maxBacklog: 1 });

  const { stdout } = await run('status', as(sender));

  expect(stdout).toMatch(/Failed +0, and 1 dismissed\n/);
  expect(stdout).not.toMatch(new RegExp(`${dismissed.id}|s3cret`));
  expect(stdout.match(/^- .*/gm)).toEqual([
    expect.stringMatching(/storage quota is reached.*Shorten the retention/),
    expect.stringMatching(/queued documents is reached.*cancel them/),
    has(
      `Bruno. This peer is paused here. Resume it to send. The time to live keeps running: the first ends at ${expiresAt}`,
    ),
    has(`${url} is behind, with 0 waiting and 1 missed. Recover it`),
  ]);
});

test('status calls no cancelled invoice pending, nor its cancellation, nor one that was never sent, nor a copy', async () => {
  const { sender, receiver, sendersPeer } = await pair(site, site);
  const invoice = await carry(sender, receiver, verifactu('Alta', 'V-1'));
  const record = await carry(sender, receiver, verifactu('Anulacion', 'V-1'));
  const copy = await carry(sender, receiver, facturae({ number: 'C-1', invoiceClass: 'CO' }));

  await sender.api.patch(sendersPeer, { paused: true });
  const unsent = await sender.send(receiver, facturae());
  await sender.api.post(`/v1/documents/${unsent.id}/cancel`);

  const shown = await Promise.all(
    [invoice.sent, record.sent, unsent, copy.sent].map(({ id }) => run(`status ${id}`, as(sender))),
  );

  expect(shown.map(({ stdout }) => stdout)).toEqual([
    expect.stringMatching(`\nV-1 .* cancelled +Cancelled by ${record.sent.id}`),
    expect.stringMatching(/\nV-1 .* cancellation/),
    expect.stringMatching(/\nF 2026-114 .* cancelled/),
    expect.stringMatching(/\nF C-1 .* copy/),
  ]);
});

test('a stopped gateway and a wrong key have exit codes of their own', async () => {
  const [stopped, refused] = await Promise.all([
    run('status --api-key vk_0', { VALIJA_HTTP_ADDRESS: `127.0.0.1:${await freePort()}` }),
    run(`peers --json --url ${url} --api-key vk_0`),
  ]);

  expect(stopped).toMatchObject({ code: 3, stderr: has('Start "valija serve"') });
  expect([refused.code, JSON.parse(refused.stderr).code]).toEqual([4, 'unauthorized']);
});

describe('send', () => {
  test('sends in order to a peer by name, goes on after a refusal, and waits', async () => {
    const { sender, receiver, sendersPeer } = await pair(site, site);
    await sender.api.patch(sendersPeer, { name: 'Bruno' });

    expect(await run('send a.xml large.bin b.pdf --to bruno --wait', as(sender))).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/delivered {2}a.xml\n.*delivered {2}b.pdf\n$/),
      stderr: has('large.bin: A document may have at most'),
    });
    expect(await receiver.received()).toMatchObject([
      { filename: 'a.xml', contentType: 'application/xml' },
      { filename: 'b.pdf', contentType: 'application/pdf' },
    ]);
  });

  test('tells why a document is still queued, and a repeat with its key sends nothing new', async () => {
    const { sender, receiver, sendersPeer } = await pair(site, site);
    await sender.api.patch(sendersPeer, { paused: true });
    const line = `send a.xml --to ${receiver.deviceId} --idempotency-key F-1`;

    const waited = await run(`${line} --timeout 0.01 --json`, as(sender));
    const [{ document, error }] = JSON.parse(waited.stdout).data;
    expect([waited.code, error.code]).toEqual([5, 'still_queued']);

    const sendOnly = { api: await keyOf(sender.api, { scopes: ['send'] }) };
    expect((await run(line, as(sendOnly))).stdout).toBe(`${document.id}  queued  a.xml\n`);
    expect((await run('status', as(sender))).stdout).toMatch(new RegExp(`Queued +1\n[^]*${document.id}  a.xml`));
    expect(await json(`documents cancel ${document.id}`, as(sender))).toMatchObject({ status: 'cancelled' });
  });

  test('--dry-run shows what would go to whom and sends nothing, and --strict refuses what it warns of', async () => {
    const { sender, sendersPeer } = await pair(site, site);
    await sender.api.patch(sendersPeer, { name: 'Bruno', taxId: 'A00000026' });
    writeFileSync(join(scratch, 'own.xml'), facturae());
    writeFileSync(join(scratch, 'other.xml'), facturae({ number: '7', buyerTaxId: 'B00000042', invoiceClass: 'CR' }));
    const line = 'send own.xml other.xml own.xml --to Bruno';

    const [plain, strict] = await Promise.all(
      ['', ' --strict --json'].map((more) => run(`${line} --dry-run${more}`, as(sender))),
    );
    expect([plain.code, ...plain.stdout.split('\n')]).toEqual([
      0,
      'own.xml would go from Ana SL (no tax id) to Bruno (A00000026)',
      '  F 2026-114 2026-03-15 1210.00 EUR, for Bruno Ibáñez SA (A00000026)',
      has('other.xml would go'),
      has('copy credit note F 7'),
      has('Warning (buyer_mismatch): Its buyer has tax id B00000042'),
      has('own.xml would go'),
      has('F 2026-114'),
      '  Warning (already_sent): It repeats own.xml.',
      '',
    ]);
    expect(await sender.api.all('/v1/documents')).toEqual([]);

    for (const { code, stdout } of [strict, await run(`${line} --strict --json`, as(sender))]) {
      const errors = JSON.parse(stdout).data.map(({ error }) => error?.code);

      expect([code, errors]).toEqual([1, [undefined, 'has_warnings', 'has_warnings']]);
    }

    expect(await sender.api.all('/v1/documents')).toMatchObject([{ filename: 'own.xml' }]);
  });

  test('a failure is dismissed, which takes it out of the status, and that is undone', async () => {
    const { sender, receiver, sendersPeer } = await pair(site, site);
    await sender.api.patch(sendersPeer, { paused: true });
    const { id } = await sender.send(receiver, 'x');
    await sender.api.delete(sendersPeer);

    expect((await run(`documents dismiss ${id}`, as(sender))).stdout).toBe(`${id} is failed, and dismissed.\n`);
    expect((await run('status', as(sender))).stdout).toMatch(/Failed +0/);
    await run(`documents dismiss ${id} --undo`, as(sender));
    await becomes(sender, { id }, { dismissedAt: null });
  });

  test('says that a file is queued, and as what, though the gateway stops answering while it waits', async () => {
    const own = await gateway();
    const { sender, receiver, sendersPeer } = await pair(own, own);
    await sender.api.patch(sendersPeer, { paused: true });

    // Reading a document needs this column, and accepting one does not.
    await own.sql('alter table invoices rename status to hidden');
    const env = { ...as(sender), VALIJA_URL: own.main.url };
    const waited = await run(`send a.xml --to ${receiver.deviceId} --timeout 0.001 --json`, env);

    const [{ document, error }] = JSON.parse(waited.stdout).data;
    expect([waited.code, error.code]).toEqual([5, 'still_queued']);
    expect(await own.sql('select id from documents')).toEqual([{ id: document.id }]);
  });
});

test('verify passes the evidence of a reply with no gateway, and fails it on one changed byte', async () => {
  const { sender, receiver } = await pair(site, site);
  await receiver.send(sender, 'Order');
  await expect.poll(() => sender.received()).toHaveLength(1);
  const [order] = await sender.received();

  const [{ document }] = (await json(`send a.xml --reply-to ${order.id} --wait`, as(sender))).data;
  expect(document).toMatchObject({ status: 'delivered', replyTo: order.id });

  const { bytes } = await sender.api.request('GET', `/v1/documents/${document.id}/evidence`);
  writeFileSync(join(scratch, 'good.zip'), bytes);
  writeFileSync(join(scratch, 'bad.zip'), bytes.with(100, bytes[100] ^ 1));
  const [good, bad] = await Promise.all([run('verify good.zip'), run('verify bad.zip --json')]);

  expect(good).toMatchObject({ code: 0, stdout: has(receiver.deviceId) });
  expect([bad.code, JSON.parse(bad.stdout).valid]).toEqual([1, false]);
});

test("a peer's text reaches the terminal without its control characters, and JSON unchanged", async () => {
  const { sender, receiver } = await pair(site, site);
  const filename = 'a\x1B]0;x\x07\x9B2J\r\n\u202Eb';
  await sender.send(receiver, 'Hola');
  await expect.poll(() => receiver.received()).toHaveLength(1);

  // The gateway repairs most of this as it arrives. The command does not count on that.
  const [{ id }] = await receiver.received();
  await site.sql(`update documents set filename = '${filename}' where id = '${id}'`);

  const lines = ['documents --direction inbound', `status ${id}`, 'documents --json'];
  const outputs = await Promise.all(lines.map(async (line) => (await run(line, as(receiver))).stdout));

  for (const output of outputs) expect(output.replaceAll('\n', '')).toMatch(/^[ -~\uFFFD]*doc_[ -~\uFFFD]*$/);
  expect(JSON.parse(outputs[2]).data[0].filename).toBe(filename);
});

test('id prints a QR code of the Device ID, with the key from a file that .env names', async () => {
  const company = await site.company({ taxId: 'B00000018' });
  await site.company({}, company.api);

  const cwd = mkdtempSync(join(scratch, 'env-'));
  writeFileSync(join(cwd, 'key'), `${company.api.token}\r\n`);
  writeFileSync(join(cwd, '.env'), `\uFEFFVALIJA_URL=${url}\r\nVALIJA_API_KEY_FILE=key\r\n`, 'utf16le');

  expect(await run('id', {}, cwd)).toMatchObject({ code: 2, stderr: has(`--company as one of: ${company.id}`) });

  const [deviceId, , ...rows] = (await run('id --company b-00000018', {}, cwd)).stdout.trimEnd().split('\n');
  const dark = rows.flatMap((row) => ['▀', '▄'].map((half) => [...row].map((cell) => cell !== half && cell !== '█')));
  const { data } = encode(company.deviceId, { ecc: 'M', border: 4 });

  expect(deviceId).toBe(company.deviceId);
  expect(dark.slice(0, data.length)).toEqual(data);
});

test('an operator makes a tenant, which makes a company, a peer and a key', async () => {
  const partner = await site.company();
  const operator = { VALIJA_HTTP_ADDRESS: site.main.env.VALIJA_HTTP_ADDRESS, VALIJA_DATA_DIR: scratch };
  writeFileSync(join(scratch, 'admin-token'), `${site.env.VALIJA_ADMIN_TOKEN}\n`);

  // The same gateway, under a name that does not look like this machine's.
  const elsewhere = { ...operator, VALIJA_URL: url.replace('127.0.0.1', '[::ffff:127.0.0.1]') };
  expect(await run('tenants', elsewhere)).toMatchObject({ code: 2, stderr: has('Set VALIJA_ADMIN_TOKEN') });

  const tenant = await json('tenants add Asesoría', operator);
  const api = new Api(url, (await json('keys issue asesoria', operator)).apiKey);
  const company = await json('companies add Ana --tax-id B00000018', as({ api }));

  await json(`peers add ${partner.deviceId} --name Bruno --address ${site.main.address}`, as({ api }));
  expect((await run('peers', as({ api }))).stdout).toMatch(new RegExp(`Bruno +- +zcatp2p +${partner.deviceId}`));
  await json('peers remove bruno', as({ api }));
  expect(await api.all(`/v1/companies/${company.id}/peers`)).toEqual([]);

  const key = await json('keys add Shop --scope send --only-company Ana', as({ api }));
  expect(key).toMatchObject({ scopes: ['send'], companyId: company.id });
  await json(`keys revoke ${key.id}`, as({ api }));
  expect((await api.attempt('GET', `/v1/api-keys/${key.id}`)).status).toBe(404);

  const email = newEmail();
  const resetLink = (flags = '') => json(`reset-password ${tenant.id}${flags}`, operator);
  expect((await redeem(url, await resetLink(), { email })).json.user.role).toBe('owner');

  const link = await resetLink();
  expect((await redeem(url, link, { email: `x${email}` })).json.detail).toContain('not an owner');
  await redeem(url, link, { email, password: `new ${PASSWORD}` });

  await redeem(url, await resetLink(' --new-owner'), { email: 'zoe@example.com' });
  expect((await run(`reset-password ${tenant.id}`, operator)).stdout).toContain(`${email} or zoe@example.com`);
  expect(await new Api(url).post('/v1/auth/sign-in', { email, password: `new ${PASSWORD}` })).toMatchObject({
    tenantId: tenant.id,
  });

  await json('tenants suspend Asesoría', operator);
  expect((await run('tenants', operator)).stdout).toMatch(/Asesoría +suspended/);
});

test('mail that waits is listed, assigned and approved', async () => {
  const company = await site.company();
  const { mailbox, addMail } = await seedMail(site, company.api, company.id);
  const { id } = await addMail('tray');
  const env = as(company);

  expect((await run('mail', env)).stdout).toMatch(new RegExp(`${id} +tray .*ana@seller.test.*scan.txt`));
  expect((await run('mailboxes', env)).stdout).toMatch(new RegExp(`${mailbox.id} +in@firm.test +Empresa +paused`));
  expect(await json(`mail assign ${id}`, env)).toEqual({ files: 1 });
  expect((await run('mail', env)).stdout).toMatch(new RegExp(`${id} +waiting +Empresa `));
  expect(await json(`mail approve ${id}`, env)).toEqual({ files: 1 });
  expect(await company.received()).toMatchObject([{ mailId: id }]);
});
