import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { DEFAULT_READER_LIMITS, type ReaderLimits } from '../../src/invoice/limits.js';
import { ProcessTurns } from '../../src/invoice/process-turns.js';
import type { Owner } from '../../src/invoice/read-request.js';

/** `Ax` is the partner x of the tenant A, and `A` is that tenant's outbound document. */
function ownerOf(name: string): Owner {
  return name.length === 1 ? { tenantId: name } : { tenantId: name.charAt(0), partner: name.charAt(1) };
}

function newTurns(limits: Partial<ReaderLimits> = {}): ProcessTurns {
  return new ProcessTurns({ ...DEFAULT_READER_LIMITS, quickProcesses: 1, ...limits });
}

/** The order of the quick tries. A name that ends in `!` costs its process. */
async function quickOrder(names: string, turns = newTurns()): Promise<string> {
  const order: string[] = [];

  const tries = names.split(' ').map((name) => {
    const owner = ownerOf(name.replace('!', ''));

    return turns.quick({ owner, size: 1 }, async () => {
      order.push(name);
      await nextTurn();
      if (name.endsWith('!')) turns.suspect(owner);

      return {};
    });
  });
  await Promise.all(tries);

  return order.join(' ');
}

test.each([
  ['tenants take turns, however many partners each has', 'Aa! Ab! Ac! Bx Cy', 'Aa! Bx Cy Ab! Ac!'],
  ['the partners of a tenant take turns', 'Aa Aa Aa Ab Ab Ac', 'Aa Ab Ac Aa Ab Aa'],
  ['a POST does not wait for all the partners of its tenant', 'Aa! Ab! Ac! A', 'Aa! A Ab! Ac!'],
  ['a slow partner loses its own turn in every tenant', 'Az! Bz! Cz! Dz! Ex', 'Az! Ex Bz! Cz! Dz!'],
  ['a partner that waits in one tenant is served in another', 'Aa! Ab! Ax Bx', 'Aa! Bx Ab! Ax'],
])('%s', async (_, names, order) => {
  expect(await quickOrder(names)).toBe(order);
});

test('suspects share one turn, until the suspicion has passed', async () => {
  const orderAfter = async (suspicionMs: number): Promise<string> => {
    const turns = newTurns({ suspicionMs });
    await quickOrder('A! B! C!', turns);

    return quickOrder('A B C D D', turns);
  };

  expect(await orderAfter(200_000)).toMatch(/D.*D.*C/);
  expect(await orderAfter(0)).toBe('A B C D D');
});

test('bulky documents and suspected senders together hold one quick process', async () => {
  const turns = newTurns({ quickProcesses: 2, bulkyBytes: 10 });
  const started: string[] = [];
  const hang = (name: string, size: number): void =>
    void turns.quick({ owner: ownerOf(name), size }, () => (started.push(name), new Promise<object>(() => undefined)));

  turns.suspect(ownerOf('A'));
  hang('A', 1);
  hang('B', 11);
  hang('C', 11);
  await nextTurn();
  hang('D', 10);
  await nextTurn();

  expect(started).toEqual(['A', 'D']);
});

test('at the slow process, neither many partners nor many tenants give more turns', async () => {
  const turns = newTurns();
  const order: string[] = [];
  const names = ['Aa', 'Ab', 'Ac', 'Bz', 'Cz', 'Dz', 'Ex'];

  await Promise.all(names.map((name) => turns.slow(ownerOf(name), () => (order.push(name), nextTurn()))));

  expect(order.slice(0, 3)).toEqual(['Aa', 'Bz', 'Ex']);
});
