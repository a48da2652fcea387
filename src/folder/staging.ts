import { randomBytes } from 'node:crypto';
import { readdir, rename, rm, rmdir } from 'node:fs/promises';
import { EOL } from 'node:os';
import { basename, join, relative } from 'node:path';
import {
  ensureDirectory,
  flushDirectory,
  move,
  readIfPresent,
  statsOf,
  unlessMissing,
  writeAtomically,
  writeFlushed,
} from './disk.js';
import { hasErrorCode } from './errors.js';
import { within, withinMade } from './held-directory.js';
import type { Tray } from './layout.js';
import { isIgnored, keptName, REASON_SUFFIX } from './names.js';
import { reach, type DroppedFile } from './outbox-scan.js';

/** These names cannot clash with a user's file, because the outbox ignores names that start with a dot. */
const RECORD = '.claim';
const DRAFT = '.draft';

const STAGING_ID = /^\d{8}T\d{9}Z-[0-9a-f]{24}$/;
const SHORT_ID_LENGTH = '20260101T000000000Z-0000'.length;

/**
 * A file that has been moved from outbox/ to a directory of its own in sending/. That single rename gives the file its
 * idempotency key, so retries cannot send it twice, and frees its name in outbox/ for the next file.
 */
export interface StagedFile {
  /** The directory's name. One company's folder makes the idempotency key from it. */
  id: string;
  /** When the file was staged. The key is named as it is in the record on disk. */
  claimedAt: string;
  folder: string;
  name: string;
  size: number;
  /** The peer's Device ID. Without it, the gateway routes by the invoice's buyer. */
  to?: string | undefined;
  /** In a firm's folder: recorded before the first send, so that every retry makes the same request. */
  route?: Route | undefined;
  /** Set once it is decided that the file goes to failed/. */
  failure?: string | undefined;
}

export interface Route {
  /** The company's id. */
  from: string;
  to?: string | undefined;
  idempotencyKey: string;
  /** The bytes that the key was made from, if it was. No others are sent under it. */
  sha256?: string;
}

export function pathOf({ sending }: Tray, { id, name }: StagedFile): string {
  return join(sending, id, keptName(name));
}

/** Moves a file into sending/. After a rejection, the file is still in outbox/, or `stagedFiles` will find it. */
export async function stage(
  layout: Tray,
  file: DroppedFile,
  plan: Pick<StagedFile, 'to' | 'failure'>,
): Promise<StagedFile> {
  const { folder, name, stats } = file;
  const claimedAt = new Date().toISOString();
  const id = `${claimedAt.replace(/[-:.]/g, '')}-${randomBytes(12).toString('hex')}`;
  const staged = { id, claimedAt, folder: keptName(folder), name, size: stats.size, ...plan };

  const directory = await ensureDirectory(join(await ensureDirectory(layout.sending), id));
  await writeFlushed(join(directory, RECORD), JSON.stringify(staged));
  await flushDirectory(directory);
  await reach(layout, file, (path) => rename(path, pathOf(layout, staged)));

  return staged;
}

/** Call before the first send: if a power cut undid the move into sending/, the file would get a second key. */
export async function flushStaging(layout: Tray, { id, folder }: StagedFile): Promise<void> {
  const flushSource = async (outbox: string): Promise<void> => {
    const source = join(outbox, folder);

    if (folder === '') await flushDirectory(outbox);
    else if ((await statsOf(source))?.isDirectory()) await within(source, flushDirectory);
  };

  await flushDirectory(join(layout.sending, id));
  await unlessMissing(within(layout.outbox, flushSource));
}

export async function rewriteRecord({ sending }: Tray, staged: StagedFile): Promise<void> {
  await writeAtomically(join(sending, staged.id, RECORD), JSON.stringify(staged), join(sending, staged.id, DRAFT));
}

/** The files in sending/, oldest first. Also removes directories whose file never arrived or has already left. */
export async function stagedFiles(layout: Tray): Promise<StagedFile[]> {
  const files: StagedFile[] = [];

  for (const id of (await readdir(await ensureDirectory(layout.sending))).filter((id) => STAGING_ID.test(id)).sort()) {
    const directory = await ensureDirectory(join(layout.sending, id));
    const recorded = parseRecord(await readIfPresent(join(directory, RECORD)));
    const name = recorded?.name ?? (await readdir(directory)).find((entry) => !isIgnored(entry));
    const staged = name === undefined ? undefined : { ...(recorded ?? orphan(name)), id };

    if (staged && (await statsOf(pathOf(layout, staged)))) files.push(staged);
    else await release(layout, id);
  }

  return files;
}

/** Returns the file's new path, relative to the root. A `note` goes beside it, as its .reason.txt. */
export function moveToSent(layout: Tray, staged: StagedFile, note?: string): Promise<string> {
  return finish(layout, staged, layout.sent, note);
}

/**
 * Records the failure before writing the .reason.txt. Otherwise, after a crash, the file could be retried and sent
 * while its reason stayed in failed/.
 */
export async function moveToFailed(layout: Tray, staged: StagedFile, failure: string): Promise<string> {
  if (staged.failure === undefined) await rewriteRecord(layout, { ...staged, failure });

  return finish(layout, staged, layout.failed, failure);
}

async function finish(layout: Tray, staged: StagedFile, base: string, note: string | undefined): Promise<string> {
  const { id, folder, name } = staged;

  // Asks the file system whether a name is taken, because only it knows whether names are case-sensitive.
  const moveInto = async (directory: string): Promise<string> => {
    const isTaken = await statsOf(join(directory, keptName(name)));
    const free = keptName(name, isTaken ? `_${id.slice(0, SHORT_ID_LENGTH)}` : '');

    if (note !== undefined)
      await writeAtomically(join(directory, free + REASON_SUFFIX), note + EOL, join(layout.sending, id, DRAFT));
    await move(pathOf(layout, staged), join(directory, free));

    return free;
  };

  const path = await withinMade(base, async (held) => {
    // A file or a link may already have the name that the peer's subdirectory needs.
    if (folder === '' || (await statsOf(join(held, folder)))?.isDirectory() === false) return moveInto(held);

    return join(folder, await withinMade(join(held, folder), moveInto));
  });
  await release(layout, id);

  return join(relative(layout.root, base), path);
}

/** Removes a directory of sending/ with its record. Never recursive, so that it cannot delete a user's file. */
async function release({ sending }: Tray, id: string): Promise<void> {
  for (const name of [DRAFT, RECORD]) await rm(join(sending, id, name), { force: true });

  await rmdir(join(sending, id)).catch((error: unknown) => {
    // ENOTEMPTY: a file browser has left something like .DS_Store there.
    if (!hasErrorCode(error, 'ENOTEMPTY')) throw error;
  });
}

/** Users can write to sending/ too, so a record whose names could lead out of their directory is rejected. */
function parseRecord(text = ''): StagedFile | undefined {
  try {
    const recorded = JSON.parse(text) as StagedFile;

    return [recorded.folder, recorded.name].some((name) => name.startsWith('.') || name !== basename(name))
      ? undefined
      : recorded;
  } catch {
    // A crash cut the record short. The record is written before the move, so the file is still in outbox/.
    return undefined;
  }
}

function orphan(name: string): Omit<StagedFile, 'id'> {
  const failure = 'Its record in sending/ is damaged. It may have been sent: look for it before dropping it again.';

  return { claimedAt: new Date().toISOString(), folder: '', name, size: 0, failure };
}
