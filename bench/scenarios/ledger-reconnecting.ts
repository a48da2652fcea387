import { TcpProxy } from '../../test/support/tcp-proxy.js';
import type { Bench } from '../bench.js';
import type { Gateway } from '../contenders/gateway.js';
import { addLanes, isDrained, routeOf, startValija, type Lane, type ValijaPair } from '../contenders/valija.js';
import { flood, trickle } from '../load/generator.js';
import { figure, median, showNumber, type Figure } from '../report/figures.js';
import { absoluteTarget, under, type Findings } from '../report/results.js';
import { drain, waitUntilQuiet } from '../rounds.js';
import { waitUntil } from '../system/wait.js';

/** A lane counts as starved if one of its documents takes this long. */
const STARVED_MS = 1000;

/** Between two looks at the ledgers. */
const DOCUMENTS_PER_LOOK = 5;

interface Round {
  atRestMs: number[];
  meanwhileMs: number[];
  agreedAfterMs: number;
}

/** Cuts many lanes at once, each of which then compares its ledgers, while one more lane carries lone documents. */
export async function reconnecting(bench: Bench): Promise<Findings> {
  const { companies, rounds } = bench.options;
  const name = `${showNumber(companies)} lanes reconnecting`;

  bench.progress(`pairing ${showNumber(companies)} companies`);
  const live = await startValija(bench, { name });
  const proxy = await TcpProxy.start(live.receiver.peerPort);
  bench.teardown.add(() => {
    proxy.close();

    return Promise.resolve();
  });

  const lanes = await addLanes(live.sender, live.receiver, proxy.address, companies);
  await carryOneEach(bench, live, lanes);

  const results: Round[] = [];

  for (let round = 1; round <= rounds; round++) {
    await waitUntilQuiet(bench, [live]);

    bench.progress(`round ${round}/${rounds}, ${name}`);
    results.push(await cutAll(bench, live, proxy, companies));
  }

  const figureOf = (unit: string, valueOf: (round: Round) => number): Figure =>
    figure(name, unit, results.map(valueOf));

  const row = {
    'all agree after': figureOf('s', ({ agreedAfterMs }) => agreedAfterMs / 1000),
    'delivered meanwhile': figureOf('documents', ({ meanwhileMs }) => meanwhileMs.length),
    'median delivery': figureOf('ms', ({ meanwhileMs }) => median(meanwhileMs)),
    slowest: figureOf('ms', ({ meanwhileMs }) => Math.max(...meanwhileMs)),
    'median at rest': figureOf('ms', ({ atRestMs }) => median(atRestMs)),
  };

  return {
    targets: [absoluteTarget(`${name}: the slowest delivery on another`, under(STARVED_MS), row.slowest)],
    tables: [{ title: `ledger: one live lane beside ${name}`, rows: [row] }],
    notes: [],
  };
}

/** So that no ledger is empty. It is the warm-up too. */
async function carryOneEach({ receiver }: Bench, pair: ValijaPair, lanes: Lane[]): Promise<void> {
  const contender = { ...pair, entrance: { ...pair.entrance, routes: lanes.map(routeOf) } };
  const peerIds = lanes.map(({ sending }) => sending.peerId);

  await flood({ contender, receiver, documents: lanes.length });
  await waitUntil('each lane has carried its document', () => isDrained(pair.sender, pair.receiver, peerIds));
}

async function cutAll(bench: Bench, live: ValijaPair, proxy: TcpProxy, lanes: number): Promise<Round> {
  const deliver = (documents: number): Promise<number[]> =>
    trickle({ contender: live, receiver: bench.receiver, documents });

  const atRestMs = await deliver(bench.options.latencySamples);
  const meanwhileMs: number[] = [];

  const [cutAt, startedAt] = [new Date(), performance.now()];
  proxy.cut();

  const haveAllAgreed = async (): Promise<boolean> => {
    meanwhileMs.push(...(await deliver(DOCUMENTS_PER_LOOK)));

    const counts = await Promise.all([live.sender, live.receiver].map((gateway) => countAgreed(gateway, cutAt)));

    return counts.every((count) => count >= lanes);
  };
  await waitUntil('every lane has reconnected, and agrees', haveAllAgreed, 0);

  const agreedAfterMs = performance.now() - startedAt;
  await drain(bench, live);

  return { atRestMs, meanwhileMs, agreedAfterMs };
}

/** The ledgers that have been found to agree in both directions since a time. */
async function countAgreed({ sql }: Gateway, since: Date): Promise<number> {
  const [{ agreed }] = await sql<[{ agreed: number }]>`
    select count(*)::int as agreed from ledgers
    where alarm is null and partner_alarm is null and sent ->> 'found' = '0' and received ->> 'found' = '0'
      and (sent ->> 'comparedAt')::timestamptz > ${since} and (received ->> 'comparedAt')::timestamptz > ${since}`;

  return agreed;
}
