// Lists a ZIP and unpacks its files as streams, so that neither the ZIP nor a file has to be in memory.
import { isUtf8 } from 'node:buffer';
import { pipeline, Readable } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import iconv from 'iconv-lite';
import {
  type Entry,
  fromRandomAccessReaderPromise,
  getFileNameLowLevel,
  RandomAccessReader,
  type ZipFile,
} from 'yauzl';
import { messageOf } from '../base/errors.js';
import { printable } from '../base/text.js';

const STORED = 0;
const DEFLATED = 8;
const ENCRYPTED_FLAG = 1;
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

const PIECE_BYTES = 64 * 1024;

export interface ZipSource {
  size: number;
  /** `end` is exclusive, and at most `size`. */
  read: (start: number, end: number) => Buffer | Promise<Buffer>;
}

export interface ZippedFile {
  /** With its folders, for showing. It comes from a stranger: never write to it. */
  path: string;
  /** The last part of `path`. */
  name: string;
  /** Unpacked. `content` never gives more. */
  size: number;
  /** Why it cannot be unpacked, if the listing shows that. */
  fault: UnzipError | undefined;
  /** Throws an `UnzipError`, perhaps after the last piece, if the file is damaged. */
  content: () => AsyncGenerator<Buffer, void>;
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

/** Carries an error of the source through yauzl and zlib, so that it is not taken for damage. */
class SourceFailure extends Error {}

/** All that is kept of an entry. Its comment and extra fields may have 128 KiB. */
type Place = Pick<
  Entry,
  'relativeOffsetOfLocalHeader' | 'compressedSize' | 'uncompressedSize' | 'compressionMethod' | 'crc32'
>;

/** Undefined for what is no ZIP, and for a document that is a ZIP inside and must stay whole. */
export async function filesInZip(source: ZipSource): Promise<ZippedFile[] | undefined> {
  const start = await source.read(0, Math.min(source.size, 4));
  if (!['PK\x03\x04', 'PK\x05\x06'].includes(start.toString('latin1'))) return undefined;

  const { files, isDocument } = await listZip(source);

  return isDocument ? undefined : files;
}

export async function listZip(source: ZipSource): Promise<{ files: ZippedFile[]; isDocument: boolean }> {
  const reader = new SourceReader(source);
  const files: ZippedFile[] = [];
  let isDocument = false;
  let packedBytes = 0;

  try {
    const options = { autoClose: false, decodeStrings: false, validateEntrySizes: false };
    const zip = await fromRandomAccessReaderPromise(reader, source.size, options);
    if (zip.entryCount > MAX_ENTRIES) throw new UnzipError('too_large', `The ZIP has over ${MAX_ENTRIES} entries.`);

    for await (const entry of zip.eachEntry()) {
      const path = pathOf(entry);

      isDocument ||= MARK_OF_A_DOCUMENT.test(path);
      packedBytes += entry.compressedSize;
      if (!SKIPPED.test(path)) files.push(fileOf(zip, reader, path, entry));
    }

    if (packedBytes > source.size) throw new Error('its files overlap');
  } catch (error) {
    throw asDamage(error, '');
  }

  return { files, isDocument };
}

class SourceReader extends RandomAccessReader {
  readonly #source: ZipSource;

  constructor(source: ZipSource) {
    super();
    this.#source = source;
  }

  override read(
    target: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null) => void,
  ): void {
    void this.#range(position, position + length).then((bytes) => {
      bytes.copy(target, offset);
      process.nextTick(done, null);
    }, done);
  }

  async *pieces(start: number, end: number): AsyncGenerator<Buffer, void> {
    for (let from = start; from < end; from += PIECE_BYTES) yield this.#range(from, Math.min(from + PIECE_BYTES, end));
  }

  async #range(start: number, end: number): Promise<Buffer> {
    if (start < 0 || end > this.#source.size) throw new Error('it is cut short');

    try {
      return await this.#source.read(start, end);
    } catch (cause) {
      throw new SourceFailure('The ZIP could not be read.', { cause });
    }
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

function fileOf(zip: ZipFile, reader: SourceReader, path: string, entry: Entry): ZippedFile {
  const { relativeOffsetOfLocalHeader, compressedSize, uncompressedSize, compressionMethod, crc32 } = entry;
  const place = { relativeOffsetOfLocalHeader, compressedSize, uncompressedSize, compressionMethod, crc32 };
  const fault = faultOf(entry);

  async function* content(): AsyncGenerator<Buffer, void> {
    if (fault) throw fault;

    try {
      yield* unpack(zip, reader, place);
    } catch (error) {
      throw asDamage(error, `${path}: `);
    }
  }

  return { path, name: path.slice(path.lastIndexOf('/') + 1), size: uncompressedSize, fault, content };
}

function faultOf({ generalPurposeBitFlag: flags, compressionMethod: method }: Entry): UnzipError | undefined {
  if ((flags & ENCRYPTED_FLAG) !== 0) return new UnzipError('encrypted', 'The ZIP needs a password.');
  if (method === STORED || method === DEFLATED) return undefined;

  return new UnzipError('unsupported', `The ZIP uses the compression method ${method}. Pack it with Deflate.`);
}

async function* unpack(zip: ZipFile, reader: SourceReader, place: Place): AsyncGenerator<Buffer, void> {
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(place as Entry, { minimal: true });
  const packed = reader.pieces(fileDataStart, fileDataStart + place.compressedSize);
  const isPlain = place.compressionMethod === STORED || place.compressedSize === 0;
  let size = 0;
  let checksum = 0;

  for await (const piece of isPlain ? packed : inflated(packed)) {
    size += piece.length;
    if (size > place.uncompressedSize) throw new Error('it is larger than it claims');

    checksum = crc32(piece, checksum);
    yield piece;
  }

  if (size !== place.uncompressedSize) throw new Error('its size is wrong');
  if (checksum !== place.crc32) throw new Error('its checksum is wrong');
}

function inflated(packed: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  // An error of either stream reaches whoever reads the second.
  return pipeline(
    Readable.from(packed, { objectMode: false }),
    createInflateRaw({ chunkSize: PIECE_BYTES }),
    () => undefined,
  );
}

function asDamage(error: unknown, place: string): unknown {
  if (error instanceof SourceFailure) return error.cause;
  if (error instanceof UnzipError) return error;

  return new UnzipError('damaged', `The ZIP is damaged: ${place}${messageOf(error).replace(/\.$/, '')}.`);
}
