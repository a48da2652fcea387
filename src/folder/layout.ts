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

/** In a firm's folder: the directory of the companies' subfolders. */
export const COMPANIES = 'companies';

/** The absolute path of each directory. */
export type Layout = Record<keyof typeof DIRECTORIES | 'root', string>;

/**
 * The directories that a dropped file passes through. In a firm's folder, upload/ is the `outbox` of a tray of its own,
 * and filed/ is that tray's `sent`.
 */
export type Tray = Pick<Layout, 'root' | 'outbox' | 'sending' | 'sent' | 'failed'>;

export function layoutAt(root: string): Layout {
  const paths = Object.entries(DIRECTORIES).map(([name, entry]) => [name, join(root, entry)] as const);

  return { root, ...Object.fromEntries(paths) } as Layout;
}

/** Creates the folder with only its state directory, since the rest depends on what kind of folder it is. */
export async function openRoot(directory: string): Promise<Layout> {
  await mkdir(directory, { recursive: true });

  const layout = layoutAt(await realpath(directory));
  await openDirectories(layout.root, [layout.state]);

  return layout;
}

/** Opens a folder with all the directories of one company. */
export async function openLayout(directory: string): Promise<Layout> {
  const layout = await openRoot(directory);
  const { root, ...directories } = layout;
  await openDirectories(root, Object.values(directories));

  return layout;
}

/** Creates any missing directories, and checks that all are on one file system. */
export async function openDirectories(root: string, paths: string[]): Promise<void> {
  const { dev } = await stat(root);

  for (const path of paths) {
    if ((await stat(await ensureDirectory(path))).dev !== dev)
      throw new FolderError(`${path} is on another file system than ${root}, so files cannot be moved atomically.`);
  }
}
