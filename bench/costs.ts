// What a document costs in all: CPU time until the work that follows its webhook is done, and disk.
import { setTimeout as delay } from 'node:timers/promises';
import type { Bench } from './bench.js';
import type { Contender } from './contenders/contender.js';
import type { Gateway } from './contenders/gateway.js';
import { flood } from './load/generator.js';
import { costRow } from './race.js';
import { figure, median, showNumber, type Figure } from './report/figures.js';
import type { Table } from './report/results.js';
import { alternate, drain, waitUntilQuiet } from './rounds.js';
import { startCpuMeter, sum } from './system/usage.js';
import { waitUntil } from './system/wait.js';

/** Covers two turns of maintenance and one of autovacuum. Every contender waits as long, so its idling counts alike. */
const AFTERMATH_MS = 12_000;

/** Rows that stand for work still to do. A version may lack some of these tables. */
const PENDING_WORK = ['register_stale', 'tally_changes', 'invoice_reviews'];

export interface CostedPair extends Contender {
  sender: Gateway;
  receiver: Gateway;
}

export interface Costs {
  /** For a document, by contender's name. */
  cpu: Map<string, Figure>;
  disk: Map<string, Figure>;
  rates: Map<string, Figure>;
  tables: Table[];
}

/** By table. `rows` includes TOAST. */
type Sizes = Map<string, { rows: number; indexes: number }>;

/** All but the rate are for a document. */
interface Round {
  rate: number;
  microseconds: number[];
  bytes: Record<'sender' | 'receiver', Sizes>;
}

export async function measureCosts(
  bench: Bench,
  pairs: CostedPair[],
  { documents, warmUpDocuments }: { documents: number; warmUpDocuments: number },
): Promise<Costs> {
  for (const pair of pairs) {
    bench.progress(`warming up ${pair.name}`);
    await flood({ contender: pair, receiver: bench.receiver, documents: warmUpDocuments });
  }

  await Promise.all(pairs.map((pair) => finishWork(bench, pair)));

  const results = await alternate(bench, pairs, async (pair, label) => {
    const round = await runRound(bench, pair, documents);
    bench.progress(`${label}: ${showNumber(sum(round.microseconds))} µs and ${showNumber(diskOf(round))} bytes`);

    return round;
  });

  const entries = [...results];
  const figures = (unit: string, valueOf: (round: Round) => number): Map<string, Figure> =>
    new Map(entries.map(([{ name }, rounds]) => [name, figure(name, unit, rounds.map(valueOf))]));

  return {
    cpu: figures('µs', ({ microseconds }) => sum(microseconds)),
    disk: figures('bytes', diskOf),
    rates: figures('documents/s', ({ rate }) => rate),
    tables: [
      { title: `${bench.scenario}: CPU microseconds per document, with later work`, rows: entries.map(cpuRow) },
      { title: `${bench.scenario}: bytes of disk per document`, rows: entries.map(diskRow) },
      ...(bench.options.byTable ? entries.map((entry) => tableSizes(bench, entry)) : []),
    ],
  };
}

async function runRound(bench: Bench, pair: CostedPair, documents: number): Promise<Round> {
  const senderGrowth = await startDiskMeter(pair.sender, documents);
  const receiverGrowth = await startDiskMeter(pair.receiver, documents);
  const used = startCpuMeter(pair.groups);

  const seconds = await flood({ contender: pair, receiver: bench.receiver, documents });
  await finishWork(bench, pair);

  return {
    rate: documents / seconds,
    microseconds: used().map((cpuSeconds) => (cpuSeconds * 1e6) / documents),
    bytes: { sender: await senderGrowth(), receiver: await receiverGrowth() },
  };
}

async function finishWork(bench: Bench, pair: CostedPair): Promise<void> {
  await drain(bench, pair);
  await delay(AFTERMATH_MS);

  for (const { sql } of [pair.sender, pair.receiver]) {
    const tables = await sql<{ name: string }[]>`
      select name from unnest(${PENDING_WORK}::text[]) as name where to_regclass(name) is not null`;

    for (const { name } of tables)
      await waitUntil(`${name} is empty`, async () => (await sql`select from ${sql(name)} limit 1`).length === 0);

    await sql`checkpoint`;
  }

  await waitUntilQuiet(bench, [pair]);
}

/** The function returned gives each table's growth since, for one of so many documents. */
async function startDiskMeter({ sql }: Gateway, documents: number): Promise<() => Promise<Sizes>> {
  const read = (): Promise<{ name: string; rows: number; indexes: number }[]> => sql`
    select relid::regclass::text as name, pg_table_size(relid)::float8 as rows, pg_indexes_size(relid)::float8 as indexes
    from pg_stat_user_tables`;
  const before = new Map((await read()).map((table) => [table.name, table]));

  return async () =>
    new Map(
      (await read()).map(({ name, rows, indexes }) => [
        name,
        {
          rows: (rows - (before.get(name)?.rows ?? 0)) / documents,
          indexes: (indexes - (before.get(name)?.indexes ?? 0)) / documents,
        },
      ]),
    );
}

function bytesOf(sizes: Sizes): number {
  return sum([...sizes.values()].map(({ rows, indexes }) => rows + indexes));
}

function diskOf({ bytes }: Round): number {
  return bytesOf(bytes.sender) + bytesOf(bytes.receiver);
}

function cpuRow([{ name, groups }, rounds]: [Contender, Round[]]): Table['rows'][number] {
  const costs = rounds.map(({ microseconds }) => microseconds);

  return costRow(name, groups, costs);
}

function diskRow([{ name }, rounds]: [Contender, Round[]]): Table['rows'][number] {
  return {
    contender: name,
    total: median(rounds.map(diskOf)),
    sender: median(rounds.map(({ bytes }) => bytesOf(bytes.sender))),
    receiver: median(rounds.map(({ bytes }) => bytesOf(bytes.receiver))),
  };
}

/** Means, since a small table grows by a page in one round and not in the next. */
function tableSizes({ scenario }: Bench, [{ name }, rounds]: [Contender, Round[]]): Table {
  const rows = [...(rounds[0]?.bytes.sender.keys() ?? [])].map((table) => {
    const mean = (side: keyof Round['bytes'], part: 'rows' | 'indexes'): number =>
      sum(rounds.map(({ bytes }) => bytes[side].get(table)?.[part] ?? 0)) / rounds.length;
    const parts = {
      'sender rows': mean('sender', 'rows'),
      'sender indexes': mean('sender', 'indexes'),
      'receiver rows': mean('receiver', 'rows'),
      'receiver indexes': mean('receiver', 'indexes'),
    };

    return { table, total: sum(Object.values(parts)), ...parts };
  });

  return {
    title: `${scenario}: bytes per document by table, ${name}`,
    rows: rows.filter(({ total }) => Math.abs(total) >= 1).sort((first, second) => second.total - first.total),
  };
}
