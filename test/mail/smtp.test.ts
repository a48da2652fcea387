import { randomBytes, randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { encodedSizeOf, MailAccount, readMail, SmtpConnection } from '../../src/mail/index.js';
import { outcomeOfRefusal } from '../../src/mail/smtp-outcome.js';
import { MailServers, requiresMailServers } from '../support/mail-servers.js';
import { scriptedServer } from './scripted-server.js';

const mailTo = (address, changes = {}) => ({
  from: { address: 'billing@valija.test' },
  to: { address },
  messageId: `${randomUUID()}@valija.test`,
  subject: 'Invoice',
  text: 'Hello',
  ...changes,
});
const withFile = (content) => ({ attachments: [{ filename: 'a.xml', contentType: 'text/xml', content }] });

async function open(server, options = {}, signal?) {
  const connection = await SmtpConnection.open(new MailAccount(server, options), signal);
  onTestFinished(() => connection.close());

  return connection;
}

describe.runIf(requiresMailServers('sending mail'))('with Postfix', () => {
  let servers: MailServers;

  beforeAll(async () => void (servers = await MailServers.start({ maxMailBytes: 1_000_000 })));
  afterAll(() => servers?.stop());

  const connect = (signal?) => open(servers.smtp(), { outbound: servers.outbound }, signal);

  async function arrived(address, count = 1) {
    await expect.poll(() => servers.read(address).length, { interval: 20 }).toBe(count);

    return servers.read(address);
  }

  test('a mail arrives with its names, and its files byte for byte', async () => {
    const to = servers.newAddress();
    const [xml, pdf] = [Buffer.from('<a>\n.\r\nñ\r</a>'), randomBytes(300_000)];
    const chunks = { size: pdf.length, open: () => [pdf.subarray(0, 1_001), pdf.subarray(1_001)] };
    const mail = mailTo(to, {
      envelopeFrom: 'bounces+abc@valija.test',
      from: { address: 'billing@valija.test', name: 'Muñoz, "Łódź" S.L.' },
      replyTo: { address: 'ana@seller.test' },
      subject: 'Factura nº 1 – 5 €',
      text: 'Adiós\n.\nfin',
      html: '<p>Adiós</p>',
      headers: { 'Auto-Submitted': 'auto-generated' },
      attachments: [
        { filename: 'año "1".xml', contentType: 'text/xml', content: xml },
        { filename: 'b.pdf', contentType: 'application/pdf', content: chunks },
      ],
    });

    expect(await (await connect()).send(mail)).toEqual({
      kind: 'taken',
      words: expect.stringMatching(/^250 .*queued/),
    });

    const [raw] = await arrived(to);
    const read = await readMail(raw);
    const { from, subject, text, messageId } = mail;

    expect(read).toMatchObject({ from, subject, text, messageId, isAutomatic: true, recipients: [to] });
    expect(read.attachments.map(({ filename }) => filename)).toEqual(['año "1".xml', 'b.pdf']);
    expect([read.attachments[0].bytes.equals(xml), read.attachments[1].bytes.equals(pdf)]).toEqual([true, true]);
    expect(raw.toString()).toMatch('Return-Path: <bounces+abc@valija.test>');
    expect(raw.toString()).toMatch('Reply-To: ana@seller.test');

    const sentBytes = raw.length - raw.indexOf('Auto-Submitted');
    expect((await encodedSizeOf(mail)) - sentBytes).toSatisfy((spare) => spare >= 0 && spare < 10);
  });

  test('no text can add a header', async () => {
    const to = servers.newAddress();
    const evil = 'x\r\nX-Evil: 1\r\n\r\n';
    const connection = await connect();
    const attachments = [{ filename: evil, contentType: `text/xml${evil}`, content: Buffer.from('a') }];

    await connection.send(
      mailTo(to, { to: { address: to, name: evil }, subject: evil, headers: { A: evil }, attachments }),
    );
    expect((await arrived(to))[0].toString()).not.toMatch(/^X-Evil/im);

    for (const change of [
      { messageId: `a@b${evil}` },
      { envelopeFrom: `a@b${evil}` },
      { replyTo: { address: 'a@b.test, c@d.test' } },
      { headers: { [evil]: 'a' } },
      { headers: { Bcc: 'c@d.test' } },
    ]) {
      await expect(connection.send(mailTo(to, change))).rejects.toThrow(RangeError);
    }
  });

  test('one connection gives each mail its own outcome', async () => {
    const [busy, unknown, good, banned] = [1, 2, 3, 4].map(() => servers.newAddress());
    servers.refuse(busy, '450 4.2.0 Try later');
    servers.refuse(unknown, '550 5.1.1 Nobody here');
    servers.refuse(banned, '550 5.7.1 Not yours');

    const connection = await connect();
    const mails = [mailTo(busy), mailTo(unknown), mailTo(good, withFile(Buffer.alloc(750_000))), mailTo(good)];

    expect(connection.maxBytes).toBe(1_000_000);
    await expect(connection.send(mailTo(good, { envelopeFrom: banned }))).rejects.toMatchObject({ code: 'sender' });
    expect(await Promise.all(mails.map((mail) => connection.send(mail)))).toMatchObject([
      { kind: 'deferred', words: expect.stringMatching(/^450 .*Try later/) },
      { kind: 'refused', words: expect.stringMatching(/^550 .*Nobody here/) },
      { kind: 'too_large' },
      { kind: 'taken' },
    ]);

    servers.accept(busy);
    expect((await connection.send(mails[0])).kind).toBe('taken');
  });

  test('a file that cannot be read to its end, or an abort, sends nothing', async () => {
    const to = servers.newAddress();
    const stop = new AbortController();
    const failing = (fail) =>
      withFile({
        size: 200_000,
        async *open() {
          yield Buffer.alloc(100_000);
          await fail();
        },
      });

    const lost = () => Promise.reject(new Error('The database is down.'));
    const aborted = () => new Promise(() => stop.abort(new Error('Stopping')));

    await expect((await connect()).send(mailTo(to, failing(lost)))).rejects.toThrow('The database is down.');
    await expect(
      (await connect()).send(
        mailTo(
          to,
          failing(() => {}),
        ),
      ),
    ).rejects.toThrow('100000 bytes, not 200000');
    await expect((await connect(stop.signal)).send(mailTo(to, failing(aborted)))).rejects.toThrow('Stopping');

    await (await connect()).send(mailTo(to, { subject: 'Last' }));
    expect((await arrived(to))[0].toString()).toMatch('Subject: Last');
  });

  test('a mail that is cut off lets go of its file', async () => {
    const stop = new AbortController();
    let isClosed = false;

    function* chunks() {
      try {
        stop.abort(new Error('Stopping'));
        for (;;) yield Buffer.alloc(10_000);
      } finally {
        isClosed = true;
      }
    }

    const mail = mailTo(servers.newAddress(), withFile({ size: 600_000, open: chunks }));

    await expect((await connect(stop.signal)).send(mail)).rejects.toThrow('Stopping');
    await expect.poll(() => isClosed, { interval: 20 }).toBe(true);
  });

  test("Postfix's bounce names the recipient and quotes the mail, whose file is no attachment", async () => {
    const box = servers.newAddress();
    const envelopeFrom = box.replace('@', '+s3cret@');
    const mail = mailTo('nobody@elsewhere.test', { envelopeFrom, ...withFile(Buffer.from('<Invoice/>')) });

    expect((await (await connect()).send(mail)).kind).toBe('taken');

    const { bounce, attachments } = await readMail((await arrived(box))[0]);
    expect(bounce).toMatchObject({ recipient: 'nobody@elsewhere.test', status: '5.1.1', words: 'No such user here' });
    expect(bounce.quoted).toContain(mail.messageId);
    expect(bounce.quoted).toContain(envelopeFrom);
    expect(attachments).toEqual([]);
  });
});

test.each([
  ['hangs up', (socket) => void socket.destroy(), 'deferred'],
  ['falls silent', () => undefined, 'deferred'],
  ['is shutting down', () => '421 4.3.2 Bye', 'deferred'],
  ['finds the mail too large', () => '552 Too much mail data', 'too_large'],
  ['refuses it and hangs up', (socket) => void socket.end('554 5.7.1 Spam\r\n'), 'refused'],
])('a server that %s at the end of a mail', async (name, atEnd, kind) => {
  const server = await scriptedServer('220 hi', (line, socket) => {
    if (line === '.') return atEnd(socket);

    return line === 'DATA' ? '354 go' : /^(EHLO|MAIL|RCPT|RSET) ?/.test(line) ? '250 ok' : undefined;
  });
  const connection = await open(server, { timeoutMs: name === 'falls silent' ? 500 : 30_000 });

  expect((await connection.send(mailTo('a@b.test'))).kind).toBe(kind);
  expect(connection.isOpen).toBe(false);
  expect((await connection.send(mailTo('a@b.test'))).kind).toBe('deferred');
});

test.each([
  ['MAIL FROM', '552 5.3.4 Message size exceeds fixed limit', 'too_large'],
  ['MAIL FROM', '451 4.3.0 Later', 'deferred'],
  ['MAIL FROM', '530 5.7.0 Authentication required', 'login'],
  ['RCPT TO', '552 5.2.2 Mailbox full', 'refused'],
  ['RCPT TO', '553 5.7.1 <a@b.test>: Sender address rejected: not owned by user', 'sender'],
  ['DATA', '554 5.2.252 SendAsDenied', 'sender'],
  ['DATA', '550 5.4.5 Daily user sending limit exceeded', 'deferred'],
  ['DATA', '552 5.7.0 This attachment is blocked', 'refused'],
])('%s answered with "%s" is %s', (command, answer, meaning) => {
  const outcome = outcomeOfRefusal(answer, command);

  expect(outcome.kind ?? outcome.code).toBe(meaning);
});
