import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { StartOptions } from '../../src/server/start.js';
import { placeFor, Valija, type Environment, type Place } from './valija.js';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

const SERVE_WITH_OPTIONS = fileURLToPath(new URL('serve-with-options.js', import.meta.url));

export interface ProcessOptions extends Pick<StartOptions, 'timings' | 'networkTimers'> {
  /** Another build's entry point. */
  main?: string;
  nodeFlags?: string[];
  cwd?: string;
  /** A command that runs it, keeping its process id. */
  prefix?: string[];
}

/** For a process that lives for seconds: compiling and collecting on other threads would cost more than they save. */
export const SHORT_LIVED_FLAGS = ['--no-opt', '--liftoff-only', '--single-threaded-gc', '--min-semi-space-size=32'];

const living = new Set<ChildProcess>();

process.on('exit', () => {
  for (const child of living) child.kill('SIGKILL');
});

/** The script that Node runs, and its arguments. */
function entryFor({ main = MAIN, timings, networkTimers }: ProcessOptions): string[] {
  if (!timings) return [main, 'serve'];

  // Another build may have no bundle, or modules that were patched after it was made.
  const folder = path.join(main, main === MAIN ? '../bundle' : '../../server');

  return [SERVE_WITH_OPTIONS, folder, JSON.stringify({ timings, networkTimers })];
}

/** A built `valija serve` in a process of its own, for tests that kill, freeze or measure it. */
export class ValijaProcess extends Valija {
  private child: ChildProcess | undefined;

  private constructor(
    place: Place,
    private readonly options: ProcessOptions,
    private readonly entry: string[],
  ) {
    super(place);
  }

  static async create(env: Environment, options: ProcessOptions = {}): Promise<ValijaProcess> {
    return new ValijaProcess(await placeFor(env), options, entryFor(options));
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  get isRunning(): boolean {
    return this.child !== undefined && living.has(this.child);
  }

  /** Resolves when it says that it is ready. Rejects with its output if it exits first. */
  async start(): Promise<void> {
    if (this.isRunning) return;

    const { nodeFlags = [], cwd = tmpdir(), prefix = [] } = this.options;
    const env = { PATH: process.env.PATH, ...this.env };
    const [command = '', ...args] = [...prefix, process.execPath, ...nodeFlags, ...this.entry];
    const child = spawn(command, args, { env, cwd, stdio: ['ignore', 'pipe', 'pipe'] });
    const outputBefore = this.output.length;

    this.child = child;
    living.add(child);
    child.once('exit', () => living.delete(child));

    await new Promise<void>((resolve, reject) => {
      child.stderr.on('data', (chunk: Buffer) => (this.output += chunk.toString()));
      child.stdout.on('data', (chunk: Buffer) => (this.output += chunk.toString()));

      // Each search copies the whole output, so the searching must end.
      const lookForReady = (): void => {
        if (!this.output.includes(' is ready.', outputBefore)) return;

        child.stdout.off('data', lookForReady);
        resolve();
      };
      child.stdout.on('data', lookForReady);
      child.once('close', (code) => reject(new Error(`exit ${code}: ${this.output.slice(outputBefore)}`)));
    });
  }

  /** Resolves to the exit code. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    const { child } = this;
    if (!child || !this.isRunning) return child?.exitCode ?? null;

    const exited = once(child, 'exit');
    child.kill(signal);
    child.kill('SIGCONT');
    await exited;

    return child.exitCode;
  }

  async kill(): Promise<void> {
    await this.stop('SIGKILL');
  }

  discard(): Promise<void> {
    return this.kill();
  }

  freeze(): void {
    this.child?.kill('SIGSTOP');
  }

  thaw(): void {
    this.child?.kill('SIGCONT');
  }

  /** Resident bytes now, and at their highest so far. Linux only. */
  memory(): { now: number; peak: number } {
    const status = readFileSync(`/proc/${this.pid}/status`, 'utf8');
    const field = (name: string): number => Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1]) * 1024;

    return { now: field('VmRSS'), peak: field('VmHWM') };
  }
}
