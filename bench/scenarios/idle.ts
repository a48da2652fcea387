import { setTimeout as delay } from 'node:timers/promises';
import type { Bench } from '../bench.js';
import type { Gateway } from '../contenders/gateway.js';
import { countSessions, startValija, type ValijaPair } from '../contenders/valija.js';
import { figure, showNumber, type Figure } from '../report/figures.js';
import { absoluteTarget, atMost, ratioTarget, under, type Findings, type Target } from '../report/results.js';
import { waitUntilQuiet } from '../rounds.js';
import { residentMegabytes, startCpuMeter } from '../system/usage.js';

/** V8 may wait 100 s before it gives back the set-up's garbage, and Postgres reports its counts ten seconds late. */
const SETTLING_MS = 120_000;

const UNITS = {
  cpu: '% of a core',
  memory: 'MB',
  'Postgres cpu': '% of a core',
  'Postgres memory': 'MB',
  transactions: 'a second',
};

type Quantity = keyof typeof UNITS;
type Sample = Record<Quantity, number>;
type Usage = Record<Quantity, Figure> & { gateway: string };

export async function idle(bench: Bench): Promise<Findings> {
  const { companies } = bench.options;

  bench.progress(`pairing ${showNumber(companies)} companies`);
  const one = await startValija(bench, { name: 'one company' });
  const many = await startValija(bench, { name: `${showNumber(companies)} companies`, companies });

  await delay(SETTLING_MS);
  await waitUntilQuiet(bench, [one, many]);

  // Idle gateways do not compete for the cores, so all four are watched at once.
  bench.progress(`watching for ${bench.options.rounds} × ${bench.options.idleSeconds} s`);
  const [sender, receiver, loneSender, loneReceiver] = await Promise.all([
    watch(bench, many, many.sender),
    watch(bench, many, many.receiver),
    watch(bench, one, one.sender),
    watch(bench, one, one.receiver),
  ]);

  return {
    targets: [...targetsOf(sender, loneSender), ...targetsOf(receiver, loneReceiver)],
    tables: [{ title: 'idle: every session open', rows: [sender, receiver, loneSender, loneReceiver] }],
    notes: [],
  };
}

function targetsOf({ gateway, cpu, memory, transactions }: Usage, lone: Usage): Target[] {
  return [
    absoluteTarget(`Idle, ${gateway}: CPU`, under(2), cpu),
    absoluteTarget(`Idle, ${gateway}: memory`, under(250, 200), memory),
    // Polling per lane would multiply the transactions by the number of lanes.
    ratioTarget(`Idle, ${gateway}: transactions against one`, atMost(2), transactions, lone.transactions),
  ];
}

async function watch({ options }: Bench, pair: ValijaPair, gateway: Gateway): Promise<Usage> {
  const name = `${pair.name}, ${gateway.node.name}`;
  const samples: Sample[] = [];

  for (let round = 0; round < options.rounds; round++) samples.push(await sample(gateway, options.idleSeconds));

  const sessions = await countSessions(gateway);
  if (sessions !== pair.lanes.length) throw new Error(`${name} has only ${sessions} sessions left after idling.`);

  const figureOf = (quantity: Quantity): Figure => {
    const rounds = samples.map((each) => each[quantity]);

    return figure(name, UNITS[quantity], rounds);
  };

  return {
    gateway: name,
    cpu: figureOf('cpu'),
    memory: figureOf('memory'),
    'Postgres cpu': figureOf('Postgres cpu'),
    'Postgres memory': figureOf('Postgres memory'),
    transactions: figureOf('transactions'),
  };
}

async function sample(gateway: Gateway, seconds: number): Promise<Sample> {
  const transactionsBefore = await countTransactions(gateway);
  const used = startCpuMeter([gateway.node, gateway.postgres]);

  await delay(seconds * 1000);

  const [nodeSeconds = 0, postgresSeconds = 0] = used();

  return {
    cpu: (100 * nodeSeconds) / seconds,
    memory: residentMegabytes(gateway.node),
    'Postgres cpu': (100 * postgresSeconds) / seconds,
    'Postgres memory': residentMegabytes(gateway.postgres),
    transactions: ((await countTransactions(gateway)) - transactionsBefore) / seconds,
  };
}

async function countTransactions({ sql }: Gateway): Promise<number> {
  const [{ total }] = await sql<[{ total: number }]>`
    select (xact_commit + xact_rollback)::float8 as total from pg_stat_database where datname = current_database()`;

  return total;
}
