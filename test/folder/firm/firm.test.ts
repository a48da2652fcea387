import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { zipOf } from '../../archive/zip-of.js';
import { becomes, proxyTo, sharedGateway } from '../../support/fixtures.js';
import { facturae } from '../../support/invoices.js';
import { Folder } from '../folder-process.js';

const site = await sharedGateway();
const [ANA, BRUNO, CARLA] = ['B00000018', 'A00000026', 'B00000034'];

/** A firm with two clients of one name, who both sell to Bruno. `facturae()` is Ana's invoice to him. */
async function firm(env = {}) {
  const ana = await site.company({ name: 'Con. <Muñoz>/..', taxId: `ES${ANA}` });
  const { api } = ana;
  const carla = await site.company({ name: 'Con. <Muñoz>/..', taxId: CARLA }, api);
  const bruno = await site.company({ taxId: BRUNO });
  const peers = [];

  for (const client of [ana, carla]) {
    await bruno.trust(client);
    peers.push(await client.trust(bruno, { name: 'Bruno', taxId: BRUNO, addresses: [site.main.address] }));
  }

  const folder = new Folder(ana).start(['--firm'], env);
  await expect.poll(() => folder.output).toContain('for 2 companies');

  /** Drops a file, and resolves to what the folder then reports of it. */
  const drop = async (tray, name, content) => {
    const from = folder.output.length;
    const outcome = () => /.*"kind":"(sent|filed|repeated|failed)".*\n/.exec(folder.output.slice(from))?.[0];

    folder.drop(name, content, tray);
    await expect.poll(outcome, { interval: 20 }).toBeDefined();

    const report = JSON.parse(outcome());
    const notePath = `${report.path}.reason.txt`;

    return { ...report, note: fs.existsSync(folder.path(notePath)) ? folder.read(notePath) : undefined };
  };

  const [anas, carlas] = [folder.subfolderOf(ana), folder.subfolderOf(carla)];
  const sent = () => api.all('/v1/documents?direction=outbound');

  return { api, ana, carla, bruno, anasPeer: peers[0], folder, anas, carlas, drop, sent };
}

test('the same bytes go to a recipient once, however they come back, and a note says what became of them', async () => {
  const { api, ana, carla, bruno, anasPeer, anas, carlas, drop, sent } = await firm();
  const invoice = facturae();

  const first = await drop('outbox', 'F-1.xml', invoice);
  expect(first).toMatchObject({ kind: 'sent', path: 'sent/F-1.xml', note: undefined });
  expect(await becomes(ana, { id: first.documentId }, 'delivered')).toMatchObject({ companyId: ana.id });

  for (const [tray, name] of [
    ['outbox', 'Bruno/F-1.xml'],
    [`${anas}/outbox`, 'renamed.txt'],
    [`${anas}/outbox`, `${BRUNO}/F-1.sync-conflict-20260131-101500-K3ZQ7XA.xml`],
  ]) {
    expect(await drop(tray, name, invoice)).toMatchObject({
      kind: 'repeated',
      note: expect.stringMatching(`not sent again.*${first.documentId}, which is delivered.*valija send`),
    });
  }

  const version = await drop(`${anas}/outbox`, 'F-1.sync-conflict-20260131-101500-K3ZQ7XA.xml', `${invoice}\n`);
  expect(version).toMatchObject({ kind: 'failed', note: expect.stringContaining('conflict copy') });

  await ana.send(bruno, 'Sent by hand');
  expect(await drop(`${anas}/outbox`, 'Bruno/a.txt', 'Sent by hand')).toMatchObject({ kind: 'repeated' });
  expect(await sent()).toHaveLength(2);

  // In a subfolder, the seller does not decide.
  const other = await drop(`${carlas}/outbox`, 'F-1.xml', invoice);
  expect(other).toMatchObject({ kind: 'sent', path: `${carlas}/sent/F-1.xml`, companyId: carla.id });
  expect(await api.document(other.documentId)).toMatchObject({ companyId: carla.id });

  await api.patch(anasPeer, { paused: true });
  const cancelled = await drop(`${anas}/outbox`, 'Bruno/b.txt', 'Cancelled');
  await api.post(`/v1/documents/${cancelled.documentId}/cancel`);
  expect((await drop(`${anas}/outbox`, 'Bruno/b.txt', 'Cancelled')).note).toMatch(/then cancelled.*valija send/);

  for (const [content, cause] of [
    ['Hola', 'no invoice to take a seller from'],
    [facturae({ sellerTaxId: 'X99' }), 'No company has the tax id of its seller, X99'],
    [facturae({ buyerTaxId: 'X99' }), 'buyer, X99. Drop it into outbox/<peer>/'],
  ])
    expect(await drop('outbox', 'a.txt', content)).toMatchObject({
      kind: 'failed',
      note: expect.stringContaining(cause),
    });

  await site.company({ taxId: ANA }, api);
  expect((await drop('outbox', 'F-2.xml', facturae({ number: '2' }))).note).toContain('Several companies');
  expect(await sent()).toHaveLength(4);
});

test('a file whose answer was lost is sent once, though its peer has gone, and a failed one is not sent anew', async () => {
  const proxy = await proxyTo(site.main.httpPort);
  const { api, ana, bruno, anasPeer, folder, anas, drop, sent } = await firm({
    VALIJA_URL: `http://127.0.0.1:${proxy.port}`,
  });
  const bytes = randomBytes(500_000);
  await api.patch(anasPeer, { paused: true });

  // Slow enough that the upload after the dry run is still on its way when the answers begin to be dropped.
  proxy.bytesPerSecond = 1_000_000;
  folder.drop('Bruno/a.bin', bytes, `${anas}/outbox`);
  await expect.poll(() => proxy.bytes.up, { interval: 1 }).toBeGreaterThan(bytes.length + 50_000);
  proxy.drop('down');

  await expect.poll(sent).toHaveLength(1);
  await folder.stop('SIGKILL');
  expect(folder.files(anas)).toEqual([]);
  await api.delete(anasPeer);
  folder.start(['--firm']);

  await expect.poll(() => folder.files(`${anas}/sent`)).toEqual(['Bruno/a.bin']);
  await expect.poll(() => folder.output).toContain('dropping it again sends nothing');

  await ana.trust(bruno, { name: 'Bruno' });
  expect((await drop(`${anas}/outbox`, 'Bruno/a.bin', bytes)).note).toMatch(/has failed.*valija documents retry doc_/);
  expect(await sent()).toHaveLength(1);
});

test("upload/ files a client's purchases in its own company, unverified, and the firm's by their tax ids", async () => {
  const { api, ana, carla, folder, anas, carlas, drop } = await firm();
  const purchase = (buyerTaxId, number) => facturae({ sellerTaxId: BRUNO, buyerTaxId, number });

  const own = await drop(`${anas}/upload`, 'May/a.xml', purchase(CARLA, '1'));
  expect(own).toMatchObject({ kind: 'filed', path: `${anas}/filed/May/a.xml` });
  expect(await api.document(own.documentId)).toMatchObject({ companyId: ana.id, proof: 'none' });
  expect((await drop(`${anas}/upload`, 'b.xml', purchase(CARLA, '1'))).note).toContain('not filed again');

  const zip = await zipOf({ 'a.xml': purchase(CARLA, '2'), 'photo.jpg': 'A photo' });
  expect((await drop('upload', 'may.zip', zip)).note).toMatch(/refused: 1. Filed: 1.*photo.jpg: No invoice/);
  expect(await carla.received()).toMatchObject([{ proof: 'uploader' }]);

  await expect.poll(() => folder.texts(`${carlas}/inbox`)).toEqual([purchase(CARLA, '2')]);
  await expect.poll(() => folder.texts(`${anas}/inbox`)).toEqual([purchase(CARLA, '1')]);
});

test('links in a subfolder lead nowhere, and hold up only that company', async () => {
  const { ana, carla, bruno, folder, anas, carlas, drop, sent } = await firm();
  const link = (name, target) => {
    fs.rmSync(folder.path(`${anas}/${name}`), { recursive: true, force: true });
    fs.symlinkSync(folder.path(`${carlas}/${target}`), folder.path(`${anas}/${name}`));
  };

  await folder.stop();
  folder.drop('secret.txt', 'Secret', `${carlas}/status`);
  for (const name of ['inbox', 'sent', 'upload', 'failed/Bruno']) link(name, 'status');
  folder.drop('Bruno/a.txt', "Ana's", `${anas}/outbox`);
  await bruno.send(ana, 'For Ana');
  await bruno.send(carla, 'For Carla');
  folder.start(['--firm']);

  for (const name of ['inbox', 'sent', 'upload'])
    await expect.poll(() => folder.output).toContain(`${anas}/${name} must be a directory`);
  await expect.poll(() => folder.texts(`${carlas}/inbox`)).toEqual(['For Carla']);
  expect(await drop(`${carlas}/outbox`, 'Bruno/c.txt', "Carla's")).toMatchObject({ kind: 'sent' });

  for (const name of ['inbox', 'sent', 'upload']) fs.rmSync(folder.path(`${anas}/${name}`));
  link('outbox/Bruno/link.txt', 'status/secret.txt');
  link(`outbox/${BRUNO}`, 'status');

  await expect.poll(() => folder.texts(`${anas}/inbox`)).toEqual(['For Ana']);
  await expect.poll(() => folder.output.match(/It is a link/g)).toHaveLength(2);
  expect(folder.texts(`${anas}/sent`)).toEqual(["Ana's"]);
  expect(folder.files(`${carlas}/status`)).toEqual(['secret.txt']);
  expect(await sent()).toHaveLength(2);
});

test('companies come, are renamed and go, tests stay apart, and one kind of folder is not opened as the other', async () => {
  const { api, ana, carla, bruno, folder, anas, carlas } = await firm();
  expect(anas).toBe(`companies/Con_. Muñoz .. (${ana.deviceId.slice(0, 15)})`);

  await api.patch(`/v1/companies/${ana.id}`, { name: 'Ana SL' });
  await api.delete(`/v1/companies/${carla.id}`);
  const dora = await site.company({ name: 'Dora' }, api);
  await dora.upload('Filed at once');

  await expect.poll(() => folder.output).toMatch(/left as it is[^]*for Dora/);
  await expect.poll(() => folder.texts(`${folder.subfolderOf(dora)}/inbox`)).toEqual(['Filed at once']);
  folder.drop('Bruno/late.txt', 'Late', `${carlas}/outbox`);

  await api.attempt('PUT', `/v1/companies/${ana.id}/test-partner`, {});
  await api.post(`/v1/companies/${ana.id}/test-partner/invoices`);
  await expect.poll(() => folder.files(`${anas}/inbox`)).toEqual([expect.stringMatching(/^test\//)]);
  fs.rmSync(folder.path(`${anas}/inbox/test`), { recursive: true });

  const renamed = anas.replace('Con_', 'Ana');
  fs.renameSync(folder.path(anas), folder.path(renamed));
  await bruno.send(ana, 'For Ana');
  await expect.poll(() => folder.texts(`${renamed}/inbox`)).toEqual(['For Ana']);
  expect(fs.readdirSync(folder.path('companies'))).toHaveLength(3);
  expect(folder.files(carlas)).toEqual(['outbox/Bruno/late.txt']);
  await folder.stop();

  expect(await folder.run(['--company', 'Dora'])).toBe(1);
  expect(folder.output).toContain("is a firm's folder. Start it with --firm");
  expect(fs.existsSync(folder.path('inbox'))).toBe(false);

  const single = new Folder(bruno).start();
  await expect.poll(() => single.output).toContain('watching');
  await single.stop();
  expect(await single.run(['--firm'])).toBe(1);
  expect(single.output).toContain('is the folder of one company');
});
