// Finds the trays that have files, among hundreds that have none. It uses no file system events: shares give none for
// other machines' changes, and a watch for each directory would compete with Syncthing for the user's inotify limit.
import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pause } from '../../client/retry.js';
import { isIgnored } from '../names.js';

/** The pause after a sweep is this many times the CPU time that it took, which holds sweeping to 0.5% of a core. */
const REST_FACTOR = 200;
const LONGEST_REST_MS = 30_000;

/** The calls are synchronous, which takes a fraction of the CPU time. Other work gets a turn this often. */
const SLICE_MS = 10;

/** A tray with more entries than this is slow to read, so it rests by itself instead of slowing every sweep. */
const CROWDED_ENTRIES = 2000;

interface Watched {
  directory: string;
  wake: () => void;
  restsUntilMs: number;
}

export class Sweep {
  readonly #watched = new Set<Watched>();

  /** Calls `wake` in each sweep that finds something in the directory, until the signal aborts. */
  watch(directory: string, wake: () => void, signal: AbortSignal): void {
    const watched = { directory, wake, restsUntilMs: 0 };

    this.#watched.add(watched);
    signal.addEventListener('abort', () => this.#watched.delete(watched));
  }

  async run(leastRestMs: number, signal: AbortSignal): Promise<never> {
    for (;;) {
      const waiting = [...this.#watched];
      let cpuMs = 0;

      while (waiting.length > 0) {
        cpuMs += sweepSlice(waiting);
        await setImmediate();
      }

      await pause(Math.min(Math.max(cpuMs * REST_FACTOR, leastRestMs), LONGEST_REST_MS), signal);
    }
  }
}

/** Takes trays off the list for `SLICE_MS`, and returns the CPU time that counts towards the next pause. */
function sweepSlice(waiting: Watched[]): number {
  const before = process.cpuUsage();
  const startMs = performance.now();
  let crowdedMs = 0;

  for (let nowMs = startMs; nowMs < startMs + SLICE_MS; nowMs = performance.now()) {
    const tray = waiting.pop();
    if (!tray) break;
    if (nowMs < tray.restsUntilMs) continue;

    const { hasWork, entries } = look(tray.directory);

    if (hasWork) tray.wake();

    if (entries > CROWDED_ENTRIES) {
      const tookMs = performance.now() - nowMs;

      crowdedMs += tookMs;
      tray.restsUntilMs = nowMs + Math.min(tookMs * REST_FACTOR, LONGEST_REST_MS);
    }
  }

  const { user, system } = process.cpuUsage(before);

  return Math.max((user + system) / 1000 - crowdedMs, 0);
}

/** Only a hint: the tray's own scan reads the directory again, and decides. */
function look(directory: string): { hasWork: boolean; entries: number } {
  let entries = 0;

  const hasFiles = (path: string, isTop: boolean): boolean => {
    const found = readdirSync(path, { withFileTypes: true });
    entries += found.length;

    return found.some(
      (entry) => !isIgnored(entry.name) && (!isTop || !entry.isDirectory() || hasFiles(join(path, entry.name), false)),
    );
  };

  try {
    const hasWork = !lstatSync(directory).isDirectory() || hasFiles(directory, true);

    return { hasWork, entries };
  } catch {
    // The scan meets the same error, and mends or reports it.
    return { hasWork: true, entries };
  }
}
