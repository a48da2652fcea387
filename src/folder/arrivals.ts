import { hash } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ensureDirectory, flushDirectory, move, statsOf, writeFlushed } from './disk.js';
import { withinMade } from './held-directory.js';
import type { Layout } from './layout.js';

const PLACES = ['inbox', 'status', 'failed'] as const;
const KEY_LENGTH = 32;

/** The subdirectory of a place for the documents of a test partner. */
const TESTS = 'test';

export interface Arrival {
  /** Arrivals with the same identity are duplicates: only the first is written. */
  identity: string;
  place: (typeof PLACES)[number];
  isTest?: boolean;
  name: string;
}

/**
 * Makes each received file appear whole, and only once. The file is written to .valija/arriving/, a marker is written
 * to .valija/arrived/, and then the file is renamed into place. After a crash, a file with a marker has appeared
 * exactly if it has left arriving/, even if the user has since moved or deleted it.
 */
export class Arrivals {
  private readonly aside: string;
  private readonly marks: string;

  constructor(private readonly layout: Layout) {
    this.aside = join(layout.state, 'arriving');
    this.marks = join(layout.state, 'arrived');
  }

  /** Finishes or discards the files that were left in arriving/. Call it before `add`, and again after any error. */
  async recover(): Promise<void> {
    for (const entry of await readdir(await ensureDirectory(this.aside))) {
      const [, key = '', given, test, name = ''] = /^([0-9a-f]+) (\w+)(-test)? (.+)$/.exec(entry) ?? [];
      const place = PLACES.find((candidate) => candidate === given);
      if (place === undefined) continue;

      const path = join(this.aside, entry);

      if (await statsOf(this.markOf(key))) await this.reveal(path, { place, isTest: test !== undefined, name });
      else await rm(path);
    }
  }

  async has(identity: string): Promise<boolean> {
    return (await statsOf(this.markOf(keyOf(identity)))) !== undefined;
  }

  /** Returns the new file's path, relative to the root. If reading `content` throws, no file appears. */
  async add(arrival: Arrival, content: string | AsyncIterable<Uint8Array>): Promise<string> {
    const { identity, place, isTest, name } = arrival;
    const key = keyOf(identity);
    const path = join(this.aside, `${key} ${place}${isTest ? '-test' : ''} ${name}`);

    await writeFlushed(path, content).catch(async (error: unknown) => {
      await rm(path, { force: true });
      throw error;
    });
    await flushDirectory(this.aside);

    await ensureDirectory(this.marks);
    const shelf = await ensureDirectory(dirname(this.markOf(key)));
    await writeFlushed(this.markOf(key), '');
    await flushDirectory(shelf);

    return this.reveal(path, arrival);
  }

  /** Uses a rename. With a link and an unlink, a crash between the two would bring back a file that the user took. */
  private reveal(path: string, { place, isTest, name }: Omit<Arrival, 'identity'>): Promise<string> {
    const moveInto = async (directory: string): Promise<string> => {
      let free = name;

      for (let copy = 2; await statsOf(join(directory, free)); copy++) free = `${copy}_${name}`;
      await move(path, join(directory, free));

      return join(place, isTest ? TESTS : '', free);
    };

    return withinMade(this.layout[place], (held) =>
      isTest ? withinMade(join(held, TESTS), moveInto) : moveInto(held),
    );
  }

  /** The path of an arrival's marker. Markers are empty files, so memory and start-up time do not grow with history. */
  private markOf(key: string): string {
    return join(this.marks, key.slice(0, 2), key);
  }
}

function keyOf(identity: string): string {
  return hash('sha256', identity).slice(0, KEY_LENGTH);
}
