import { spawnSync } from 'node:child_process';
import type { Bench } from '../bench.js';
import { CEILING, startCeiling } from './ceiling.js';
import type { Contender } from './contender.js';
import { JOBS, startJobs } from './jobs.js';
import { isRabbitMqInstalled } from './rabbitmq-node.js';
import { RABBITMQ, startRabbitMq } from './rabbitmq.js';
import { RELEASED, releaseObstacle } from './release.js';
import { startValija, VALIJA } from './valija.js';

export interface Entrant {
  name: string;
  start: (bench: Bench) => Promise<Contender>;
  /** Why it cannot run on this machine, if it cannot. */
  obstacle?: () => string | undefined;
}

export const ENTRANTS = {
  ceiling: { name: CEILING, start: startCeiling },
  rabbitmq: {
    name: RABBITMQ,
    start: startRabbitMq,
    obstacle: () => (isRabbitMqInstalled() ? undefined : "Debian's rabbitmq-server is not installed"),
  },
  jobs: {
    name: JOBS,
    start: startJobs,
    obstacle: redisObstacle,
  },
  release: { name: RELEASED, start: (bench) => startValija(bench, { isRelease: true }), obstacle: releaseObstacle },
  valija: { name: VALIJA, start: startValija },
} satisfies Record<string, Entrant>;

export function redisObstacle(): string | undefined {
  return spawnSync('redis-server', ['--version']).status === 0 ? undefined : 'redis-server is not installed';
}

/** Starts the chosen contenders that can run here. The notes name the others. */
export async function startContenders(bench: Bench): Promise<{ contenders: Contender[]; notes: string[] }> {
  const contenders = [];
  const notes = [];

  for (const [key, { name, start, obstacle }] of Object.entries<Entrant>(ENTRANTS)) {
    const reason = bench.options.contenders.includes(key) ? obstacle?.() : 'it is not among --contenders';
    bench.progress(reason === undefined ? `starting ${name}` : `skipping ${name}: ${reason}`);

    if (reason === undefined) contenders.push(await start(bench));
    else notes.push(`${name} was skipped: ${reason}.`);
  }

  return { contenders, notes };
}
