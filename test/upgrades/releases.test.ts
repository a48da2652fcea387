import { execFile } from 'node:child_process';
import { hash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { verifyEvidence } from '../../src/evidence/verify.js';
import { VERSION } from '../../src/server/version.js';
import { Api } from '../support/api.js';
import { becomes, emptyDeployment, sharedGateway, webhook } from '../support/fixtures.js';
import { inlined } from '../support/openapi.js';
import { MAIN } from '../support/valija-process.js';
import { expectAs2Evidence, expectFirmToGoOn, expectFirmWhole, linesOf, signIn } from './firm-checks.js';
import { apiOf, breaks, surfaceOf } from './surface.js';

const RELEASES = fileURLToPath(new URL('releases/', import.meta.url));
const FIRMS_DOCUMENTS = '/v1/documents?limit=500';
const versions = readdirSync(RELEASES);
const today = await sharedGateway();

test('this version has been recorded', () => {
  expect(versions, 'Run: node --import tsx test/upgrades/record.ts').toContain(VERSION);
});

describe.each(versions)('release %s', (version) => {
  const fileOf = (name) => `${RELEASES}${version}/${name}`;
  const has = (name) => existsSync(fileOf(name));
  const read = (name) =>
    JSON.parse(String(has(name) ? readFileSync(fileOf(name)) : gunzipSync(readFileSync(fileOf(`${name}.gz`)))));

  test('what it stored opens whole, and goes on working', async () => {
    const stored = read('stored.json');
    const { secrets, landmarks, identityFile, answers } = stored;
    const backup = has('backup.zip')
      ? [fileOf('backup.zip')]
      : [fileOf('backup.zip.age'), '--identity', fileOf('backup.key')];

    // Every server in a recording is at 127.0.0.2, which this gateway refuses to call.
    const site = await emptyDeployment({ VALIJA_MASTER_KEY: secrets.masterKey, VALIJA_WEBHOOK_ALLOW: '127.0.0.1/32' });
    await promisify(execFile)(process.execPath, [MAIN, 'restore', ...backup], { env: site.env });

    // If this machine's clock is behind the recorder's, the gateway would see a step back, and shorten what expires.
    await site.sql('update deployment set clock_seen_at = least(clock_seen_at, now())');
    await site.add('gateway');

    const api = new Api(site.main.url, secrets.apiKey);
    const owner = await signIn(site, { email: secrets.email, password: secrets.password });
    for (const [path, answer] of Object.entries(answers)) expect(await owner.get(path), path).toMatchObject(answer);

    const firm = stored.firmAnswers && (await expectFirmWhole(site, stored));

    // Only a document can lack a name, and only exports and the deployment's own changes a subject.
    const entries = (await site.operator.all('/v1/audit-log')).filter(
      ({ path }) => !/^\/v1\/(deployment|exports)/.test(path),
    );
    expect(entries.filter(({ subject }) => !subject?.name && subject?.type !== 'document')).toEqual([]);

    const documents = answers['/v1/documents'].data;
    const firmsDocuments = stored.firmAnswers?.[FIRMS_DOCUMENTS].data ?? [];

    // A worker reads the invoices again. That adds facts, takes nothing away, and raises no event.
    const events = await api.all('/v1/events');
    await site.add('worker');
    await expect.poll(() => site.sql('select from invoices where details is null')).toEqual([]);

    expect(await api.get('/v1/documents')).toMatchObject(answers['/v1/documents']);
    expect(await api.all('/v1/events')).toHaveLength(events.length);

    if (firm) expect((await firm.get(FIRMS_DOCUMENTS)).data).toMatchObject(firmsDocuments);

    for (const { id, sha256 } of documents) expect(hash('sha256', await api.content(id))).toBe(sha256);
    for (const { id, sha256 } of firmsDocuments) expect(hash('sha256', await firm.content(id))).toBe(sha256);

    const invoice = documents.find(({ id }) => id === landmarks.invoice);
    const again = { from: invoice.companyId, to: invoice.peerDeviceId, headers: { 'idempotency-key': 'invoice' } };
    expect((await api.send(await api.content(invoice.id), again)).id).toBe(invoice.id);

    const hook = await webhook(await site.tenant());
    hook.secret = secrets.webhookSecret;
    await api.patch(`/v1/webhooks/${landmarks.webhook}`, { url: hook.url });
    await site.operator.patch('/v1/deployment', { sendingPaused: false });
    await api.post(`/v1/companies/${invoice.companyId}/peers/${invoice.peerId}/resend`, { since: invoice.createdAt });

    await becomes({ api }, { id: landmarks.queued }, 'delivered');
    await expect.poll(() => api.all('/v1/documents?status=queued')).toEqual([]);
    await expect
      .poll(() => hook.ofType('document.received'))
      .toMatchObject([{ headers: { 'x-kept': 'sealed' }, data: { senderDocumentId: landmarks.queued } }]);
    expect(await api.all('/v1/documents')).toHaveLength(documents.length + 1);

    // A moved company arrives with all that its file has, so the file for its next move has that too.
    const passphrase = secrets.password;
    const moved = await owner.post('/v1/companies/import', { file: identityFile, passphrase });
    const nextFile = await owner.post(`/v1/companies/${moved.id}/export`, { passphrase });
    expect(moved.deviceId).toBe(identityFile.deviceId);
    expect(await linesOf(nextFile, passphrase)).toMatchObject(await linesOf(identityFile, passphrase));

    expect(await verifyEvidence(fileOf('evidence.zip'))).toMatchObject({ valid: true, documentId: invoice.id });

    if (firm) {
      await expectAs2Evidence(fileOf);
      await expectFirmToGoOn(site, firm, stored);
    }
  });

  test('all that it offered is offered still, and no more is demanded', async () => {
    expect(breaks(read('surface.json'), await surfaceOf(today))).toEqual([]);
  });
});

test('the comparison lets an API grow, and catches each kind of break', async () => {
  const description = inlined(await today.operator.get('/openapi.json'));

  const after = (change) => {
    const changed = structuredClone(description);
    const { post } = changed.paths['/v1/companies'];
    change(
      post.requestBody.content['application/json'].schema,
      post.responses[201].content['application/json'].schema,
      changed.paths,
      changed.webhooks['document.received'].post.requestBody.content['application/json'].schema.properties.data,
    );

    return breaks(apiOf(description), apiOf(changed));
  };

  expect(after((body, answer) => (body.properties.more = answer.properties.more = { type: 'string' }))).toEqual([]);
  expect(after((body) => body.required.push('taxId'))).toEqual(['POST /v1/companies now demands: body.taxId']);
  expect(after((body) => (body.properties.taxId.type = 'string'))).toEqual([
    'POST /v1/companies no longer has: body.taxId:null',
  ]);
  expect(after((_, answer) => (answer.properties.name.type = ['string', 'null']))).toEqual([
    'POST /v1/companies no longer has: 201.name:string',
  ]);
  expect(after((_, __, paths) => delete paths['/healthz'])).toContain('GET /healthz no longer has: getHealth');
  expect(after((_, __, ___, event) => (event.required = Object.keys(event.properties)))).toEqual([]);
  expect(after((_, __, ___, event) => delete event.properties.sha256)).toEqual([
    'event document.received no longer has: body.data.sha256:string',
  ]);
});
