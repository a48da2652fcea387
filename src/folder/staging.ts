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
import type { Layout } from './layout.js';
import { isIgnored, keptName, REASON_SUFFIX } from './names.js';
import type { DroppedFile } from './outbox-scan.js';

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
  /** The directory's name, and the idempotency key. */
  id: string;
  /** When the file was staged. The key is named as it is in the record on disk. */
  claimedAt: string;
  folder: string;
  name: string;
  size: number;
  /** The peer's Device ID. Without it, the gateway routes by the invoice's buyer. */
  to?: string | undefined;
  /** Set once it is decided that the file goes to failed/. */
  failure?: string | undefined;
}

export function pathOf({ sending }: Layout, { id, name }: StagedFile): string {
  return join(sending, id, keptName(name));
}

/** Moves a file into sending/. After a rejection, the file is still in outbox/, or `stagedFiles` will find it. */
export async function stage(
  layout: Layout,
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
  await rename(file.path, pathOf(layout, staged));

  return staged;
}

/** Call before the first send: if a power cut undid the move into sending/, the file would get a second key. */
export async function flushStaging(layout: Layout, { id, folder }: StagedFile): Promise<void> {
  const source = join(layout.outbox, folder);

  await flushDirectory(join(layout.sending, id));
  if ((await statsOf(source))?.isDirectory()) await unlessMissing(flushDirectory(source));
}

/** The files in sending/, oldest first. Also removes directories whose file never arrived or has already left. */
export async function stagedFiles(layout: Layout): Promise<StagedFile[]> {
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

/** Returns the file's new path, relative to the root. */
export async function moveToSent(layout: Layout, staged: StagedFile): Promise<string> {
  return finish(layout, staged, await freePath(layout.sent, staged));
}

/**
 * Records the failure before writing the .reason.txt. Otherwise, after a crash, the file could be retried and sent
 * while its reason stayed in failed/.
 */
export async function moveToFailed(layout: Layout, staged: StagedFile, failure: string): Promise<string> {
  const [record, draft] = [join(layout.sending, staged.id, RECORD), join(layout.sending, staged.id, DRAFT)];
  if (staged.failure === undefined) await writeAtomically(record, JSON.stringify({ ...staged, failure }), draft);

  const destination = await freePath(layout.failed, staged);
  await writeAtomically(destination + REASON_SUFFIX, failure + EOL, draft);

  return finish(layout, staged, destination);
}

async function finish(layout: Layout, staged: StagedFile, destination: string): Promise<string> {
  await move(pathOf(layout, staged), destination);
  await release(layout, staged.id);

  return relative(layout.root, destination);
}

/** Picks an unused path in `base`. Asks the file system, because only it knows whether names are case-sensitive. */
async function freePath(base: string, { id, folder, name }: StagedFile): Promise<string> {
  const wanted = join(await ensureDirectory(base), folder);

  // A file or a link may already have the name that the peer's subdirectory needs.
  const directory = (await statsOf(wanted))?.isDirectory() === false ? base : await ensureDirectory(wanted);
  const plain = join(directory, keptName(name));

  return (await statsOf(plain)) ? join(directory, keptName(name, `_${id.slice(0, SHORT_ID_LENGTH)}`)) : plain;
}

/** Removes a directory of sending/ with its record. Never recursive, so that it cannot delete a user's file. */
async function release({ sending }: Layout, id: string): Promise<void> {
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
