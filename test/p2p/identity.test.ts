import { createHash, X509Certificate } from 'node:crypto';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { privateKeyPemOf } from '../../src/p2p/identity/certificate.js';
import * as p2p from '../../src/p2p/index.js';

const VECTORS = [
  [
    '9d2c4b43924b2b69319da786829be3e7e4784f9ea3b0a1962e63c4bd0f896655',
    'TUWEWQ4-SJMVWSZ-MM5U6DI-FG7D47A-SHQT46U-OYKDFRW-OMPCL2D-4JMZKQN',
  ],
  [
    'de3007f9b69172d0b9c6b84d9847219979ba5190490932511c315a34084e8708',
    '3YYAP6N-WSFZNBG-OOGXBGZ-QRZBTFJ-43UUMQJ-EETEUIS-4GFNDIC-COQ4EAN',
  ],
  [
    'bdad2d9e80909df51bdc6b4cad9908bcdcf3699fa2a25e94837c162c8e1d7f59',
    'XWWS3HU-ASCO7KX-G64NNGK-3GIIXTN-OPG2M7U-KRF5FEA-DPQLCZD-Q5P5MQA',
  ],
];
const ID = VECTORS[1][1];
const idBytes = fc.uint8Array({ minLength: 32, maxLength: 32 });

describe('Device IDs', () => {
  test.each(VECTORS)('%s is written %s', (hex, text) => {
    expect(p2p.formatDeviceId(Buffer.from(hex, 'hex'))).toBe(text);
    expect(Buffer.from(p2p.deviceIdBytes(text)).toString('hex')).toBe(hex);
  });

  test.each(VECTORS)('luhn32 gives the check characters of %s', (_, text) => {
    const runs = text.replaceAll('-', '').match(/.{14}/g);

    expect(runs.map((run) => p2p.luhn32(run.slice(0, 13)))).toEqual(runs.map((run) => run.at(-1)));
  });

  test.each(['a', '1', '-', '😀'])('luhn32 refuses %s', (stray) => {
    expect(() => p2p.luhn32(`AB${stray}`)).toThrow(p2p.InvalidDeviceIdError);
    expect(() => p2p.luhn32(`AB${stray}`)).toThrow(`no "${stray}"`);
  });

  test.each([
    ['in lower case', ID.toLowerCase()],
    ['without dashes', ID.replaceAll('-', '')],
    ['with white space', ` ${ID.replaceAll('-', ' \n')}\t`],
    ["with a word processor's dashes", ID.replaceAll('-', '\u2013')],
    ['with 0, 1 and 8 for O, I and B', ID.replaceAll('O', '0').replaceAll('I', '1').replaceAll('B', '8')],
    ['without check characters', ID.replaceAll('-', '').replace(/(.{13})./g, '$1')],
  ])('are read %s', (_, text) => {
    expect(p2p.parseDeviceId(text)).toBe(ID);
  });

  test.each([
    [ID.replace('OOGX', 'OOGY'), 'group 3 or 4 (OOGYBGZ-QRZBTFJ) fails its check'],
    [ID.replace('4EAN', '4EAM'), 'group 7 or 8'],
    [ID.slice(0, -1), 'this one has 55'],
    [ID.replace('43UU', '49UU'), '"9" (in group 5)'],
    ['', 'this one has 0'],
  ])('%s is refused with its mistake', (text, mistake) => {
    expect(() => p2p.parseDeviceId(text)).toThrow(p2p.InvalidDeviceIdError);
    expect(() => p2p.parseDeviceId(text)).toThrow(mistake);
  });

  test('survive a round trip, and every single wrong character is caught', () => {
    const property = fc.property(
      idBytes,
      fc.nat(55),
      fc.constantFrom(...'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'),
      (bytes, at, typed) => {
        const text = p2p.formatDeviceId(bytes).replaceAll('-', '');

        expect([...p2p.deviceIdBytes(text)]).toEqual([...bytes]);
        expect(p2p.isDeviceId(text.slice(0, at) + typed + text.slice(at + 1))).toBe(typed === text[at]);
      },
    );

    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('are ordered by their bytes, not their text', () => {
    const property = fc.property(idBytes, idBytes, (first, second) => {
      expect(p2p.compareDeviceIds(p2p.formatDeviceId(first), p2p.formatDeviceId(second))).toBe(
        Buffer.compare(first, second),
      );
    });

    fc.assert(property, { seed: 2 });
  });

  test('have a short form', () => {
    expect(p2p.shortDeviceId(ID)).toEqual({ value: 0xde3007f9b69172d0n, text: '3YYAP6N' });
  });
});

describe('certificates', () => {
  test('are self-signed P-256 for 20 years, and hash to the Device ID', async () => {
    const identity = await p2p.generateIdentity();
    const certificate = new X509Certificate(identity.certificatePem);

    expect(certificate.subject).toBe('CN=zcatp2p');
    expect(certificate.verify(certificate.publicKey)).toBe(true);
    expect(certificate.publicKey.asymmetricKeyDetails).toEqual({ namedCurve: 'prime256v1' });
    expect(new Date(certificate.validTo).getUTCFullYear()).toBe(new Date().getUTCFullYear() + 20);
    expect(identity.deviceId).toBe(p2p.formatDeviceId(createHash('sha256').update(certificate.raw).digest()));
    expect(p2p.certificateHasDeviceId(certificate.raw, identity.deviceId)).toBe(true);
    expect(p2p.certificateHasDeviceId(certificate.raw, ID)).toBe(false);
  });

  test('are kept in a directory, and never replaced when half is missing', async () => {
    const directory = mkdtempSync(join(tmpdir(), 'identity-'));
    onTestFinished(() => rmSync(directory, { recursive: true }));

    const created = await p2p.loadOrCreateIdentity(directory);
    expect((await p2p.loadOrCreateIdentity(directory)).deviceId).toBe(created.deviceId);
    expect(statSync(join(directory, 'key.pem')).mode & 0o777).toBe(0o600);

    rmSync(join(directory, 'key.pem'));
    await expect(p2p.loadOrCreateIdentity(directory)).rejects.toThrow(p2p.IoError);
  });

  test("are refused with another certificate's key, or when they are no certificate", async () => {
    const [one, other] = [await p2p.generateIdentity(), await p2p.generateIdentity()];

    expect(() => p2p.identityFromPem(one.certificatePem, privateKeyPemOf(other))).toThrow('does not belong');
    expect(() => p2p.readCertificate('hello')).toThrow(p2p.CertificateError);
  });
});
