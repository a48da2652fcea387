// Packs and signs invoices. The XML is written in canonical form by hand, so signing shares no code with checking.
import 'reflect-metadata';
import { createHash, KeyObject, sign, webcrypto } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { X509CertificateGenerator } from '@peculiar/x509';
import { ZipFile } from 'yazl';

export const DSIG = 'http://www.w3.org/2000/09/xmldsig#';
export const EXCLUSIVE = 'http://www.w3.org/2001/10/xml-exc-c14n#';
export const ENVELOPED = `<Transform Algorithm="${DSIG}enveloped-signature"></Transform>`;
export const base64 = (content: string | Buffer) => Buffer.from(content).toString('base64');

export function zip(files: Record<string, string | Buffer>, compress = true): Promise<Buffer> {
  const archive = new ZipFile();
  const options = { compress, mtime: new Date(2026, 0, 1) };

  for (const [name, content] of Object.entries(files)) archive.addBuffer(Buffer.from(content), name, options);
  archive.end();

  return buffer(archive.outputStream);
}

function definite(tag: number, ...parts: Buffer[]): Buffer {
  const header = Buffer.from([tag, 0x84, 0, 0, 0, 0]);
  header.writeUInt32BE(Buffer.concat(parts).length, 2);

  return Buffer.concat([header, ...parts]);
}

const indefinite = (tag: number, ...parts: Buffer[]) =>
  Buffer.concat([Buffer.of(tag, 0x80), ...parts, Buffer.of(0, 0)]);
const cmsType = (type: number) => Buffer.from(`06092a864886f70d01070${type}`, 'hex');

/** With `pieceBytes`, it is BER as a signer that streams writes it. Null content makes a detached signature. */
export function cms(content: string | Buffer | null, { pieceBytes = 0, type = 2 } = {}): Buffer {
  const bytes = Buffer.from(content ?? '');
  const value = pieceBytes > 0 ? indefinite : definite;
  const pieces = Array.from({ length: pieceBytes && Math.ceil(bytes.length / pieceBytes) }, (_, index) =>
    definite(4, bytes.subarray(index * pieceBytes, (index + 1) * pieceBytes)),
  );
  const octets = pieceBytes > 0 ? indefinite(0x24, ...pieces) : definite(4, bytes);
  const encapsulated = value(0x30, cmsType(1), ...(content === null ? [] : [value(0xa0, octets)]));

  return value(
    0x30,
    cmsType(type),
    value(0xa0, value(0x30, Buffer.of(2, 1, 1), value(0x31), encapsulated, value(0x31))),
  );
}

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const keys = await webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
const certificate = await X509CertificateGenerator.create({
  subject: 'CN=Ana Muñoz, O=Ejemplo SL, 2.5.4.5=IDCES-00000000T, 2.5.4.97=VATES-B00000018',
  issuer: 'CN=Autoridad de Pruebas',
  publicKey: keys.publicKey,
  signingKey: keys.privateKey,
  signingAlgorithm: ALGORITHM,
});

export const SIGNER = {
  name: 'Ana Muñoz',
  organisation: 'Ejemplo SL',
  identifier: 'VATES-B00000018',
  issuer: 'Autoridad de Pruebas',
};

export function reference(address: string, signed: string, transforms = ''): string {
  return (
    `<Reference URI="${address}">${transforms && `<Transforms>${transforms}</Transforms>`}` +
    '<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha512"></DigestMethod>' +
    `<DigestValue>${createHash('sha512').update(signed).digest('base64')}</DigestValue></Reference>`
  );
}

export function signature(references: string, objects = ''): string {
  const signedInfo =
    `<SignedInfo xmlns="${DSIG}"><CanonicalizationMethod Algorithm="${EXCLUSIVE}"></CanonicalizationMethod>` +
    '<SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256"></SignatureMethod>' +
    `${references}</SignedInfo>`;
  const key = KeyObject.from(keys.privateKey);
  const value = sign('sha256', Buffer.from(signedInfo), { key, dsaEncoding: 'ieee-p1363' });

  return (
    `<Signature xmlns="${DSIG}">${signedInfo}<SignatureValue>${base64(value)}</SignatureValue><KeyInfo><X509Data>` +
    `<X509Certificate>${certificate.toString('base64')}</X509Certificate></X509Data></KeyInfo>${objects}</Signature>`
  );
}

/** Puts `content` before the last end tag. */
export function append(xml: string, content: string): string {
  return xml.replace(/<\/[^<]+$/, (end) => content + end);
}

export function enveloped(xml: string, transforms = ENVELOPED): string {
  return append(xml, signature(reference('', xml, transforms)));
}
