import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Folder } from '../folder/folder-process.js';
import type { Company, Deployment } from '../support/deployment.js';
import { becomes, carry, gateway, pair, plainPeer, proxyTo, sharedGateway } from '../support/fixtures.js';
import { backUpSite, copyDatabaseOf, eventsOfType, ledgerBecomes, startOn } from '../support/restoring.js';
import { MAIN } from '../support/valija-process.js';
import type { Environment } from '../support/valija.js';

const steady = await sharedGateway();
const cwd = mkdtempSync(join(tmpdir(), 'valija-ledger-'));
afterAll(() => rmSync(cwd, { recursive: true }));

function run(line: string, env: Environment = {}) {
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) =>
    execFile(process.execPath, [MAIN, ...line.split(' ')], { cwd, env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

const as = ({ api }: Company): Environment => ({ VALIJA_URL: api.url, VALIJA_API_KEY: api.token });
const says = (code: number, text: RegExp | string) => ({ code, stdout: expect.stringMatching(text), stderr: '' });
const gauge = ({ main }: Deployment, state: string) =>
  main.metric(`valija_ledgers_needing_attention{state="${state}"}`);

async function verify({ api }: Company, { id }: { id: string }) {
  writeFileSync(join(cwd, `${id}.zip`), (await api.request('GET', `/v1/documents/${id}/evidence`)).bytes);

  return run(`verify ${id}.zip`);
}

test('after a restore a folder gets each file once, and what differs is shown, approved and dismissed', async () => {
  const site = await gateway();
  const { sender, receiver, sendersPeer, receiversPeer } = await pair(steady, site);
  const peer = receiver.deviceId;
  const folder = new Folder(receiver);
  const restore = await backUpSite(site);

  const taken = await carry(sender, receiver, 'taken');
  const erased = await carry(sender, receiver, 'erased');
  folder.start();
  await expect.poll(() => folder.files('inbox')).toHaveLength(2);
  await folder.stop();
  folder.take();

  const old = await carry(sender, receiver, 'not yet fetched');
  await steady.sql(`
    update documents set body_erased_at = now() where id = '${erased.sent.id}';
    update documents set delivered_at = now() - interval '91 days' where id = '${old.sent.id}'`);
  await restore();
  await ledgerBecomes(sender, sendersPeer, { state: 'differs', differing: 2 });

  const doctor = `doctor --http-address ${new URL(steady.main.url).host}`;
  const [shown, examined] = await Promise.all([
    run(`ledger ${peer}`, as(sender)),
    run(doctor, { VALIJA_ADMIN_TOKEN: steady.env.VALIJA_ADMIN_TOKEN }),
  ]);
  expect(shown).toEqual(says(0, `differs[^]*${old.sent.id} +outbound +at the peer +needs_approval[^]*ledger approve`));
  expect(examined.stdout).toMatch(new RegExp(`could not be healed[^]*valija ledger peer_\\w+ --company ${sender.id}`));
  expect([await gauge(steady, 'differs'), await gauge(steady, 'stopped')]).toEqual([1, 0]);

  expect(await run(`ledger approve ${peer}`, as(sender))).toEqual(says(0, 'of any age until'));
  await ledgerBecomes(receiver, receiversPeer, { state: 'differs', differing: 1, received: 2 });
  await expect.poll(() => eventsOfType(receiver, 'document.received')).toHaveLength(2);

  const later = new Folder(receiver).start(['--since', new Date(Date.parse(old.received.createdAt) + 1).toISOString()]);
  folder.start();
  await carry(sender, receiver, 'new');
  for (const each of [folder, later]) await expect.poll(() => each.texts('inbox')).toContain('new');
  expect([folder.texts('inbox'), later.texts('inbox')]).toEqual([['new', 'not yet fetched'], ['new']]);

  const { id } = taken.received;
  expect(
    await Promise.all([
      run(`ledger compare ${peer}`, as(sender)),
      run(`status ${id}`, as(receiver)),
      run('status', as(receiver)),
      verify(receiver, taken.received),
    ]),
  ).toEqual([
    says(1, `${erased.sent.id} .*content_erased`),
    says(0, `Recovered .*documents review ${id}`),
    says(0, /differs\. See "valija ledger peer_.*\n- Recovered documents .*: 2\./),
    says(0, 'The sender is proved: it signed'),
  ]);

  expect(await run(`documents review ${id}`, as(receiver))).toEqual(says(0, 'is reviewed'));
  const unreviewed = await run('documents --unreviewed --json', as(receiver));
  expect(JSON.parse(unreviewed.stdout).data).toMatchObject([{ id: old.received.id }]);

  expect(await run(`ledger dismiss ${peer}`, as(sender))).toEqual(says(0, 'needs no attention'));
  expect(await gauge(steady, 'differs')).toBe(0);

  await sender.api.delete(`${sendersPeer}/ledger/dismissal`);
  await sender.api.delete(sendersPeer);
  expect(await gauge(steady, 'differs')).toBe(0);
});

test("an alarm says what to do and is lifted, and a repeated POST's evidence names its first id", async () => {
  const site = await gateway();
  const { sender, receiver, sendersPeer, receiversPeer } = await pair(site, steady);
  const keyed = { headers: { 'idempotency-key': 'F-1' } };
  await ledgerBecomes(sender, sendersPeer, { state: 'agrees' });

  const earlier = await copyDatabaseOf(site);
  const first = await carry(sender, receiver, 'lost', keyed);
  await site.discard();
  const rolledBack = await startOn(earlier, site);
  await ledgerBecomes(sender, sendersPeer, { state: 'stopped' });
  await ledgerBecomes(receiver, receiversPeer, { state: 'stopped' });

  const again = await becomes(sender, await sender.send(receiver, 'lost', keyed), 'delivered');
  expect(await gauge(rolledBack, 'stopped')).toBe(1);
  expect(
    await Promise.all([
      run(`ledger ${receiver.deviceId}`, as(sender)),
      run(`status ${again.id}`, as(sender)),
      verify(sender, again),
    ]),
  ).toEqual([
    says(0, "has an alarm[^]*This company's data went back in time.*valija ledger resume peer_"),
    says(0, `First id +${first.sent.id}`),
    says(0, `The sender is proved: it sealed[^]*Document +${first.sent.id}`),
  ]);

  expect(await run(`ledger resume ${receiver.deviceId}`, as(sender))).toEqual(says(0, 'goes on'));
  await ledgerBecomes(sender, sendersPeer, { state: 'agrees' });
  expect(await run(`ledger compare ${receiver.deviceId}`, as(sender))).toEqual(says(0, 'agrees, as of 20'));

  // An earlier agreement is no answer to a comparison that could not be made.
  await receiver.api.delete(receiversPeer);
  await expect.poll(() => sender.api.get(sendersPeer)).toMatchObject({ connected: false });
  expect(await run(`ledger compare ${receiver.deviceId} --timeout 0.01`, as(sender))).toEqual(
    says(5, 'The wait ended'),
  );
});

test('a large document that cannot get through shows its progress, and is given up', async () => {
  const plain = plainPeer();
  const proxy = await proxyTo(await plain.listen());
  const sender = await steady.company();
  await sender.trust(plain, { name: 'Plain', addresses: [proxy.address] });

  let carried = 0;
  proxy.onUp = ({ length }) => {
    carried = (carried + length) % 1_000_000;
    if (carried < length) proxy.cut();
  };

  const { id } = await sender.send(plain, randomBytes(3_000_000));
  await becomes(sender, { id }, { lastError: { code: 'transfer_interrupted' }, progress: { resumes: false } });

  const progress = says(0, /\d+% \(.* of 3\.0 MB\) written to a peer that cannot resume/);
  expect(await Promise.all([run('status', as(sender)), run(`status ${id}`, as(sender))])).toEqual([progress, progress]);
  expect(await run(`documents give-up ${id}`, as(sender))).toEqual(says(0, `${id} is failed.*the peer may have it`));
});
