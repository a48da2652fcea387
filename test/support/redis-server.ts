import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { Redis } from 'ioredis';

import { freePort } from './free-port.js';

export interface RedisServer {
  url: string;
  port: number;
  /** SIGKILL. */
  kill(): Promise<void>;
  /** Starts it again on the same port, empty. Does nothing while it is running. */
  start(): Promise<void>;
  /** SIGSTOP: connections stay open and nothing answers. */
  freeze(): void;
  thaw(): void;
  call(command: string, ...parameters: (string | number)[]): Promise<unknown>;
  flush(): Promise<void>;
  stop(): Promise<void>;
}

/** Runs the `redis-server` on the PATH, on loopback, with no eviction and no persistence. `config` adds lines. */
export async function startRedis({ config = '', isSentinel = false } = {}): Promise<RedisServer> {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;

  // Even with saving off, Redis loads a dump.rdb that it finds in its working directory.
  const directory = await mkdtemp(path.join(tmpdir(), 'valija-redis-'));

  const standalone = isSentinel ? '' : 'save ""\nmaxmemory-policy noeviction';
  await writeFile(path.join(directory, 'redis.conf'), `port ${port}\nbind 127.0.0.1\n${standalone}\n${config}\n`);

  let child: ChildProcess | undefined;
  const isRunning = (): boolean => child?.pid !== undefined && child.exitCode === null && child.signalCode === null;
  const killOnExit = (): void => void child?.kill('SIGKILL');

  async function start(): Promise<void> {
    if (isRunning()) return;

    const parameters = ['redis.conf', ...(isSentinel ? ['--sentinel'] : [])];
    const server = spawn('redis-server', parameters, { cwd: directory, stdio: ['ignore', 'pipe', 'inherit'] });
    child = server;

    await new Promise<void>((resolve, reject) => {
      let lastLine = '';

      createInterface({ input: server.stdout }).on('line', (line) => {
        lastLine = line;
        if (line.includes(isSentinel ? '+monitor' : 'Ready to accept connections')) resolve();
      });
      server.once('error', reject);
      server.once('close', () => reject(new Error(`redis-server did not start: ${lastLine}`)));
    });
  }

  async function kill(): Promise<void> {
    if (child === undefined || !isRunning()) return;

    child.kill('SIGKILL');
    await once(child, 'exit');
  }

  async function call(command: string, ...parameters: (string | number)[]): Promise<unknown> {
    const client = new Redis(url, { retryStrategy: () => null });

    try {
      return await client.call(command, ...parameters);
    } finally {
      client.disconnect();
    }
  }

  async function stop(): Promise<void> {
    await kill();
    process.off('exit', killOnExit);
    await rm(directory, { recursive: true, force: true });
  }

  process.on('exit', killOnExit);

  try {
    await start();
  } catch (error) {
    await stop();
    throw error;
  }

  return {
    url,
    port,
    kill,
    start,
    freeze: () => void child?.kill('SIGSTOP'),
    thaw: () => void child?.kill('SIGCONT'),
    call,
    flush: async () => void (await call('flushall')),
    stop,
  };
}
