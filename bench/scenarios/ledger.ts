import { setTimeout as delay } from 'node:timers/promises';
import { DEFAULT_TIMINGS } from '../../src/queue/timings.js';
import type { PeerLedger } from '../../src/reports/ledger/peer-ledger.js';
import type { Bench } from '../bench.js';
import type { Gateway } from '../contenders/gateway.js';
import { startValija, type LaneEnd, type ValijaPair } from '../contenders/valija.js';
import { changeSums } from '../history/ledger-sums.js';
import { seedLedger } from '../history/seed.js';
import { figure, showNumber, type Figure } from '../report/figures.js';
import { absoluteTarget, atMost, under, type Findings } from '../report/results.js';
import { waitUntilQuiet } from '../rounds.js';
import { waitUntil } from '../system/wait.js';
import { reconnecting } from './ledger-reconnecting.js';

const DIFFERENCES = 10;
const POLL_MS = 2;

/** A session rests for `firstRetryMs` after each comparison, and the opposite direction's must be over too. */
const REST_MS = DEFAULT_TIMINGS.firstRetryMs + 500;

/** Of one comparison. The bytes are of both directions, and the round trips those that the sender asked for. */
interface Cost {
  roundTrips: number;
  bytes: number;
  durationMs: number;
}

export async function ledger(bench: Bench): Promise<Findings> {
  const parts = [await longLedgers(bench), await reconnecting(bench)];

  return {
    targets: parts.flatMap(({ targets }) => targets),
    tables: parts.flatMap(({ tables }) => tables),
    notes: parts.flatMap(({ notes }) => notes),
  };
}

async function longLedgers(bench: Bench): Promise<Findings> {
  const { history: entries, rounds } = bench.options;
  const name = `${showNumber(entries)} entries`;

  // The differences raise `peer.diverged`, which the benchmark's webhook would take for a fault.
  const pair = await startValija(bench, { name, events: ['document.received'] });
  const [lane] = pair.lanes;
  if (!lane) throw new Error('A ledger needs a lane.');

  const compare = (differing: number, sent = entries): Promise<Cost> =>
    measure(pair, lane.sending, { sent, differing });

  // The session's first comparison must be over before the two sides are seeded at their own speeds.
  await compare(0, 0);
  bench.progress(`seeding ${name}`);
  await seedLedger(bench, pair, lane, entries);
  await waitUntilQuiet(bench, [pair]);

  const [agreeing, differing]: [Cost[], Cost[]] = [[], []];

  for (let round = 0; round < rounds; round++) {
    bench.progress(`round ${round + 1}/${rounds}, ${name}`);
    agreeing.push(await compare(0));

    await loseEntries(pair.receiver, round);
    differing.push(await compare(DIFFERENCES));

    await putEntriesBack(pair.receiver);
    await compare(0);
  }

  const [same, different] = [rowOf('nothing differs', agreeing), rowOf(`${DIFFERENCES} differences`, differing)];

  return {
    targets: [
      absoluteTarget(`${name}, ${same.comparison}: round trips`, atMost(1), same['round trips']),
      absoluteTarget(`${name}, ${different.comparison}: bytes`, under(100), different.bytes),
    ],
    tables: [{ title: `ledger: comparing ${name}`, rows: [same, different] }],
    notes: ['The entries were written by SQL, without content, so the differences are found and listed, not healed.'],
  };
}

/** Asks for a comparison. A quick one with the wrong result would prove nothing. */
async function measure(
  pair: ValijaPair,
  { companyId, peerId }: LaneEnd,
  wanted: Pick<PeerLedger, 'sent' | 'differing'>,
): Promise<Cost> {
  const { sender } = pair;
  const route = `/v1/companies/${companyId}/peers/${peerId}/ledger`;

  const before = await countersOf(pair);
  const startedAt = performance.now();

  await sender.post(`${route}/compare`, {});
  await waitUntil('the ledgers are compared', () => hasNoRequest(sender), POLL_MS);
  const durationMs = performance.now() - startedAt;

  await delay(REST_MS);
  const after = await countersOf(pair);

  const { state, sent, differing } = await sender.get<PeerLedger>(route);
  if (
    state !== (wanted.differing > 0 ? 'differs' : 'agrees') ||
    sent !== wanted.sent ||
    differing !== wanted.differing
  ) {
    throw new Error(`The ledger says ${JSON.stringify({ state, sent, differing })}, not ${JSON.stringify(wanted)}.`);
  }

  return { roundTrips: after.roundTrips - before.roundTrips, bytes: after.bytes - before.bytes, durationMs };
}

async function hasNoRequest({ sql }: Gateway): Promise<boolean> {
  return (await sql`select from ledgers where requested_at is not null`).length === 0;
}

async function countersOf({ sender, receiver }: ValijaPair): Promise<Omit<Cost, 'durationMs'>> {
  const bytesOf = ({ valija }: Gateway): Promise<number> => valija.metric('valija_ledger_bytes_total');

  return {
    roundTrips: await sender.valija.metric('valija_ledger_queries_total'),
    bytes: (await bytesOf(sender)) + (await bytesOf(receiver)),
  };
}

/** Scattered over the whole year, which is the dearest case: they share hardly any range. Each round loses others. */
async function loseEntries({ sql }: Gateway, round: number): Promise<void> {
  await sql`create temporary table lost as select * from duplicate_keys limit 0`;
  await sql`
    with removed as (
      delete from duplicate_keys
      where ctid = any(array(select ctid from duplicate_keys order by hashtextextended(key, ${round}) limit ${DIFFERENCES}))
      returning *
    )
    insert into lost select * from removed`;

  await changeSums(sql, true, sql`select tenant_id, company_id, namespace, key, sha256 from lost`, -1);
  await sql`delete from ledger_sums where count = 0`;
}

async function putEntriesBack({ sql }: Gateway): Promise<void> {
  await sql`insert into duplicate_keys select * from lost`;
  await changeSums(sql, true, sql`select tenant_id, company_id, namespace, key, sha256 from lost`);
  await sql`drop table lost`;
}

function rowOf(
  comparison: string,
  costs: Cost[],
): { comparison: string } & Record<'round trips' | 'bytes' | 'time', Figure> {
  const figureOf = (unit: string, valueOf: (cost: Cost) => number): Figure =>
    figure(comparison, unit, costs.map(valueOf));

  return {
    comparison,
    'round trips': figureOf('queries', ({ roundTrips }) => roundTrips),
    bytes: figureOf('KB', ({ bytes }) => bytes / 1000),
    time: figureOf('ms', ({ durationMs }) => durationMs),
  };
}
