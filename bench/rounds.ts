import { setTimeout as delay } from 'node:timers/promises';
import type { Bench } from './bench.js';
import type { Contender } from './contenders/contender.js';
import { flood } from './load/generator.js';
import { showNumber } from './report/figures.js';
import { startCpuMeter, sum } from './system/usage.js';
import { waitUntil } from './system/wait.js';

/** When contenders count as quiet. The bar is higher under a profiler, which uses CPU even in an idle process. */
const QUIET = { windowMs: 1000, windows: 60, cores: 0.1, coresWhenProfiling: 0.4 };

/** Gives every contender the same warm-up. */
export async function warmUp(bench: Bench, contenders: Contender[]): Promise<void> {
  for (const contender of contenders) {
    bench.progress(`warming up ${contender.name}`);

    await flood({ contender, receiver: bench.receiver, documents: bench.options.warmUpDocuments });
    await drain(bench, contender);
  }
}

/** Measures the contenders in turn, round after round. Each round starts with another, so that none is always first. */
export async function alternate<Kind extends Contender, Result>(
  bench: Bench,
  contenders: Kind[],
  measure: (contender: Kind, label: string) => Promise<Result>,
): Promise<Map<Kind, Result[]>> {
  const { rounds } = bench.options;
  const results = new Map<Kind, Result[]>(contenders.map((contender) => [contender, []]));

  for (let round = 0; round < rounds; round++) {
    const first = round % contenders.length;

    for (const contender of [...contenders.slice(first), ...contenders.slice(0, first)]) {
      await waitUntilQuiet(bench, contenders);

      const result = await measure(contender, `round ${round + 1}/${rounds}, ${contender.name}`);
      results.get(contender)?.push(result);
    }
  }

  return results;
}

/** A round counts only if it leaves nothing queued and no bad call came. */
export async function drain({ receiver }: Bench, contender: Contender): Promise<void> {
  await waitUntil(`${contender.name} has nothing queued`, () => contender.isDrained());

  receiver.throwIfFailed();
}

/** Lets vacuum, checkpoints and garbage collection finish, so that one contender does not pay for another's. */
export async function waitUntilQuiet({ options, progress }: Bench, contenders: Contender[]): Promise<void> {
  const groups = contenders.flatMap((contender) => contender.groups);
  const quietCores = options.profileDirectory === undefined ? QUIET.cores : QUIET.coresWhenProfiling;
  let cores = 0;

  for (let window = 0; window < QUIET.windows; window++) {
    const used = startCpuMeter(groups);
    await delay(QUIET.windowMs);

    cores = sum(used()) / (QUIET.windowMs / 1000);
    if (cores < quietCores) return;
  }

  progress(`the contenders still use ${showNumber(cores * 100)}% of a core at rest; going on all the same`);
}
