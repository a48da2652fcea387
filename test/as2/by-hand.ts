// Messages and MDNs as other programs write them.
import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { encrypt } from '../../src/as2/cms/enveloped-data.js';
import { sign } from '../../src/as2/cms/signed-data.js';
import { type As2Certificate, type As2Identity, toBuffer } from '../../src/as2/index.js';

export const HEAD = { 'as2-from': 'PARTNER', 'as2-to': 'US', 'message-id': '<1@partner>' };
export const ENVELOPED = { ...HEAD, 'content-type': 'application/pkcs7-mime; smime-type=enveloped-data' };
export const SIGNED = { ...HEAD, 'content-type': 'multipart/signed; micalg=sha256; boundary=B' };
export const COMPRESSED = { ...HEAD, 'content-type': 'application/pkcs7-mime' };

export function bytes(...parts: (string | Buffer)[]) {
  return Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)));
}

export function hashOf(content: Buffer, digest = 'sha256') {
  return createHash(digest).update(content).digest('base64');
}

/** The body for `SIGNED`. */
export async function signedBody(part: Buffer, identity: As2Identity, signedForm = part) {
  const hash = createHash('sha256').update(signedForm).digest();
  const signature = await toBuffer(sign(hash, { identity, digest: 'sha256', signedAttributes: true }));

  return bytes(
    'preamble\r\n--B\r\n',
    part,
    '\r\n--B\r\nContent-Type: application/pkcs7-signature\r\n\r\n',
    signature,
    '\r\n--B--\r\n',
  );
}

export function envelopedBody(plain: Buffer, certificate: As2Certificate) {
  return toBuffer(encrypt(plain, { certificate }));
}

/** CompressedData as Bouncy Castle streams it: no lengths, and content in pieces. */
export function compressedBody(plain: Buffer) {
  const deflated = deflateSync(plain);
  const parts = [
    Buffer.from(
      '3080060b2a864886f70d0109100109a0803080020100300d060b2a864886f70d0109100308308006092a864886f70d010701a0802480',
      'hex',
    ),
  ];

  for (let start = 0; start < deflated.length; start += 1000) {
    const piece = deflated.subarray(start, start + 1000);
    parts.push(Buffer.of(4, 0x82, piece.length >> 8, piece.length & 0xff), piece);
  }

  return bytes(...parts, Buffer.alloc(12));
}

export function unsignedMdn(fields: string[], words = 'Thanks.'): [Record<string, string>, Buffer] {
  const body = `--R\n\n${words}\n--R\nContent-Type: Message/Disposition-Notification\n\n${fields.join('\n')}\n--R--`;

  return [
    { 'content-type': 'Multipart/Report; Report-Type=disposition-notification; Boundary="R"' },
    Buffer.from(body),
  ];
}
