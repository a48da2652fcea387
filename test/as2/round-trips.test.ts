import { createHash, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  AS2_LIMITS,
  CIPHER_NAMES,
  DIGEST_NAMES,
  isMdn,
  judgeMdn,
  readMdn,
  readMessage,
  verifyEvidence,
  wholeEntity,
} from '../../src/as2/index.js';
import { bytes, COMPRESSED, compressedBody, SIGNED, signedBody } from './by-hand.js';
import { ALLOW_ALL, AWKWARD, COMBINATIONS, testIdentity, twoPartners } from './partner.js';

const { us, partner } = await twoPartners();
const other = await testIdentity('other');
const LARGE = bytes(randomBytes(AS2_LIMITS.sliceBytes * 2), 'text\n'.repeat(20_000));

function sourceOf(content: Buffer, chunkBytes: number) {
  return {
    size: content.length,
    async *open() {
      for (let start = 0; start < content.length; start += chunkBytes)
        yield content.subarray(start, start + chunkBytes);
    },
  };
}

function evidenceOf(message, content: Buffer, mdn: Buffer) {
  return {
    message: wholeEntity(message.signedEntity, content),
    mdn,
    documentSha256: createHash('sha256').update(content).digest('hex'),
    senderCertificates: [us.certificate],
    receiverCertificates: [partner.certificate],
  };
}

test('any document, name and settings arrive unchanged, with an MDN and evidence that hold', async () => {
  const settings = fc.record({
    layers: fc.constantFrom(...COMBINATIONS),
    content: fc
      .oneof(fc.uint8Array({ maxLength: 300 }), fc.array(fc.constantFrom(10, 13, 45, 32)))
      .map((list) => Buffer.from(list)),
    fileName: fc.oneof(fc.string({ minLength: 1 }), fc.string({ unit: 'grapheme', minLength: 1 })),
    from: fc.string({ minLength: 1 }).filter((id) => id.trim() !== ''),
    digest: fc.constantFrom(...DIGEST_NAMES),
    cipher: fc.constantFrom(...CIPHER_NAMES),
    keyTransport: fc.constantFrom('pkcs1', 'oaep'),
    transferEncoding: fc.constantFrom('binary', 'base64'),
    signedAttributes: fc.boolean(),
  });

  await fc.assert(
    fc.asyncProperty(settings, async ({ layers, digest, cipher, keyTransport, signedAttributes, ...document }) => {
      const sent = await us.send({
        ...document,
        compression: layers.compression,
        sign: layers.signed ? { identity: us.identity, digest, signedAttributes } : undefined,
        encrypt: layers.encrypted ? { certificate: partner.certificate, cipher, keyTransport } : undefined,
      });
      const { head, message, mdn } = await partner.answer(sent.headers, sent.body, ALLOW_ALL);

      expect(head.from).toBe(document.from);
      expect(message).toMatchObject({
        content: document.content,
        fileName: document.fileName,
        mic: sent.mic,
        compression: layers.compression,
      });
      expect(message!.signature?.digest).toBe(layers.signed ? digest : undefined);
      expect(message!.encryption?.cipher).toBe(layers.encrypted ? cipher : undefined);
      expect([await isMdn(sent.headers, sent.body), await isMdn(mdn.headers, mdn.body)]).toEqual([false, true]);

      const verdict = await judgeMdn(await readMdn(mdn.headers, mdn.body), { ...sent.expectation, allowSha1: true });
      expect(verdict.outcome).toBe('delivered');

      for (const side of layers.signed ? [sent, message] : []) {
        expect((await verifyEvidence(evidenceOf(side, document.content, mdn.entity))).holds).toBe(true);
      }
    }),
    { seed: 4130, numRuns: 80 },
  );
});

test.each(COMBINATIONS)(
  'a streamed document of several slices has the MIC of a whole one: %o',
  async ({ signed, encrypted, compression }) => {
    for (const transferEncoding of ['binary', 'base64'] as const) {
      const settings = {
        compression,
        transferEncoding,
        ...(signed ? {} : { sign: undefined }),
        ...(encrypted ? {} : { encrypt: undefined }),
      };
      const sent = await us.send({ ...settings, content: sourceOf(LARGE, 7001) });
      const options = {
        identities: [partner.identity],
        partnerCertificates: [us.certificate],
        policy: ALLOW_ALL,
        overwriteBody: true,
      };
      const message = await readMessage(sent.headers, sent.body, options);

      expect(message.content.equals(LARGE)).toBe(true);
      expect([message.mic, (await us.send({ ...settings, content: LARGE })).mic]).toEqual([sent.mic, sent.mic]);
    }
  },
);

test('a source that does not have its stated size is refused', async () => {
  for (const size of [LARGE.length - 1, LARGE.length + 1]) {
    await expect(us.send({ content: { ...sourceOf(LARGE, 9000), size } })).rejects.toMatchObject({
      code: 'invalid_input',
    });
  }
});

test('a document that looks like a layer of AS2 stays a document', async () => {
  const content = compressedBody(bytes('Content-Type: text/plain\r\n\r\ninside'));

  for (const contentType of ['application/pkcs7-mime', 'multipart/report; boundary=x']) {
    const { headers, body } = await us.send({ content, contentType });

    expect((await partner.read(headers, body)).content).toEqual(content);
  }
});

test('during a rollover, either certificate of either side works and is named', async () => {
  const options = { identities: [partner.identity, other], partnerCertificates: [us.certificate, other.certificate] };

  for (const [signer, recipient] of [
    [us.identity, other],
    [other, partner.identity],
  ]) {
    const { headers, body } = await us.send({
      sign: { identity: signer },
      encrypt: { certificate: recipient.certificate },
    });
    const message = await readMessage(headers, body, options);

    expect(message.signature!.certificate).toBe(signer.certificate);
    expect(message.encryption!.certificate).toBe(recipient.certificate);
  }
});

test('two identities with the same issuer and serial number are told apart by their keys', async () => {
  const twin = {
    ...other,
    certificate: { ...other.certificate, issuerAndSerial: partner.certificate.issuerAndSerial },
  };
  const { headers, body } = await us.send();

  for (const identities of [
    [twin, partner.identity],
    [partner.identity, twin],
  ]) {
    const message = await readMessage(headers, body, { identities, partnerCertificates: [us.certificate] });

    expect(message.encryption!.certificate).toBe(partner.certificate);
  }
});

test.each([
  ['quoted-printable', 'a=3Db=\r\nc=F1 =\nd=zz=', 'a=bc\xf1 d=zz'],
  ['BASE64', 'YQ==\r\nYm\r\nM', 'abc'],
  ['8bit', 'a\nb', 'a\nb'],
])('a part in %s is decoded', async (encoding, text, expected) => {
  const body = await signedBody(bytes(`Content-Transfer-Encoding: ${encoding}\r\n\r\n${text}`), partner.identity);

  expect((await us.read(SIGNED, body, ALLOW_ALL)).content).toEqual(bytes(expected));
});

test.each([
  'Content-Disposition: attachment; filename="=?ISO-8859-1?Q?a=F1o_1.xml?="',
  'Content-Disposition: attachment;\r\n\tfilename*0*=iso-8859-1\'es\'a%F1o; filename*1=" 1.xml"',
  'Content-Disposition: attachment; filename=a\xc3\xb1o 1.xml',
  'Content-Type: text/xml; NAME="a\xf1o 1.xml"',
])('the file name is read from %j', async (header) => {
  expect((await us.read(COMPRESSED, compressedBody(bytes(header, '\r\n\r\nx')), ALLOW_ALL)).fileName).toBe('año 1.xml');
});

test('evidence leaves out a document that stands in it verbatim, and is the same on both sides', async () => {
  const sent = await us.send();
  const { signedEntity } = await partner.read(sent.headers, sent.body);

  expect(Object.keys(signedEntity!)).toEqual(['before', 'after']);
  expect(signedEntity).toEqual(sent.signedEntity);
  expect(Object.keys((await us.send({ compression: 'before-signing' })).signedEntity!)).toEqual(['whole']);
});

test('evidence names the steps that do not hold', async () => {
  const [sent, another] = [await us.send(), await us.send({ content: bytes('another') })];
  const mdnFor = async ({ headers, body }) => (await partner.answer(headers, body)).mdn.entity;
  const evidence = { ...evidenceOf(sent, AWKWARD, await mdnFor(sent)), messageId: sent.expectation.messageId };
  const failed = async (changes) =>
    (await verifyEvidence({ ...evidence, ...changes })).steps.filter(({ holds }) => !holds).map(({ step }) => step);

  expect(await failed({})).toEqual([]);
  expect(await failed({ documentSha256: '00' })).toEqual(['document']);
  expect(await failed({ message: wholeEntity(sent.signedEntity!, bytes('forged')) })).toEqual([
    'message_signature',
    'document',
    'mdn_mic',
  ]);
  expect(await failed({ receiverCertificates: [us.certificate] })).toEqual(['mdn_signature']);
  expect(await failed({ mdn: await mdnFor(another) })).toEqual(['mdn_message_id', 'mdn_mic']);
  expect(await failed({ mdn: await mdnFor({ ...sent, body: bytes('x') }) })).toEqual(['mdn_disposition', 'mdn_mic']);
});
