import { mkdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ensureDirectory } from './disk.js';
import { FolderError } from './errors.js';

const DIRECTORIES = {
  state: '.valija',
  outbox: 'outbox',
  sending: 'sending',
  sent: 'sent',
  failed: 'failed',
  inbox: 'inbox',
  status: 'status',
};

/** The absolute path of each directory. */
export type Layout = Record<keyof typeof DIRECTORIES | 'root', string>;

/** Creates any missing directories, and checks that all are on one file system. */
export async function openLayout(directory: string): Promise<Layout> {
  await mkdir(directory, { recursive: true });

  const root = await realpath(directory);
  const { dev } = await stat(root);
  const paths = Object.entries(DIRECTORIES).map(([name, entry]) => [name, join(root, entry)] as const);

  for (const [, path] of paths) {
    if ((await stat(await ensureDirectory(path))).dev !== dev)
      throw new FolderError(`${path} is on another file system than ${root}, so files cannot be moved atomically.`);
  }

  return { root, ...Object.fromEntries(paths) } as Layout;
}
