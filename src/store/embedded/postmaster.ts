import { setTimeout as delay } from 'node:timers/promises';
import { StartupError } from '../../base/startup-error.js';
import { clusterMark, POLL_MS, shutDown, stopOrphan } from './orphan.js';
import { startWithPgCtl } from './pg-ctl.js';
import { startProgram, type Cluster, type ProgramOptions, type ServerProcess } from './program.js';

/** The backends of a killed server end when they next wait for something, and until then no new server may start. */
const PREDECESSOR_STILL_ENDING = /pre-existing shared memory block|lock file "postmaster.pid" already exists/;
const PREDECESSOR_PATIENCE_MS = 30_000;
const PREDECESSOR_RETRY_MS = 100;

/** Given on the command line, so that they outrank every configuration file and follow an upgrade of Valija. */
const SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  fsync: 'on',
  synchronous_commit: 'on',
  full_page_writes: 'on',
  max_connections: '100',
  shared_buffers: '128MB',
  max_wal_size: '2GB',
  autovacuum_naptime: '10s',
  jit: 'off',
  // Postgres keeps no log file that could grow: its lines go to the gateway's log, without statements or row values.
  logging_collector: 'off',
  log_destination: 'stderr',
  log_line_prefix: '',
  lc_messages: 'C',
  log_min_messages: 'warning',
  log_checkpoints: 'off',
  log_error_verbosity: 'terse',
  log_min_error_statement: 'panic',
};

export interface PostmasterOptions {
  port: number;
  settings?: Partial<typeof SETTINGS>;
  onLine?: (line: string) => void;
  /** Aborts a start that is under way. */
  signal?: AbortSignal;
}

export interface Postmaster {
  pid: number;
  /** Resolves when the postmaster has ended, for whatever reason. */
  exited: Promise<void>;
  /** Resolves when its children have ended too. */
  closed: Promise<void>;
  output(): string;
  stop(): Promise<void>;
}

/** Starts the cluster's server and waits, however long recovery takes, until it accepts connections. */
export async function startPostmaster(cluster: Cluster, options: PostmasterOptions): Promise<Postmaster> {
  const deadline = performance.now() + PREDECESSOR_PATIENCE_MS;

  for (;;) {
    const { postmaster, ready } = await attemptStart(cluster, options);
    if (ready) return postmaster;

    await postmaster.stop();
    await postmaster.closed;
    options.signal?.throwIfAborted();

    if (!PREDECESSOR_STILL_ENDING.test(postmaster.output()) || performance.now() > deadline) {
      throw new StartupError(`The embedded Postgres in ${cluster.directory} did not start:\n${postmaster.output()}`);
    }

    await delay(PREDECESSOR_RETRY_MS);
  }
}

async function attemptStart(
  cluster: Cluster,
  { port, settings, onLine, signal }: PostmasterOptions,
): Promise<{ postmaster: Postmaster; ready: boolean }> {
  const parameters = Object.entries({ ...SETTINGS, ...settings, port }).map(([name, value]) => `--${name}=${value}`);
  const environment = await stopOrphan(cluster);

  // Readiness is read from the log, not postmaster.pid: in a container, a stale file can hold the new server's pid.
  const state = { ready: false };
  const launch = cluster.usesPgCtl ? startWithPgCtl : startDirectly;
  const { pid, program, exited, isRunning } = await launch(cluster, [await clusterMark(cluster), ...parameters], {
    environment,
    onLine: (line) => {
      state.ready ||= line.includes('database system is ready to accept connections');
      onLine?.(line);
    },
  });

  const postmaster: Postmaster = {
    pid,
    exited,
    closed: program.closed,
    output: () => program.output(),
    stop: () => shutDown(cluster, pid, isRunning),
  };

  while (!state.ready && isRunning() && signal?.aborted !== true) await delay(POLL_MS);

  return { postmaster, ready: state.ready };
}

async function startDirectly(cluster: Cluster, parameters: string[], options: ProgramOptions): Promise<ServerProcess> {
  const program = await startProgram(cluster, 'postgres', parameters, options);
  const { child } = program;

  return {
    pid: Number(child.pid),
    program,
    exited: new Promise((resolve) => child.once('exit', () => resolve())),
    isRunning: () => child.exitCode === null && child.signalCode === null,
  };
}
