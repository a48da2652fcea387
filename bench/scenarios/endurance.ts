import type { Bench } from '../bench.js';
import { startValija, type ValijaPair } from '../contenders/valija.js';
import { flood } from '../load/generator.js';
import { HARNESS } from '../race.js';
import { figure, showNumber, type Figure } from '../report/figures.js';
import { atLeast, atMost, ratioTarget, type Findings, type Goal, type Target } from '../report/results.js';
import { drain, waitUntilQuiet, warmUp } from '../rounds.js';
import { residentMegabytes, startCpuMeter, sum } from '../system/usage.js';

const TENTHS = 10;
const STEADY = atLeast(0.9);
const FLAT = atMost(1.2);

type OutboxState = Record<'outbox MB' | 'outbox rows' | 'dead rows' | 'vacuums', number>;
type Pace = Record<'documents/s' | `${'gateways' | 'Postgres' | 'load'} µs`, number>;
type Tenth = Pace & OutboxState & Record<'tenth' | `${'sender' | 'receiver'}${'' | ' Postgres'} MB`, number>;

/** One run without a pause, ten times as long as a round. */
export async function endurance(bench: Bench): Promise<Findings> {
  const pair = await startValija(bench);

  await warmUp(bench, [pair]);
  await waitUntilQuiet(bench, [pair]);

  const tenths = await runByTenths(bench, pair);
  await drain(bench, pair);

  const target = (name: string, goal: Goal, column: keyof Tenth, unit: string): Target => {
    const values = tenths.map((tenth) => tenth[column]);
    const over = (first: number, last: number): Figure =>
      figure(`tenths ${first} to ${last}`, unit, values.slice(first - 1, last));

    // The first tenth is left out: heaps and queues are still growing to their working size.
    return ratioTarget(`Long run, late against early: ${name}`, goal, over(8, 10), over(2, 4));
  };

  return {
    targets: [
      target('throughput', STEADY, 'documents/s', 'documents/s'),
      target('sender memory', FLAT, 'sender MB', 'MB'),
      target('receiver memory', FLAT, 'receiver MB', 'MB'),
    ],
    tables: [{ title: `endurance: ${showNumber(bench.options.documents * TENTHS)} documents`, rows: tenths }],
    notes: [
      'Late is tenths 8 to 10 of one run, and early is tenths 2 to 4.',
      "µs is CPU time for a document. The load's work never changes, so its column shows the machine's drift.",
    ],
  };
}

async function runByTenths({ options: { documents }, receiver, progress }: Bench, pair: ValijaPair): Promise<Tenth[]> {
  const tenths: Promise<Tenth>[] = [];
  let paceOf = startPaceMeter(pair);

  const onArrival = (arrived: number): void => {
    if (arrived % documents !== 0) return;

    const pace = paceOf(documents);
    paceOf = startPaceMeter(pair);
    progress(`tenth ${arrived / documents}: ${showNumber(pace['documents/s'])} documents/s`);

    // A failure is thrown below, once the load has ended. Until then it must not count as unhandled.
    const tenth = observe(pair, arrived / documents, pace);
    void Promise.allSettled([tenth]);
    tenths.push(tenth);
  };

  await flood({ contender: pair, receiver, documents: documents * TENTHS, onArrival });

  return Promise.all(tenths);
}

function startPaceMeter({ sender, receiver }: ValijaPair): (documents: number) => Pace {
  const startedAt = performance.now();
  const cpuSeconds = startCpuMeter([HARNESS, sender.node, receiver.node, sender.postgres, receiver.postgres]);

  return (documents) => {
    const used = cpuSeconds().map((seconds) => (seconds * 1e6) / documents);

    return {
      'documents/s': documents / ((performance.now() - startedAt) / 1000),
      'gateways µs': sum(used.slice(1, 3)),
      'Postgres µs': sum(used.slice(3)),
      'load µs': sum(used.slice(0, 1)),
    };
  };
}

async function observe({ sender, receiver }: ValijaPair, tenth: number, pace: Pace): Promise<Tenth> {
  const memory = {
    'sender MB': residentMegabytes(sender.node),
    'receiver MB': residentMegabytes(receiver.node),
    'sender Postgres MB': residentMegabytes(sender.postgres),
    'receiver Postgres MB': residentMegabytes(receiver.postgres),
  };

  const [outbox] = await sender.sql<[OutboxState]>`
    select (pg_total_relation_size(relid) / 1e6)::float8 as "outbox MB",
      (select count(*) from outbox)::int as "outbox rows", n_dead_tup::int as "dead rows",
      (vacuum_count + autovacuum_count)::int as vacuums
    from pg_stat_user_tables where relid = 'outbox'::regclass`;

  return { tenth, ...pace, ...memory, ...outbox };
}
