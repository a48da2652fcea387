import { existsSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';

export const LIBFAKETIME = (existsSync('/usr/lib') ? readdirSync('/usr/lib') : [])
  .map((name) => `/usr/lib/${name}/faketime/libfaketimeMT.so.1`)
  .find((file) => existsSync(file));

/** The offset is read anew each time, and only the time of day is changed, as when a machine's clock is set. */
const OPTIONS = 'FAKETIME_NO_CACHE=1 FAKETIME_DONT_FAKE_MONOTONIC=1 FAKETIME_FORCE_MONOTONIC_FIX=0 NO_FAKE_STAT=1';

/** A machine's clock that a test can set, for the programs that its `launcher` starts. It needs `faketime`. */
export class MachineClock {
  private constructor(private readonly directory: string) {}

  static async create(): Promise<MachineClock> {
    const directory = await mkdtemp(path.join(tmpdir(), 'valija-clock-'));
    const clock = new MachineClock(directory);
    const variables = `LD_PRELOAD='${LIBFAKETIME}' FAKETIME_TIMESTAMP_FILE='${directory}/offset' ${OPTIONS}`;

    // Postgres runs as another user.
    await mkdir(`${directory}/started`);
    await Promise.all([chmod(directory, 0o755), chmod(`${directory}/started`, 0o777)]);

    await writeScript(clock.launcher, `: >'${directory}/started/'$$\n${variables} exec "$@"`);
    clock.set(0);

    return clock;
  }

  /** Puts it this far ahead of the true time, for all its programs at once. */
  set(aheadMs: number): void {
    const next = path.join(this.directory, 'next');

    writeFileSync(next, `${aheadMs < 0 ? '' : '+'}${aheadMs / 1000}\n`, { mode: 0o644 });
    renameSync(next, path.join(this.directory, 'offset'));
  }

  /** A command that runs the rest of its arguments under this clock, keeping its process id. */
  get launcher(): string {
    return path.join(this.directory, 'launch');
  }

  /** For a program that is found by its directory: returns a prefix in whose `bin` it starts under this clock. */
  async prefixWith(program: string): Promise<string> {
    await mkdir(path.join(this.directory, 'bin'), { recursive: true });
    await writeScript(
      path.join(this.directory, 'bin', path.basename(program)),
      `exec '${this.launcher}' '${program}' "$@"`,
    );

    return this.directory;
  }

  /** Also removes the shared memory that the library leaves behind for a program that was killed. */
  async remove(): Promise<void> {
    for (const pid of await readdir(path.join(this.directory, 'started'))) {
      for (const name of ['faketime_shm', 'sem.faketime_sem']) await rm(`/dev/shm/${name}_${pid}`, { force: true });
    }

    await rm(this.directory, { recursive: true, force: true });
  }
}

function writeScript(file: string, commands: string): Promise<void> {
  return writeFile(file, `#!/bin/sh\n${commands}\n`, { mode: 0o755 });
}
