// Records a release for the upgrade tests: node --import tsx test/upgrades/record.ts
import { execFileSync } from 'node:child_process';
import { mkdir, writeFile } from 'node:fs/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { VERSION } from '../../src/server/version.js';
import { createDatabaseOn } from '../support/database.js';
import { Deployment } from '../support/deployment.js';
import { facturae } from '../support/invoices.js';
import { startPostgres } from '../support/postgres-server.js';
import { ownerOf, PASSWORD } from '../support/users.js';
import { MAIN, ValijaProcess } from '../support/valija-process.js';
import { WebhookReceiver } from '../support/webhook-receiver.js';
import { surfaceOf } from './surface.js';

/** What tells of a running process and not of what is stored. */
const PASSING = [
  'connected',
  'transport',
  'lastUsedAt',
  'nextAttemptAt',
  'lastSeenAt',
  'bytesSent',
  'bytesReceived',
  'contentUrl',
];
const EMAIL = 'owner@example.com';

const directory = fileURLToPath(new URL(`releases/${VERSION}/`, import.meta.url));
await mkdir(new URL('releases', import.meta.url), { recursive: true });

// Fails if it exists: what a release wrote is never written again.
await mkdir(directory);

const postgres = await startPostgres();
const site = new Deployment(await createDatabaseOn(postgres.url), { VALIJA_WEBHOOK_ALLOW: '127.0.0.0/8' }, (env) =>
  ValijaProcess.create(env),
);

try {
  await site.add();
  await record();
} finally {
  await site.discard();
  await postgres.stop();
}

async function until(isDone) {
  for (let tries = 0; !(await isDone()); tries++) {
    if (tries === 600) throw new Error(`It never came to pass: ${isDone}`);
    await delay(50);
  }
}

/** One line for each entry, so that the files stay small and can be read. */
function lines(value, depth) {
  if (depth === 0 || typeof value !== 'object')
    return JSON.stringify(value, (key, inner) => (PASSING.includes(key) ? undefined : inner));

  return `{\n${Object.entries(value)
    .map(([key, inner]) => `${JSON.stringify(key)}: ${lines(inner, depth - 1)}`)
    .join(',\n')}\n}`;
}

async function record() {
  const ana = await site.company({ name: 'Construcciones Muñoz SL', taxId: 'B00000018' });
  const { api } = ana;
  const bruno = await site.company({ name: 'Bruno Ibáñez SA', taxId: 'A00000026' }, api);
  const sharedKey = Buffer.alloc(32, 7).toString('base64');
  const owner = await ownerOf(site, api, EMAIL);
  const hook = await WebhookReceiver.start(api, { headers: { 'x-kept': 'sealed' } });
  const drained = () =>
    until(
      async () =>
        (await site.sql('select from outbox union all select from inbox union all select from webhook_calls'))
          .length === 0,
    );

  await bruno.trust(ana, { name: 'Ana', taxId: 'B00000018', sharedKey });
  const firstPeer = await ana.trust(bruno, { paused: true });
  await api.post(`/v1/documents/${(await ana.send(bruno, 'cancelled')).id}/cancel`);
  await ana.send(bruno, 'failed');
  await api.delete(firstPeer);
  await ana.trust(bruno, { name: 'Bruno', taxId: 'A00000026', sharedKey });

  const invoice = await ana.send(bruno, facturae(), {
    filename: 'F-2026-114.xml',
    headers: { 'idempotency-key': 'invoice' },
  });
  await ana.send(bruno, facturae({ number: '2026-115' }, {}));
  await ana.send(bruno, 'several chunks '.repeat(40_000), { replyTo: invoice.id });
  await drained();
  await api.post(`/v1/documents/${(await bruno.received())[0].id}/invoice-status`, {
    status: 'paid',
    paidOn: '2026-04-30',
  });
  await api.put(`/v1/documents/${invoice.id}/legal-hold`);
  await drained();
  hook.close();

  // An address that the test's gateway may not call.
  await api.patch(`/v1/webhooks/${hook.id}`, { url: 'http://127.0.0.2/hook' });
  await site.operator.patch('/v1/deployment', { sendingPaused: true });
  const queued = await ana.send(bruno, 'queued');
  await site.sql(
    `update outbox set expires_at = '2999-01-01'; update documents set expires_at = '2999-01-01' where status = 'queued'`,
  );

  const leaving = await site.company({ name: 'Leaving' }, api);
  const identityFile = await owner.post(`/v1/companies/${leaving.id}/export`, { passphrase: PASSWORD });
  const evidence = await api.request('GET', `/v1/documents/${invoice.id}/evidence`);

  const lists = ['tenant', 'companies', 'api-keys', 'users', 'webhooks', 'documents', 'events', 'overview'];
  const paths = [
    ...lists.map((list) => `/v1/${list}`),
    ...['q=munoz', 'taxId=ESA00000026&minTotal=1000', 'invoiceStatus=paid'].map((query) => `/v1/documents?${query}`),
    ...[ana, bruno].map(({ id }) => `/v1/companies/${id}/peers`),
    ...['receipt', 'timeline'].map((part) => `/v1/documents/${invoice.id}/${part}`),
    `/v1/webhooks/${hook.id}/attempts`,
  ];
  const answers = Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await owner.get(path)])));

  const secrets = {
    masterKey: site.env.VALIJA_MASTER_KEY,
    apiKey: api.token,
    email: EMAIL,
    password: PASSWORD,
    webhookSecret: hook.secret,
  };
  const landmarks = { invoice: invoice.id, queued: queued.id, webhook: hook.id };

  execFileSync(process.execPath, [MAIN, 'backup', `${directory}backup.zip`], { env: site.env });
  await writeFile(`${directory}evidence.zip`, evidence.bytes);
  await writeFile(`${directory}stored.json`, `${lines({ secrets, landmarks, identityFile, answers }, 2)}\n`);
  await writeFile(`${directory}surface.json`, `${lines(await surfaceOf(site), 2)}\n`);
}
