// Ways in which AS2 programs are publicly known to disagree.
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { readSigners } from '../../src/as2/cms/signed-data.js';
import { judgeMdn, readHead, readMdn } from '../../src/as2/index.js';
import { entityOfHttp } from '../../src/as2/mime/entity.js';
import { splitSigned } from '../../src/as2/signed-entity.js';
import {
  bytes,
  COMPRESSED,
  compressedBody,
  ENVELOPED,
  envelopedBody,
  hashOf,
  HEAD,
  SIGNED,
  signedBody,
  unsignedMdn,
} from './by-hand.js';
import { ALLOW_ALL, AWKWARD, COMBINATIONS, twoPartners } from './partner.js';

const { us, partner } = await twoPartners();
const PART = bytes(
  'content-TYPE:application/xml;\r\n\tcharset=latin1\r\nContent-Transfer-Encoding: binary\r\n\r\n',
  AWKWARD,
);
const micOf = async (headers, body) => (await us.read(headers, body, ALLOW_ALL)).mic;

test('MIC input: the signed part, or the decrypted entity, or the content alone', async () => {
  expect(await micOf(SIGNED, await signedBody(PART, partner.identity))).toBe(`${hashOf(PART)}, sha256`);
  expect(await micOf(ENVELOPED, await envelopedBody(PART, us.certificate))).toBe(`${hashOf(PART, 'sha1')}, sha1`);
  expect(await micOf(COMPRESSED, compressedBody(PART))).toBe(`${hashOf(PART, 'sha1')}, sha1`);
  expect(await micOf({ ...HEAD, 'content-type': 'text/xml' }, AWKWARD)).toBe(`${hashOf(AWKWARD, 'sha1')}, sha1`);

  expect((await us.send({ sign: undefined })).acceptedMics).toContain(`${hashOf(AWKWARD)}, sha-256`);
  expect((await us.send()).acceptedMics).toHaveLength(1);
});

test('compression: before or after signing, the MIC covers what was signed', async () => {
  const part = bytes(PART, randomBytes(5000));
  const packed = bytes(
    'Content-Type: application/pkcs7-mime; smime-type=compressed-data\r\n\r\n',
    compressedBody(part),
  );
  const before = await us.read(SIGNED, await signedBody(packed, partner.identity), ALLOW_ALL);
  const signed = bytes(`Content-Type: ${SIGNED['content-type']}\r\n\r\n`, await signedBody(part, partner.identity));
  const after = await us.read(COMPRESSED, compressedBody(signed), ALLOW_ALL);

  expect(before).toMatchObject({ compression: 'before-signing', mic: `${hashOf(packed)}, sha256` });
  expect(after).toMatchObject({
    compression: 'after-signing',
    mic: `${hashOf(part)}, sha256`,
    content: before.content,
  });
});

test('line ends: we send CRLF headers and a binary part, and change no byte that we receive', async () => {
  const { body } = await us.send({ encrypt: undefined });
  expect(body.includes(bytes('\r\nContent-Transfer-Encoding: binary\r\n\r\n', AWKWARD, '\r\n--'))).toBe(true);

  const signedAsCrlf = (head: string) => signedBody(bytes(head, 'a\nb'), partner.identity, bytes(head, 'a\r\nb'));
  expect(await us.read(SIGNED, await signedAsCrlf('\r\n'), ALLOW_ALL)).toMatchObject({
    content: bytes('a\nb'),
    mic: `${hashOf(bytes('\r\na\r\nb'))}, sha256`,
  });
  await expect(micOf(SIGNED, await signedAsCrlf('Content-Transfer-Encoding: binary\r\n\r\n'))).rejects.toMatchObject({
    code: 'bad_signature',
  });
});

test('AS2 ids: one with spaces is quoted, and unquoted again', async () => {
  const { headers } = await us.send({ from: 'My "Firm" SL' });

  expect(headers).toMatchObject({ 'AS2-From': '"My \\"Firm\\" SL"', 'AS2-To': 'PARTNER' });
  expect(readHead({ ...headers, 'AS2-To': '"PARTNER"' })).toMatchObject({ from: 'My "Firm" SL', to: 'PARTNER' });
});

test('chunking: messages and MDNs always state their length', async () => {
  for (const { compression } of COMBINATIONS.slice(0, 3)) {
    const sent = await us.send({ compression, content: randomBytes(200_000) });
    const { mdn } = await partner.answer(sent.headers, sent.body);

    for (const { headers, body } of [sent, mdn]) expect(headers['Content-Length']).toBe(String(body.length));
  }
});

test.each(['sha256', 'sha-256', 'SHA256', 'SHA2-256'])('micalg: %s is understood and echoed', async (micalg) => {
  const { headers, body, expectation } = await us.send();
  headers['Disposition-Notification-Options'] =
    `signed-receipt-protocol=optional,pkcs7-signature;signed-receipt-micalg=optional,md5,sha1,${micalg}`;
  const { mdn } = await partner.answer(headers, body);
  const read = await readMdn(mdn.headers, mdn.body);

  expect(mdn.headers['Content-Type']).toContain(`micalg=${micalg};`);
  expect(read.mic!.split(', ')[1]).toBe(micalg);
  expect((await judgeMdn(read, expectation)).outcome).toBe('delivered');
});

test('folded headers: we send none, however long the value', async () => {
  const long = { fileName: 'ñ '.repeat(120), subject: 'é\r\n '.repeat(200) };
  const [bare, signed] = [
    await us.send({ ...long, sign: undefined, encrypt: undefined }),
    await us.send({ ...long, encrypt: undefined }),
  ];
  const { mdn } = await partner.answer(signed.headers, signed.body);

  for (const { headers } of [bare, signed, mdn]) expect(Object.values(headers).join('')).toMatch(/^[ -~]+$/);
});

test('MDN fields: the Message-ID is echoed exactly and matched loosely, and no recipient is needed', async () => {
  const { headers, body, mic, expectation } = await us.send({ messageId: 'bare id@us' });
  expect((await partner.answer(headers, body)).mdn.body.toString()).toContain(
    '\r\nOriginal-Message-ID: bare id@us\r\n',
  );

  const fields = [
    'original-message-id:<bare id@us>',
    'disposition: automatic-action/MDN-sent-automatically;\n Processed',
    `Received-content-MIC: ${mic}`,
  ];
  const verdict = await judgeMdn(await readMdn(...unsignedMdn(fields)), { ...expectation, allowUnsigned: true });

  expect(verdict).toEqual({ outcome: 'delivered', reason: 'Processed. Thanks.', signer: undefined });
});

test('lost and asynchronous MDNs: the MDN for the first attempt counts for a later one', async () => {
  const message = { messageId: '<same@us>', fileName: 'a.xml', mdn: { signed: true, url: 'https://us.example/as2' } };
  const [first, second] = [await us.send(message), await us.send(message)];
  const { head, mdn } = await partner.answer(first.headers, first.body);

  expect(head.mdn).toEqual({ ...message.mdn, micalgs: ['sha-256'] });
  expect((await judgeMdn(await readMdn(mdn.headers, mdn.body), second.expectation)).outcome).toBe('delivered');
});

test('signed attributes: no CMSAlgorithmProtection, and none at all when switched off', async () => {
  async function attributes(signedAttributes: boolean) {
    const { headers, body } = await us.send({ encrypt: undefined, sign: { identity: us.identity, signedAttributes } });
    const [signer] = readSigners((await splitSigned(entityOfHttp(headers, body))).signature);

    return signer.attributes?.children.map((attribute) => attribute.at(0).oid);
  }

  expect(await attributes(true)).toEqual(['1.2.840.113549.1.9.3', '1.2.840.113549.1.9.5', '1.2.840.113549.1.9.4']);
  expect(await attributes(false)).toBeUndefined();
});
