import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { judgeMdn, readMdn } from '../../src/as2/index.js';
import { hasCommand, requires } from '../support/requires.js';
import { bytes, ENVELOPED, hashOf, HEAD, unsignedMdn } from './by-hand.js';
import { opensslFolder } from './openssl.js';
import { ALLOW_ALL, AWKWARD, twoPartners } from './partner.js';

const { us } = await twoPartners();
const openssl = await opensslFolder();

const VERIFY = 'cms -verify -binary -crlfeol -noverify -nointern -certfile us.pem';
const DOCUMENT = bytes(randomBytes(9000), AWKWARD);
const PART = bytes('Content-Type: application/xml\r\nContent-Transfer-Encoding: binary\r\n\r\n', DOCUMENT);

function overHttp(entity: Buffer): [Record<string, string>, Buffer] {
  const [head, type] = /^[^]*?Content-Type: (.*)[^]*?\n\r?\n/.exec(entity.toString('latin1'))!;

  return [{ ...HEAD, 'content-type': type }, entity.subarray(head.length)];
}

describe.runIf(requires('AS2 against OpenSSL', hasCommand('openssl'), 'openssl is not installed'))(
  'openssl cms',
  () => {
    test.each([
      ['sha256', 'aes-256-cbc', 'pkcs1', true],
      ['sha384', 'aes-192-cbc', 'oaep', true],
      ['sha512', 'aes-128-cbc', 'pkcs1', false],
      ['sha1', 'des-ede3-cbc', 'pkcs1', true],
    ] as const)(
      'opens what we write with %s, %s, %s and attributes %s',
      async (digest, cipher, keyTransport, signedAttributes) => {
        const sent = await us.send({
          content: DOCUMENT,
          sign: { identity: us.identity, digest, signedAttributes },
          encrypt: { certificate: (await twoPartners()).partner.certificate, cipher, keyTransport },
        });

        const part = openssl(VERIFY, openssl('cms -decrypt -binary -inform DER -recip partner.pem', sent.body));

        expect(part.equals(PART)).toBe(true);
        expect(sent.mic.split(',')[0]).toBe(hashOf(PART, digest));
      },
    );

    test.each([
      ['-md sha256', '-aes256'],
      ['-md sha384 -crlfeol -keyid', '-aes192 -stream -keyid'],
      ['-md sha512 -noattr -nocerts', '-aes128 -keyopt rsa_padding_mode:oaep'],
      ['-md sha256 -keyopt rsa_padding_mode:pss', '-aes128 -keyopt rsa_padding_mode:oaep -keyopt rsa_oaep_md:sha256'],
      ['-md sha1', '-des3 -stream -recip partner.pem'],
    ])('writes what we open, signed with %s and encrypted with %s', async (signing, encryption) => {
      const signed = openssl(`cms -sign -binary -signer partner.pem ${signing}`, PART);
      const body = openssl(`cms -encrypt -binary -outform DER -recip us.pem ${encryption}`, signed);

      for (const request of [
        [ENVELOPED, body],
        [ENVELOPED, bytes(body.toString('base64'))],
        overHttp(signed),
      ] as const) {
        const message = await us.read(request[0], request[1], ALLOW_ALL);

        expect(message.content.equals(DOCUMENT)).toBe(true);
        expect(message.mic.split(',')[0]).toBe(hashOf(PART, signing.split(' ')[1]));
      }
    });

    test('verifies our MDN, also when it takes it for text', async () => {
      const { headers, body } = await (await twoPartners()).partner.send();
      const { mdn, message } = await us.answer(headers, body);

      for (const command of [VERIFY, VERIFY.replace(' -binary -crlfeol', '')]) {
        expect(openssl(command, mdn.entity).toString()).toContain(`Received-Content-MIC: ${message!.mic}\r\n`);
      }
    });

    test('signs an MDN that we believe', async () => {
      const { mic, expectation } = await us.send();
      const [headers, report] = unsignedMdn([
        `Original-Message-ID: ${expectation.messageId}`,
        'Disposition: automatic-action/MDN-sent-automatically; processed',
        `Received-Content-MIC: ${mic}`,
      ]);
      const signed = openssl(
        'cms -sign -signer partner.pem',
        bytes(`Content-Type: ${headers['content-type']}\n\n`, report),
      );

      expect(await judgeMdn(await readMdn(...overHttp(signed)), expectation)).toMatchObject({
        outcome: 'delivered',
        signer: { subject: 'CN=partner' },
      });
    });
  },
);
