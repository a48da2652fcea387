import type { Bench } from '../bench.js';
import { startContenders } from '../contenders/all.js';
import { JOBS } from '../contenders/jobs.js';
import { RABBITMQ } from '../contenders/rabbitmq.js';
import { VALIJA } from '../contenders/valija.js';
import { race } from '../race.js';
import { atLeast, ratioTarget, type Findings } from '../report/results.js';

/** Per-document jobs are several times slower, so this share makes their rounds about as long as the others. */
const JOBS_SHARE = 0.2;

export async function throughput(bench: Bench): Promise<Findings> {
  const { documents } = bench.options;
  const { contenders, notes } = await startContenders(bench);

  const { rates, tables } = await race(bench, contenders, ({ name }) =>
    name === JOBS ? Math.ceil(documents * JOBS_SHARE) : documents,
  );

  const targets = [
    ratioTarget('Throughput against RabbitMQ', atLeast(1), rates.get(VALIJA), rates.get(RABBITMQ)),
    ratioTarget('Throughput against RabbitMQ, the aim', atLeast(1.5), rates.get(VALIJA), rates.get(RABBITMQ)),
    ratioTarget('Throughput against per-document jobs', atLeast(6), rates.get(VALIJA), rates.get(JOBS)),
  ];

  return { targets, tables, notes };
}
