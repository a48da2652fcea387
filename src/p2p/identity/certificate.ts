import { createPrivateKey, KeyObject, randomBytes, webcrypto, X509Certificate } from 'node:crypto';
import { messageOf } from '../../base/errors.js';
import { CertificateError } from '../errors.js';
import { deviceIdOfCertificate, type DeviceId } from './device-id.js';

const VALID_YEARS = 20;
const CLOCK_SKEW_MS = 24 * 60 * 60 * 1000;

/** The public half of an identity. */
export interface PublicIdentity {
  readonly deviceId: DeviceId;
  readonly certificatePem: string;
  readonly publicKey: KeyObject;
}

export interface Identity extends PublicIdentity {
  readonly privateKey: KeyObject;
}

/** Makes a self-signed ECDSA P-256 certificate and its key. */
export async function generateIdentity(): Promise<Identity> {
  // Loaded on demand: most runs make no certificate, and the package needs a polyfill that changes a global.
  await import('reflect-metadata');
  const x509 = await import('@peculiar/x509');

  const algorithm = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
  const keys = await webcrypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);

  const notAfter = new Date();
  notAfter.setUTCFullYear(notAfter.getUTCFullYear() + VALID_YEARS);

  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: 'CN=zcatp2p',
    serialNumber: randomBytes(16).toString('hex'),
    notBefore: new Date(Date.now() - CLOCK_SKEW_MS),
    notAfter,
    keys,
    signingAlgorithm: algorithm,
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth, x509.ExtendedKeyUsage.clientAuth]),
    ],
  });

  return ownIdentity(Buffer.from(certificate.rawData), KeyObject.from(keys.privateKey));
}

/** Reads a certificate given as PEM text or DER bytes. */
export function readCertificate(certificate: string | Uint8Array): PublicIdentity {
  try {
    const parsed = new X509Certificate(certificate);

    return {
      deviceId: deviceIdOfCertificate(parsed.raw),
      certificatePem: parsed.toString(),
      publicKey: parsed.publicKey,
    };
  } catch (error) {
    throw unreadable(error);
  }
}

/** For a certificate from a TLS handshake. The public key is parsed lazily, because an idle session never needs it. */
export function presentedIdentity(der: Buffer): PublicIdentity {
  let publicKey: KeyObject | undefined;

  return {
    deviceId: deviceIdOfCertificate(der),

    get certificatePem() {
      const lines = der.toString('base64').replace(/.{1,64}/g, '$&\n');

      return `-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`;
    },

    get publicKey() {
      return (publicKey ??= readCertificate(der).publicKey);
    },
  };
}

export function identityFromPem(certificatePem: string, privateKeyPem: string): Identity {
  const certificate = parseCertificate(certificatePem);
  const privateKey = readPrivateKey(privateKeyPem);

  if (!certificate.checkPrivateKey(privateKey)) {
    throw new CertificateError('The private key does not belong to the certificate.');
  }

  return ownIdentity(certificate.raw, privateKey);
}

/** Not a spread, which would parse the public key: a gateway holds an identity for each of its companies. */
function ownIdentity(der: Buffer, privateKey: KeyObject): Identity {
  return Object.assign(presentedIdentity(der), { privateKey });
}

export function privateKeyPemOf(identity: Identity): string {
  return identity.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
}

function parseCertificate(pem: string): X509Certificate {
  try {
    return new X509Certificate(pem);
  } catch (error) {
    throw unreadable(error);
  }
}

function unreadable(cause: unknown): CertificateError {
  return new CertificateError(`The certificate cannot be read: ${messageOf(cause)}`, { cause });
}

function readPrivateKey(pem: string): KeyObject {
  try {
    return createPrivateKey(pem);
  } catch (error) {
    throw new CertificateError(`The private key cannot be read: ${messageOf(error)}`, { cause: error });
  }
}
