import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { generateIdentity } from '../../src/p2p/identity/certificate.js';
import type { Company } from '../support/deployment.js';
import { sharedGateway } from '../support/fixtures.js';
import { addMailPeer } from '../support/mailing.js';
import { ANA, BRUNO, pairByCode, peerBecomes, peersOf } from '../support/pairing.js';
import { MAIN } from '../support/valija-process.js';

// No new peer is dialled by itself, so that no second session replaces the one that a question is put in.
const site = await sharedGateway({}, { timings: { answerMs: 60_000, firstConnectMs: 3_600_000 } });

const NOWHERE = { addresses: ['dynamic'] };
const FOR_BRUNO = fileURLToPath(new URL('../../examples/invoices/F-2026-001.facturae.xml', import.meta.url));

/** `output` is standard output and then standard error, after the exit code. */
function start({ api, id }: Company, line: string, { input = '', url = site.main.url } = {}) {
  const env = { VALIJA_URL: url, VALIJA_API_KEY: api.token, VALIJA_COMPANY: id };
  let finish: (output: string) => void;
  const output = new Promise<string>((resolve) => (finish = resolve));
  const child = execFile(process.execPath, [MAIN, ...line.split(' ')], { env }, (error, stdout, stderr) =>
    finish(`${error?.code ?? 0} ${stdout}${stderr}`),
  );

  let printed = '';
  child.stdout?.on('data', (chunk) => (printed += chunk));
  child.stdin?.end(input);
  onTestFinished(() => void child.kill());

  return { output, printed: () => printed };
}

const run = (...given: Parameters<typeof start>) => start(...given).output;

test('invite and join pair two companies, and say what is only claimed', async () => {
  const [ana, bruno] = [await site.company(ANA), await site.company(BRUNO)];
  const mailPeer = await addMailPeer(ana, 'bruno@example.com', BRUNO);

  expect(await run(ana, 'invite')).toMatch(/^1 valija: This gateway knows no address[^]*--address dynamic/);

  const inviting = start(ana, 'invite --address dynamic --replace bruno@example.com --wait');
  await expect.poll(inviting.printed).toContain('not shown again');
  const [, link] = /^Link +(\S+)/m.exec(inviting.printed()) ?? [];

  expect(await run(bruno, 'join -', { input: `${link}\n` })).toMatch(
    /^0 The code names +Construcciones[^]*Paired with Construcciones[^]*only its own claim[^]*--confirm-tax-id/,
  );
  expect(await inviting.output).toMatch(/^0 [^]*Paired with Bruno Ibáñez SA \(A00000026\), [\w-]+\.\n$/);
  expect((await peerBecomes(ana, bruno)).path).toBe(mailPeer);

  expect(await run(bruno, 'peers')).toContain('B00000018 (claimed)');
  expect(await run(bruno, 'peers change B00000018 --confirm-tax-id --introducer --visibility listed')).toContain(
    'is now confirmed',
  );
  expect(await peersOf(bruno)).toMatchObject([{ taxIdClaimed: false, introducer: true, visibility: 'listed' }]);
});

test('a code is printed although its mail fails, and join tells waiting from a late refusal', async () => {
  const [ana, bruno, carla] = [await site.company(ANA), await site.company(BRUNO), await site.company()];

  const made = await run(ana, 'invite --address dynamic --mail bruno@example.com');
  expect(made).toMatch(/^1 [^]*It was not mailed/);
  expect(await run(ana, `invite revoke ${/inv_\w+/.exec(made)}`)).toMatch(/^0 Revoked/);

  // While its peer is paused, the inviter is not asked.
  const paused = [await bruno.trust(ana, { paused: true }), await carla.trust(ana, { paused: true })];
  const join = `join ${/vi_\w+/.exec(made)}`;
  const waiting = run(carla, `${join} --wait`);

  expect(await run(bruno, join)).toMatch(/^5 [^]*Not paired yet/);
  await peerBecomes(carla, ana, { awaitsInviter: true });
  await bruno.api.patch(paused[0], { paused: false });
  await carla.api.patch(paused[1], { paused: false });
  await expect.poll(async () => (await bruno.api.get('/v1/overview')).refusedInvitations).toBe(1);

  expect(await Promise.all([run(bruno, 'status'), run(bruno, 'join list'), waiting])).toEqual([
    expect.stringContaining('their inviters have refused'),
    expect.stringContaining('refused. The inviter has revoked'),
    expect.stringMatching(/^1 [^]*valija: The inviter has revoked/),
  ]);
});

test('send shows rivals for an unknown buyer and sends nothing, and the user pairs with one', async () => {
  const [firm, ana] = [await site.company({ name: 'Gestoría' }), await site.company(ANA)];
  const [bruno, own] = [await site.company(BRUNO), await site.company({ ...BRUNO, name: 'Otro SA' }, ana.api)];

  for (const member of [ana, bruno]) {
    await pairByCode(firm, member, { vouching: 'listed', ...NOWHERE }, { introducer: true, visibility: 'listed' });
    await peerBecomes(firm, member, { declaredVisibility: 'listed', connected: true });
    await peerBecomes(member, firm, { declaredVouching: 'listed', connected: true });
  }

  const refusal = await run(ana, `send ${FOR_BRUNO}`);
  expect(refusal).toMatch(
    /^1 .*A00000026[^]*at most one is right[^]*Otro SA.*one of your companies[^]*Bruno.*found through Gestoría[^]*Gestoría answered/,
  );
  expect([await peersOf(ana), await ana.api.all('/v1/documents')].map(({ length }) => length)).toEqual([1, 0]);

  const command = new RegExp(`valija (.*${bruno.deviceId}.*)`).exec(refusal)?.[1] ?? '';
  expect(await run(ana, command)).toMatch(/^0 Added Bruno/);
  await ana.send(bruno, 'x');
  await expect.poll(() => bruno.api.all('/v1/pending-peers')).toMatchObject([{ declaredTaxId: ANA.taxId }]);

  expect(await Promise.all([run(bruno, 'peers pending'), run(ana, `peers add ${own.id}`)])).toEqual([
    expect.stringMatching(/UNVERIFIED[^]*Construcciones Muñoz SL +B00000018/),
    expect.stringMatching(/^0 .* are each other's peers/),
  ]);
  expect(await run(bruno, `peers accept ${ana.deviceId}`)).toMatch(/^0 .* accepted/);
  await peerBecomes(bruno, ana, { taxIdClaimed: true });
  await peerBecomes(own, ana, { taxIdClaimed: false });
});

test('send names a peer that got its tax id after pairing, and the command that records it', async () => {
  const [ana, bruno] = [await site.company(ANA), await site.company({ name: 'Unnamed' })];
  await pairByCode(ana, bruno, NOWHERE);

  expect(await run(bruno, 'companies change')).toMatch(/^2 .*Say what to change/);
  expect(await run(bruno, `companies change --name Bruno --tax-id ${BRUNO.taxId}`)).toMatch(/^0 [^]*Name +Bruno/);
  await expect.poll(() => peersOf(ana)).toMatchObject([{ taxId: null, declaredTaxId: BRUNO.taxId }]);

  const [, remedy] = /^1 [^]*Your peer Unnamed [^]*valija (peers change .*)/.exec(await run(ana, `send ${FOR_BRUNO}`));
  await run(ana, remedy);
  expect(await run(ana, `send ${FOR_BRUNO} --wait`)).toMatch(/^0 /);
});

test('the commands of release 0.1.0 work with the answers of that release', async () => {
  const company = await site.company();
  const { deviceId } = generateIdentity();
  const none = { count: 0, data: [] };
  const answers = {
    companies: { data: [{ id: company.id, deviceId: company.deviceId }], nextCursor: null },
    peers: { id: 'peer_1', deviceId, name: null, taxId: null },
    tenant: { name: 'Gestoría' },
    overview: {
      documents: { queued: 0, failed: 0 },
      pendingPeers: 0,
      sendingPaused: false,
      unreachablePeers: none,
      failingWebhooks: none,
    },
  };

  const old = createServer(({ url = '' }, response) => {
    response.writeHead(url.includes('dismissed') ? 422 : 200, { 'content-type': 'application/json' });
    response.end(JSON.stringify(answers[/([\w-]+)(\?|$)/.exec(url)?.[1] ?? ''] ?? { data: [], nextCursor: null }));
  });
  await once(old.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void old.close());

  const url = `http://127.0.0.1:${(old.address() as AddressInfo).port}`;

  expect(await Promise.all([run(company, `peers add ${deviceId}`, { url }), run(company, 'status', { url })])).toEqual([
    expect.stringMatching(/^0 Added peer_1. Its owner must add your Device ID too/),
    expect.stringMatching(/^0 [^]*Failed +0\nPending peers +0\n$/),
  ]);
});
