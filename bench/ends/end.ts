// The small programs in this folder each run as a process of their own. This is how they are started.
import { fileURLToPath } from 'node:url';
import type { Bench } from '../bench.js';
import { startProgram } from '../system/program.js';

const READY_TEXT = 'The end is ready.';

interface JobsSide {
  port: number;
  databaseUrl: string;
  redisPort: number;
}

/** The settings of each program, by its file's name. */
export interface EndSettings {
  ceiling: { port: number; webhookUrl: string };
  'rabbitmq-sender': { port: number; brokerUrl: string; queue: string };
  'rabbitmq-receiver': { webhookUrl: string; brokerUrl: string; queue: string };
  'jobs-sender': JobsSide & { peerOrigin: string };
  'jobs-receiver': JobsSide & { webhookUrl: string };
  'delaying-proxy': { targetPort: number; delayMs: number; addressFile: string };
}

/** Resolves to the pid. */
export function startEnd<Name extends keyof EndSettings>(
  bench: Bench,
  name: Name,
  settings: EndSettings[Name],
): Promise<number> {
  return startProgram(bench, {
    command: process.execPath,
    parameters: ['--import', 'tsx', fileURLToPath(new URL(`${name}.ts`, import.meta.url))],
    environment: { END_SETTINGS: JSON.stringify(settings) },
    readyText: READY_TEXT,
  });
}

/** The other side of `startEnd`. */
export async function runEnd<Name extends keyof EndSettings>(
  name: Name,
  start: (settings: EndSettings[Name]) => Promise<void>,
): Promise<void> {
  const settings = process.env.END_SETTINGS;
  if (settings === undefined) throw new Error(`${name} is started by the benchmark: use "npm run bench".`);

  // Exit when standard input closes, which happens even if the benchmark is killed.
  process.stdin.resume().on('end', () => process.exit());

  await start(JSON.parse(settings) as EndSettings[Name]);
  process.stdout.write(`${READY_TEXT}\n`);
}
