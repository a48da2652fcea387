import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, describe, expect, test } from 'vitest';
import { backUp } from '../../../src/lifecycle/backup/back-up.js';
import { verifyBackup } from '../../../src/lifecycle/backup/backup-file.js';
import { generateKeyPair, secretKeysIn } from '../../../src/lifecycle/backup/encryption.js';
import { createEmptyDatabase, query } from '../../support/database.js';
import { sharedGateway } from '../../support/fixtures.js';
import { codeBlocks } from '../../support/manual.js';
import { hasCommand, requires } from '../../support/requires.js';
import { MAIN } from '../../support/valija-process.js';

const site = await sharedGateway();
const directory = mkdtempSync(join(tmpdir(), 'valija-encrypted-'));
const at = (name) => join(directory, name);
afterAll(() => rmSync(directory, { recursive: true }));

// Large enough for several of age's chunks.
await (await site.company()).upload(randomBytes(300_000), 'direction=outbound');

async function shell(script, env = {}) {
  const { stdout, stderr } = await promisify(execFile)(
    'sh',
    ['-ec', `valija() { "${process.execPath}" "${MAIN}" "$@"; }\n${script}`],
    { cwd: directory, env: { PATH: process.env.PATH, ...site.env, ...env } },
  );

  return stdout + stderr;
}

describe.runIf(requires('the commands of docs/backup.md', hasCommand('age'), 'age is not installed'))(
  'the page',
  () => {
    test('backs up, encrypts for age, verifies and restores; the restored database knows only of its own file', async () => {
      const [plain, encrypted, restoring] = codeBlocks('docs/backup.md', 'sh');

      expect(await shell(plain)).toMatch(/unencrypted[^]*It is whole[^]*The master key is the one/);
      expect(await shell(encrypted)).toMatch(/^VALIJA_BACKUP_RECIPIENTS=age1[^]*It is encrypted[^]*It is whole/);
      expect(statSync(at('backup.key')).mode & 0o777).toBe(0o600);

      const { manifest } = await verifyBackup(at('opened.zip'), []);
      const good = { scheduled: false, path: at('valija.zip.age'), encrypted: true };
      expect((await site.operator.get('/v1/deployment')).backups).toMatchObject({
        state: 'fresh',
        lastGood: { ...good, takenAt: manifest.takenAt },
      });

      const DATABASE_URL = await createEmptyDatabase();
      expect(await shell(restoring, { DATABASE_URL })).toMatch(/Documents +1/);
      expect(await query(DATABASE_URL, 'select * from backups')).toMatchObject([
        { ...good, started_at: new Date(manifest.takenAt), bytes: String(statSync(good.path).size), error: null },
      ]);

      // As in a database of release 0.1.0.
      await query(DATABASE_URL, 'drop table backups');
      expect(await shell('valija backup old.zip 2>&1 >/dev/null', { DATABASE_URL })).toBe('');
    });
  },
);

test('a wrong key, a cut and a changed byte are each named', async () => {
  const [own, second, other] = await Promise.all([generateKeyPair(), generateKeyPair(), generateKeyPair()]);
  const { database } = site.main.queue.store;
  await backUp(database, at('sealed'), 'test', { recipients: [own.recipient, second.recipient] });
  await backUp(database, at('plain'), 'test');
  const [sealed, plain] = [readFileSync(at('sealed')), readFileSync(at('plain'))];

  const verify = async (bytes, identityFile = own.identityFile) => {
    writeFileSync(at('tried'), bytes);

    return verifyBackup(at('tried'), identityFile === null ? [] : await secretKeysIn(identityFile, 'my.key'));
  };
  const changed = (bytes, position) => Buffer.from(bytes).fill(bytes[position] ^ 1, position, position + 1);
  const payloadAt = sealed.indexOf('\n', sealed.indexOf('\n--- ') + 1) + 17;

  expect(await verify(sealed, second.identityFile)).toMatchObject({ encrypted: true });

  for (const [cause, ...tried] of [
    ['Give the file with its secret key', sealed, null],
    ['does not open this backup', sealed, other.identityFile],
    ['my.key has no line that starts with', sealed, own.recipient],
    [/^The secret key in my.key is mistyped[^1]*$/, sealed, own.identityFile.slice(0, -2)],
    ['it is cut short', sealed.subarray(0, -1)],
    ['it is cut short', sealed.subarray(0, payloadAt + 2 * 65_552)],
    ['it is cut short', sealed.subarray(0, payloadAt + 65_552 + 3)],
    ['it is cut short', sealed.subarray(0, 60)],
    ['its header is damaged', changed(sealed, payloadAt - 30)],
    [`a byte was changed in the 64 KiB from byte ${payloadAt + 65_552}`, changed(sealed, 100_000)],
    ['truncated', plain.subarray(0, -1)],
    ['the table body_chunks failed', changed(plain, 100_000)],
    // The checksum in the ZIP's directory.
    ['its manifest is damaged', changed(plain, plain.lastIndexOf('manifest.json') - 30)],
  ])
    await expect(verify(...tried)).rejects.toThrow(cause);
});
