import type { Stats } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';
import { signOfBeingCutShort } from './completeness.js';
import type { TrayContext } from './context.js';
import { statsOf, unlessMissing } from './disk.js';
import { messageOf } from './errors.js';
import { within, withinMade } from './held-directory.js';
import type { Tray } from './layout.js';
import { decodeName, isIgnored } from './names.js';
import { inodesBeingWritten } from './open-files.js';

/** A limit per directory. Further files are picked up by later scans, as these are sent. */
const FILES_PER_SCAN = 10_000;

/** A scan opens no further subdirectory once it has seen this many entries, which bounds the memory that a tray takes. */
const ENTRIES_PER_SCAN = 20_000;

/** A file that looks incomplete fails once it has been unchanged for this many times `settleMs`. */
const PATIENCE = 15;

export interface DroppedFile {
  /** `folder` and `name` as they are on disk, where a name need not be UTF-8. `reach` gives the file's path. */
  raw: { folder: Buffer; name: Buffer };
  /** The directory below outbox/ that names the peer, or empty. */
  folder: string;
  name: string;
  stats: Stats;
  /** Set when the file cannot be sent: the reason that goes with it to failed/. */
  flaw?: string | undefined;
}

interface Sighting {
  stamp: string;
  /** When this stamp was first seen, by our own clock. A file's mtime may be from another clock, or kept by a copy. */
  sinceMs: number;
  complaint?: string;
}

export function stampOf({ ino, size, mtimeMs, ctimeMs }: Stats): string {
  return [ino, size, mtimeMs, ctimeMs].join();
}

/** Runs `use` with a path to the file that leads through no link, even if its directory has become one since the scan. */
export function reach<Result>(
  { outbox }: Tray,
  { folder, raw }: DroppedFile,
  use: (path: Buffer) => Promise<Result>,
): Promise<Result> {
  const useIn = (directory: string): Promise<Result> => use(pathIn(directory, raw.name));

  return within(outbox, (held) => (folder === '' ? useIn(held) : within(pathIn(held, raw.folder), useIn)));
}

function pathIn(directory: string, name: Buffer): Buffer {
  return Buffer.concat([Buffer.from(directory + sep), name]);
}

/** Finds the files that are completely written. It polls, because shares do not report other machines' changes. */
export class OutboxScan {
  private sightings = new Map<string, Sighting>();
  private earlier = new Map<string, Sighting>();
  private listedEntries = 0;
  private listingFromMs = 0;
  private listedAtMs = 0;

  constructor(
    private readonly context: Pick<TrayContext, 'layout' | 'report'>,
    private readonly settleMs: number,
  ) {}

  /** The files that are ready to be sent or failed, oldest first. */
  async ready(): Promise<DroppedFile[]> {
    [this.earlier, this.sightings] = [this.sightings, new Map<string, Sighting>()];
    this.listedEntries = 0;

    // All files of a scan use the same two timestamps, so that files dropped together become ready together.
    this.listingFromMs = performance.now();
    const files = await withinMade(this.context.layout.outbox, (held) => this.list(held, Buffer.alloc(0)));
    this.listedAtMs = performance.now();

    const quiet = files.filter((file) => this.quietMs(file) >= this.settleMs);
    if (quiet.length === 0) return [];

    const beingWritten = await inodesBeingWritten(new Set(quiet.map(({ raw }) => raw.name.toString())));
    const ready: DroppedFile[] = [];

    for (const file of quiet) {
      try {
        if (beingWritten.has(file.stats.ino)) this.postpone(file, 'A program still has it open for writing.');
        else ready.push(...(await this.judge(file)));
      } catch (error) {
        this.postpone(file, messageOf(error));
      }
    }

    return ready.sort(
      (one, other) =>
        one.stats.mtimeMs - other.stats.mtimeMs || one.name.localeCompare(other.name, 'en', { numeric: true }),
    );
  }

  /** Leaves a file in outbox/, reports each new reason once, and restarts the file's settling time. */
  postpone(file: DroppedFile, complaint: string): void {
    const sighting = this.sightingOf(file);
    const path = join(basename(this.context.layout.outbox), file.folder, file.name);

    if (sighting.complaint !== complaint)
      this.context.report({ kind: 'waiting', path, message: `${path} waits. ${complaint}` });

    Object.assign(sighting, { complaint, sinceMs: performance.now() });
  }

  private async list(directory: string, rawFolder: Buffer): Promise<DroppedFile[]> {
    const folder = decodeName(rawFolder);
    const entries = ((await unlessMissing(readdir(directory, { encoding: 'buffer' }))) ?? [])
      .map((bytes) => ({ raw: { folder: rawFolder, name: bytes }, name: decodeName(bytes) }))
      .filter(({ name }) => !isIgnored(name));
    const files: DroppedFile[] = [];

    for (const { raw, name } of entries.slice(0, FILES_PER_SCAN)) {
      const path = pathIn(directory, raw.name);
      const stats = await statsOf(path);
      if (!stats) continue;

      this.listedEntries++;
      const entry = { raw, folder, name, stats };

      if (!stats.isDirectory()) files.push(entry);
      else if (folder !== '') this.postpone(entry, 'Folders inside a subfolder are left where they are.');
      else if (this.listedEntries < ENTRIES_PER_SCAN)
        await unlessMissing(within(path, (held) => this.list(held, raw.name))).then(
          (inside = []) => files.push(...inside),
          (error: unknown) => this.postpone(entry, messageOf(error)),
        );
    }

    return files;
  }

  private async judge(file: DroppedFile): Promise<DroppedFile[]> {
    if (!file.stats.isFile()) return [{ ...file, flaw: 'It is a link or a special file. Only plain files are sent.' }];

    const sign = await reach(this.context.layout, file, (path) => signOfBeingCutShort(path, file.name));
    if (sign === undefined) return [file];

    const command = basename(this.context.layout.outbox) === 'upload' ? 'upload' : 'send';
    const flaw = `It was not written to its end: ${sign}. If it is meant to be so, use "valija ${command}".`;

    return this.quietMs(file) >= this.settleMs * PATIENCE ? [{ ...file, flaw }] : [];
  }

  private quietMs(file: DroppedFile): number {
    return this.listingFromMs - this.sightingOf(file).sinceMs;
  }

  private sightingOf({ raw, stats }: DroppedFile): Sighting {
    const [key, stamp] = [`${raw.folder.toString('latin1')}/${raw.name.toString('latin1')}`, stampOf(stats)];
    const known = this.sightings.get(key) ?? this.earlier.get(key);
    const sighting = known?.stamp === stamp ? known : { ...known, stamp, sinceMs: this.listedAtMs };

    this.sightings.set(key, sighting);

    return sighting;
  }
}
