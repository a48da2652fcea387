import type { Bench } from '../bench.js';
import { startValija } from '../contenders/valija.js';
import { race } from '../race.js';
import { atLeast, ratioTarget, type Findings } from '../report/results.js';

const ROUND_TRIP_MS = 50;

export async function delay(bench: Bench): Promise<Findings> {
  const near = await startValija(bench, { name: 'no delay', roundTripMs: 0 });
  const far = await startValija(bench, { name: `${ROUND_TRIP_MS} ms round trip`, roundTripMs: ROUND_TRIP_MS });

  const { rates, tables } = await race(bench, [near, far]);
  const target = ratioTarget(`${far.name} against none`, atLeast(0.8), rates.get(far.name), rates.get(near.name));

  return { targets: [target], tables, notes: [] };
}
