import { Readable } from 'node:stream';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ImapFolder, MailAccount, readMail, readMailHeaders } from '../../src/mail/index.js';
import { MailServers, requiresMailServers } from '../support/mail-servers.js';
import { rawMail } from '../support/raw-mail.js';
import { scriptedServer } from './scripted-server.js';

const LONG_MS = 200_000;

async function openAt(server, options = {}, accountOptions = {}) {
  const folder = await ImapFolder.open(new MailAccount(server, accountOptions), options);
  onTestFinished(() => folder.close());

  return folder;
}

describe.runIf(requiresMailServers('reading a mailbox'))('with Dovecot', () => {
  let servers: MailServers;

  beforeAll(async () => void (servers = await MailServers.start()));
  afterAll(() => servers?.stop());

  const open = (address, options?) => openAt(servers.imap(address), options, { outbound: servers.outbound });

  function mailboxWith(mails) {
    const address = servers.newAddress();
    servers.append(address, mails);

    return address;
  }

  test('lists in pages, fetches exact bytes, and flags nothing', async () => {
    const mails = Array.from({ length: 600 }, () => rawMail());
    const box = mailboxWith(mails);
    const folder = await open(box);
    const first = await folder.list(0, { limit: 10_000 });

    expect([first.length, first[0], folder.uidNext]).toMatchObject([500, { uid: 1, size: mails[0].length }, 601]);
    expect((await folder.list(500, { limit: 2 })).map(({ uid }) => uid)).toEqual([501, 502]);
    expect(await folder.list(600)).toEqual([]);
    expect(await folder.fetch(first[7])).toEqual({ kind: 'whole', bytes: mails[7] });
    expect(servers.flags(box)).toEqual(mails.map(() => ''));
  });

  test('lists only what came since a date', async () => {
    const box = servers.newAddress();
    servers.append(box, rawMail(), { receivedAt: new Date('2020-01-01') });
    servers.append(box, rawMail());

    expect(await (await open(box)).list(0, { since: new Date('2021-01-01') })).toMatchObject([{ uid: 2 }]);
  });

  test('gives only the headers of a large mail, even if its size was understated', async () => {
    const mail = rawMail({ text: 'x'.repeat(5_000) });
    const box = mailboxWith(mail);
    const folder = await open(box, { maxMailBytes: mail.length - 1 });

    for (const size of [mail.length, 1]) {
      const { kind, headers } = await folder.fetch({ uid: 1, size });

      expect([kind, headers.includes('xxx')]).toEqual(['too_large', false]);
      expect((await readMailHeaders(headers)).subject).toBe('Invoice');
    }

    const roomy = await open(box, { maxMailBytes: mail.length });
    expect((await roomy.fetch({ uid: 1, size: mail.length })).kind).toBe('whole');
  });

  test('a mail that its owner deleted is gone', async () => {
    const box = mailboxWith([rawMail(), rawMail()]);
    const folder = await open(box);
    const [first, second] = await folder.list(0);
    await servers.expunge(box, first.uid);

    expect([(await folder.fetch(first)).kind, (await folder.fetch(second)).kind]).toEqual(['gone', 'whole']);
  });

  test('wakes for new mail, and one mail delivered twice has one fingerprint', async () => {
    const box = servers.newAddress();
    const mail = rawMail();
    const folder = await open(box);
    const read = [];

    expect(await folder.list(0)).toEqual([]);
    expect(await folder.waitForMail(10)).toBe(false);

    for (const afterUid of [0, 1]) {
      const [hasNews] = await Promise.all([folder.waitForMail(LONG_MS), servers.deliver(box, mail)]);
      const [listed] = await folder.list(afterUid);

      expect(hasNews).toBe(true);
      read.push(await readMail((await folder.fetch(listed)).bytes));
    }

    expect(read[0].recipients).toEqual([box, 'invoices@valija.test']);
    expect(read[1].fingerprint).toBe(read[0].fingerprint);
  });

  test('polls a server that has no IDLE and no quota', async () => {
    const plain = await MailServers.start({ hasIdle: false });
    onTestFinished(() => plain.stop());

    const box = plain.newAddress();
    const folder = await openAt(plain.imap(box, { security: 'none' }), { pollMs: 20 });
    const [hasNews] = await Promise.all([folder.waitForMail(LONG_MS), plain.deliver(box, rawMail())]);

    expect([hasNews, await folder.quota()]).toEqual([true, undefined]);
  });

  test('a wait ends with an abort', async () => {
    const stop = new AbortController();
    const folder = await open(servers.newAddress(), { signal: stop.signal });
    const waiting = folder.waitForMail(LONG_MS);
    stop.abort(new Error('Stopping'));

    await expect(waiting).rejects.toThrow('Stopping');
    expect(folder.isOpen).toBe(false);
  });

  test('a cut connection is an error and no empty folder, and the next has the new UIDVALIDITY', async () => {
    const box = mailboxWith([rawMail(), rawMail()]);
    await servers.expunge(box, 1);

    const before = await open(box);
    const waiting = before.waitForMail(LONG_MS).catch((error) => error.code);
    await servers.changeUidValidity(box);

    expect(await waiting).toBe('connect');
    await expect(before.list(0)).rejects.toMatchObject({ code: 'connect' });

    const after = await open(box);
    expect(after.uidValidity).not.toBe(before.uidValidity);
    expect(await after.list(0)).toMatchObject([{ uid: 1 }]);
  });

  test('reads the quota', async () => {
    const box = mailboxWith(rawMail({ text: 'x'.repeat(10_000) }));
    expect(await (await open(box)).quota()).toBeUndefined();

    servers.setQuota(box, 102_400);
    expect(await (await open(box)).quota()).toMatchObject({ bytes: { used: 11_264, limit: 102_400 }, isFull: false });

    servers.setQuota(box, 10_240);
    expect(await (await open(box)).quota()).toMatchObject({ isFull: true });

    const sender = servers.newAddress();
    await servers.deliver(box, rawMail(), sender);
    await expect.poll(() => servers.read(sender).length, { interval: 20 }).toBe(1);
    expect((await readMail(servers.read(sender)[0])).bounce).toMatchObject({ recipient: box, status: '5.2.2' });
  });

  test('names a folder that does not exist', async () => {
    await expect(open(servers.newAddress(), { folder: 'Año' })).rejects.toMatchObject({ code: 'folder' });
  });
});

describe('with a faulty server', () => {
  async function openFaulty(onFetch, accountOptions?) {
    const server = await scriptedServer('* PREAUTH [CAPABILITY IMAP4rev1] hi', (line, socket) => {
      const [tag] = line.split(' ');

      if (line.includes('FETCH')) return onFetch(tag, socket);
      if (line.includes('EXAMINE')) return `* 1 EXISTS\r\n* OK [UIDVALIDITY 7] ok\r\n${tag} OK [READ-ONLY] done`;

      return `${line.includes('SEARCH') ? '* SEARCH 1\r\n' : ''}${tag} OK done`;
    });

    return openAt(server, { maxMailBytes: 1_000 }, accountOptions);
  }

  function* endless(text) {
    for (;;) yield text;
  }

  test.each([
    ['a huge literal', '* 1 FETCH (UID 1 BODY[] {900000000}\r\n', /literal/i],
    ['a line without end', 'x'.repeat(65_536), /line|far more/i],
    ['answers without end', `* 2 FETCH (UID 2 BODY[] {60000}\r\n${'x'.repeat(60_000)})\r\n`, /far more/],
  ])('stops reading %s', async (_name, text, message) => {
    const folder = await openFaulty((_tag, socket) => void Readable.from(endless(text)).pipe(socket));

    await expect(folder.fetch({ uid: 1, size: 1 })).rejects.toThrow(message);
    expect(folder.isOpen).toBe(false);
  });

  test('gives up on silence', async () => {
    const folder = await openFaulty(() => undefined, { timeoutMs: 500 });

    await expect(folder.list(0)).rejects.toThrow('did not answer');
  });

  test('a mail that the server cannot read is withheld, not gone', async () => {
    const folder = await openFaulty((tag) => `${tag} NO The mail is corrupt`);
    const [listed] = await folder.list(0);

    expect(await folder.fetch(listed)).toEqual({ kind: 'withheld', words: 'The mail is corrupt' });
    expect(folder.isOpen).toBe(true);
  });
});
