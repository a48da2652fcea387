import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Bench } from '../bench.js';
import { PROJECT_ROOT } from '../system/program.js';

/** The last release, which this version is measured against. */
export const RELEASE = { version: '0.1.0', commit: '1ebfcfe939cfe3f5898c71e6cc0221bee98fc411' };

export const RELEASED = `Valija ${RELEASE.version}`;

const CACHE = path.join(PROJECT_ROOT, '.cache', `release-${RELEASE.version}`);

/** Written last, so that an interrupted build does not count. */
const BUILT_MARK = path.join(CACHE, `.built-${RELEASE.commit}`);

/** Why the release cannot run here, if it cannot. */
export function releaseObstacle(): string | undefined {
  if (existsSync(BUILT_MARK)) return undefined;

  const { status } = spawnSync('git', ['cat-file', '-e', `${RELEASE.commit}^{commit}`], { cwd: PROJECT_ROOT });
  if (status === 0) return undefined;

  return `release ${RELEASE.version} is built from commit ${RELEASE.commit.slice(0, 7)}, and git does not find it here. Run the benchmark in a clone with its whole history`;
}

/** Resolves to the release's entry point. The first call installs the release's own dependencies and builds it. */
export async function buildRelease({ progress }: Pick<Bench, 'progress'>): Promise<string> {
  if (!existsSync(BUILT_MARK)) {
    progress(`building release ${RELEASE.version} in ${CACHE}, once`);

    await rm(CACHE, { recursive: true, force: true });
    await mkdir(CACHE, { recursive: true });

    const archive = path.join(CACHE, 'source.tar');
    await run('git', ['archive', '--output', archive, RELEASE.commit], PROJECT_ROOT);
    await run('tar', ['--extract', '--file', archive], CACHE);
    await run(process.execPath, ['scripts/prepare.js'], CACHE);
    await writeFile(BUILT_MARK, '');
  }

  return path.join(CACHE, 'dist/cli/main.js');
}

/** Loads a module of the release's source. */
export async function importFromRelease<Module>(bench: Bench, file: string): Promise<Module> {
  await buildRelease(bench);

  return (await import(pathToFileURL(path.join(CACHE, file)).href)) as Module;
}

async function run(command: string, parameters: string[], cwd: string): Promise<void> {
  // `npm run` passes on this checkout's place and settings, which must not steer the release's installation.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)/.test(name)),
  );
  const child = spawn(command, parameters, { cwd, env, stdio: ['ignore', process.stderr, process.stderr] });
  const [exitCode] = (await once(child, 'exit')) as [number | null];

  if (exitCode !== 0)
    throw new Error(`Building release ${RELEASE.version} failed in: ${command} ${parameters.join(' ')}`);
}
