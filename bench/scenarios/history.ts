import type { Bench } from '../bench.js';
import { startValija } from '../contenders/valija.js';
import { listRequests, timeRequest, type ListRequest } from '../history/requests.js';
import { seedHistory, type History } from '../history/seed.js';
import { race } from '../race.js';
import { figure, showNumber, type Figure } from '../report/figures.js';
import { atLeast, atMost, ratioTarget, type Findings, type Target } from '../report/results.js';
import { waitUntilQuiet } from '../rounds.js';

export async function history(bench: Bench): Promise<Findings> {
  const large = await startWithHistory(bench, bench.options.history);
  const small = await startWithHistory(bench, Math.ceil(bench.options.history / 10));

  // Requests are timed first, while both pairs hold exactly what was seeded.
  const requestTargets = await compareRequests(bench, large, small);

  const empty = await startValija(bench, { name: 'empty database' });
  const { rates, tables } = await race(bench, [empty, large.pair]);
  await checkBacklog(large);

  const [full, none] = [rates.get(large.pair.name), rates.get(empty.name)];

  return {
    targets: [ratioTarget(`Throughput, ${large.pair.name} against none`, atLeast(0.9), full, none), ...requestTargets],
    tables,
    notes: [`The history was written by SQL, with small bodies; ${showNumber(large.queued)} more wait for a peer.`],
  };
}

async function startWithHistory(bench: Bench, documents: number): Promise<History> {
  const name = `history of ${showNumber(documents)}`;
  bench.progress(`seeding a ${name}`);

  return seedHistory(bench, await startValija(bench, { name }), documents);
}

async function compareRequests(bench: Bench, large: History, small: History): Promise<Target[]> {
  const { rounds } = bench.options;
  const [ofLarge, ofSmall] = [await trialsOf(large), await trialsOf(small)];

  await waitUntilQuiet(bench, [large.pair, small.pair]);

  // Round 0 is the warm-up.
  for (let round = 0; round <= rounds; round++) {
    bench.progress(round === 0 ? 'warming up lists and searches' : `round ${round}/${rounds}, lists and searches`);

    for (const trial of round % 2 === 0 ? [...ofLarge, ...ofSmall] : [...ofSmall, ...ofLarge]) {
      const durationMs = await timeRequest(trial.history.pair.sender, trial.request);
      if (round > 0) trial.roundsMs.push(durationMs);
    }
  }

  const figuresOf = (trials: Trial[]): Figure[] =>
    trials.map((trial) => figure(trial.history.pair.name, 'ms', trial.roundsMs));
  const [measured, baselines] = [figuresOf(ofLarge), figuresOf(ofSmall)];

  return ofLarge.map(({ request }, index) =>
    ratioTarget(`Ten times the history: ${request.name}`, atMost(2), measured[index], baselines[index]),
  );
}

interface Trial {
  history: History;
  request: ListRequest;
  roundsMs: number[];
}

async function trialsOf(seeded: History): Promise<Trial[]> {
  return (await listRequests(seeded)).map((request) => ({ history: seeded, request, roundsMs: [] }));
}

/** Checks that the backlog is still queued. Without it, the rounds would have measured something easier. */
async function checkBacklog({ pair, offline, queued }: History): Promise<void> {
  const [{ waiting }] = await pair.sender.sql<[{ waiting: number }]>`
    select count(*)::int as waiting from outbox where lane_id = ${offline.peerId}`;

  if (waiting !== queued) throw new Error(`${waiting} documents wait for the offline peer, not ${queued}.`);
}
