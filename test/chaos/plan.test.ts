import { expect, test } from 'vitest';
import { documentOf, labelOf, sha256Of } from './documents.js';
import { readFlags } from './flags.js';
import { wayAt } from './load.js';
import { groupBy } from './observations.js';
import { PARTS, type Part } from './parts.js';
import { kindsFor, recipeOf, scheduleOf } from './schedule.js';
import { BACKENDS } from './side.js';

const ALL_KINDS = kindsFor('redis', PARTS);

const withoutRelay = (part: Part): string | undefined => (part === 'relay' ? 'not installed: strelaysrv' : undefined);

test('the seed decides the faults and the documents', () => {
  expect(scheduleOf(1, 30, ALL_KINDS)).toEqual(scheduleOf(1, 30, ALL_KINDS));
  expect(scheduleOf(1, 30, ALL_KINDS)).not.toEqual(scheduleOf(2, 30, ALL_KINDS));

  expect(documentOf(1, 5)).toEqual(documentOf(1, 5));
  expect(documentOf(1, 5)).not.toEqual(documentOf(2, 5));
});

test.for(BACKENDS)('as many faults as kinds are one of each kind, on %s', (backend) => {
  const kinds = kindsFor(backend, PARTS).sort();

  for (let seed = 0; seed < 50; seed++) {
    const dealt = scheduleOf(seed, kinds.length, kinds).map(({ kind }) => kind);

    expect(dealt.sort()).toEqual(kinds);
  }
});

test('a long run has few restores, and some in its second half', () => {
  const restoresAt = scheduleOf(1, 300, ALL_KINDS).flatMap(({ kind }, index) =>
    recipeOf(kind).needsBackup ? [index] : [],
  );

  expect(restoresAt).toHaveLength(8);
  expect(restoresAt.at(-1)).toBeGreaterThan(140);
});

test.for([
  [5000, { as2: 80, relay: 60, upload: 12, mail: 8, tcp: 240 }],
  [300_000, { as2: 20, relay: 60, upload: 3, mail: 2, tcp: 315 }],
] as const)('a run of %i documents uses every way, each with its share of 400', ([documents, counts]) => {
  const ways = Array.from({ length: 400 }, (_, index) => wayAt((index + 0.5) / 400, documents));

  expect(Object.fromEntries([...groupBy(ways, String)].map(([way, { length }]) => [way, length]))).toEqual(counts);
});

test('a part that cannot run is left out with its faults, and the run says so', () => {
  expect(readFlags(['--seed', '1'], withoutRelay)).toMatchObject({
    parts: ['mail', 'uploads'],
    leftOut: ['Running without relay: not installed: strelaysrv.'],
    kinds: ALL_KINDS.filter((kind) => kind !== 'kill-relay' && kind !== 'flush-nat'),
  });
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
  ['--seed 1 --with mail,relay', '--with relay cannot run here: not installed: strelaysrv'],
  ['--seed 1 --with fax', '--with takes mail, uploads, relay'],
  ['--seed 1 --with none --only cut-mail', 'in this run, not "cut-mail"'],
  ['--seed 1 --speed 2', '--speed'],
] as const)('%s is refused', ([flags, message]) => {
  expect(() => readFlags(flags.split(' '), withoutRelay)).toThrow(message);
});
