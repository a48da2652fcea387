import { json } from 'node:stream/consumers';
import { openPromise, type Entry, type ZipFile } from 'yauzl';
import { messageOf } from '../../base/errors.js';
import { StartupError } from '../../base/startup-error.js';
import { refuseForeignMigrations } from '../../store/migrations.js';
import { Vault } from '../../store/vault.js';
import { FORMAT, MANIFEST, type Manifest } from './format.js';

const MAX_ENTRIES = 1000;
const MAX_MANIFEST_BYTES = 4 * 1024 * 1024;

export interface BackupFile {
  manifest: Manifest;
  open(name: string): AsyncIterable<Buffer>;
  close(): void;
}

/** Opens a backup. Throws unless this version can restore it and `masterKey` is the key that it was made under. */
export async function openBackup(path: string, masterKey: Buffer): Promise<BackupFile> {
  let zip: ZipFile | undefined;

  try {
    zip = await openPromise(path, { autoClose: false });

    const file = await read(zip);
    await refuseForeignMigrations(file.manifest.migrations, 'The backup');
    requireMatchingMasterKey(file.manifest, masterKey);

    return file;
  } catch (error) {
    zip?.close();

    throw error instanceof StartupError
      ? error
      : new StartupError(`${path} cannot be read as a backup: ${messageOf(error)}`, { cause: error });
  }
}

async function read(zip: ZipFile): Promise<BackupFile> {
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

  const manifest = (await json(open(MANIFEST, MAX_MANIFEST_BYTES))) as Partial<Manifest>;
  if (manifest.format !== FORMAT)
    throw new Error(`its format is ${String(manifest.format)}, and this version reads ${FORMAT}.`);

  const listed = (manifest.tables?.length ?? 0) + 1;
  if (listed !== entries.size) throw new Error('its manifest does not list its files.');

  return { manifest: manifest as Manifest, open, close: () => zip.close() };
}

function requireMatchingMasterKey({ deploymentId, masterKeyCheck }: Manifest, masterKey: Buffer): void {
  try {
    new Vault(masterKey).open(deploymentId, Buffer.from(masterKeyCheck, 'base64'));
  } catch (error) {
    throw new StartupError(
      'The master key is not the one that this backup was made under. Give that one: without it no Device ID can be used.',
      { cause: error },
    );
  }
}
