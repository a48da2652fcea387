import type { Bench } from '../bench.js';
import { redisObstacle } from '../contenders/all.js';
import type { Gateway } from '../contenders/gateway.js';
import { startSpreadPair, type Shape } from '../contenders/spread.js';
import { race } from '../race.js';
import { figure } from '../report/figures.js';
import { absoluteTarget, NO_GOAL, ratioTarget, skipped, type Findings, type Target } from '../report/results.js';

const ONE = { name: 'one process', gateways: 1, workers: 0 };
const SPLIT = { name: '1 gateway, 1 worker', gateways: 1, workers: 1 };
const MORE_GATEWAYS = { name: '3 gateways, 1 worker', gateways: 3, workers: 1 };
const MORE_WORKERS = { name: '1 gateway, 3 workers', gateways: 1, workers: 3 };

export async function processes(bench: Bench): Promise<Findings> {
  const obstacle = redisObstacle();
  if (obstacle !== undefined) return skipped(obstacle);

  const pairs = [];

  for (const shape of [ONE, SPLIT, MORE_GATEWAYS, MORE_WORKERS]) {
    bench.progress(`starting ${shape.name}`);
    pairs.push(await startSpreadPair(bench, shape));
  }

  // Each of several processes sees only its share of the warm-up, and code that is not yet compiled costs far more.
  const options = { ...bench.options, warmUpDocuments: bench.options.warmUpDocuments * MORE_WORKERS.workers };
  const { rates, totalCosts, tables } = await race({ ...bench, options }, pairs);

  const addedCost = (what: string, larger: Shape, smaller: Shape): Target => {
    const added = countProcesses(larger) - countProcesses(smaller);
    const [more = [], fewer = []] = [larger, smaller].map(({ name }) => totalCosts.get(name)?.rounds);
    const costs = more.map((cost, round) => (cost - (fewer[round] ?? 0)) / added);

    return absoluteTarget(`CPU for a document, added by ${what}`, NO_GOAL, figure(larger.name, 'µs', costs));
  };

  const rows = [];

  for (const { name, sender, receiver } of pairs)
    rows.push({ contender: name, sender: await lanesByWorker(sender), receiver: await lanesByWorker(receiver) });

  return {
    targets: [
      ...[SPLIT, MORE_GATEWAYS, MORE_WORKERS].map(({ name }) =>
        ratioTarget(`Throughput, ${name} against one process`, NO_GOAL, rates.get(name), rates.get(ONE.name)),
      ),
      addedCost('parting the roles on one side', SPLIT, ONE),
      addedCost('each further gateway', MORE_GATEWAYS, SPLIT),
      addedCost('each further worker', MORE_WORKERS, SPLIT),
    ],
    tables: [...tables, { title: 'processes: the lanes of each worker that has any', rows }],
    notes: ['More processes can only raise throughput where cores are free: see "cores used".'],
  };
}

/** On both sides. */
function countProcesses({ gateways, workers }: Shape): number {
  return gateways + 1 + 2 * workers;
}

async function lanesByWorker({ sql }: Gateway): Promise<string> {
  const workers = await sql<{ lanes: number }[]>`
    select count(*)::int as lanes from lanes join peers using (id) where owner is not null group by owner order by 1 desc`;

  return workers.map(({ lanes }) => lanes).join(', ');
}
