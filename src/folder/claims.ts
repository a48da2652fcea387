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
import type { Dropped } from './outbox-scan.js';

/** These names cannot clash with a user's file, because the outbox ignores names that start with a dot. */
const RECORD = '.claim';
const DRAFT = '.draft';

const CLAIM_ID = /^\d{8}T\d{9}Z-[0-9a-f]{24}$/;
const SHORT_ID_LENGTH = '20260101T000000000Z-0000'.length;

/**
 * A file that has been moved from outbox/ to a directory of its own in sending/. That single rename gives the file its
 * idempotency key, so retries cannot send it twice, and frees its name in outbox/ for the next file.
 */
export interface Claim {
  /** The directory's name, and the idempotency key. */
  id: string;
  claimedAt: string;
  folder: string;
  name: string;
  size: number;
  /** The peer's Device ID. Without it, the gateway routes by the invoice's buyer. */
  to?: string | undefined;
  /** Set once it is decided that the file goes to failed/. */
  failure?: string | undefined;
}

export function pathOf({ sending }: Layout, { id, name }: Claim): string {
  return join(sending, id, keptName(name));
}

/** Moves a file into sending/. After a rejection, the file is still in outbox/, or `unfinishedClaims` will find it. */
export async function claim(layout: Layout, file: Dropped, plan: Pick<Claim, 'to' | 'failure'>): Promise<Claim> {
  const { folder, name, stats } = file;
  const claimedAt = new Date().toISOString();
  const id = `${claimedAt.replace(/[-:.]/g, '')}-${randomBytes(12).toString('hex')}`;
  const claimed = { id, claimedAt, folder: keptName(folder), name, size: stats.size, ...plan };

  const directory = await ensureDirectory(join(await ensureDirectory(layout.sending), id));
  await writeFlushed(join(directory, RECORD), JSON.stringify(claimed));
  await flushDirectory(directory);
  await rename(file.path, pathOf(layout, claimed));

  return claimed;
}

/** Call before the first send: if a power cut undid the move into sending/, the file would get a second key. */
export async function flushClaim(layout: Layout, { id, folder }: Claim): Promise<void> {
  const source = join(layout.outbox, folder);

  await flushDirectory(join(layout.sending, id));
  if ((await statsOf(source))?.isDirectory()) await unlessMissing(flushDirectory(source));
}

/** The files in sending/, oldest first. Also removes directories whose file never arrived or has already left. */
export async function unfinishedClaims(layout: Layout): Promise<Claim[]> {
  const claims: Claim[] = [];

  for (const id of (await readdir(await ensureDirectory(layout.sending))).filter((id) => CLAIM_ID.test(id)).sort()) {
    const directory = await ensureDirectory(join(layout.sending, id));
    const recorded = parseClaim(await readIfPresent(join(directory, RECORD)));
    const name = recorded?.name ?? (await readdir(directory)).find((entry) => !isIgnored(entry));
    const claimed = name === undefined ? undefined : { ...(recorded ?? orphan(name)), id };

    if (claimed && (await statsOf(pathOf(layout, claimed)))) claims.push(claimed);
    else await release(layout, id);
  }

  return claims;
}

/** Returns the file's new path, relative to the root. */
export async function moveToSent(layout: Layout, claimed: Claim): Promise<string> {
  return finish(layout, claimed, await freePath(layout.sent, claimed));
}

/**
 * Records the failure before writing the .reason.txt. Otherwise, after a crash, the file could be retried and sent
 * while its reason stayed in failed/.
 */
export async function moveToFailed(layout: Layout, claimed: Claim, failure: string): Promise<string> {
  const [record, draft] = [join(layout.sending, claimed.id, RECORD), join(layout.sending, claimed.id, DRAFT)];
  if (claimed.failure === undefined) await writeAtomically(record, JSON.stringify({ ...claimed, failure }), draft);

  const destination = await freePath(layout.failed, claimed);
  await writeAtomically(destination + REASON_SUFFIX, failure + EOL, draft);

  return finish(layout, claimed, destination);
}

async function finish(layout: Layout, claimed: Claim, destination: string): Promise<string> {
  await move(pathOf(layout, claimed), destination);
  await release(layout, claimed.id);

  return relative(layout.root, destination);
}

/** Picks an unused path in `base`. Asks the file system, because only it knows whether names are case-sensitive. */
async function freePath(base: string, { id, folder, name }: Claim): Promise<string> {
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
function parseClaim(text = ''): Claim | undefined {
  try {
    const recorded = JSON.parse(text) as Claim;

    return [recorded.folder, recorded.name].some((name) => name.startsWith('.') || name !== basename(name))
      ? undefined
      : recorded;
  } catch {
    // A crash cut the record short. The record is written before the move, so the file is still in outbox/.
    return undefined;
  }
}

function orphan(name: string): Omit<Claim, 'id'> {
  const failure = 'Its record in sending/ is damaged. It may have been sent: look for it before dropping it again.';

  return { claimedAt: new Date().toISOString(), folder: '', name, size: 0, failure };
}
