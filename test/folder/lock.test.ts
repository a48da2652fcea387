import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openLayout } from '../../src/folder/layout.js';
import { lockFolder } from '../../src/folder/lock.js';

/** A folder that was locked on another machine, whose clock is ahead of ours by so much. */
async function lockedElsewhere(aheadSeconds) {
  const layout = await openLayout(mkdtempSync(join(tmpdir(), 'valija-lock-')));
  onTestFinished(() => rmSync(layout.root, { recursive: true }));

  const heartbeat = join(layout.state, 'heartbeat');
  let seconds = Date.now() / 1000 + aheadSeconds;
  const beat = () => utimesSync(heartbeat, seconds, ++seconds);

  writeFileSync(join(layout.state, 'host'), 'elsewhere');
  mkdirSync(heartbeat);
  beat();

  const lockInKernel = async () => () => undefined;

  return { beat, lock: () => lockFolder(layout, lockInKernel, () => undefined, new AbortController().signal, 50) };
}

describe.each([7200, -7200])('a heartbeat from a clock that is %i s ahead', (aheadSeconds) => {
  test('frees the folder when it has stopped', async () => {
    const unlock = await (await lockedElsewhere(aheadSeconds)).lock();

    await expect(unlock()).resolves.toBeUndefined();
  });

  test('keeps the folder locked while it goes on', async () => {
    const { beat, lock } = await lockedElsewhere(aheadSeconds);
    const timer = setInterval(beat, 1);

    await expect(lock().finally(() => clearInterval(timer))).rejects.toThrow('in use by another "valija folder"');
  });
});
