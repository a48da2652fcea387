import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { becomes, expectProblem, pair, plainPeer, proxyTo, sharedGateway } from '../../../support/fixtures.js';
import { ledgerBecomes } from '../../../support/restoring.js';

const [here, there] = await Promise.all([sharedGateway(), sharedGateway({}, { timings: { cleanupMs: 500 } })]);
const MB = 1_000_000;

/** Cuts each connection once it has carried so many bytes toward the receiver. */
function cutEvery(proxy, bytes, afterCut = () => undefined) {
  let carried = 0;

  proxy.onUp = (chunk) => {
    carried += chunk.length;
    if (carried < bytes) return;

    carried = 0;
    proxy.cut();
    afterCut();
  };
}

/** A document of which the receiver has a part, and a link that stays down. */
async function partlySent(size) {
  const proxy = await proxyTo(there.main.peerPort);
  const companies = await pair(here, there, proxy.address);
  const bytes = randomBytes(size);
  cutEvery(proxy, 4 * MB, () => Object.assign(proxy, { refusing: true, onUp: undefined }));

  const sent = await companies.sender.send(companies.receiver, bytes);
  await becomes(companies.sender, sent, {
    status: 'queued',
    lastError: { code: expect.any(String) },
    progress: { resumes: true },
  });

  const tenant = await companies.receiver.api.get('/v1/tenant');
  const partials = () => there.sql(`select stored_bytes from uploads where tenant_id = '${tenant.id}'`);

  return { ...companies, proxy, bytes, sent, tenant, partials };
}

test('60 MB over a link that is cut every 15 MB arrives whole, at less than one and a half times its size', async () => {
  const proxy = await proxyTo(there.main.peerPort);
  const { sender, receiver } = await pair(here, there, proxy.address);
  const bytes = randomBytes(60 * MB);
  cutEvery(proxy, 15 * MB);

  const large = await sender.send(receiver, bytes);
  await becomes(sender, await sender.send(receiver, 'behind it'), 'delivered');

  const [stored, next] = await receiver.received();
  expect(await sender.api.document(large.id)).toMatchObject({ status: 'delivered', progress: null });
  expect((await receiver.api.content(stored.id)).equals(bytes)).toBe(true);
  expect(next.size).toBe(9);
  expect(proxy.accepted).toBeGreaterThan(4);
  expect(proxy.bytes.up).toBeLessThan(1.5 * bytes.length);
});

test('a partial body shows as progress, counts once against the quota, and outlasts a restart of both sides', async () => {
  const { sender, receiver, proxy, bytes, sent, tenant, partials } = await partlySent(6 * MB);
  for (const { main } of [here, there]) await main.stop().then(() => main.start());

  const [{ stored_bytes: storedBytes }] = await partials();
  const { progress } = await sender.api.document(sent.id);
  expect(progress.bytes).toBeGreaterThan(MB);
  expect(progress.bytes).toBeLessThanOrEqual(storedBytes);
  expect(await receiver.api.get('/v1/tenant')).toMatchObject({ usage: { storageBytes: storedBytes } });

  await there.operator.patch(`/v1/tenants/${tenant.id}`, { maxStorageBytes: bytes.length });
  proxy.bytes.up = 0;
  proxy.refusing = false;
  await sender.api.post(`/v1/documents/${sent.id}/retry`);
  await becomes(sender, sent, 'delivered');

  expect(proxy.bytes.up).toBeLessThan(bytes.length - MB);
  expect((await receiver.api.content((await receiver.received())[0].id)).equals(bytes)).toBe(true);
  expect(await receiver.api.get('/v1/tenant')).toMatchObject({ usage: { storageBytes: bytes.length } });
});

test('a partial body expires after a day, and one that was spoilt is never taken for the document', async () => {
  const expiring = await partlySent(5 * MB);
  await expect
    .poll(async () => {
      await there.sql(
        `update uploads set touched_at = now() - interval '25 hours' where tenant_id = '${expiring.tenant.id}'`,
      );

      return expiring.partials();
    })
    .toEqual([]);
  expect(await there.sql(`select from body_chunks where tenant_id = '${expiring.tenant.id}'`)).toEqual([]);

  const { sender, receiver, proxy, bytes, sent, tenant, partials } = await partlySent(5 * MB);
  await there.sql(
    `update body_chunks set bytes = set_byte(bytes, 0, get_byte(bytes, 0) # 1) where tenant_id = '${tenant.id}' and index = 0`,
  );
  proxy.refusing = false;
  await sender.api.post(`/v1/documents/${sent.id}/retry`);
  await becomes(sender, sent, { status: 'failed', lastError: { code: 'hash_mismatch' } });
  await expect.poll(partials).toEqual([]);

  await sender.api.post(`/v1/documents/${sent.id}/retry`);
  await becomes(sender, sent, 'delivered');
  expect((await receiver.api.content((await receiver.received())[0].id)).equals(bytes)).toBe(true);
});

test('toward a peer that cannot resume, repeated cuts are the error, and giving up lets the lane move', async () => {
  const plain = plainPeer();
  const proxy = await proxyTo(await plain.listen());
  const sender = await here.company();
  const peer = await sender.trust(plain, { addresses: [proxy.address] });
  cutEvery(proxy, MB);

  const large = await sender.send(plain, randomBytes(3 * MB));
  const behind = await sender.send(plain, 'behind it');
  const lastError = { code: 'transfer_interrupted', message: expect.stringContaining(large.id) };
  await becomes(sender, large, { status: 'queued', lastError, progress: { resumes: false } });
  await becomes(sender, behind, { status: 'queued', lastError, progress: null });
  expectProblem(await sender.api.attempt('POST', `/v1/documents/${large.id}/cancel`), 409, 'not_cancellable');

  expect(await sender.api.post(`/v1/documents/${large.id}/give-up`)).toMatchObject({
    status: 'failed',
    lastError: { code: 'outcome_unknown' },
  });
  await becomes(sender, behind, 'delivered');

  expectProblem(await sender.api.attempt('POST', `/v1/documents/${large.id}/cancel`), 409, 'not_cancellable');
  expectProblem(await sender.api.attempt('POST', `/v1/documents/${behind.id}/give-up`), 409, 'not_queued');
  expect(await sender.api.get(`${peer}/ledger`)).toMatchObject({ state: 'unsupported', sent: 0 });
});

test('a document that was given up though it had arrived gets its receipt at the next meeting', async () => {
  const proxy = await proxyTo(there.main.peerPort);
  const { sender, receiver, sendersPeer } = await pair(here, there, proxy.address);
  await ledgerBecomes(sender, sendersPeer, { state: 'agrees' });

  proxy.drop('down');
  proxy.refusing = true;
  const sent = await sender.send(receiver, 'unanswered');
  await expect.poll(() => receiver.receivedTexts()).toEqual(['unanswered']);
  expect(await sender.api.post(`/v1/documents/${sent.id}/give-up`)).toMatchObject({ status: 'failed' });

  proxy.refusing = false;
  await becomes(sender, sent, { status: 'delivered', proof: 'receipt', recovered: false });
  await ledgerBecomes(sender, sendersPeer, { state: 'agrees', sent: 1 });
});
