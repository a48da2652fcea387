import type { Bench } from '../bench.js';
import { startContenders } from '../contenders/all.js';
import { JOBS } from '../contenders/jobs.js';
import { RABBITMQ } from '../contenders/rabbitmq.js';
import { RELEASED } from '../contenders/release.js';
import { VALIJA } from '../contenders/valija.js';
import { race } from '../race.js';
import { atLeast, NO_GOAL, ratioTarget, type Findings } from '../report/results.js';

/** Per-document jobs are several times slower, so this share makes their rounds about as long as the others. */
const JOBS_SHARE = 0.2;

export async function throughput(bench: Bench): Promise<Findings> {
  const { documents } = bench.options;
  const { contenders, notes } = await startContenders(bench);

  const { rates, totalCosts, tables } = await race(bench, contenders, ({ name }) =>
    name === JOBS ? Math.ceil(documents * JOBS_SHARE) : documents,
  );

  const targets = [
    ratioTarget('Throughput against RabbitMQ', atLeast(0.6, 1), rates.get(VALIJA), rates.get(RABBITMQ)),
    ratioTarget('Throughput against per-document jobs', NO_GOAL, rates.get(VALIJA), rates.get(JOBS)),
    ratioTarget(`Throughput against ${RELEASED}`, NO_GOAL, rates.get(VALIJA), rates.get(RELEASED)),
    ratioTarget(`CPU for a document against ${RELEASED}`, NO_GOAL, totalCosts.get(VALIJA), totalCosts.get(RELEASED)),
  ];

  return { targets, tables, notes };
}
