import type { TrayContext } from './context.js';
import { statsOf, unlessMissing } from './disk.js';
import { messageOf } from './errors.js';
import { reach, stampOf, type DroppedFile, type OutboxScan } from './outbox-scan.js';
import type { Outcome } from './send-staged.js';
import { moveToFailed, moveToSent, stage, stagedFiles, type StagedFile } from './staging.js';

/** A round ends after this long, because its lists of files and peers are then too stale to act on. */
const ROUND_MS = 10_000;

export type Plan = Pick<StagedFile, 'to' | 'failure'>;

/** Takes the files of a tray to the gateway. */
export interface Courier {
  /**
   * Resolves to what plans each of these files before it is staged. It always calls the gateway, even if it needs
   * nothing, so that files stay where they were dropped while the gateway is down.
   */
  prepare: (files: DroppedFile[]) => Promise<(file: DroppedFile) => Plan>;
  /** Rejects if the file should be retried later. `isRepeat` means that the gateway may have stored an earlier attempt. */
  hand: (staged: StagedFile, isRepeat: boolean) => Promise<Outcome>;
}

/** Takes one file at a time, so that they reach each peer in the order they were written. */
export async function emptyTray(context: TrayContext, scan: OutboxScan, courier: Courier): Promise<void> {
  const { layout, signal } = context;

  for (const staged of await stagedFiles(layout)) await handAndMove(context, courier, staged, true);

  const files = await scan.ready();
  if (files.length === 0) return;

  const planOf = await courier.prepare(files);
  const endMs = performance.now() + ROUND_MS;

  for (const file of files) {
    signal.throwIfAborted();
    if (performance.now() > endMs) return;

    const stats = await unlessMissing(reach(layout, file, statsOf));
    if (!stats || stampOf(stats) !== stampOf(file.stats)) continue;

    // One file that is locked or not ours to move must not hold up the others.
    const plan = file.flaw === undefined ? planOf(file) : { failure: file.flaw };
    const staged = await stage(layout, file, plan).catch((error: unknown) =>
      scan.postpone(file, `It cannot be moved: ${(error as NodeJS.ErrnoException).code ?? messageOf(error)}.`),
    );
    if (staged) await handAndMove(context, courier, staged, false);
  }
}

async function handAndMove(
  { layout, report }: TrayContext,
  courier: Courier,
  staged: StagedFile,
  isRepeat: boolean,
): Promise<void> {
  const outcome = staged.failure === undefined ? await courier.hand(staged, isRepeat) : { failure: staged.failure };

  if ('failure' in outcome) {
    const path = await moveToFailed(layout, staged, outcome.failure);

    report({ kind: 'failed', path, message: `${path}: ${outcome.failure}` });
  } else {
    const { kind, documentId, told, note } = outcome;
    const path = await moveToSent(layout, staged, note);

    report({ kind, path, documentId, message: `${path} ${told}` });
  }
}
