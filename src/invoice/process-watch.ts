// Runs as a thread of a reading process, and watches what the main thread cannot while a read blocks it.
import { writeSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';

/** Posted when a read starts. `null` is posted when it ends. */
export interface WatchedRead {
  id: number;
  cpuMs: number;
  usageAtStart: NodeJS.CpuUsage;
}

/** The pipe that `ReadingProcess` opens after the IPC channel, which only the main thread can write to. */
const OVERRUN_FD = 4;
const GATEWAY_CHECK_MS = 500;
const SHORTEST_CPU_CHECK_MS = 10;

let cpuCheck: NodeJS.Timeout | undefined;

function checkCpu(read: WatchedRead): void {
  const { user, system } = process.cpuUsage(read.usageAtStart);
  const leftMs = read.cpuMs - (user + system) / 1000;

  if (leftMs > 0) cpuCheck = setTimeout(checkCpu, Math.max(leftMs, SHORTEST_CPU_CHECK_MS), read);
  else writeSync(OVERRUN_FD, `${read.id}\n`);
}

// The first check waits for the whole limit, so that V8's compiler and collector threads cannot use it up sooner.
parentPort?.on('message', (read: WatchedRead | null) => {
  clearTimeout(cpuCheck);
  if (read !== null) cpuCheck = setTimeout(checkCpu, read.cpuMs, read);
});

// Only the gateway ends a read, so an orphaned one could run for ever. Once the gateway is gone, both the signal that
// tests for it and a write to its pipe throw.
process.on('uncaughtException', () => process.kill(process.pid, 'SIGKILL'));
setInterval(() => process.kill(workerData as number, 0), GATEWAY_CHECK_MS);
