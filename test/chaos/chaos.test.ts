import { describe, expect, test } from 'vitest';
import { SHORT_CUTS } from '../../src/queue/short-cuts.js';
import { LIBFAKETIME } from '../support/machine-clock.js';
import { hasCommand, requires } from '../support/requires.js';
import { brokenBuild, type Patch } from './broken-build.js';
import type { Report } from './report.js';
import { runChaos } from './run.js';
import { kindsFor, recipeOf, scheduleOf, type FaultKind } from './schedule.js';
import { SIDE_NAMES, type Backend } from './side.js';

/** Well above the run's own limits, which say what it was waiting for. */
const SLOW = { timeout: 300_000 };

const DOCUMENTS = 500;
const SHORT = { speed: 2, receiptsEvery: 10 } as const;

const hasFaketime = requires('the chaos run', LIBFAKETIME !== undefined, 'faketime is not installed');

/** Restores and large documents are costly, so each is left to one back end's run. */
async function survivesEveryFault(backend: Backend, seed: number, signal: AbortSignal): Promise<void> {
  const hasRestores = backend === 'postgres';
  const isWanted = (kind: FaultKind): boolean => (hasRestores ? kind !== 'cut-large' : !recipeOf(kind).needsBackup);
  const kinds = kindsFor(backend).filter(isWanted);
  const schedule = scheduleOf(seed, kindsFor(backend).length, kindsFor(backend)).filter(({ kind }) => isWanted(kind));

  const report = await runChaos({ seed, documents: DOCUMENTS, backend, schedule, ...SHORT, signal });

  expect(report.problems).toEqual([]);
  expect(report.violations).toEqual([]);
  expect(report.checked).toMatchObject({
    received: DOCUMENTS,
    events: 2 * DOCUMENTS + report.healed.received,
    ledgers: 16,
  });
  expect(Object.values(report.healed).map((count) => count > 0)).toEqual([hasRestores, hasRestores, hasRestores]);
  expect(report.largeCuts > 1).toBe(!hasRestores);
  expect(report.faults.map(({ kind }) => kind).sort()).toEqual(kinds.sort());
  expect(report.readersKilled).toBeGreaterThan(0);
  expect(SHORT_CUTS.filter((name) => !report.shortCuts[name])).toEqual([]);
  expect(report.as2.filter(({ delivered }) => delivered > 10).map(({ mdn }) => mdn)).toEqual([
    'sync',
    'sync',
    'async',
    'async',
  ]);
  expect(report.as2.some(({ repeated }) => repeated > 0)).toBe(true);
}

/**
 * The fault strikes each side in turn while every session is open and idle. All of its documents are posted after that,
 * so they meet it whatever the timing.
 */
async function runBroken(patch: Patch, kind: FaultKind, signal: AbortSignal): Promise<Report> {
  const schedule = SIDE_NAMES.map((side) => ({ kind, side, durationMs: 2000, lead: 0, isHasty: false }));
  const main = await brokenBuild(patch);

  return runChaos({ seed: 1, documents: 100, backend: 'postgres', schedule, main, isMinimal: true, ...SHORT, signal });
}

function kindsOf({ violations }: Report): string[] {
  return [...new Set(violations.map(({ kind }) => kind))];
}

describe.runIf(hasFaketime)('with BullMQ on Postgres', () => {
  test('no fault loses, doubles, reorders or changes a document', SLOW, ({ signal }) =>
    survivesEveryFault('postgres', 1, signal),
  );
});

describe.runIf(hasFaketime && requires('chaos on Redis', hasCommand('redis-server'), 'redis-server is not installed'))(
  'with BullMQ on Redis',
  () => {
    test('no fault loses, doubles, reorders or changes a document', SLOW, ({ signal }) =>
      survivesEveryFault('redis', 2, signal),
    );
  },
);

describe.runIf(hasFaketime)('a build that is broken on purpose', () => {
  test('stores documents twice if an arrival has a new duplicate key and no key tag', SLOW, async ({ signal }) => {
    const patch: Patch = {
      file: 'workers/channels/zcatp2p/session-receiver.js',
      changes: [
        ['this.#keyOf(document.id)', 'this.#keyOf(crypto.randomUUID())'],
        ['keyTag: origin.sealedKey.length > 0', 'keyTag: false'],
      ],
    };

    const report = await runBroken(patch, 'drop-acks', signal);

    // Whatever is sent again to heal such a build's ledgers is stored under yet another key, so they may not come to rest.
    expect(report.problems.filter((problem) => !problem.startsWith('Ledgers were still'))).toEqual([]);
    expect(report.passed).toBe(false);
    expect(kindsOf(report)).toContain('stored twice');
    expect(kindsOf(report)).not.toContain('lost');
  });

  test('loses documents if it acknowledges before the commit', SLOW, async ({ signal }) => {
    const patch: Patch = {
      file: 'workers/channels/reception.js',
      changes: [
        ['await answer.promise', "await Promise.race([answer.promise, { outcome: 'stored', storedAt: new Date() }])"],
      ],
    };

    const report = await runBroken(patch, 'kill-postgres', signal);

    expect(report).toMatchObject({ passed: false, problems: [] });
    expect(kindsOf(report)).toEqual(expect.arrayContaining(['lost', 'ledgers differ']));
    expect(kindsOf(report)).not.toContain('stored twice');
  });
});
