import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';
import type { Environment } from '../support/valija.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface Place {
  cwd?: string;
  env?: Environment;
}

export interface Server {
  output(): string;
  /** Resolves to the exit code. */
  stop(): Promise<number | null>;
}

/** A directory that is removed after the file's tests. */
export function scratchDirectory(): string {
  const directory = mkdtempSync(path.join(tmpdir(), 'valija-ops-'));
  afterAll(() => rmSync(directory, { recursive: true, force: true }));

  return directory;
}

/** Resolves to all that it printed. Rejects with that, unless it exits with 0. */
export async function run([command = '', ...args]: string[], { cwd = ROOT, env }: Place = {}): Promise<string> {
  try {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 26 };
    const { stdout, stderr } = await promisify(execFile)(command, args, options);

    return stdout + stderr;
  } catch (error) {
    throw new Error(`${String(error)}\n${(error as { stdout?: string }).stdout ?? ''}`, { cause: error });
  }
}

/** Resolves when the program prints `readyText`. It gets only the given environment. */
export async function startServer([command = '', ...args]: string[], readyText: string, place: Place): Promise<Server> {
  const child = spawn(command, args, { cwd: place.cwd, env: { PATH: process.env.PATH, ...place.env } });
  const closed = once(child, 'close');
  let output = '';

  process.once('exit', () => child.kill('SIGKILL'));

  await new Promise<void>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk: Buffer) => {
        output += chunk.toString();
        if (output.includes(readyText)) resolve();
      });
    }

    closed.then(() => reject(new Error(`${command} ended:\n${output}`)), reject);
  });

  return {
    output: () => output,

    async stop() {
      child.kill();
      await closed;

      return child.exitCode;
    },
  };
}
