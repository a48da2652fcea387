import type { Bench } from '../bench.js';
import { startValija } from '../contenders/valija.js';
import { race } from '../race.js';
import { showNumber } from '../report/figures.js';
import { atLeast, ratioTarget, type Findings } from '../report/results.js';

export async function lanes(bench: Bench): Promise<Findings> {
  const { companies } = bench.options;

  bench.progress(`pairing ${showNumber(companies)} companies`);
  const one = await startValija(bench, { name: 'one lane' });
  const many = await startValija(bench, { name: `${showNumber(companies)} lanes`, companies });

  const { rates, tables } = await race(bench, [one, many]);
  const target = ratioTarget(`${many.name} against one`, atLeast(0.5), rates.get(many.name), rates.get(one.name));

  return { targets: [target], tables, notes: [] };
}
