import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { freePort } from './free-port.js';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export type Environment = Record<string, string | undefined>;

export interface ProcessOptions {
  /** Another build's entry point. */
  main?: string;
  nodeFlags?: string[];
  cwd?: string;
  /** A command that runs it, keeping its process id. */
  prefix?: string[];
}

const living = new Set<ChildProcess>();

process.on('exit', () => {
  for (const child of living) child.kill('SIGKILL');
});

/** A built `valija serve` on loopback. Its ports stay the same from one start to the next. */
export class ValijaProcess {
  /** Standard output and error, of all its starts. */
  output = '';

  private child: ChildProcess | undefined;

  private constructor(
    readonly env: Environment,
    readonly httpPort: number,
    readonly peerPort: number,
    private readonly options: ProcessOptions,
  ) {}

  static async create(env: Environment, options: ProcessOptions = {}): Promise<ValijaProcess> {
    const [httpPort, peerPort] = [await freePort(), await freePort()];
    const addresses = { VALIJA_HTTP_ADDRESS: `127.0.0.1:${httpPort}`, VALIJA_LISTEN: `tcp://127.0.0.1:${peerPort}` };

    return new ValijaProcess({ ...addresses, ...env }, httpPort, peerPort, options);
  }

  get url(): string {
    return `http://127.0.0.1:${this.httpPort}`;
  }

  get address(): string {
    return `tcp://127.0.0.1:${this.peerPort}`;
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

    const { main = MAIN, nodeFlags = [], cwd = tmpdir(), prefix = [] } = this.options;
    const env = { PATH: process.env.PATH, ...this.env };
    const [command = '', ...args] = [...prefix, process.execPath, ...nodeFlags, main, 'serve'];
    const child = spawn(command, args, { env, cwd, stdio: ['ignore', 'pipe', 'pipe'] });
    const outputBefore = this.output.length;

    this.child = child;
    living.add(child);
    child.once('exit', () => living.delete(child));

    await new Promise<void>((resolve, reject) => {
      child.stderr.on('data', (chunk: Buffer) => (this.output += chunk.toString()));
      child.stdout.on('data', (chunk: Buffer) => {
        this.output += chunk.toString();
        if (this.output.includes(' is ready.', outputBefore)) resolve();
      });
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

  freeze(): void {
    this.child?.kill('SIGSTOP');
  }

  thaw(): void {
    this.child?.kill('SIGCONT');
  }

  /** The sum of the samples whose line starts with `name`, which may include labels. */
  async metric(name: string): Promise<number> {
    const headers = { authorization: `Bearer ${this.env.VALIJA_ADMIN_TOKEN}` };
    const lines = (await (await fetch(`${this.url}/metrics`, { headers })).text()).split('\n');

    return lines.filter((line) => line.startsWith(name)).reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  }

  /** Resident bytes now, and at their highest so far. Linux only. */
  memory(): { now: number; peak: number } {
    const status = readFileSync(`/proc/${this.pid}/status`, 'utf8');
    const field = (name: string): number => Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1]) * 1024;

    return { now: field('VmRSS'), peak: field('VmHWM') };
  }
}
