import fc from 'fast-check';
import { expect, test } from 'vitest';
import { firstCharacters, firstUnits, printable, textOfFirstBytes } from '../../src/base/text.js';
import { reasonOf } from '../../src/invoice/unreadable.js';

const texts = fc.string({ unit: fc.constantFrom('a', 'ñ', '€', '😀', '\uFEFF') });

/** The longest start of the text, in whole characters, whose size is within the limit. */
function longestStart(text, limit, sizeOf) {
  const characters = Array.from(text);
  while (sizeOf(characters.join('')) > limit) characters.pop();

  return characters.join('');
}

test.each([
  ['characters', firstCharacters, (text) => Array.from(text).length],
  ['printable characters', printable, (text) => Array.from(text).length],
  ['UTF-16 units', firstUnits, (text) => text.length],
  ['bytes', (text, count) => textOfFirstBytes(Buffer.from(text), count), (text) => Buffer.byteLength(text)],
])('a cut by %s keeps all that fits, and no part of a character', (_, cut, sizeOf) => {
  fc.assert(
    fc.property(texts, fc.nat(20), (text, limit) => {
      expect(cut(text, limit)).toBe(longestStart(text, limit, sizeOf));
    }),
  );
});

test('a lone surrogate counts as one character, and is repaired', () => {
  expect(printable('\uD83Da\uDE00\0b', 4)).toBe('\uFFFDa\uFFFD\uFFFD');
});

test('the reason why a document is unreadable is cut between characters', () => {
  expect(reasonOf('malformed', `x${'😀'.repeat(1000)}`).message).toMatch(/^x😀+$/u);
});
