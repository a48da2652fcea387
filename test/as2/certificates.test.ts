import { describe, expect, test } from 'vitest';
import { der, derAlgorithm } from '../../src/as2/cms/der.js';
import { OID } from '../../src/as2/cms/oids.js';
import { exportIdentity, importIdentity, readCertificate } from '../../src/as2/index.js';
import { hasCommand, requires } from '../support/requires.js';
import { opensslFolder } from './openssl.js';
import { testIdentity } from './partner.js';

const openssl = await opensslFolder();
const [ours, theirs] = [await testIdentity('us'), await testIdentity('partner')];
const { certificate } = ours;
const key = ours.privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();

test('a new identity has its facts, and survives being stored', async () => {
  expect(certificate).toMatchObject({ subject: 'CN=us', issuer: 'CN=us', keyBits: 2048 });
  expect(Math.round((+certificate.notAfter - +certificate.notBefore) / 86_400_000)).toBe(1827);
  expect((await importIdentity(exportIdentity(ours))).privateKey.equals(ours.privateKey)).toBe(true);
});

test.each(['pkcs8', 'pkcs1'] as const)('an encrypted %s key needs its password', async (type) => {
  const file =
    certificate.pem + ours.privateKey.export({ type, format: 'pem', cipher: 'aes-256-cbc', passphrase: 'señal' });

  expect((await importIdentity(file, 'señal')).certificate.fingerprint).toBe(certificate.fingerprint);
  await expect(importIdentity(file, 'no')).rejects.toMatchObject({ code: 'wrong_password' });
  await expect(importIdentity(file)).rejects.toThrow('needs a password');
});

test.each([
  ['key_mismatch', key + theirs.certificate.pem],
  ['no_key', certificate.pem],
  ['no_key', certificate.der],
  ['no_certificate', key],
  ['unreadable', 'hello'],
  ['too_large', 'x'.repeat(300_000)],
])('importing says %s (%#)', async (code, file) => {
  await expect(importIdentity(file)).rejects.toMatchObject({ name: 'As2CertificateError', code });
});

test('a file cannot ask for endless password hashing', async () => {
  const parameters = der(0x30, der(4, Buffer.alloc(8)), der(2, Buffer.of(0x7f, 0, 0, 0)));
  const info = der(0x30, derAlgorithm(OID.pbeWith3Des, parameters), der(4, Buffer.alloc(8)));
  const file = `-----BEGIN ENCRYPTED PRIVATE KEY-----\n${info.toString('base64')}\n-----END ENCRYPTED PRIVATE KEY-----`;

  await expect(importIdentity(file, 'x')).rejects.toThrow('rounds of password hashing');
});

describe.runIf(requires('AS2 certificates from OpenSSL', hasCommand('openssl'), 'openssl is not installed'))(
  'files from OpenSSL',
  () => {
    test.each([
      ['AES', '', 'contraseña'],
      ['3DES and RC2-40', ' -legacy', 'contraseña'],
      ['3DES alone', ' -certpbe PBE-SHA1-3DES -keypbe PBE-SHA1-3DES', 'secret'],
      ['an empty password', ' -legacy', ''],
    ])('PKCS#12 with %s', async (_, flags, password) => {
      const file = openssl(`pkcs12 -export -in us.pem -certfile partner.pem -passout pass:${password}${flags}`);
      const identity = await importIdentity(file, password);

      expect(identity.certificate.pem).toBe(certificate.pem);
      expect(identity.chain).toEqual([theirs.certificate.der]);
      await expect(importIdentity(file, 'wrong')).rejects.toMatchObject({ code: 'wrong_password' });
    });

    test('the leaf is taken from a chain in any format', () => {
      const request = openssl('req -new -key partner.pem -subj /O=Firm/CN=leaf');
      const leaf = openssl('x509 -req -CA us.pem -set_serial 7', request).toString();
      openssl('x509 -out leaf.pem', leaf);
      const p7b = 'crl2pkcs7 -nocrl -certfile us.pem -certfile leaf.pem';
      const binary = openssl('x509 -outform DER', leaf);
      const fingerprint = openssl('dgst -sha256 -r', binary).toString().slice(0, 64);

      for (const file of [
        certificate.pem + leaf,
        binary,
        binary.toString('base64'),
        openssl(p7b),
        openssl(`${p7b} -outform DER`),
      ]) {
        expect(readCertificate(file)).toMatchObject({ subject: 'O=Firm, CN=leaf', issuer: 'CN=us', fingerprint });
      }
    });

    test.each([
      ['not_rsa', 'ed25519'],
      ['key_too_small', 'rsa:1024'],
    ])('%s is refused on either side', async (code, algorithm) => {
      const file = openssl(`req -x509 -newkey ${algorithm} -nodes -keyout - -subj /CN=weak`);

      expect(() => readCertificate(file)).toThrow(expect.objectContaining({ code }));
      await expect(importIdentity(file)).rejects.toMatchObject({ code });
    });
  },
);
