import { constants, publicEncrypt, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readEnvelope } from '../../src/as2/cms/enveloped-data.js';
import { readBer } from '../../src/as2/cms/ber.js';
import {
  AS2_LIMITS,
  As2CertificateError,
  As2Error,
  judgeMdn,
  readCertificate,
  readHead,
  readMdn,
} from '../../src/as2/index.js';
import { bytes, COMPRESSED, compressedBody, ENVELOPED, envelopedBody, HEAD, SIGNED, signedBody } from './by-hand.js';
import { ALLOW_ALL, AWKWARD, COMBINATIONS, testIdentity, twoPartners } from './partner.js';

const { us, partner } = await twoPartners();
const other = await testIdentity('other');

function flipped(body: Buffer, position: number, bits = 1) {
  const copy = Buffer.from(body);
  copy[(position + body.length) % body.length] ^= bits;

  return copy;
}

test.each([
  ['unsigned', 'insufficient-message-security', { sign: undefined }],
  ['unencrypted', 'insufficient-message-security', { encrypt: undefined }],
  ['weak_algorithm', 'insufficient-message-security', { sign: { identity: partner.identity, digest: 'sha1' } }],
  [
    'weak_algorithm',
    'insufficient-message-security',
    { encrypt: { certificate: us.certificate, cipher: 'des-ede3-cbc' } },
  ],
  ['unknown_signer', 'authentication-failed', { sign: { identity: other } }],
] as const)('by default, %s is refused with %s (%#)', async (code, modifier, changes) => {
  const { headers, body } = await partner.send(changes);

  await expect(us.read(headers, body)).rejects.toMatchObject({ code, modifier });
});

test('every failure to decrypt gets one and the same answer', async () => {
  const { body } = await partner.send();
  const wrapped = readEnvelope(body).recipientInfos.at(0, 3).content;
  const withKey = (key: Buffer) =>
    bytes(body.subarray(0, body.indexOf(wrapped)), key, body.subarray(body.indexOf(wrapped) + key.length));
  const { publicKey } = us.certificate;
  const signed = bytes(
    `Content-Type: ${SIGNED['content-type']}\r\n\r\n`,
    await signedBody(bytes('\r\nx'), partner.identity),
  );

  const bodies = [
    (await partner.send({ encrypt: { certificate: other.certificate } })).body,
    withKey(publicEncrypt({ key: publicKey, padding: constants.RSA_PKCS1_PADDING }, randomBytes(32))),
    withKey(publicEncrypt({ key: publicKey, padding: constants.RSA_PKCS1_PADDING }, randomBytes(16))),
    withKey(publicEncrypt({ key: publicKey, padding: constants.RSA_NO_PADDING }, Buffer.alloc(256, 1))),
    withKey(Buffer.alloc(256, 0xff)),
    flipped(body, -1),
    flipped(body, -17),
    flipped(body, body.indexOf(wrapped) + 256 + 48 + 270),
    body.subarray(0, -16),
    await envelopedBody(randomBytes(500), us.certificate),
    await envelopedBody(bytes(signed, 'added blocks'), us.certificate),
  ];

  const answers = new Set();
  for (const damaged of bodies) {
    const { error } = await us.answer(ENVELOPED, damaged);
    answers.add(`${error?.modifier}: ${error?.message}`);
  }

  expect([...answers]).toEqual([expect.stringMatching(/^decryption-failed: /)]);
  expect((await us.read(ENVELOPED, await envelopedBody(signed, us.certificate))).content).toEqual(bytes('x'));
});

test('the refusal of an unsigned message does not show whether its padding is right', async () => {
  const { body } = await partner.send({ sign: undefined, content: Buffer.alloc(100) });
  const badlyPadded = flipped(body, -17, 0x80);

  await expect(us.read(ENVELOPED, badlyPadded)).rejects.toMatchObject({ code: 'unsigned' });
  await expect(us.read(ENVELOPED, badlyPadded, ALLOW_ALL)).rejects.toMatchObject({ code: 'decryption_failed' });
});

test('a changed byte never gives another document or an unknown kind of error', async () => {
  const signed = await Promise.all(
    COMBINATIONS.filter(({ signed }) => signed).map(({ encrypted, compression }) =>
      partner.send({ compression, ...(encrypted ? {} : { encrypt: undefined }) }),
    ),
  );
  const { mdn } = await us.answer(signed[0].headers, signed[0].body);

  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...signed),
      fc.noBias(fc.nat()),
      fc.integer({ min: 1, max: 255 }),
      async ({ headers, body }, position, bits) => {
        await us.read(headers, flipped(body, position, bits), { allowUnencrypted: true }).then(
          ({ content }) => expect(content).toEqual(AWKWARD),
          (error) => expect(error).toBeInstanceOf(As2Error),
        );
        await readMdn(mdn.headers, flipped(mdn.body, position, bits)).then(
          async (read) =>
            expect((await judgeMdn(read, signed[0].expectation)).outcome).toMatch(
              read.mic === signed[0].mic ? /delivered|invalid/ : /invalid/,
            ),
          (error) => expect(error).toBeInstanceOf(As2Error),
        );

        try {
          readCertificate(flipped(us.certificate.der, position, bits));
        } catch (error) {
          expect(error).toBeInstanceOf(As2CertificateError);
        }
      },
    ),
    { seed: 5402, numRuns: 150 },
  );
});

test('unpacking stops at the limit, and happens once', async () => {
  const entity = bytes('\r\n', Buffer.alloc(1_000_000));
  const read = (maxUnpackedBytes: number) =>
    us.read(COMPRESSED, compressedBody(entity), { ...ALLOW_ALL, maxUnpackedBytes });
  const twice = compressedBody(bytes('Content-Type: application/pkcs7-mime\r\n\r\n', compressedBody(entity)));

  expect((await read(entity.length)).content.length).toBe(1_000_000);
  await expect(read(entity.length - 1)).rejects.toMatchObject({ code: 'unpacks_too_large' });
  await expect(us.read(COMPRESSED, twice, ALLOW_ALL)).rejects.toThrow('compressed twice');
  await expect(us.read(COMPRESSED, flipped(compressedBody(entity), -13), ALLOW_ALL)).rejects.toMatchObject({
    modifier: 'decompression-failed',
  });
});

test.each([
  ['nests values more than', Buffer.alloc(2000, '3080', 'hex')],
  ['values.', bytes('\x30\x80', Buffer.alloc(AS2_LIMITS.asn1Nodes * 2, '0400', 'hex'), '\0\0')],
  ['cut short', Buffer.from('3088ffffffffffffffff00', 'hex')],
  ['cut short', Buffer.from('30023080', 'hex')],
  ['has no length', Buffer.from('04800000', 'hex')],
])('ASN.1 is refused with "%s" (%#)', (words, value) => {
  expect(() => readBer(value)).toThrow(words);
});

test.each([
  ['more than 8 parts', '--B\r\n\r\n'.repeat(100)],
  ['lines start with', '--Bx\r\n'.repeat(1001)],
  ['full of padding', `--B\r\n\r\nx\r\n--B\r\n\r\n${'AA=='.repeat(5000)}\r\n--B--`],
  ['must have 2 parts', `${'--B\r\n\r\nx\r\n'.repeat(3)}--B--`],
  ['last boundary is missing', '--B\r\n\r\nx'],
  ['more than 100 headers', `--B\r\n${'A: b\r\n'.repeat(101)}\r\nx\r\n--B\r\n\r\n\r\n--B--`],
  ['headers do not end', `--B\r\nA: ${'b'.repeat(40_000)}\r\n\r\nx\r\n--B\r\n\r\n\r\n--B--`],
  ['signature has more than', `--B\r\n\r\nx\r\n--B\r\n\r\n${'A'.repeat(140_000)}\r\n--B--`],
])('MIME is refused with "%s"', async (words, body) => {
  await expect(us.read(SIGNED, bytes(body), ALLOW_ALL)).rejects.toThrow(words);
});

test('no name can add a header', async () => {
  const attack = 'a/b\r\nX-Added: 1';

  for (const changes of [
    { from: attack },
    { to: attack },
    { messageId: attack },
    { contentType: attack },
    { mdn: { signed: true, url: attack } },
  ]) {
    await expect(us.send(changes)).rejects.toMatchObject({ code: 'invalid_input' });
  }

  const { headers, body } = await us.send({ fileName: attack, subject: attack, encrypt: undefined });
  expect(Object.values(headers).join() + body.toString()).not.toContain('\nX-Added');
  expect((await partner.read(headers, body, ALLOW_ALL)).fileName).toBe('a/b X-Added: 1');
});

test.each(['AS2-From', 'AS2-To', 'Message-ID'])('a missing or endless %s is named', (name) => {
  for (const value of [undefined, 'x'.repeat(1000)])
    expect(() => readHead({ ...HEAD, [name.toLowerCase()]: value })).toThrow(name);
});
