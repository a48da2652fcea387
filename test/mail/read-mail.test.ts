import { describe, expect, test } from 'vitest';
import { MAIL_LIMITS, readMail, readMailHeaders } from '../../src/mail/index.js';
import { newParseBudget, parseMime } from '../../src/mail/parse-mime.js';
import { encrypted, withWrongChecksum, zipOf } from '../archive/zip-of.js';
import { filePart, multipart, part, rawMail } from '../support/raw-mail.js';

const read = (options?) => readMail(rawMail(options));
const attachmentsOf = async (...parts) => (await read({ parts })).attachments;
const namesOf = (attachments) => attachments.map(({ filename }) => filename);
const forwarded = (mail) => part({ 'Content-Type': 'message/rfc822' }, mail.toString());

test('reads the headers', async () => {
  const headers = {
    From: '=?iso-8859-1?Q?Mu=F1oz?= <Ana@Seller.TEST>',
    To: 'Team: b@firm.test, A@firm.test;',
    Cc: 'c@firm.test, nonsense',
    'Delivered-To': 'all@firm.test\r\nDelivered-To: alias@firm.test',
    'X-Original-To': 'a@firm.test',
    Subject: '=?utf-8?Q?n=C2=BA=0D=0A1=00?=',
    'Message-ID': '<Id@seller.test> (comment)',
  };

  expect(await read({ headers })).toMatchObject({
    from: { address: 'ana@seller.test', name: 'Muñoz' },
    recipients: ['a', 'alias', 'all', 'b', 'c'].map((name) => `${name}@firm.test`),
    subject: expect.stringMatching(/^nº 1\P{Cc}?$/u),
    date: new Date('2026-11-02T09:00:00Z'),
    messageId: 'Id@seller.test',
    isAutomatic: false,
    bounce: undefined,
  });
  expect(await read({ headers: { From: undefined, Date: 'soon', 'Message-ID': undefined } })).toMatchObject({
    from: undefined,
    date: undefined,
    messageId: undefined,
  });
});

test('the text is plain, capped and fit to store', async () => {
  const html = part(
    { 'Content-Type': 'text/html' },
    '<style>p{}</style><p>A&ntilde;o <b>1</b></p><script>x()</script>',
  );

  expect((await read({ body: html })).text).toBe('Año 1');
  expect((await read({ text: 'a\0b\r\n\tc' })).text).toBe('ab\n\tc');
  expect((await read({ text: '😀'.repeat(70_000) })).text).toBe('😀'.repeat(MAIL_LIMITS.textCharacters));
  expect(namesOf((await read({ text: 'x'.repeat(MAIL_LIMITS.bodyBytes + 1) })).attachments)).toEqual([
    'attachment.txt',
  ]);
});

test('a fingerprint follows what the author wrote', async () => {
  const fingerprint = async (headers = {}, content = 'one', text = 'Hello') =>
    (await read({ headers: { 'Message-ID': '<1@a.test>', ...headers }, text, parts: [filePart('a', content)] }))
      .fingerprint;
  const others = [fingerprint(), fingerprint({}, 'two'), fingerprint({}, 'one', 'Bye'), fingerprint({ Subject: 'B' })];

  expect(await fingerprint({ Received: 'by b.test' })).toBe(await fingerprint());
  expect(new Set(await Promise.all(others)).size).toBe(4);
});

test('says why a mail cannot be read', async () => {
  const crowded = rawMail({ parts: Array(MAIL_LIMITS.parts).fill(filePart('a', 'a')) });

  await expect(readMail(Buffer.from('\0\x01 junk'))).rejects.toMatchObject({
    name: 'UnreadableMail',
    code: 'malformed',
  });
  await expect(readMail(Buffer.alloc(MAIL_LIMITS.mailBytes + 1))).rejects.toMatchObject({ code: 'too_large' });
  await expect(readMail(crowded)).rejects.toMatchObject({ code: 'too_complex' });
  expect((await readMailHeaders(crowded)).from.address).toBe('ana@seller.test');
});

test('lets other work run while it reads, and stops at the limit on lines', async () => {
  let turns = 0;
  let next;
  const turn = () => (next = setImmediate(() => (turns++, turn())));
  turn();

  const budget = { ...newParseBudget(), lines: 50_000 };
  await expect(parseMime(rawMail({ text: '\n'.repeat(50_000) }), budget)).rejects.toThrow('lines');
  clearImmediate(next);
  expect(turns).toBeGreaterThan(20);

  const padded = part({ 'Content-Transfer-Encoding': 'base64' }, 'QQ='.repeat(300_000));
  await expect(read({ parts: [padded] })).rejects.toMatchObject({ code: 'too_complex' });
});

describe('attachments', () => {
  test('keep their bytes in every encoding', async () => {
    const content = '<a>\r\nñ\n</a>';
    const raw = (type, encoding, body) =>
      part({ 'Content-Type': `${type}; name="../a.edi"`, 'Content-Transfer-Encoding': encoding }, body);

    const attachments = await attachmentsOf(
      filePart('a.edi', content),
      raw('text/xml', '8bit', content),
      raw('text/plain', '8bit', content),
      raw('text/xml', 'quoted-printable', '<a>\r\n=C3=\r\n=B1=0A</a>'),
      forwarded(rawMail({ body: raw('text/xml', '8bit', content) })),
    );

    expect(attachments.map(({ filename, bytes }) => [filename, bytes.toString()])).toEqual(
      Array(5).fill(['a.edi', content]),
    );
  });

  test('come out of forwarded mails and ZIPs, but not out of office files', async () => {
    const inner = rawMail({ text: 'Inner', parts: [filePart('in.zip', await zipOf({ 'x/b.xml': 'b' }))] });
    const zip = await zipOf({ 'c.pdf': 'c', 'd.eml': rawMail({ text: '', parts: [filePart('d.xml', 'd')] }) });
    const book = await zipOf({ '[Content_Types].xml': 'x' });
    const mail = await read({ parts: [forwarded(inner), filePart('all.zip', zip), filePart('e.xlsx', book)] });

    expect(mail.text).toBe('Hello\n\nInner');
    expect(mail.attachments).toMatchObject([
      { filename: 'b.xml', isForwarded: true, bytes: Buffer.from('b') },
      { filename: 'c.pdf', isForwarded: false },
      { filename: 'd.xml', isForwarded: true },
      { filename: 'e.xlsx', bytes: book },
    ]);
  });

  test('that cannot be unpacked stay as they came', async () => {
    const zip = await zipOf({ a: 'a', b: 'b' });
    const many = Object.fromEntries(Array.from({ length: MAIL_LIMITS.unpackedFiles + 1 }, (_, index) => [index, 'x']));
    const files = [
      ['secret.zip', encrypted(zip), 'encrypted'],
      ['half.zip', withWrongChecksum(zip), 'damaged'],
      ['many.zip', await zipOf(many), 'too_large'],
      ['winmail.dat', Buffer.from('x'), 'unsupported'],
      ['junk.eml', Buffer.from('junk'), 'damaged'],
    ];
    const attachments = await attachmentsOf(...files.map(([name, bytes]) => filePart(name, bytes)));

    expect(attachments.map(({ filename, bytes, notUnpacked }) => [filename, bytes, notUnpacked.code])).toEqual(files);
  });

  test('are unpacked to a limited depth', async () => {
    const nested = (depth) =>
      depth === 0 ? filePart('a.xml', 'a') : forwarded(rawMail({ parts: [nested(depth - 1)] }));

    expect(namesOf(await attachmentsOf(nested(MAIL_LIMITS.unpackDepth)))).toEqual(['a.xml']);
    expect(await attachmentsOf(nested(MAIL_LIMITS.unpackDepth + 1))).toMatchObject([
      { filename: 'attachment.eml', notUnpacked: { code: 'too_large' } },
    ]);
  });

  test('are not logos, cards or signatures, but may be photos in the text', async () => {
    const image = (name, width, height, isInline = true) => {
      const bytes = Buffer.alloc(40_000);
      const isPng = name.endsWith('png');

      bytes.write(isPng ? '89504e47' : 'ffd8ffe000040000ffc0001108', 'hex');
      bytes.writeUInt16BE(width, isPng ? 18 : 15);
      bytes.writeUInt16BE(height, isPng ? 22 : 13);

      const inline = { 'Content-Disposition': `inline; filename=${name}`, 'Content-ID': `<${name}>` };

      return filePart(name, bytes, { 'Content-Type': isPng ? 'image/png' : 'image/jpeg', ...(isInline && inline) });
    };
    const html = part({ 'Content-Type': 'text/html' }, '<img src="cid:banner.jpg">');

    const attachments = await attachmentsOf(
      multipart('related', [
        html,
        image('logo.png', 300, 120),
        image('ticket.jpg', 480, 640),
        image('image0.jpeg', 240, 320),
      ]),
      image('banner.jpg', 1200, 300),
      image('icon.png', 32, 32, false),
      image('image001.png', 400, 90, false),
      image('slip.png', 400, 200, false),
      filePart('smime.p7s', 'x', { 'Content-Type': 'application/pkcs7-signature' }),
      filePart('factura.xml.p7s', 'x', { 'Content-Type': 'application/pkcs7-signature' }),
      filePart('sig', 'x', { 'Content-Type': 'application/pgp-signature' }),
      filePart('ana.vcf', 'x'),
      filePart('ATT00001.htm', '<html><body dir="auto"><div><br></div>&nbsp;</body></html>\r\n'),
      filePart('ATT00002.htm', '<html><body>Total: 12 EUR</body></html>'),
      filePart('invite', 'x', { 'Content-Type': 'text/calendar' }),
    );

    expect(namesOf(attachments)).toEqual(['ticket.jpg', 'image0.jpeg', 'slip.png', 'factura.xml.p7s', 'ATT00002.htm']);
  });
});
