import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { PROBLEM_STATUS } from '../../src/base/problem.js';
import { decodeText } from '../../src/dashboard/documents/preview-text.js';
import { slotsOf } from '../../src/dashboard/overview/periods.js';
import { namesMatch } from '../../src/dashboard/sending/names-match.js';

vi.hoisted(() => {
  vi.stubGlobal('localStorage', { getItem: () => null });
  vi.stubGlobal('navigator', { languages: [] });
});

afterEach(() => vi.unstubAllEnvs());

/** The language is fixed when the page loads, so each locale gets the modules anew. */
function loadIn(locale, module) {
  vi.resetModules();
  vi.stubGlobal('navigator', { languages: [locale] });

  return import(/* @vite-ignore */ `../../src/dashboard/${module}.ts`);
}

// The API types these two as open strings, so the compiler cannot tell when one is added.
test('every problem code and every documented lastError code has an explanation', async () => {
  const { problems } = await loadIn('es', 'texts/problems');
  const { deliveryErrors } = await loadIn('es', 'texts/delivery-errors');

  const [table] = /### `lastError`[^]+?\n## /.exec(readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8'));
  const documented = table.match(/^\| `[^|]+/gm).flatMap((cell) => cell.match(/\w+/g));

  expect(Object.keys(PROBLEM_STATUS).filter((code) => !(code in problems))).toEqual([]);
  expect(documented.filter((code) => !(code in deliveryErrors))).toEqual([]);
  expect(documented).toContain('outcome_unknown');
});

test.each([
  ['es-ES', '1248.5', 'EUR', '1.248,50 €'],
  ['es-MX', '1248.5', 'MXN', '$1,248.50'],
  ['en-GB', '-9007199254740993.01', 'EUR', '-€9,007,199,254,740,993.01'],
  ['en-GB', '0.125', null, '0.125'],
  ['de-DE', '5', 'euros', '5.00 euros'],
  ['en-GB', 'on request', 'EUR', 'on request'],
])('in %s, %s %s is shown as %s', async (locale, amount, currency, shown) => {
  const { formatMoney } = await loadIn(locale, 'formats/numbers');

  expect(formatMoney(amount, currency).replace(/\s/g, ' ')).toBe(shown);
});

test.each([
  ['es-ES', { '1.248,50': '1248.50', '1.248': '1248', '12.5': '12.5', '-3,125 €': '-3.125', '1.000.000': '1000000' }],
  [
    'en-GB',
    { '1,248.50': '1248.50', '1,248': '1248', '12,5': '12.5', '1.248': '1.248', ten: undefined, '1,2,3': undefined },
  ],
])('in %s, amounts are read as people type them', async (locale, readings) => {
  const { parseAmount } = await loadIn(locale, 'formats/numbers');

  expect(Object.keys(readings).map(parseAmount)).toEqual(Object.values(readings));
});

test("a batch's totals are added exactly, or not at all", async () => {
  const { sumAmounts } = await loadIn('en-GB', 'formats/numbers');
  const batches = [
    ['0.1', '0.2'],
    ['9007199254740993', '+.005'],
    ['-0.75', '0.5'],
    ['5', 'on request'],
  ];

  expect(batches.map(sumAmounts)).toEqual(['0.3', '9007199254740993.005', '-0.25', undefined]);
});

test('a number is shown with its series, unless it has it already', async () => {
  const { invoiceNumber } = await loadIn('en-GB', 'documents/naming');
  const shown = { '1 12': '1 12', '1 1': '1 1', '1 1/12': '1/12', 'F F12': 'F12', 'A AB1': 'A AB1', 'F- 7': 'F-7' };

  expect(
    Object.keys(shown).map((given) => invoiceNumber({ series: given.split(' ')[0], number: given.split(' ')[1] })),
  ).toEqual(Object.values(shown));
});

test('a preview decodes what accounting programs write, and nothing that is not text', () => {
  const text = '<a>Jaén, 5 ¢</a>';

  for (const bytes of [Buffer.from(text), Buffer.from(text, 'latin1'), Buffer.from(`\ufeff${text}`, 'utf16le')]) {
    expect(decodeText(bytes)).toBe(text);
  }

  expect(decodeText(Buffer.from('Jaé').subarray(0, 3))).toBe('Ja');
  expect([Buffer.from('%PDF-1.7'), Buffer.from([0x50, 0x4b, 3, 4, 0])].map(decodeText)).toEqual([null, null]);
});

test("hours add up to the reader's own days, also across a change of the clocks", () => {
  vi.stubEnv('TZ', 'Europe/Madrid');

  const hours = ['03-23T22', '03-28T22', '03-28T23', '03-29T21', '03-29T22'].map((hour) => ({
    hour: `2026-${hour}:00:00Z`,
  }));
  const slots = slotsOf(hours, 7, Date.parse('2026-03-30T10:00:00Z'));

  expect(slots.map((slot) => slot.hours.length)).toEqual([0, 0, 0, 0, 1, 2, 1]);
});

test.each([
  ['Bruno Ibáñez SA', 'BRUNO IBANEZ, S.A.', true],
  ['Bruno Ibáñez, S. L. U.', 'Bruno Ibáñez', true],
  ['Bruno Ibáñez SA', 'Bruno Ibáñez SL', false],
  ['Bruno Ibáñez SA', 'Bruno', false],
  ['Rosa', 'Ro', false],
  ['...', null, false],
])('whether %s and %s are one name: %s', (first, second, isSame) => {
  expect([namesMatch(first, second), namesMatch(second, first)]).toEqual([isSame, isSame]);
});

test('a warning is worded for the side that sees it, and an unknown one in the words of the gateway', async () => {
  const { explainWarning } = await loadIn('en', 'texts/warnings');
  const explain = (code, side) => explainWarning({ code, message: 'Its words.', facts: {} }, side);

  expect(explain('seller_mismatch', 'outbound').cause).toBe('The seller is not the sending company');
  expect(explain('seller_mismatch', 'inbound').cause).toBe('The seller is not the peer that sent it');
  expect(explain('new_code', 'outbound').remedy).toBe('Its words.');
});

test('one sent document is counted in the singular', async () => {
  const { overview } = await loadIn('es', 'texts/overview');

  expect([0, 1, 2].map(overview.deliveredOf)).toEqual([
    'o por correo, de 0 enviados',
    'o por correo, de 1 enviado',
    'o por correo, de 2 enviados',
  ]);
});
