import { expect, test } from 'vitest';
import { MarksAtHand } from '../../src/queue/fresh-marks.js';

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

test('what does not fit is a gap, and its room comes back', () => {
  const large = 10 * 1024 * 1024;
  const atHand = new MarksAtHand();
  for (const each of [marks(0, [1], large), marks(1, [2], large), marks(2, [3])]) atHand.add('peer', each);

  expect(take(atHand, 0)).toEqual([1]);

  atHand.add('peer', marks(3, [4], large));
  expect(take(atHand, 2)).toEqual([3, 4]);

  atHand.add('peer', marks(4, [5], large));
  atHand.forget('peer');
  atHand.add('other', marks(0, [6], large));
  expect([take(atHand, 4), take(atHand, 0, 'other')]).toEqual([[], [6]]);
});
