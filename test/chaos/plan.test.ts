import { expect, test } from 'vitest';
import { documentOf, labelOf, sha256Of } from './documents.js';
import { kindsFor, scheduleOf } from './faults.js';
import { readFlags } from './flags.js';
import { BACKENDS } from './side.js';

test('the seed decides the faults and the documents', () => {
  expect(scheduleOf(1, 30, 'redis')).toEqual(scheduleOf(1, 30, 'redis'));
  expect(scheduleOf(1, 30, 'redis')).not.toEqual(scheduleOf(2, 30, 'redis'));

  expect(documentOf(1, 5)).toEqual(documentOf(1, 5));
  expect(documentOf(1, 5)).not.toEqual(documentOf(2, 5));
});

test.for(BACKENDS)('as many faults as kinds are one of each kind, on %s', (backend) => {
  const kinds = kindsFor(backend).sort();

  for (let seed = 0; seed < 50; seed++) {
    const dealt = scheduleOf(seed, kinds.length, backend).map(({ kind }) => kind);

    expect(dealt.sort()).toEqual(kinds);
  }
});

test.for([1, 2])('the documents of the short run with seed %i all differ, and some are large', (seed) => {
  const documents = Array.from({ length: 500 }, (_, number) => documentOf(seed, number));

  expect(new Set(documents.map(({ bytes }) => sha256Of(bytes))).size).toBe(documents.length);
  expect(documents.map(({ bytes }) => labelOf(bytes))).toEqual(documents.map(({ label }) => label));
  expect(Math.max(...documents.map(({ bytes }) => bytes.length))).toBeGreaterThan(2 ** 20);
});

test.for([
  ['--json', '--seed is required'],
  ['--seed 1.5', '--seed must be a whole number'],
  ['--seed 1 --documents 0', '--documents must be a whole number, 1 or more'],
  ['--seed 1 --documents 100 --faults 6', '6 faults need at least 120 documents'],
  ['--seed 1 --backend mysql', '--backend must be redis or postgres'],
  ['--seed 1 --speed 2', '--speed'],
] as const)('%s is refused', ([flags, message]) => {
  expect(() => readFlags(flags.split(' '))).toThrow(message);
});
