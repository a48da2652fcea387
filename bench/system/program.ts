import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Bench } from '../bench.js';
import { waitUntil } from './wait.js';

export const PROJECT_ROOT = fileURLToPath(new URL('../..', import.meta.url));
const KEPT_OUTPUT_CHARACTERS = 4000;

const living = new Set<ChildProcess>();

// For a crash, which skips the teardown. Not SIGKILL: RabbitMQ's script must pass the signal on to its node.
process.on('exit', () => {
  for (const child of living) child.kill('SIGTERM');
});

export interface Program {
  command: string;
  parameters: string[];
  environment?: Record<string, string>;
  /** What it prints once it can be used. */
  readyText: string;
}

/** Runs a program until the teardown. Resolves to its pid once it is ready. */
export async function startProgram({ teardown, progress }: Bench, program: Program): Promise<number> {
  const { command, parameters, environment, readyText } = program;
  const child = spawn(command, parameters, { cwd: PROJECT_ROOT, env: { PATH: process.env.PATH, ...environment } });
  await once(child, 'spawn');

  const exited = once(child, 'exit');
  const hasEnded = (): boolean => child.exitCode !== null || child.signalCode !== null;
  let output = '';

  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk: Buffer) => (output = (output + chunk.toString()).slice(-KEPT_OUTPUT_CHARACTERS)));
  }

  living.add(child);
  teardown.add(async () => {
    if (hasEnded()) progress(`${command} had ended early. Its last output:\n${output}`);

    child.kill('SIGTERM');
    await exited;
    living.delete(child);
  });

  await waitUntil(`${command} is ready`, () => {
    if (hasEnded()) throw new Error(`${command} did not start:\n${output}`);

    return output.includes(readyText);
  });

  return Number(child.pid);
}
