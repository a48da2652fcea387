import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll } from 'vitest';
import { exportIdentity } from '../../src/as2/index.js';
import { testIdentity } from './partner.js';

/** Runs `openssl` in a folder that has `us.pem` and `partner.pem`, each a key with its certificate. */
export async function opensslFolder() {
  const cwd = mkdtempSync(path.join(tmpdir(), 'valija-as2-'));
  afterAll(() => rmSync(cwd, { recursive: true }));

  for (const name of ['us', 'partner'] as const) {
    writeFileSync(path.join(cwd, `${name}.pem`), exportIdentity(await testIdentity(name)));
  }

  return (command: string, input?: Buffer | string) =>
    execFileSync('openssl', command.split(' '), { cwd, input, stdio: 'pipe' });
}
