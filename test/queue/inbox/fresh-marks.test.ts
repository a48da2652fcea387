import { expect, test } from 'vitest';
import { MarksAtHand } from '../../../src/queue/inbox/fresh-marks.js';

const MB = 1_000_000;

function marks(follows: number, positions: number[], bytes = 10) {
  const chunk = { compressed: false, bytes: Buffer.alloc(bytes) };
  const worthReading = positions.map((position) => ({ position: String(position), chunk }));

  return { follows: String(follows), through: String(positions.at(-1)), count: positions.length, worthReading };
}

const take = (atHand, after: number, peer = 'peer') =>
  atHand.take(peer, String(after)).map(({ position }) => +position);

test('gives nothing past a mark that another process stored, until that one has been announced', () => {
  const atHand = new MarksAtHand();
  for (const each of [marks(0, [1, 2]), marks(2, [9]), marks(10, [11, 12])]) atHand.add('peer', each);

  expect(take(atHand, 0, 'other')).toEqual([]);
  expect(take(atHand, 0)).toEqual([1, 2, 9]);
  expect(take(atHand, 9)).toEqual([]);
  expect(take(atHand, 11)).toEqual([12]);
});

test('a page holds 256 marks', () => {
  const atHand = new MarksAtHand();
  const run = (first: number) => Array.from({ length: 200 }, (_, index) => first + index);
  for (const first of [1, 201]) atHand.add('peer', marks(first - 1, run(first)));

  expect([take(atHand, 0), take(atHand, 200)]).toEqual([run(1), run(201)]);
});

test('a page holds 2 MiB, and a larger commit is a gap', () => {
  const atHand = new MarksAtHand();
  for (const [index, bytes] of [MB, MB, MB, 3 * MB, 10].entries()) atHand.add('peer', marks(index, [index + 1], bytes));

  expect([0, 2, 3, 4].map((after) => take(atHand, after))).toEqual([[1, 2], [3], [], [5]]);
});

test('all peers together keep 16 MiB, and room comes back', () => {
  const atHand = new MarksAtHand();
  const keeps = (peer: string) => {
    atHand.add(peer, marks(0, [1], 2 * MB));

    return take(atHand, 0, peer).length === 1;
  };

  for (let index = 0; index < 8; index++) atHand.add('peer', marks(index, [index + 1], 2 * MB));
  expect(keeps('other')).toBe(false);

  take(atHand, 0);
  expect(keeps('other')).toBe(true);

  atHand.add('peer', marks(8, [9], 2 * MB));
  atHand.forget('peer');
  expect([keeps('other'), take(atHand, 1)]).toEqual([true, []]);
});
