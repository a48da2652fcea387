import type { Bench } from '../bench.js';
import { attach, prepareProcess, type Gateway } from '../contenders/gateway.js';
import { importFromRelease, RELEASED, releaseObstacle } from '../contenders/release.js';
import { isDrained, startValija } from '../contenders/valija.js';
import type { History, seedHistory } from '../history/seed.js';
import { enqueue } from '../load/generator.js';
import { figure, showNumber } from '../report/figures.js';
import { absoluteTarget, NO_GOAL, skipped, type Findings, type Table } from '../report/results.js';
import { drain } from '../rounds.js';
import { waitUntil } from '../system/wait.js';

const DRAINING_TIMEOUT_MS = 30 * 60_000;

interface Upgrade {
  gateway: Gateway;
  stoppingSeconds: number;
  downSeconds: number;
  /** By migration. */
  migratingSeconds: Map<string, number>;
}

export async function upgrade(bench: Bench): Promise<Findings> {
  const obstacle = releaseObstacle();
  if (obstacle !== undefined) return skipped(obstacle);

  const { documents } = bench.options;
  const history = await seedRelease(bench);
  const { pair, online } = history;
  const peerRoute = `/v1/companies/${online.companyId}/peers/${online.peerId}`;
  let arrived = 0;

  bench.progress(`queueing ${showNumber(documents)} documents for a paused peer`);
  await pair.sender.patch(peerRoute, { paused: true });
  await enqueue({ contender: pair, receiver: bench.receiver, documents, onArrival: (count) => (arrived = count) });

  // One side at a time, so that neither migrates while the other works through its history.
  const receiving = await upgradeGateway(bench, pair.receiver);
  await receiving.gateway.valija.stop();
  const sending = await upgradeGateway(bench, pair.sender);
  await receiving.gateway.valija.start();

  const sender = sending.gateway;
  const receiver = { ...receiving.gateway, ...(await attach(bench, receiving.gateway.valija, 'receiver')) };
  if (arrived > 0) throw new Error(`${arrived} documents did not wait for the paused peer.`);

  const hasAllArrived = (): boolean => {
    bench.receiver.throwIfFailed();

    return arrived === documents;
  };

  const resumedAt = performance.now();
  await sender.patch(peerRoute, { paused: false });
  await waitUntil('the queue has arrived', hasAllArrived, undefined, DRAINING_TIMEOUT_MS);
  const drainingSeconds = secondsSince(resumedAt);

  await drain(bench, { ...pair, isDrained: () => isDrained(sender, receiver, [online.peerId]) });
  await checkCounts(history, sender, receiver, documents);

  const name = `Upgrading ${showNumber(history.delivered)} documents from ${RELEASED}`;
  const seconds = (what: string, value: number): Findings['targets'][number] =>
    absoluteTarget(`${name}: ${what}`, NO_GOAL, figure(what, 's', [value]));

  return {
    targets: [
      seconds('the sender is down', sending.downSeconds),
      seconds('the receiver is down', receiving.downSeconds),
      seconds(`${showNumber(documents)} queued then arrive in`, drainingSeconds),
    ],
    tables: [stepsOf(sending, receiving)],
    notes: [`It is measured once. ${showNumber(history.queued)} more documents still wait for a peer that is offline.`],
  };
}

/** The release's own benchmark knows how to write history in the release's schema. */
async function seedRelease(bench: Bench): Promise<History> {
  const pair = await startValija(bench, { isRelease: true, events: ['document.received'] });
  const released = await importFromRelease<{ seedHistory: typeof seedHistory }>(bench, 'bench/history/seed.ts');

  return released.seedHistory(bench, pair, bench.options.history);
}

/** Stops the release, and starts this version with the same data and addresses. */
async function upgradeGateway(bench: Bench, old: Gateway): Promise<Upgrade> {
  const side = old.node.name;
  const valija = await prepareProcess(bench, `upgraded ${side}`, { env: old.valija.env });
  bench.progress(`upgrading the ${side}`);

  const stoppedAt = performance.now();
  await old.valija.stop();
  const stoppingSeconds = secondsSince(stoppedAt);
  await valija.start();
  const downSeconds = secondsSince(stoppedAt);

  const gateway = { ...old, ...(await attach(bench, valija, side)), isRelease: false };

  // The migrations of one start share a transaction, and so their `started_at`.
  const migrations = await gateway.sql<{ name: string; seconds: number }[]>`
    select migration_name as name,
      date_part('epoch', finished_at - lag(finished_at, 1, started_at) over (order by finished_at)) as seconds
    from _prisma_migrations where started_at = (select max(started_at) from _prisma_migrations) order by finished_at`;
  const migratingSeconds = new Map(migrations.map(({ name, seconds }) => [name, seconds]));

  return { gateway, stoppingSeconds, downSeconds, migratingSeconds };
}

async function checkCounts(history: History, sender: Gateway, receiver: Gateway, documents: number): Promise<void> {
  const expectations = [
    [sender, 'delivered', history.delivered + documents],
    [sender, 'queued', history.queued],
    [receiver, 'received', history.delivered + documents],
  ] as const;

  for (const [{ sql, node }, status, expected] of expectations) {
    const [{ count }] = await sql<[{ count: number }]>`select count(*)::int from documents where status = ${status}`;

    if (count !== expected) throw new Error(`The ${node.name} has ${count} documents ${status}, not ${expected}.`);
  }
}

function stepsOf(sending: Upgrade, receiving: Upgrade): Table {
  const row = (step: string, secondsOf: (upgraded: Upgrade) => number): Table['rows'][number] => ({
    step,
    sender: secondsOf(sending),
    receiver: secondsOf(receiving),
  });
  const restOf = ({ downSeconds, stoppingSeconds, migratingSeconds }: Upgrade): number =>
    [...migratingSeconds.values()].reduce((rest, seconds) => rest - seconds, downSeconds - stoppingSeconds);

  return {
    title: 'upgrade: seconds down, by step',
    rows: [
      row('stopping the release', ({ stoppingSeconds }) => stoppingSeconds),
      ...[...sending.migratingSeconds.keys()].map((name) => row(name, (each) => each.migratingSeconds.get(name) ?? 0)),
      row('the commit, and the rest of the start', restOf),
    ],
  };
}

function secondsSince(startedAt: number): number {
  return (performance.now() - startedAt) / 1000;
}
