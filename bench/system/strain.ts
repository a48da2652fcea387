import { writeFileSync } from 'node:fs';
import type { ValijaProcess } from '../../test/support/valija-process.js';
import { waitUntil } from './wait.js';

/** For a process whose strain is to be measured. */
export const STRAIN_FLAGS = ['--import', new URL('block-probe.js', import.meta.url).href];

/** In /proc's `clear_refs`, this sets a process's peak memory back to its present size. */
const RESET_PEAK = '5';

export interface Strain {
  longestBlockMs: number;
  /** Resident memory at its highest, less that at the start. */
  growthMegabytes: number;
}

/** Starts watching a process. The function returned gives its strain since. */
export async function startStrainMeter(valija: ValijaProcess): Promise<() => Promise<Strain>> {
  await takeLongestBlockMs(valija);

  writeFileSync(`/proc/${valija.pid}/clear_refs`, RESET_PEAK);
  const before = valija.memory().now;

  return async () => ({
    longestBlockMs: await takeLongestBlockMs(valija),
    growthMegabytes: (valija.memory().peak - before) / 1e6,
  });
}

async function takeLongestBlockMs(valija: ValijaProcess): Promise<number> {
  const start = valija.output.length;
  const printed = (): string | undefined => /^longest block: (\S+) ms$/m.exec(valija.output.slice(start))?.[1];

  process.kill(Number(valija.pid), 'SIGUSR2');
  await waitUntil('the gateway has printed its longest block', () => printed() !== undefined);

  return Number(printed());
}
