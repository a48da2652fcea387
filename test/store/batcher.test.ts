import { expect, test } from 'vitest';
import { deferred } from '../../src/base/deferred.js';
import { Batcher } from '../../src/store/batcher.js';

const failure = (code) => Object.assign(new Error(code), { code });

test('what arrives during a write goes into the next, within the limits', async () => {
  const batches = [];
  const [started, gate] = [deferred(), deferred()];
  const batcher = new Batcher({ maxItems: 3, maxBytes: 10, bytesOf: (item) => item }, async (items) => {
    batches.push(items);
    started.resolve();
    await gate.promise;

    return items.map((item) => -item);
  });

  const first = batcher.submit(1);
  await started.promise;
  const rest = [2, 2, 2, 2, 9, 50].map((item) => batcher.submit(item));
  gate.resolve();

  expect(await Promise.all([first, ...rest])).toEqual([-1, -2, -2, -2, -2, -9, -50]);
  expect(batches).toEqual([[1], [2, 2, 2], [2], [9], [50]]);
});

test('one bad row fails alone, and the others are written in order', async () => {
  const written = [];
  const batcher = new Batcher({ maxItems: 100 }, async (items) => {
    if (items.includes('c')) throw failure('22021');
    written.push(...items);

    return items;
  });

  const results = await Promise.allSettled([...'abcdefg'].map((item) => batcher.submit(item)));

  expect(results.map(({ value }) => value ?? '-').join('')).toBe('ab-defg');
  expect(written.join('')).toBe('abdefg');
});

test('a batch that may have committed is not written again', async () => {
  let writes = 0;
  const batcher = new Batcher({ maxItems: 100 }, () => (writes++, Promise.reject(failure('CONNECTION_CLOSED'))));

  const results = await Promise.allSettled([1, 2].map((item) => batcher.submit(item)));

  expect([writes, ...results.map(({ status }) => status)]).toEqual([1, 'rejected', 'rejected']);
});

test('an owner whose lock is held waits alone, and its items keep their order', async () => {
  const written = [];
  let isHeld = true;
  const batcher = new Batcher({ maxItems: 100, ownerOf: (item) => item[0] }, async (items) => {
    if (isHeld && items.some((item) => item[0] === 'a')) throw failure('55P03');
    written.push(...items);

    return items;
  });

  const [a1, b1, a2] = ['a1', 'b1', 'a2'].map((item) => batcher.submit(item));
  await b1;
  const [a3, b2] = ['a3', 'b2'].map((item) => batcher.submit(item));
  await b2;
  isHeld = false;
  await Promise.all([a1, a2, a3]);

  expect(written).toEqual(['b1', 'b2', 'a1', 'a2', 'a3']);
});
