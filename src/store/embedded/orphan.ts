import { spawnSync } from 'node:child_process';
import { rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { StartupError } from '../../base/startup-error.js';
import { hasErrorCode, readIfPresent } from './files.js';
import { stopWithPgCtl } from './pg-ctl.js';
import type { Cluster } from './program.js';

export const POLL_MS = 20;

/** Fast shutdown, immediate shutdown, then force. The last two cost a recovery at the next start, but no data. */
const SHUTDOWN_STEPS = [
  { signal: 'SIGINT', patienceMs: 30_000 },
  { signal: 'SIGQUIT', patienceMs: 10_000 },
  { signal: 'SIGKILL', patienceMs: 5_000 },
] as const;

/**
 * A dummy setting on the server's command line, by which `stopOrphan` recognises this cluster's server. It names the
 * directory's inode, which survives a rename and differs in a copy.
 */
export async function clusterMark(cluster: Cluster): Promise<string> {
  const { dev, ino } = await stat(cluster.directory, { bigint: true });

  return `--valija.cluster=${dev}:${ino}:`;
}

/** Stops the server that a killed gateway left running, if any. Resolves to the environment for the next server. */
export async function stopOrphan(cluster: Cluster): Promise<Record<string, string>> {
  const pidFile = path.join(cluster.directory, 'postmaster.pid');
  const contents = await readIfPresent(pidFile);
  if (contents === undefined) return {};

  // Single-user mode writes its pid negated.
  const pid = Math.abs(Number.parseInt(contents));

  // A power cut can leave the file empty, and Postgres would wait for somebody to remove it.
  if (!(pid > 0)) {
    await rm(pidFile, { force: true });
    return {};
  }

  const mark = await clusterMark(cluster);
  await shutDown(cluster, pid, async () => (await readCommandLine(pid)).includes(mark));

  // Postgres refuses to start while any process has the recorded pid, unless this variable names that pid. Deleting the
  // file would also disable its shared-memory check, which detects old backends and a server started by hand.
  return { PG_GRANDPARENT_PID: String(pid) };
}

/** Asks `isRunning` before every signal, so that none goes to a process that merely has the same pid. */
export async function shutDown(
  cluster: Cluster,
  pid: number,
  isRunning: () => boolean | Promise<boolean>,
): Promise<void> {
  for (const { signal, patienceMs } of SHUTDOWN_STEPS) {
    if (!(await isRunning())) return;

    if (cluster.usesPgCtl) await stopWithPgCtl(cluster, pid, signal);
    else sendSignal(pid, signal);

    const deadline = performance.now() + patienceMs;
    while (performance.now() < deadline && (await isRunning())) await delay(POLL_MS);
  }

  if (await isRunning()) throw new StartupError(`The Postgres of ${cluster.directory} (pid ${pid}) does not stop.`);
}

function sendSignal(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (!hasErrorCode(error, 'ESRCH')) throw error;
  }
}

/** Empty if no such process is running. */
async function readCommandLine(pid: number): Promise<string> {
  switch (process.platform) {
    case 'linux':
      return (await readIfPresent(`/proc/${pid}/cmdline`)) ?? '';
    case 'win32':
      return capture('powershell', [
        '-NoProfile',
        '-Command',
        `(Get-CimInstance Win32_Process -Filter 'ProcessId=${pid}').CommandLine`,
      ]);
    default:
      return capture('ps', ['-ww', '-o', 'command=', '-p', String(pid)]);
  }
}

function capture(command: string, parameters: string[]): string {
  const result = spawnSync(command, parameters, { encoding: 'utf8', windowsHide: true });
  if (result.error !== undefined) throw result.error;

  return result.stdout;
}
