import { createHash } from 'node:crypto';
import { open as openFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { fromRandomAccessReaderPromise, openPromise, type Entry, type ZipFile } from 'yauzl';
import { messageOf } from '../../base/errors.js';
import { StartupError } from '../../base/startup-error.js';
import { refuseForeignMigrations } from '../../store/migrations.js';
import { Vault } from '../../store/vault.js';
import { EncryptedFile, isEncrypted } from './encrypted-file.js';
import type { SecretKey } from './encryption.js';
import { entryOf, FORMAT, MANIFEST, rowsIn, type Manifest } from './format.js';

const MAX_ENTRIES = 1000;
const MAX_MANIFEST_BYTES = 4 * 1024 * 1024;

/** What is known of a backup's file once its manifest has been read. */
export interface BackupFacts {
  path: string;
  bytes: number;
  encrypted: boolean;
  manifest: Manifest;
}

export interface BackupFile extends BackupFacts {
  open(name: string): AsyncIterable<Buffer>;
  close(): Promise<void>;
}

/** Opens a backup. Throws unless this version can restore it and `masterKey` is the key that it was made under. */
export async function openBackup(path: string, masterKey: Buffer, secretKeys: SecretKey[] = []): Promise<BackupFile> {
  const file = await readBackup(path, secretKeys);

  try {
    await refuseForeignMigrations(file.manifest.migrations, 'The backup');
    requireMatchingMasterKey(file.manifest, masterKey);

    return file;
  } catch (error) {
    await file.close();
    throw unreadable(path, error);
  }
}

/** Reads a whole backup, and throws unless each table has the hash and the number of rows that the manifest gives. */
export async function verifyBackup(path: string, secretKeys: SecretKey[]): Promise<BackupFacts> {
  const file = await readBackup(path, secretKeys);
  const { bytes, encrypted, manifest } = file;

  try {
    for (const table of manifest.tables) {
      await verifyTable(file, table).catch((cause: unknown) => {
        throw new Error(`the table ${table.name} failed: ${messageOf(cause)}`, { cause });
      });
    }

    return { path: file.path, bytes, encrypted, manifest };
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    await file.close();
  }
}

export function requireMatchingMasterKey({ deploymentId, masterKeyCheck }: Manifest, masterKey: Buffer): void {
  try {
    new Vault(masterKey).open(deploymentId, Buffer.from(masterKeyCheck, 'base64'));
  } catch (error) {
    throw new StartupError(
      'The master key is not the one that this backup was made under. Give that one: without it no Device ID can be used.',
      { cause: error },
    );
  }
}

async function verifyTable(file: BackupFile, table: Manifest['tables'][number]): Promise<void> {
  const hash = createHash('sha256');
  let rows = 0;

  for await (const chunk of file.open(entryOf(table))) {
    hash.update(chunk);
    rows += rowsIn(chunk);
  }

  if (hash.digest('hex') !== table.sha256) throw new Error('the backup is damaged: its checksum differs');
  if (rows !== table.rows) throw new Error(`it has ${rows} rows, and the manifest says ${table.rows}`);
}

async function readBackup(path: string, secretKeys: SecretKey[]): Promise<BackupFile> {
  const file = await openFile(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  let zip: ZipFile | undefined;

  const close = async (): Promise<void> => {
    zip?.close();
    await file.close();
  };

  try {
    const decrypted = (await isEncrypted(file)) ? await EncryptedFile.open(file, secretKeys) : undefined;
    const options = { autoClose: false };
    zip = await (decrypted
      ? fromRandomAccessReaderPromise(decrypted, decrypted.plainBytes, options)
      : openPromise(path, options));

    const { size: bytes } = await file.stat();

    return { path: resolve(path), bytes, encrypted: decrypted !== undefined, ...(await readZip(zip)), close };
  } catch (error) {
    await close();
    throw unreadable(path, error);
  }
}

async function readZip(zip: ZipFile): Promise<Pick<BackupFile, 'manifest' | 'open'>> {
  if (zip.entryCount > MAX_ENTRIES) throw new Error('it has too many files to be one.');

  const entries = new Map<string, Entry>();
  for await (const entry of zip.eachEntry()) entries.set(entry.fileName, entry);

  // A generator, so that an entry is opened only when it is read. yauzl reports damage by an `error` event, which would
  // have no listener before then.
  async function* open(name: string, maxBytes = Infinity): AsyncGenerator<Buffer> {
    const entry = entries.get(name);
    if (!entry || entry.uncompressedSize > maxBytes) throw new Error(`it has no usable ${name}.`);

    yield* (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>;
  }

  // The manifest vouches for the tables, and only the ZIP's checksum for the manifest. yauzl does not compare that.
  const text = await buffer(open(MANIFEST, MAX_MANIFEST_BYTES));
  if (crc32(text) !== entries.get(MANIFEST)?.crc32) throw new Error('its manifest is damaged.');

  const manifest = JSON.parse(text.toString()) as Partial<Manifest>;
  if (manifest.format !== FORMAT)
    throw new Error(`its format is ${String(manifest.format)}, and this version reads ${FORMAT}.`);

  const listed = (manifest.tables?.length ?? 0) + 1;
  if (listed !== entries.size) throw new Error('its manifest does not list its files.');

  return { manifest: manifest as Manifest, open };
}

function unreadable(path: string, error: unknown): StartupError {
  if (error instanceof StartupError) return error;

  const cause = messageOf(error).replace(/\.?$/, '.');

  return new StartupError(`${path} cannot be read as a backup: ${cause}`, { cause: error });
}
