import { createPrivateKey, KeyObject, randomBytes, webcrypto, X509Certificate } from 'node:crypto';
import { readBer } from '../cms/ber.js';
import { As2CertificateError } from '../errors.js';
import { AS2_LIMITS } from '../limits.js';
import { type As2Identity, certificateOf, checkedBits, checkedKeyBits } from './certificate.js';
import {
  asCertificateError,
  binaryOf,
  certificatesIn,
  fileBytes,
  parseCertificates,
  type PemBlock,
  pemBlocksIn,
} from './files.js';
import { Password } from './password.js';
import { decryptKey, readPkcs12 } from './pkcs12.js';

const DAY_MS = 24 * 60 * 60 * 1000;
/** RFC 5280's bound on a common name. */
const COMMON_NAME_CHARS = 64;

export interface NewIdentity {
  commonName: string;
  /** 2048 by default, which is the fastest and which every partner takes. */
  keyBits?: 2048 | 3072 | 4096;
  /** Five years by default. */
  validDays?: number;
}

/** Makes a self-signed certificate and its key. */
export async function generateIdentity({
  commonName,
  keyBits = 2048,
  validDays = 1826,
}: NewIdentity): Promise<As2Identity> {
  // Loaded on demand: most runs make no certificate, and the package needs a polyfill that changes a global.
  await import('reflect-metadata');
  const x509 = await import('@peculiar/x509');

  const algorithm = { name: 'RSASSA-PKCS1-v1_5', hash: 'SHA-256' };
  const parameters = { ...algorithm, modulusLength: checkedBits(keyBits), publicExponent: Uint8Array.of(1, 0, 1) };
  const keys = await webcrypto.subtle.generateKey(parameters, true, ['sign', 'verify']);
  const { digitalSignature, nonRepudiation, keyEncipherment } = x509.KeyUsageFlags;

  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: new x509.Name([{ CN: [{ utf8String: commonName.slice(0, COMMON_NAME_CHARS).toWellFormed() }] }]),
    serialNumber: `01${randomBytes(15).toString('hex')}`,
    // A partner's clock may be behind ours.
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + validDays * DAY_MS),
    keys,
    signingAlgorithm: algorithm,
    extensions: [
      new x509.BasicConstraintsExtension(false),
      new x509.KeyUsagesExtension(digitalSignature | nonRepudiation | keyEncipherment, true),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
    ],
  });

  return identityOf([KeyObject.from(keys.privateKey)], [Buffer.from(certificate.rawData)]);
}

/** Reads PKCS#12 (also as base64), or PEM that holds a key and its certificate in any order, perhaps with a chain. */
export async function importIdentity(file: string | Uint8Array, password = ''): Promise<As2Identity> {
  try {
    const bytes = fileBytes(file);
    const secret = new Password(password);
    const blocks = pemBlocksIn(bytes);

    if (blocks.length === 0) {
      const { keys, certificates } = await readPkcs12(binaryOf(bytes), secret);

      return identityOf(keys.slice(0, AS2_LIMITS.certificatesInFile).map(readPkcs8), certificates);
    }

    const block = blocks.find(({ label }) => label.endsWith('PRIVATE KEY'));

    return identityOf(block ? [await readPemKey(block, secret)] : [], certificatesIn(bytes));
  } catch (error) {
    throw asCertificateError(error);
  }
}

/** The unencrypted key, the certificate and the chain as one PEM text, which `importIdentity` reads. Store it sealed. */
export function exportIdentity({ privateKey, certificate, chain }: As2Identity): string {
  const issuers = chain.map((issuer) => new X509Certificate(issuer).toString());

  return [privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(), certificate.pem, ...issuers].join('');
}

function identityOf(keys: KeyObject[], certificates: Buffer[]): As2Identity {
  if (keys.length === 0) throw new As2CertificateError('no_key', 'The file holds no private key.');

  const all = parseCertificates(certificates);

  for (const privateKey of keys) {
    checkedKeyBits(privateKey);
    const own = all.find((certificate) => certificate.checkPrivateKey(privateKey));
    if (own === undefined) continue;

    const issuers = all.filter(({ subject }) => subject !== own.subject);

    return { certificate: certificateOf(own), privateKey, chain: issuers.map(({ raw }) => raw) };
  }

  throw new As2CertificateError('key_mismatch', 'The private key does not belong to the certificate.');
}

async function readPemKey({ label, text, der }: PemBlock, password: Password): Promise<KeyObject> {
  // Node would hash the password on the event loop, for as many rounds as the file says.
  if (label === 'ENCRYPTED PRIVATE KEY') return readPkcs8(await decryptKey(readBer(der), password));
  if (label === 'PRIVATE KEY') return readPkcs8(der);

  try {
    return createPrivateKey({ key: text, passphrase: password.text });
  } catch (error) {
    throw text.includes('Proc-Type: 4,ENCRYPTED') ? password.wrong(error) : error;
  }
}

function readPkcs8(key: Buffer): KeyObject {
  return createPrivateKey({ key, format: 'der', type: 'pkcs8' });
}
