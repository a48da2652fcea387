import type { Bench } from '../bench.js';
import { startValija, type ValijaPair } from '../contenders/valija.js';
import { flood } from '../load/generator.js';
import { figure, showNumber, type Figure } from '../report/figures.js';
import { atLeast, atMost, ratioTarget, type Findings, type Goal, type Target } from '../report/results.js';
import { drain, waitUntilQuiet, warmUp } from '../rounds.js';
import { residentMegabytes } from '../system/usage.js';

const TENTHS = 10;
const STEADY = atLeast(0.9);
const FLAT = atMost(1.2);

type OutboxState = Record<'outbox MB' | 'outbox rows' | 'dead rows' | 'vacuums', number>;
type Tenth = OutboxState & Record<'tenth' | 'documents/s' | `${'sender' | 'receiver'}${'' | ' Postgres'} MB`, number>;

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
    notes: ['Late is tenths 8 to 10 of one run, and early is tenths 2 to 4.'],
  };
}

async function runByTenths({ options: { documents }, receiver, progress }: Bench, pair: ValijaPair): Promise<Tenth[]> {
  const tenths: Promise<Tenth>[] = [];
  let tenthStartedAt = performance.now();

  const onArrival = (arrived: number): void => {
    if (arrived % documents !== 0) return;

    const now = performance.now();
    const rate = documents / ((now - tenthStartedAt) / 1000);
    tenthStartedAt = now;
    progress(`tenth ${arrived / documents}: ${showNumber(rate)} documents/s`);

    // A failure is thrown below, once the load has ended. Until then it must not count as unhandled.
    const tenth = observe(pair, arrived / documents, rate);
    void Promise.allSettled([tenth]);
    tenths.push(tenth);
  };

  await flood({ contender: pair, receiver, documents: documents * TENTHS, onArrival });

  return Promise.all(tenths);
}

async function observe({ sender, receiver }: ValijaPair, tenth: number, rate: number): Promise<Tenth> {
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

  return { tenth, 'documents/s': rate, ...memory, ...outbox };
}
