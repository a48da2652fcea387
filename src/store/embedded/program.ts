import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';

import { StartupError } from '../../base/startup-error.js';
import { type Account, findClosedDirectory } from './account.js';
import type { Binaries } from './binaries.js';

const OWN_DESCRIPTORS = '/proc/self/fd';
const KEPT_OUTPUT_LINES = 10;

/** Postgres cuts paths at 1,024 bytes, and appends names of its own to the cluster's. */
const MAX_CLUSTER_PATH_BYTES = 800;

/** A Postgres data directory, the programs that run on it, and the user that they run as. */
export interface Cluster {
  directory: string;
  binaries: Binaries;
  account: Account | undefined;
  /** Whether pg_ctl starts and stops the server, in place of a spawn and signals. */
  usesPgCtl: boolean;
}

export interface Program {
  child: ChildProcessWithoutNullStreams;
  /** Resolves once the program and all its children have ended. */
  closed: Promise<void>;
  /** The last few lines of its log. */
  output(): string;
}

/** A server that was started, whether as the program itself or by it. */
export interface ServerProcess {
  pid: number;
  program: Program;
  exited: Promise<void>;
  isRunning: () => boolean;
}

export interface ProgramOptions {
  environment?: Record<string, string>;
  input?: string;
  onLine?: (line: string) => void;
}

/** Starts one of the Postgres programs on the cluster. */
export async function startProgram(
  cluster: Cluster,
  name: 'initdb' | 'postgres' | 'pg_ctl',
  parameters: string[],
  options: ProgramOptions = {},
): Promise<Program> {
  const executable = path.join(cluster.binaries.directory, 'bin', name);
  const descriptor = (await needsDescriptor(cluster)) ? openSync(cluster.directory, 'r') : undefined;
  const PGDATA = descriptor === undefined ? cluster.directory : `${OWN_DESCRIPTORS}/3`;

  const child = spawn(executable, parameters, {
    ...cluster.account,
    // Postgres 15 changes directory and back by name, which fails if its user may not enter a parent directory.
    cwd: descriptor === undefined ? cluster.directory : '/',
    stdio: ['pipe', 'pipe', 'pipe', descriptor ?? 'ignore'],
    // Our own environment holds secrets, and perhaps PG* variables that are meant for another server.
    env: { PATH: process.env.PATH, PGDATA, LC_ALL: 'C', TZ: 'UTC', ...options.environment },
    // In a process group of its own, Ctrl-C reaches only the gateway, which drains before it stops Postgres.
    // pg_ctl sees to that itself, and on Windows it needs the hidden console that a detached program does not get.
    detached: name !== 'pg_ctl',
    windowsHide: true,
  }) as ChildProcessWithoutNullStreams;

  if (descriptor !== undefined) closeSync(descriptor);

  try {
    await once(child, 'spawn');
  } catch (error) {
    throw new StartupError(
      `Cannot run ${executable} (${String(error)}). It needs a system with glibc on Linux, and a file system ` +
        'that allows programs to run. Set VALIJA_POSTGRES_PREFIX or DATABASE_URL to use another Postgres.',
      { cause: error },
    );
  }

  const lines: string[] = [];
  const record = (line: string): void => {
    lines.push(line);
    if (lines.length > KEPT_OUTPUT_LINES) lines.shift();

    options.onLine?.(line);
  };

  // pg_ctl hands its standard output to the server, for the log.
  if (name === 'pg_ctl') createInterface({ input: child.stdout }).on('line', record);
  else child.stdout.resume();

  child.stdin.on('error', (error) => record(`Writing to ${name} failed: ${error.message}`));
  child.stdin.end(options.input);
  createInterface({ input: child.stderr }).on('line', record);

  return {
    child,
    closed: new Promise((resolve) => child.once('close', () => resolve())),
    output: () => lines.join('\n'),
  };
}

/**
 * Whether Postgres must reach its directory as /proc/self/fd/3, because the path is too long or its user may not enter
 * a parent. An inherited descriptor bypasses the parents, so they can stay 0700 and Postgres needs no privilege.
 */
async function needsDescriptor({ directory, account }: Cluster): Promise<boolean> {
  const closed = account === undefined ? undefined : await findClosedDirectory(directory, account);
  if (closed === undefined && Buffer.byteLength(directory) <= MAX_CLUSTER_PATH_BYTES) return false;

  if (existsSync(OWN_DESCRIPTORS)) return true;

  throw new StartupError(
    closed === undefined
      ? `The path ${directory} is too long for Postgres. Set VALIJA_DATA_DIR to a shorter one.`
      : `Postgres does not run as root, and its user may not enter ${closed} on the way to ${directory}. ` +
          `Start Valija as an ordinary user, set VALIJA_DATA_DIR to another place, or run: chmod o+x "${closed}"`,
  );
}
