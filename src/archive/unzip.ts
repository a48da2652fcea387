import { isUtf8 } from 'node:buffer';
import { promisify } from 'node:util';
import { crc32, inflateRaw } from 'node:zlib';
import iconv from 'iconv-lite';
import { type Entry, fromBufferPromise, getFileNameLowLevel, type ZipFile } from 'yauzl';
import { messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';

const STORED = 0;
const DEFLATED = 8;
const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;

/** Folders and skipped files count too, since listing them takes time. */
const MAX_ENTRIES = 20_000;
const MAX_PATH_CHARACTERS = 1_000;

/** Folders, and what macOS and Windows leave in them. */
const SKIPPED = /(^|\/)(__MACOSX\/.*|\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini|)$/i;

/** Entries that make a ZIP one document: Office, OpenDocument or ASiC, a signature beside its files, and iWork. */
const MARK_OF_A_DOCUMENT =
  /^(\[Content_Types\]\.xml|mimetype|META-INF\/(manifest\.xml|.*signature.*)|Index\/.*\.iwa)$/i;

export interface UnzipLimits {
  maxFiles: number;
  /** Unpacked, as is `maxTotalBytes`. */
  maxFileBytes: number;
  maxTotalBytes: number;
}

export interface UnzippedFile {
  /** With its folders, for showing. It comes from a stranger: never write to it. */
  path: string;
  /** The last part of `path`. */
  name: string;
  bytes: Buffer;
}

export class UnzipError extends Error {
  override readonly name = 'UnzipError';

  constructor(
    readonly code: 'encrypted' | 'damaged' | 'too_large' | 'unsupported',
    message: string,
  ) {
    super(message);
  }
}

interface Listed {
  path: string;
  entry: Entry;
}

/** False for a document that is a ZIP inside, and must stay whole. True for a damaged ZIP, so that `unzip` says why. */
export async function isZipOfFiles(bytes: Buffer): Promise<boolean> {
  if (!['PK\x03\x04', 'PK\x05\x06'].includes(bytes.toString('latin1', 0, 4))) return false;

  try {
    const { listed } = await list(bytes);

    return !listed.some(({ path }) => MARK_OF_A_DOCUMENT.test(path));
  } catch (error) {
    if (error instanceof UnzipError) return true;
    throw error;
  }
}

/**
 * The files of a ZIP, unpacked one at a time. Passwords and limits are checked before the first file, so only
 * `damaged` can be thrown after it.
 */
export async function* unzip(bytes: Buffer, limits: UnzipLimits): AsyncGenerator<UnzippedFile, void> {
  const { zip, listed } = await list(bytes);
  const files = listed.filter(({ path }) => !SKIPPED.test(path));

  check(files, bytes.length, limits);

  for (const { path, entry } of files) {
    const content = await unpack(zip, bytes, entry).catch((error: unknown) => {
      throw damaged(`${path}: ${error instanceof RangeError ? 'it is larger than it claims' : messageOf(error)}`);
    });

    yield { path, name: path.slice(path.lastIndexOf('/') + 1), bytes: content };
  }
}

async function list(bytes: Buffer): Promise<{ zip: ZipFile; listed: Listed[] }> {
  const listed: Listed[] = [];

  try {
    const zip = await fromBufferPromise(bytes, { decodeStrings: false, validateEntrySizes: false });
    if (zip.entryCount > MAX_ENTRIES) throw new UnzipError('too_large', `The ZIP has over ${MAX_ENTRIES} entries.`);

    for await (const entry of zip.eachEntry()) listed.push({ path: pathOf(entry), entry });

    return { zip, listed };
  } catch (error) {
    throw error instanceof UnzipError ? error : damaged(messageOf(error));
  }
}

/** macOS writes decomposed UTF-8 without saying so, and Windows in western Europe writes code page 850. */
function pathOf({ generalPurposeBitFlag: flags, fileNameRaw: raw, extraFields }: Entry): string {
  const isDeclared = (flags & UTF8_FLAG) !== 0 || extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
  const path = isDeclared
    ? getFileNameLowLevel(flags, raw, extraFields, false)
    : iconv.decode(raw, isUtf8(raw) ? 'utf8' : 'cp850');

  return printable(path.slice(-MAX_PATH_CHARACTERS).replaceAll('\\', '/').normalize('NFC'));
}

function check(files: Listed[], zipBytes: number, { maxFiles, maxFileBytes, maxTotalBytes }: UnzipLimits): void {
  if (files.length > maxFiles) throw new UnzipError('too_large', `The ZIP has more than ${maxFiles} files.`);

  let packedBytes = 0;
  let totalBytes = 0;

  for (const { path, entry } of files) {
    const method = entry.compressionMethod;

    if (entry.isEncrypted()) throw new UnzipError('encrypted', 'The ZIP needs a password.');
    if (method !== STORED && method !== DEFLATED) {
      throw new UnzipError('unsupported', `The ZIP uses the compression method ${method}. Pack it with Deflate.`);
    }
    if (entry.uncompressedSize > maxFileBytes) {
      throw new UnzipError('too_large', `${path}, in the ZIP, is larger than ${maxFileBytes} bytes.`);
    }

    packedBytes += entry.compressedSize;
    totalBytes += entry.uncompressedSize;
  }

  if (totalBytes > maxTotalBytes) throw new UnzipError('too_large', `The ZIP unpacks to over ${maxTotalBytes} bytes.`);
  if (packedBytes > zipBytes) throw damaged('its files overlap');
}

async function unpack(zip: ZipFile, bytes: Buffer, entry: Entry): Promise<Buffer> {
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const data = bytes.subarray(fileDataStart, fileDataStart + entry.compressedSize);

  const content =
    entry.compressionMethod === STORED || data.length === 0
      ? data
      : await promisify(inflateRaw)(data, { maxOutputLength: Math.max(entry.uncompressedSize, 1) });

  if (content.length !== entry.uncompressedSize) throw new Error('its size is wrong');
  if (crc32(content) !== entry.crc32) throw new Error('its checksum is wrong');

  return content;
}

function damaged(cause: string): UnzipError {
  return new UnzipError('damaged', `The ZIP is damaged: ${cause.replace(/\.$/, '')}.`);
}
