import type { Bench } from './bench.js';
import type { Contender } from './contenders/contender.js';
import { flood } from './load/generator.js';
import { figure, median, showNumber, type Figure } from './report/figures.js';
import type { Table } from './report/results.js';
import { alternate, drain, warmUp } from './rounds.js';
import { machineCpuSeconds, startCpuMeter, sum, type ProcessGroup } from './system/usage.js';

export const HARNESS = { name: 'load and webhook', pid: process.pid, withChildren: false };

export interface Race {
  /** Documents a second, by contender's name. */
  rates: Map<string, Figure>;
  /** CPU microseconds for a document, in each round. */
  costs: Map<ProcessGroup, number[]>;
  /** Likewise for all of a contender's processes, without the load, by its name. */
  totalCosts: Map<string, Figure>;
  tables: Table[];
}

interface Round {
  documents: number;
  rate: number;
  /** CPU time of each of the contender's process groups, and last of the harness. */
  microsecondsPerDocument: number[];
  ownCores: number;
  restingCores: number;
  otherCores: number;
}

/** Warms the contenders up, and measures their throughput and where its CPU time goes. */
export async function race(
  bench: Bench,
  contenders: Contender[],
  documentsFor: (contender: Contender) => number = () => bench.options.documents,
): Promise<Race> {
  await warmUp(bench, contenders);

  const results = await alternate(bench, contenders, async (contender, label) => {
    const resting = contenders.filter((other) => other !== contender);
    const round = await runRound(bench, contender, resting, documentsFor(contender));
    bench.progress(`${label}: ${showNumber(round.rate)} documents/s`);

    return round;
  });

  const entries = [...results];

  return {
    rates: new Map(entries.map(([{ name }, rounds]) => [name, rateOf(name, rounds)])),
    costs: new Map(entries.flatMap((entry) => costsOf(...entry))),
    totalCosts: new Map(entries.map(([{ name }, rounds]) => [name, totalCostOf(name, rounds)])),
    tables: [
      { title: `${bench.scenario}: POST to webhook`, rows: entries.map((entry) => rateRow(...entry)) },
      { title: `${bench.scenario}: CPU microseconds per document`, rows: entries.map((entry) => cpuRow(...entry)) },
    ],
  };
}

async function runRound(bench: Bench, contender: Contender, resting: Contender[], documents: number): Promise<Round> {
  const usedAtRest = startCpuMeter(resting.flatMap(({ groups }) => groups));
  const used = startCpuMeter([...contender.groups, HARNESS]);
  const machineBefore = machineCpuSeconds();
  const startedAt = performance.now();

  const seconds = await flood({ contender, receiver: bench.receiver, documents });

  // The clock stops at the last webhook, but acknowledgements that are recorded later still cost CPU.
  await drain(bench, contender);

  const elapsedSeconds = (performance.now() - startedAt) / 1000;
  const machineSeconds = machineCpuSeconds() - machineBefore;
  const [own, atRest] = [used(), sum(usedAtRest())];

  return {
    documents,
    rate: documents / seconds,
    microsecondsPerDocument: own.map((cpuSeconds) => (cpuSeconds * 1e6) / documents),
    ownCores: sum(own) / elapsedSeconds,
    restingCores: atRest / elapsedSeconds,
    otherCores: Math.max(0, machineSeconds - sum(own) - atRest) / elapsedSeconds,
  };
}

function rateOf(name: string, rounds: Round[]): Figure {
  const rates = rounds.map(({ rate }) => rate);

  return figure(name, 'documents/s', rates);
}

function totalCostOf(name: string, rounds: Round[]): Figure {
  const costs = rounds.map(({ microsecondsPerDocument }) => sum(microsecondsPerDocument.slice(0, -1)));

  return figure(name, 'µs', costs);
}

function costsOf({ groups }: Contender, rounds: Round[]): [ProcessGroup, number[]][] {
  return groups.map((group, index) => [group, rounds.map((round) => round.microsecondsPerDocument[index] ?? 0)]);
}

function rateRow({ name }: Contender, rounds: Round[]): Table['rows'][number] {
  const medianOf = (key: Exclude<keyof Round, 'microsecondsPerDocument'>): number =>
    median(rounds.map((round) => round[key]));

  return {
    contender: name,
    documents: medianOf('documents'),
    throughput: rateOf(name, rounds),
    'cores used': medianOf('ownCores'),
    'by resting contenders': medianOf('restingCores'),
    'by anything else': medianOf('otherCores'),
  };
}

function cpuRow({ name, groups }: Contender, rounds: Round[]): Table['rows'][number] {
  const costs = rounds.map((round) => round.microsecondsPerDocument);

  return costRow(name, [...groups, HARNESS], costs);
}

/** `costs` has each group's cost in each round. Groups of one name are added up. */
export function costRow(contender: string, groups: ProcessGroup[], costs: number[][]): Table['rows'][number] {
  const byName = groups.map(({ name }): [string, number] => [
    name,
    median(costs.map((cost) => sum(cost.filter((_, index) => groups[index]?.name === name)))),
  ]);

  return { contender, total: median(costs.map(sum)), ...Object.fromEntries(byName) };
}
