import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isInvalidTaxId } from '../../src/base/tax-id-check.js';

test.each([
  ...['B4100927', 'B00000019', '12345678A', 'tel. 600 123 456'],
  ...['ESB00000019', 'X1234567A', 'B000000018', 'PT500100146', 'DE136695977', 'CHE-107.787.578'],
  ...['TEL600123456', '+34 600 123 456', 'NIF B00000018', 'ana1@example.com', 'pendiente', '0'],
])('%s is wrong', (taxId) => {
  expect(isInvalidTaxId(taxId)).toBe(true);
});

test.each(['B00000018', 'b-00.000.018', 'ES B00000018', '12345678Z', 'X1234567L', 'Q2826000H'])(
  '%s is right',
  (taxId) => {
    expect(isInvalidTaxId(taxId)).toBe(false);
  },
);

test.each([
  ['PT', '500100144'],
  ['DE', '136695976'],
  ['EL', '094259216'],
  ['NL', '004495445B01'],
  ['FR', 'K7399859412'],
  ['IT', 'RSSMRA80A01H501U'],
  ['CH', 'E-107.787.577 IVA'],
  ['US', '12-3456789'],
  // These look Spanish.
  ['AT', 'U13585627'],
  ['CY', '10259033P'],
  ['IE', '6433435F'],
  ['AD', 'U-132950-X'],
  ['AL', 'J91402501L'],
  ['FI', '131052-308T'],
  ['SG', '00192200M'],
  ['SG', 'S1234567D'],
  ['HK', 'B410092(7)'],
  // These seem to have another country's prefix.
  ['IN', 'ATCPK1234F'],
  ['MX', 'DEM010203123'],
  ['GB', 'PL123456A'],
])('%s %s is right with its prefix and without', (prefix, number) => {
  expect([isInvalidTaxId(prefix + number), isInvalidTaxId(number)]).toEqual([false, false]);
});

test('a country checks an id that has no prefix, and a prefix outranks it', () => {
  expect(isInvalidTaxId('500100145')).toBe(false);
  expect(isInvalidTaxId('500100145', 'PT')).toBe(true);
  expect(isInvalidTaxId('500100144', 'pt')).toBe(false);
  expect(isInvalidTaxId('PT500100144', 'ES')).toBe(false);
  expect(isInvalidTaxId('B00000019', 'US')).toBe(false);
});

test('no text makes it throw, in any country', () => {
  const letter = fc.constantFrom(...'ABCDEFGHIJKLMNOPQRSTUVWXYZ');
  const text = fc.string({
    unit: fc.constantFrom(...'01234567890123456789ABEKUXÑ٣ -'),
    minLength: 5,
    maxLength: 16,
    size: 'max',
  });

  fc.assert(
    fc.property(letter, letter, text, (first, second, number) => {
      expect(isInvalidTaxId(first + second + number)).toBeTypeOf('boolean');
      expect(isInvalidTaxId(number, first + second)).toBeTypeOf('boolean');
    }),
    { seed: 7, numRuns: 2000 },
  );
});
