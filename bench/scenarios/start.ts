import type { Bench } from '../bench.js';
import { startGateway } from '../contenders/gateway.js';
import { RELEASED, releaseObstacle } from '../contenders/release.js';
import { startOwnPostgres } from '../contenders/spread.js';
import { VALIJA } from '../contenders/valija.js';
import { figure, median, showNumber } from '../report/figures.js';
import { atMost, ratioTarget, skipped, type Findings, type Target } from '../report/results.js';

const STARTS_PER_ROUND = 5;

export async function start(bench: Bench): Promise<Findings> {
  const obstacle = releaseObstacle();
  if (obstacle !== undefined) return skipped(obstacle);

  const targets = [await compareStarts(bench, 'embedded'), await compareStarts(bench, 'running')];

  return { targets, tables: [], notes: [] };
}

/** The first start migrates the database and fills the file cache, and is not timed. */
async function compareStarts(bench: Bench, postgres: 'embedded' | 'running'): Promise<Target> {
  const versions = [];

  for (const name of [VALIJA, RELEASED]) {
    const env = postgres === 'running' ? await startOwnPostgres(bench) : {};
    const gateway = await startGateway(bench, `${name} ${postgres}`, 'sender', { env, isRelease: name === RELEASED });

    await gateway.post('/v1/companies', { name: 'Company' });
    await gateway.valija.stop();
    versions.push({ name, valija: gateway.valija, timesMs: new Array<number>() });
  }

  for (let turn = 0; turn < bench.options.rounds * STARTS_PER_ROUND; turn++) {
    for (const { valija, timesMs } of turn % 2 === 0 ? versions : versions.toReversed()) {
      const startedAt = performance.now();
      await valija.start();
      timesMs.push(performance.now() - startedAt);

      await valija.stop();
    }
  }

  for (const { name, timesMs } of versions) bench.progress(`${name}, ${postgres}: ${showNumber(median(timesMs))} ms`);

  const [current, released] = versions.map(({ name, timesMs }) => figure(name, 'ms', timesMs));

  return ratioTarget(`Start to ready, ${postgres} Postgres, against ${RELEASED}`, atMost(1, 0.5), current, released);
}
