import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { hasErrorCode, readIfPresent } from '../../src/store/embedded/files.js';

/** Does nothing if the process has ended. */
export function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch (error) {
    if (!hasErrorCode(error, 'ESRCH')) throw error;
  }
}

export async function listChildren(parent: number): Promise<number[]> {
  if (process.platform !== 'linux') {
    const result = spawnSync('pgrep', ['-P', String(parent)], { encoding: 'utf8' });
    if (result.error !== undefined) throw result.error;

    return result.stdout.split('\n').filter(Boolean).map(Number);
  }

  const children: number[] = [];

  for (const name of readdirSync('/proc').filter((entry) => /^\d+$/.test(entry))) {
    const status = await readIfPresent(`/proc/${name}/status`);
    if (status?.includes(`\nPPid:\t${parent}\n`)) children.push(Number(name));
  }

  return children;
}
