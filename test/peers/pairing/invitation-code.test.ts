import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDeviceId } from '../../../src/p2p/identity/device-id.js';
import { cleanCard } from '../../../src/peers/pairing/card.js';
import { readCode, writeCode } from '../../../src/peers/pairing/invitation-code.js';

const FACTS = {
  deviceId: formatDeviceId(Uint8Array.from({ length: 32 }, (_, index) => index)),
  secret: Buffer.alloc(16, 7),
  expiresAt: new Date('2027-01-08T00:00:00Z'),
  name: 'Muñoz SL',
  taxId: 'B00000018',
  addresses: ['tcp://a.example:22000'],
};

/** The one in docs/protocol.md. */
const VECTOR =
  'vi_aeaacaqdaqcqmbyibefawdanbyhraeiscmkbkfqxdamrugy4dupb6byha4dqobyha4dqobyha4dqob3liatqaaajjv24hmlppiqfgtajiiydambqgaydcoaacv2gg4b2f4xwcltfpbqw24dmmu5demrqgaykvsivsa';

function faultOf(text) {
  try {
    return readCode(text);
  } catch (error) {
    return `${error.code} ${error.facts.reason}`;
  }
}

test('a code is written as the protocol says', () => {
  expect(writeCode(FACTS)).toBe(VECTOR);
});

test.each([
  ['a link', `https://vi_host.example/invite/${VECTOR}?utm=1`],
  ['capitals', VECTOR.toUpperCase()],
  ['a mail that wraps and quotes it', `Hola:\r\n> ${VECTOR.replace(/.{40}/g, '$&\r\n> ')}\r\nsaludos desde vi_go`],
  ['a chat that adds invisible marks', `«${VECTOR.replace(/.{30}/g, '$&\u200b\u00ad')}».`],
])('a code is found in %s', (_, text) => {
  expect(readCode(text)).toEqual(FACTS);
});

test('what is no code, or part of one, says which', () => {
  expect([faultOf(''), faultOf(FACTS.deviceId)]).toEqual(Array(2).fill('invalid_invitation no_code'));

  for (let length = 4; length < VECTOR.length; length++) {
    expect(faultOf(VECTOR.slice(0, length))).toBe('invalid_invitation damaged');
  }
});

test('a changed character never makes a code name somebody else', () => {
  fc.assert(
    fc.property(fc.integer({ min: 3, max: VECTOR.length - 1 }), fc.constantFrom(...'abcxyz27'), (index, character) => {
      expect([FACTS, 'invalid_invitation damaged']).toContainEqual(
        faultOf(VECTOR.slice(0, index) + character + VECTOR.slice(index + 1)),
      );
    }),
    { seed: 21, numRuns: 300 },
  );
});

test('any card comes back as it would be stored', () => {
  const name = fc.string({ unit: 'grapheme', maxLength: 200 });

  fc.assert(
    fc.property(name, fc.string({ maxLength: 40 }), (ownName, taxId) => {
      const card = cleanCard({ name: ownName, taxId, addresses: FACTS.addresses });

      expect(readCode(writeCode({ ...FACTS, ...card }))).toMatchObject(cleanCard(card));
    }),
    { seed: 21 },
  );
});

test('a card keeps only what can be shown and dialled', () => {
  const relay = `relay://r.example:22067/?id=${FACTS.deviceId}`;
  const addresses = ['dynamic', 'http://a', 'tcp://:22000', 'TCP://b', 'tcp://b:22000', `${relay}&token=secret`];

  expect(cleanCard({ name: ' A\u202eB\0 ', taxId: ' ', addresses })).toEqual({
    name: 'AB\uFFFD',
    taxId: null,
    addresses: ['tcp://b:22000', relay],
  });
});
