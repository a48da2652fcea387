// The files in which certificates travel: PEM, DER and .p7b.
import { X509Certificate } from 'node:crypto';
import { readBer, TAG } from '../cms/ber.js';
import { carriedCertificates } from '../cms/signed-data.js';
import { As2CertificateError } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';
import { type As2Certificate, certificateOf } from './certificate.js';

export interface PemBlock {
  label: string;
  text: string;
  der: Buffer;
}

/** Reads a partner's certificate from PEM, DER, bare base64 or .p7b. Of a chain, it takes the leaf. */
export function readCertificate(file: string | Uint8Array): As2Certificate {
  try {
    const all = parseCertificates(certificatesIn(fileBytes(file)));
    const leaves = all.filter(
      (one) => !all.some((other) => other.subject !== one.subject && other.issuer === one.subject),
    );
    const leaf = leaves.find(({ ca }) => !ca) ?? leaves[0];
    if (leaf === undefined) throw noCertificate();

    return certificateOf(leaf);
  } catch (error) {
    throw asCertificateError(error);
  }
}

export function fileBytes(file: string | Uint8Array): Buffer {
  if (Buffer.byteLength(file) > AS2_LIMITS.certificateFileBytes) {
    throw new As2CertificateError('too_large', `The file has more than ${AS2_LIMITS.certificateFileBytes} bytes.`);
  }

  return Buffer.from(file);
}

export function pemBlocksIn(file: Buffer): PemBlock[] {
  const blocks = file
    .toString('latin1')
    .matchAll(/-----BEGIN ([A-Z0-9 #]{1,40})-----((?:[^-]|-(?!-))*)-----END \1-----/g);

  return [...blocks].map(([text, label = '', body = '']) => ({ label, text, der: Buffer.from(body, 'base64') }));
}

export function certificatesIn(file: Buffer): Buffer[] {
  const blocks = pemBlocksIn(file);
  const values = blocks.length > 0 ? blocks.filter(holdsCertificates).map(({ der }) => der) : [binaryOf(file)];

  return values.flatMap((value) => (readBer(value).at(0).tag === TAG.oid ? carriedCertificates(value) : [value]));
}

export function parseCertificates(certificates: Buffer[]): X509Certificate[] {
  if (certificates.length === 0) throw noCertificate();
  if (certificates.length > AS2_LIMITS.certificatesInFile) {
    throw new As2CertificateError('too_large', `The file has more than ${AS2_LIMITS.certificatesInFile} certificates.`);
  }

  return certificates.map((certificate) => new X509Certificate(certificate));
}

export function binaryOf(file: Buffer): Buffer {
  return file[0] === TAG.sequence ? file : Buffer.from(file.toString('latin1'), 'base64');
}

export function asCertificateError(error: unknown): As2CertificateError {
  if (error instanceof As2CertificateError) return error;

  const message =
    'The file is damaged, or is of another format. A certificate may be PEM, DER or .p7b, and a key PEM or PKCS#12.';

  return new As2CertificateError('unreadable', message, { cause: error });
}

function holdsCertificates({ label }: PemBlock): boolean {
  return /CERTIFICATE$|PKCS ?#?7|CMS/.test(label);
}

function noCertificate(): As2CertificateError {
  return new As2CertificateError('no_certificate', 'The file holds no certificate.');
}
