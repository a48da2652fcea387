import { hash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { groupBy } from '../../../../../src/base/group-by.js';
import { isCheapToSum, MAX_RANGES, NOTHING, plus } from '../../../../../src/queue/ledger/sums.js';
import { findDifferences } from '../../../../../src/workers/channels/zcatp2p/ledger/walk.js';

const limits = { differences: Infinity, queries: Infinity };
const idAt = (milliseconds) =>
  `doc_${milliseconds.toString(16).padStart(12, '0')}${hash('sha256', String(milliseconds)).slice(0, 20)}`;

/** A ledger in memory, which answers as a gateway does. */
function ledgerOf(ids) {
  const entries = ids.map((id) => ({ id, count: 1, digest: hash('sha256', id).slice(0, 16) }));

  return async (prefix, length) => {
    expect(isCheapToSum(prefix, length)).toBe(true);

    const groups = groupBy(
      entries.filter(({ id }) => id.startsWith(prefix)),
      ({ id }) => id.slice(0, length),
    );

    return groups.size > MAX_RANGES
      ? undefined
      : [...groups].map(([key, group]) => ({ prefix: key, ...group.reduce(plus, NOTHING) }));
  };
}

test('finds exactly the entries that one side lacks, in order, and counts apart those that stayed behind', async () => {
  const id = fc.oneof(
    { weight: 8, arbitrary: fc.tuple(fc.nat(2), fc.nat(100_000)).map(([day, time]) => idAt(day * 2 ** 29 + time)) },
    { weight: 1, arbitrary: fc.stringMatching(/^(doc_0{0,9})?[a-c0.]{1,3}$/) },
  );
  const side = fc.constantFrom('ours', 'theirs', ...Array(8).fill('both'));
  const entries = fc.uniqueArray(fc.tuple(id, side), { selector: ([key]) => key, maxLength: 400, size: 'max' });

  await fc.assert(
    fc.asyncProperty(entries, fc.nat(100_000), async (all, movedAt) => {
      const at = (...sides) => all.filter((entry) => sides.includes(entry[1])).map(([key]) => key);
      const firstOwnId = idAt(movedAt).slice(0, 16);

      const walked = await findDifferences({
        ours: ledgerOf(at('ours', 'both')),
        theirs: ledgerOf(at('theirs', 'both')),
        firstOwnId,
        limits,
      });

      expect(walked.entries.map(({ key }) => key)).toEqual(
        [...at('ours'), ...at('theirs').filter((key) => key >= firstOwnId)].sort(),
      );
      expect(walked.stayedBehind.count).toBe(at('theirs').filter((key) => key < firstOwnId).length);
    }),
    { seed: 20, numRuns: 40 },
  );
});

test('takes shorter steps where a side has too many ranges for one answer', async () => {
  const ids = Array.from({ length: MAX_RANGES + 1 }, (_, index) => hash('sha256', String(index)));

  const { entries } = await findDifferences({
    ours: ledgerOf(ids),
    theirs: ledgerOf(ids.slice(1)),
    firstOwnId: '',
    limits,
  });

  expect(entries).toMatchObject([{ key: ids[0], theirs: undefined }]);
});

test('stops at its limit when the partner invents ranges without end, and refuses one that was not asked for', async () => {
  let asked = 0;
  const endless = async (prefix, length) => {
    asked++;

    return [...'abc'].map((last) => ({
      prefix: prefix.padEnd(length - 1, 'x') + last,
      count: 1e6,
      digest: '1'.repeat(16),
    }));
  };
  const options = { ours: ledgerOf([]), firstOwnId: '', limits: { differences: 1000, queries: 100 } };

  expect(await findDifferences({ ...options, theirs: endless })).toMatchObject({ isComplete: false });
  expect(asked).toBe(100);
  await expect(findDifferences({ ...options, theirs: () => endless('', 9) })).rejects.toThrow('not asked for');
});
