import type { Bench } from '../bench.js';
import { RELEASED, releaseObstacle } from '../contenders/release.js';
import { startValija, VALIJA } from '../contenders/valija.js';
import { measureCosts } from '../costs.js';
import { NO_GOAL, ratioTarget, skipped, type Findings } from '../report/results.js';

export async function disk(bench: Bench): Promise<Findings> {
  const obstacle = releaseObstacle();
  if (obstacle !== undefined) return skipped(obstacle);

  const pairs = [await startValija(bench, { isRelease: true }), await startValija(bench)];
  const { cpu, disk: bytes, tables } = await measureCosts(bench, pairs, bench.options);

  const targets = [
    ratioTarget(`8 KB: disk against ${RELEASED}`, NO_GOAL, bytes.get(VALIJA), bytes.get(RELEASED)),
    ratioTarget(`8 KB: CPU with later work against ${RELEASED}`, NO_GOAL, cpu.get(VALIJA), cpu.get(RELEASED)),
  ];

  return { targets, tables, notes: [] };
}
