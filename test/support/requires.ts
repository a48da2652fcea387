import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { test } from 'vitest';

/**
 * Says whether a suite can run here, and makes sure that nobody overlooks it when it cannot:
 *
 *     describe.runIf(requires('queue on Redis', hasCommand('redis-server'), 'redis-server is not installed'))(…)
 *
 * With VALIJA_TEST_NO_SKIP=1 a missing requirement adds a failing test, and the rest of the file still runs.
 */
export function requires(name: string, available: boolean, reason: string): boolean {
  if (available) return true;

  if (process.env.VALIJA_TEST_NO_SKIP === '1') {
    test(`${name} can run`, () => {
      throw new Error(`VALIJA_TEST_NO_SKIP=1 forbids skipping "${name}": ${reason}`);
    });
  } else {
    // Not `console`, whose output vitest may hold back when no test has failed.
    process.stderr.write(`Skipping "${name}": ${reason}\n`);
  }

  return false;
}

export function hasCommand(name: string): boolean {
  const fileName = process.platform === 'win32' ? `${name}.exe` : name;

  return (process.env.PATH ?? '').split(path.delimiter).some((directory) => {
    const file = path.join(directory, fileName);

    return existsSync(file) && statSync(file).isFile();
  });
}
