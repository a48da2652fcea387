import { execFileSync, spawn, type ChildProcess, type StdioOptions } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { deferred } from '../../src/base/deferred.js';

const KEPT_OUTPUT_CHARACTERS = 20_000;
const LISTEN_LIMIT_MS = 20_000;
const LISTEN_POLL_MS = 25;

/**
 * Collects names until its input ends, which happens also when the test process is killed. Whatever runs in those
 * namespaces was started through this lab, and is ended by its process id.
 */
const JANITOR = `
trap '' INT TERM HUP
for name in $(cat); do
  for pid in $(ip netns pids "$name"); do kill -KILL "$pid" 2>/dev/null; done
  ip netns delete "$name"
done
rm -rf "$1"`;

/** The namespaces and the directory of one lab. */
export class Namespaces {
  readonly directory = mkdtempSync(path.join(tmpdir(), 'valija-lab-'));

  readonly #tag = randomBytes(4).toString('hex');
  readonly #janitor = spawn('sh', ['-c', JANITOR, 'janitor', this.directory], {
    stdio: ['pipe', 'ignore', 'inherit'],
    detached: true,
  });
  readonly #cleaned = once(this.#janitor, 'exit');

  constructor() {
    // An embedded Postgres runs as another user, who must be able to pass through.
    chmodSync(this.directory, 0o755);
  }

  add(name: string): Namespace {
    const namespace = new Namespace(`valija-${this.#tag}-${name}`, this.directory);

    this.#janitor.stdin.write(`${namespace.name}\n`);
    execFileSync('ip', ['netns', 'add', namespace.name]);
    namespace.ip('link set lo up');

    // Otherwise a new IPv6 address is unusable for its first second or two.
    namespace.setKernel('ipv6/conf/all/accept_dad', 0);
    namespace.setKernel('ipv6/conf/default/accept_dad', 0);

    return namespace;
  }

  async close(): Promise<void> {
    this.#janitor.stdin.end();
    await this.#cleaned;
  }
}

export class Namespace {
  readonly name: string;
  /** Put before a command to run it here. The command keeps the process id, so signals reach it. */
  readonly prefix: [command: string, ...parameters: string[]];

  /** No proxy setting, and no home with somebody's configuration. */
  readonly #environment: NodeJS.ProcessEnv;

  constructor(name: string, home: string) {
    this.name = name;
    this.prefix = ['ip', 'netns', 'exec', name];
    this.#environment = { PATH: process.env.PATH, HOME: home };
  }

  ip(...commands: string[]): void {
    execFileSync('ip', ['-n', this.name, '-batch', '-'], { input: commands.join('\n') });
  }

  setKernel(setting: string, value: number): void {
    this.run(['sh', '-c', `echo ${value} > /proc/sys/net/${setting}`]);
  }

  run(command: string[], input = ''): string {
    const options = { input, encoding: 'utf8', env: this.#environment, timeout: 30_000 } as const;

    return execFileSync('ip', [...this.prefix.slice(1), ...command], options);
  }

  start(command: string[], stdio: StdioOptions = ['ignore', 'pipe', 'pipe']): Program {
    return new Program(spawn('ip', [...this.prefix.slice(1), ...command], { stdio, env: this.#environment }));
  }

  /** Resolves when something here listens at each `ip:port`, over TCP or UDP. */
  async untilListening(program: Program, ...endpoints: string[]): Promise<void> {
    const isUp = (): boolean => {
      if (program.child.exitCode !== null) throw new Error(`A server of the lab ended:\n${program.output}`);
      const sockets = this.run(['ss', '-Hlntu']);

      return endpoints.every((endpoint) => sockets.includes(`${endpoint} `));
    };

    // Not vitest's own waiting, since the chaos run uses the lab outside vitest.
    const deadline = performance.now() + LISTEN_LIMIT_MS;

    while (!isUp()) {
      if (performance.now() > deadline)
        throw new Error(`Nothing listens at ${endpoints.join(', ')}:\n${program.output}`);

      await delay(LISTEN_POLL_MS);
    }
  }
}

export class Program {
  readonly child: ChildProcess;
  /** The end of what it has printed. */
  output = '';

  readonly #exited = deferred();

  constructor(child: ChildProcess) {
    this.child = child;
    child.once('exit', () => this.#exited.resolve()).once('error', this.#exited.reject);

    for (const stream of [child.stdout, child.stderr]) {
      stream?.on('data', (chunk) => (this.output = (this.output + String(chunk)).slice(-KEPT_OUTPUT_CHARACTERS)));
    }
  }

  get exited(): Promise<void> {
    return this.#exited.promise;
  }

  async kill(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.exited;
  }
}
