import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { verifyEvidence } from '../../src/evidence/verify.js';
import { VERSION } from '../../src/server/version.js';
import { Api } from '../support/api.js';
import { becomes, emptyDeployment, sharedGateway, webhook } from '../support/fixtures.js';
import { inlined } from '../support/openapi.js';
import { browserOf } from '../support/users.js';
import { MAIN } from '../support/valija-process.js';
import { apiOf, breaks, surfaceOf } from './surface.js';

const RELEASES = fileURLToPath(new URL('releases/', import.meta.url));
const versions = readdirSync(RELEASES);
const today = await sharedGateway();

test('this version has been recorded', () => {
  expect(versions, 'Run: node --import tsx test/upgrades/record.ts').toContain(VERSION);
});

describe.each(versions)('release %s', (version) => {
  const fileOf = (name) => `${RELEASES}${version}/${name}`;
  const read = (name) => JSON.parse(readFileSync(fileOf(name), 'utf8'));

  test('what it stored opens whole, and goes on working', async () => {
    const { secrets, landmarks, identityFile, answers } = read('stored.json');
    const site = await emptyDeployment({ VALIJA_MASTER_KEY: secrets.masterKey });
    await promisify(execFile)(process.execPath, [MAIN, 'restore', fileOf('backup.zip')], { env: site.env });
    await site.add('gateway');

    const api = new Api(site.main.url, secrets.apiKey);
    const owner = browserOf(
      api.url,
      await new Api(api.url).attempt('POST', '/v1/auth/sign-in', { email: secrets.email, password: secrets.password }),
    );
    for (const [path, answer] of Object.entries(answers)) expect(await owner.get(path), path).toMatchObject(answer);

    // Only a document can lack a name, and only the deployment's own changes a subject.
    const entries = (await site.operator.all('/v1/audit-log')).filter(({ path }) => path !== '/v1/deployment');
    expect(entries.filter(({ subject }) => !subject?.name && subject?.type !== 'document')).toEqual([]);

    const documents = answers['/v1/documents'].data;

    // A worker reads the invoices again. That adds facts, takes nothing away, and raises no event.
    const events = await api.all('/v1/events');
    await site.add('worker');
    await expect.poll(() => site.sql('select from invoices where details is null')).toEqual([]);

    expect(await api.get('/v1/documents')).toMatchObject(answers['/v1/documents']);
    expect(await api.all('/v1/events')).toHaveLength(events.length);

    for (const { id, sha256 } of documents)
      expect(
        createHash('sha256')
          .update(await api.content(id))
          .digest('hex'),
      ).toBe(sha256);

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

    expect(
      await owner.post('/v1/companies/import', { file: identityFile, passphrase: secrets.password }),
    ).toMatchObject({ deviceId: identityFile.deviceId });
    expect(await verifyEvidence(fileOf('evidence.zip'))).toMatchObject({ valid: true, documentId: invoice.id });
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
});
