import { cp, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export interface Patch {
  /** Below `dist`. */
  file: string;
  /** Each text must be there once. */
  changes: [text: string, replacement: string][];
}

/** A copy of the build with one fault put in, so that the product needs no switch for it. Returns its entry point. */
export async function brokenBuild({ file, changes }: Patch): Promise<string> {
  const directory = await mkdtemp(path.join(tmpdir(), 'valija-broken-'));
  onTestFinished(() => rm(directory, { recursive: true }));

  for (const name of ['dist', 'prisma', 'package.json']) {
    await cp(path.join(ROOT, name), path.join(directory, name), { recursive: true });
  }
  await symlink(path.join(ROOT, 'node_modules'), path.join(directory, 'node_modules'), 'junction');

  const target = path.join(directory, 'dist', file);
  let source = await readFile(target, 'utf8');

  for (const [text, replacement] of changes) {
    const pieces = source.split(text);
    if (pieces.length !== 2) {
      throw new Error(`dist/${file} has "${text}" ${pieces.length - 1} times, not once: bring the patch up to date`);
    }

    source = pieces.join(replacement);
  }

  await writeFile(target, source);

  return path.join(directory, 'dist/cli/main.js');
}
