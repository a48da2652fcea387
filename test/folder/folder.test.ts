import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { becomes, pair, proxyTo, sharedGateway } from '../support/fixtures.js';
import { facturae } from '../support/invoices.js';
import { requires } from '../support/requires.js';
import { keyOf } from '../support/users.js';
import { Folder } from './folder-process.js';

const site = await sharedGateway({ VALIJA_MAX_DOCUMENT_BYTES: '3000000' });

/** The sender knows the receiver as Bruno. */
async function partners() {
  const both = await pair(site, site);
  const peer = await both.sender.api.patch(both.sendersPeer, { name: 'Bruño, S.A.', taxId: 'A00000026' });

  return { ...both, peer, folder: new Folder(both.sender) };
}

async function proxied() {
  const proxy = await proxyTo(site.main.httpPort);

  return { proxy, env: { VALIJA_URL: `http://127.0.0.1:${proxy.port}` } };
}

describe('outbox', () => {
  test('sends to the peer that a folder names, and leaves temporary files alone', async () => {
    const { receiver, peer, folder } = await partners();
    const names = ['bruno sa', 'ES-a00000026', peer.id, peer.deviceId.toLowerCase()];
    const ignored = ['.hidden.xml', 'Thumbs.db', 'a.xml.PART', 'a.xml.reason.txt', 'a.xml.tmp', '~$a.xlsx'];

    for (const name of ignored) folder.drop(`bruno sa/${name}`, 'Not an invoice');
    folder.drop('bruno sa/old/a.txt', 'Too deep');
    for (const [index, name] of names.entries()) folder.drop(`${name}/F-${index}.xml`, `<a>${index}</a>`);
    folder.start();

    await expect.poll(() => receiver.receivedTexts()).toEqual(names.map((_, index) => `<a>${index}</a>`));
    await expect.poll(() => folder.files('sent')).toEqual(names.map((name, index) => `${name}/F-${index}.xml`).sort());
    expect((await receiver.received())[0]).toMatchObject({ filename: 'F-0.xml', contentType: 'application/xml' });
    expect(folder.files('outbox/bruno sa')).toEqual([...ignored, 'old/a.txt'].sort());
    expect(folder.output.match(/Folders inside/g)).toHaveLength(1);
  });

  test("routes an invoice by its buyer, and keeps the buyer's answer out of inbox/", async () => {
    const { receiver, folder } = await partners();
    const invoice = fs.readFileSync(new URL('../../examples/invoices/F-2026-001.facturae.xml', import.meta.url));
    folder.start().drop('F-1.xsig', invoice);

    await expect.poll(() => receiver.received()).toMatchObject([{ filename: 'F-1.xsig', invoices: [{}] }]);
    const [{ id }] = await receiver.received();
    expect(await receiver.api.content(id)).toEqual(invoice);
    await receiver.api.post(`/v1/documents/${id}/invoice-status`, { status: 'accepted' });

    await expect.poll(() => folder.texts('status')).toEqual([expect.stringContaining('accepted')]);
    await expect.poll(() => folder.files('sent')).toEqual(['F-1.xsig']);
    expect(folder.files('inbox')).toEqual([]);
  });

  test('sends a name again, with other bytes or the same, and keeps every copy', async () => {
    const { receiver, folder } = await partners();
    const name = `${'ñ'.repeat(125)}.txt`;
    folder.start();

    for (const [index, text] of ['One', 'Two', 'One'].entries()) {
      folder.drop(`Bruno SA/${name}`, text);
      await expect.poll(() => folder.files('sent')).toHaveLength(index + 1);
    }

    await expect.poll(() => receiver.receivedTexts()).toEqual(['One', 'Two', 'One']);
    expect(folder.texts('sent')).toEqual(['One', 'One', 'Two']);
    expect((await receiver.received())[0].filename).toBe(name);
  });

  test('moves what cannot be sent to failed/, with its reason, and goes on', async () => {
    const { sender, receiver, folder } = await partners();
    for (const twin of [await site.company(), await site.company()]) await sender.trust(twin, { name: 'Twin' });

    const cases = [
      ['no-buyer.txt', 'Hola', "(unknown_recipient). It is in no peer's folder, and no invoice"],
      ['stranger.xml', facturae({ buyerTaxId: 'X99' }), 'buyer, X99. Drop it into outbox/<peer>/, or see'],
      ['Nobody/a.txt', 'Hola', 'No peer has "Nobody"'],
      ['Twin/a.txt', 'Hola', 'fits several peers'],
      ['Bruno SA/large.bin', Buffer.alloc(3_000_001), 'at most 3000000 bytes'],
      ['Bruno SA/empty.xml', '', 'it is empty'],
      ['Bruno SA/half.xml', '<Invoice><ID>1</ID>', 'does not close its root'],
    ] as const;
    for (const [name, content] of cases) folder.drop(name, content);

    fs.mkdirSync(folder.path('private'));
    fs.writeFileSync(folder.path('private/secret.txt'), 'Secret');
    fs.symlinkSync(folder.path('private/secret.txt'), folder.path('outbox/Bruno SA/link.txt'));
    fs.symlinkSync(folder.path('private'), folder.path('outbox/A00000026'));
    folder.start();

    await expect.poll(() => folder.output.match(/"kind":"failed"/g)).toHaveLength(cases.length + 2);
    for (const [name, content, reason] of cases) {
      expect(fs.statSync(folder.path(`failed/${name}`)).size).toBe(Buffer.byteLength(content));
      expect(folder.read(`failed/${name}.reason.txt`)).toContain(reason);
    }
    expect(folder.read('failed/Bruno SA/link.txt.reason.txt')).toContain('a link');

    folder.drop('Nobody/a.txt', 'Again');
    folder.drop('Bruno SA/good.txt', 'Good');
    await expect.poll(() => folder.files('failed/Nobody')).toHaveLength(4);
    await expect.poll(() => receiver.receivedTexts()).toEqual(['Good']);
    expect(folder.read('failed/Nobody/a.txt')).toBe('Hola');
  });

  describe.runIf(requires('open files and Latin-1 names', process.platform === 'linux', 'needs Linux'))('Linux', () => {
    test('waits for a writer that has paused, with its file open or closed', async () => {
      const { receiver, folder } = await partners();
      const closed = folder.drop('Bruno SA/closed.xml', '<Invoice><ID>1</ID>');
      const descriptor = fs.openSync(folder.drop('Bruno SA/open.csv', 'a;b\n'), 'a');
      fs.writeFileSync(Buffer.from(folder.path('outbox/Bruno SA/nº1.txt'), 'latin1'), 'Whole');
      folder.start(['--settle', '2']);

      // It was found quiet at the same time as the other two.
      await expect.poll(() => folder.files('sent')).toEqual(['Bruno SA/nº1.txt']);
      expect(folder.files('outbox')).toHaveLength(2);

      fs.appendFileSync(closed, '</Invoice>');
      fs.writeSync(descriptor, '1;2\n');
      fs.closeSync(descriptor);

      await expect
        .poll(async () => (await receiver.receivedTexts()).sort())
        .toEqual(['<Invoice><ID>1</ID></Invoice>', 'Whole', 'a;b\n1;2\n']);
    });
  });

  test('files wait while the gateway is away, the tenant is suspended, or the key is revoked', async () => {
    const { sender, receiver, folder } = await partners();
    const { proxy, env } = await proxied();
    const key = await sender.api.post('/v1/api-keys', { name: 'Folder', scopes: ['read', 'send'] });
    const tenant = `/v1/tenants/${(await sender.api.get('/v1/tenant')).id}`;

    await site.operator.patch(tenant, { suspended: true });
    folder.start([], { ...env, VALIJA_API_KEY: key.apiKey });
    await expect.poll(() => folder.output).toMatch(/Starting waits.*suspended/);
    await site.operator.patch(tenant, { suspended: false });
    await expect.poll(() => folder.output).toContain('watching');

    proxy.refusing = true;
    proxy.cut();
    folder.drop('Bruno SA/1.txt', 'One');
    await expect.poll(() => folder.output).toContain('Sending waits');
    expect(folder.files('outbox')).toEqual(['Bruno SA/1.txt']);
    proxy.refusing = false;
    await expect.poll(() => receiver.receivedTexts()).toEqual(['One']);

    await sender.api.delete(`/v1/api-keys/${key.id}`);
    folder.drop('Bruno SA/2.txt', 'Two');
    await expect.poll(() => folder.output).toMatch(/Sending waits.*revoked/);
    expect([folder.files('outbox'), folder.files('failed')]).toEqual([['Bruno SA/2.txt'], []]);
  });

  test('a file that meets a 429 waits, and fails only if it is then written to', async () => {
    const { sender, receiver, sendersPeer, folder } = await partners();
    const tenant = `/v1/tenants/${(await sender.api.get('/v1/tenant')).id}`;

    await sender.api.patch(sendersPeer, { paused: true });
    await sender.send(receiver, 'Backlog');
    await site.operator.patch(tenant, { maxBacklog: 1 });
    folder.drop('Bruno SA/a.txt', 'Start');
    folder.start();

    await expect.poll(() => folder.output).toContain('maxBacklog');
    await folder.stop();
    expect(folder.files('failed')).toEqual([]);

    const waiting = folder.files('sending').find((name) => name.endsWith('a.txt'));
    fs.appendFileSync(folder.path(`sending/${waiting}`), ' and end');
    await site.operator.patch(tenant, { maxBacklog: null });
    folder.start();

    await expect.poll(() => folder.files('failed/Bruno SA')).toEqual(['a.txt', 'a.txt.reason.txt']);
    expect(folder.read('failed/Bruno SA/a.txt.reason.txt')).toContain('still being written');
    expect(await sender.api.all('/v1/documents')).toHaveLength(1);
  });

  test('a file whose answer was lost is not called failed when its peer has been removed since', async () => {
    const { sender, receiver, sendersPeer, folder } = await partners();
    const { proxy, env } = await proxied();

    // Slow enough that the upload is still on its way when the answers begin to be dropped.
    proxy.bytesPerSecond = 2_000_000;
    folder.drop('Bruno SA/a.bin', randomBytes(2_000_000));
    folder.start([], env);
    await expect.poll(() => proxy.bytes.up, { interval: 1 }).toBeGreaterThan(50_000);
    proxy.drop('down');

    await expect.poll(() => receiver.received()).toHaveLength(1);
    await sender.api.delete(sendersPeer);
    expect(folder.files('sent')).toEqual([]);
    proxy.bytesPerSecond = Infinity;
    proxy.cut();

    await expect.poll(() => folder.files('sent')).toEqual(['Bruno SA/a.bin']);
    expect(await sender.api.all('/v1/documents')).toHaveLength(1);
  });

  test('tells in failed/ of a sent file that the gateway could not deliver', async () => {
    const { sender, sendersPeer, folder } = await partners();
    await sender.api.patch(sendersPeer, { paused: true });
    folder.start().drop('Bruno SA/a.txt', 'Hola');

    await expect.poll(() => folder.files('sent')).toHaveLength(1);
    await sender.api.delete(sendersPeer);

    await expect.poll(() => folder.texts('failed')).toEqual([expect.stringMatching(/"a.txt".*not delivered.*retry/)]);
  });
});

describe('inbox', () => {
  test('gives hostile and clashing names safe ones, and keeps statuses apart', async () => {
    const { sender, receiver } = await pair(site, site);
    const folder = new Folder(receiver).start();
    const names = ['../../up.xml', '..\\..\\up.xml', 'F.xml', 'f.XML', 'F.xml', 'NUL.xml', `${'€'.repeat(80)}.pdf`];

    for (const [index, filename] of names.entries()) await sender.send(receiver, `${index}`, { filename });
    await sender.send(receiver, '{}', { headers: { 'content-type': 'application/x-simifactu-invoice-ack' } });

    await expect.poll(() => folder.texts('status')).toEqual(['{}']);
    expect(folder.texts('inbox')).toEqual(names.map((_, index) => `${index}`));
    expect(new Set(folder.files('inbox').map((name) => name.toLowerCase())).size).toBe(names.length);
    expect(folder.files('inbox').filter((name) => !/^(up|f|NUL|document)_\w{12}\.\w+$/i.test(name))).toEqual([]);
  });

  test('tells of erased and damaged content, and goes on', async () => {
    const { sender, receiver } = await pair(site, site);
    for (const filename of ['erased', 'damaged', 'whole']) await sender.send(receiver, filename, { filename });
    await expect.poll(() => receiver.api.all('/v1/events')).toHaveLength(3);

    const [erased, damaged] = await receiver.received();
    await site.sql(`update documents set body_erased_at = now() where id = '${erased.id}'`);
    await site.sql(`update body_chunks set bytes = 'dAmaged', compressed = false where document_id = '${damaged.id}'`);
    const folder = new Folder(receiver).start();

    await expect.poll(() => folder.texts('inbox')).toEqual(['whole']);
    expect(folder.files('failed').map((name) => folder.read(`failed/${name}`))).toEqual([
      expect.stringContaining('SHA-256'),
      expect.stringContaining('retention'),
    ]);
    expect(folder.files('.valija/arriving')).toEqual([]);
  });

  test('keeps no connection of a download whose file could not be made', async () => {
    const { sender, receiver } = await pair(site, site);
    const { proxy, env } = await proxied();
    await sender.send(receiver, randomBytes(2_000_000));

    const refusing = `import fs from 'node:fs/promises'; import { syncBuiltinESMExports } from 'node:module';
      const { open } = fs;
      let refusals = 3;
      fs.open = (path, ...rest) => /arriving.\\w/.test(path) && refusals-- > 0 ? Promise.reject(new Error('No room')) : open(path, ...rest);
      syncBuiltinESMExports();`;
    const NODE_OPTIONS = `--import data:text/javascript;base64,${btoa(refusing)}`;
    const folder = new Folder(receiver).start([], { ...env, NODE_OPTIONS });

    await expect.poll(() => folder.files('inbox')).toHaveLength(1);
    await expect.poll(() => proxy.accepted - proxy.open).toBeGreaterThanOrEqual(3);
  });

  test('after a restore, nothing that was taken comes back, not even when it is received again', async () => {
    const { sender, receiver } = await pair(site, site);
    const folder = new Folder(receiver).start();

    await sender.send(receiver, 'Before the backup');
    await expect.poll(() => folder.files('inbox')).toHaveLength(1);
    const lost = await becomes(sender, await sender.send(receiver, 'After the backup'), 'delivered');
    await expect.poll(() => receiver.api.all('/v1/events')).toHaveLength(2);
    const { id: eventId, data } = (await receiver.api.all('/v1/events'))[1];
    await expect.poll(() => folder.read('.valija/cursor')).toBe(eventId);
    await folder.stop();
    expect(folder.take()).toHaveLength(2);

    // The receiver forgets the second document, and a sender that never got the receipt sends it again. It gets a new id.
    await site.sql(`
      delete from events where id = '${eventId}';
      delete from duplicate_keys where document_id = '${data.id}';
      update documents set status = 'failed', delivered_at = null, receipt_signature = null, receipt_stored_at = null
      where id = '${lost.id}'`);
    await sender.api.post(`/v1/documents/${lost.id}/retry`);
    await sender.send(receiver, 'After the restore');
    await expect.poll(() => receiver.received()).toHaveLength(4);
    folder.start();

    await expect.poll(() => folder.texts('inbox')).toContain('After the restore');
    expect(folder.take()).toEqual(['After the restore']);
    expect(folder.output).toContain('restored from a backup');
  });

  test('--since leaves out the past, and is remembered', async () => {
    const { sender, receiver } = await pair(site, site);
    await sender.send(receiver, 'Old');
    await expect.poll(() => receiver.api.all('/v1/events')).toHaveLength(1);

    const folder = new Folder(receiver).start(['--since', new Date(Date.now() + 1).toISOString()]);
    await expect.poll(() => folder.output).toContain('watching');
    await folder.stop();
    fs.rmSync(folder.path('.valija/cursor'), { force: true });
    await sender.send(receiver, 'New');
    folder.start();

    await expect.poll(() => folder.texts('inbox')).toEqual(['New']);
  });
});

describe('starting', () => {
  test('refuses a second instance, here or on another machine, and another company', async () => {
    const company = await site.company({ name: 'First' });
    await site.company({ name: 'Second' }, company.api);
    const folder = new Folder(company);

    expect(await folder.run()).toBe(2);
    const first = folder.run(['--company', 'first']);
    await expect.poll(() => folder.output).toContain('for First');

    expect(await folder.run()).toBe(1);
    expect(folder.output).toContain('in use by another');
    await folder.stop();
    expect(await first).toBe(0);

    expect(await folder.run(['--company', 'Second'])).toBe(1);
    expect(folder.output).toContain(`belongs to the company ${company.deviceId}`);

    fs.writeFileSync(folder.path('.valija/host'), 'elsewhere');
    fs.mkdirSync(folder.path('.valija/heartbeat'));
    expect(await folder.run()).toBe(1);
    expect(folder.output).toContain('on elsewhere');
  });

  test('refuses a key that cannot read, and an inbox that is a link', async () => {
    const company = await site.company();
    const folder = new Folder(company);

    expect(await folder.run([], { VALIJA_API_KEY: (await keyOf(company.api, { scopes: ['send'] })).token })).toBe(4);

    fs.rmdirSync(folder.path('inbox'));
    fs.symlinkSync(folder.path('sent'), folder.path('inbox'));
    expect(await folder.run()).toBe(1);
    expect(folder.output).toContain('inbox must be a directory');
  });
});
