import type { Bench } from '../bench.js';
import { startContenders } from '../contenders/all.js';
import { RABBITMQ } from '../contenders/rabbitmq.js';
import { RELEASED } from '../contenders/release.js';
import { VALIJA } from '../contenders/valija.js';
import { trickle } from '../load/generator.js';
import { figure, median, quantile, showNumber, type Figure } from '../report/figures.js';
import { atMost, NO_GOAL, ratioTarget, type Findings } from '../report/results.js';
import { alternate, drain, warmUp } from '../rounds.js';

export async function latency(bench: Bench): Promise<Findings> {
  const { contenders, notes } = await startContenders(bench);
  await warmUp(bench, contenders);

  const results = await alternate(bench, contenders, async (contender, label) => {
    const durationsMs = await trickle({ contender, receiver: bench.receiver, documents: bench.options.latencySamples });
    await drain(bench, contender);
    bench.progress(`${label}: ${showNumber(median(durationsMs))} ms`);

    return durationsMs;
  });

  const rows = [...results].map(([{ name }, rounds]) => ({
    contender: name,
    median: figure(name, 'ms', rounds.map(median)),
    '99th percentile, ms': quantile(rounds.flat(), 0.99),
  }));
  const medianOf = (name: string): Figure | undefined => rows.find((row) => row.contender === name)?.median;

  return {
    targets: [
      ratioTarget('One document when idle, against RabbitMQ', atMost(2, 1.5), medianOf(VALIJA), medianOf(RABBITMQ)),
      ratioTarget(`One document when idle, against ${RELEASED}`, NO_GOAL, medianOf(VALIJA), medianOf(RELEASED)),
    ],
    tables: [{ title: 'latency: one document at a time, POST to webhook', rows }],
    notes,
  };
}
