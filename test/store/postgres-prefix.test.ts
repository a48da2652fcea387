import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { pino } from 'pino';
import { describe, expect, onTestFinished, test } from 'vitest';
import { StartupError } from '../../src/base/startup-error.js';
import { startEmbeddedPostgres } from '../../src/store/embedded/server.js';
import { emptyDeployment } from '../support/fixtures.js';
import { requires } from '../support/requires.js';
import { SYSTEM_POSTGRES } from '../support/system-postgres.js';
import { MAIN } from '../support/valija-process.js';

const isLinux = process.platform === 'linux';
const isRoot = isLinux && process.geteuid?.() === 0;

async function makeDirectory(mode = 0o755) {
  const directory = await mkdtemp(path.join(tmpdir(), 'valija-prefix-'));
  onTestFinished(() => rm(directory, { recursive: true, force: true }));
  await chmod(directory, mode);

  return directory;
}

function serverOf(dataDir) {
  const pid = Number.parseInt(readFileSync(path.join(dataDir, 'postgres/postmaster.pid'), 'utf8'));

  return readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0')[0];
}

test.runIf(requires('an installed Postgres', isLinux && SYSTEM_POSTGRES !== undefined, 'postgresql is not installed'))(
  'an installed Postgres runs the embedded database, and a backup moves it to the bundled one',
  async () => {
    const [dataDir, nextDir] = [await makeDirectory(0o700), await makeDirectory(0o700)];
    const file = path.join(dataDir, 'backup.zip');
    const old = await emptyDeployment(
      { VALIJA_DATA_DIR: dataDir, VALIJA_POSTGRES_PREFIX: SYSTEM_POSTGRES, DATABASE_URL: undefined },
      { databaseUrl: 'embedded' },
    );
    onTestFinished(() => old.main.stop());
    await old.add();
    const { api, deviceId } = await old.company();

    expect(realpathSync(serverOf(dataDir))).toBe(realpathSync(path.join(SYSTEM_POSTGRES, 'bin/postgres')));
    await old.main.stop();

    const { VALIJA_MASTER_KEY, VALIJA_HTTP_ADDRESS } = old.main.env;
    const valija = (...args) => promisify(execFile)(process.execPath, [MAIN, ...args], { env: { VALIJA_MASTER_KEY } });
    await valija('backup', file, '--data-dir', dataDir, '--postgres-prefix', SYSTEM_POSTGRES);
    await valija('restore', file, '--data-dir', nextDir);

    const next = await emptyDeployment(
      { VALIJA_DATA_DIR: nextDir, VALIJA_MASTER_KEY, DATABASE_URL: undefined },
      { databaseUrl: 'embedded' },
    );
    onTestFinished(() => next.main.stop());
    await next.add('all', { VALIJA_HTTP_ADDRESS });

    expect(serverOf(nextDir)).not.toContain(SYSTEM_POSTGRES);
    expect(await api.all('/v1/companies')).toMatchObject([{ deviceId }]);
  },
);

describe.runIf(requires('a wrong Postgres prefix', process.platform !== 'win32', 'it needs sh'))('a prefix', () => {
  async function prefixWith(script, mode) {
    const prefix = await makeDirectory(mode);
    await mkdir(path.join(prefix, 'bin'));

    for (const name of ['postgres', 'initdb'])
      await writeFile(path.join(prefix, 'bin', name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });

    return prefix;
  }

  async function expectRefusal(postgresPrefix, reason) {
    const dataDir = await makeDirectory();
    const starting = startEmbeddedPostgres({ dataDir, postgresPrefix, log: pino({ level: 'silent' }) });

    await expect(starting).rejects.toThrow(StartupError);
    await expect(starting).rejects.toThrow(`${postgresPrefix} (VALIJA_POSTGRES_PREFIX)`);
    await expect(starting).rejects.toThrow(reason);
    expect(readdirSync(dataDir).filter((name) => name.startsWith('postgres'))).toEqual([]);
  }

  test.each([
    { script: 'echo "postgres (PostgreSQL) 14.9"', reason: 'it is version 14.9, and Valija needs 15 or later' },
    { script: 'echo "something else 20"', reason: 'names no version of PostgreSQL' },
    { script: 'echo "libicu is missing" >&2; exit 127', reason: 'libicu is missing' },
  ])('is refused with the reason: $reason', async ({ script, reason }) => {
    await expectRefusal(await prefixWith(script), reason);
  });

  test('that names bin itself is refused', async () => {
    await expectRefusal(path.join(await prefixWith(''), 'bin'), 'Name the directory above bin');
  });

  test.runIf(requires('a closed Postgres prefix', isRoot, 'this is not root on Linux'))(
    "that Postgres's user may not enter is refused",
    async () => {
      const prefix = await prefixWith('', 0o700);

      await expectRefusal(prefix, `may not enter ${prefix}`);
    },
  );
});
