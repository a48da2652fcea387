import { constants, crc32, inflateRawSync } from 'node:zlib';
import { type Entry, fromBufferPromise, getFileNameLowLevel, type ZipFile } from 'yauzl';
import { SNIFFED_BYTES, WRAPPER_LIMITS } from '../limits.js';
import { type Seal, UNCHECKED, UNSIGNED } from '../signature/seal.js';
import { messageOf, Unreadable } from '../unreadable.js';
import { type Layer, type PackedFile, wrapperOf } from './layer.js';
import { isWorthOpening } from './start.js';

const STORED = 0;
const DEFLATED = 8;
const FIRST_PEEK_BYTES = 256;

/** An ASiC container keeps its signatures beside the files that they sign. */
const DETACHED_SIGNATURE = /^META-INF\/[^/]*signature[^/]*$/i;

export async function openZip(bytes: Buffer): Promise<Layer> {
  // Names are only ever quoted, so one that yauzl would refuse as a path does no harm.
  const zip = await fromBufferPromise(bytes, { decodeStrings: false, validateEntrySizes: false }).catch(failDamaged);

  if (zip.entryCount > WRAPPER_LIMITS.zipEntries) {
    throw new Unreadable('too_large', `The ZIP has more than ${WRAPPER_LIMITS.zipEntries} entries.`);
  }

  const entries = await listEntries(zip).catch(failDamaged);
  if (entries.some(({ name }) => name === '[Content_Types].xml')) return wrapperOf([], 'It is an Office file.');

  const seal = entries.some(({ name }) => DETACHED_SIGNATURE.test(name)) ? UNCHECKED : UNSIGNED;

  async function* files(): AsyncIterable<PackedFile> {
    for (const { name, entry } of entries) {
      if (!isWorthOpening(name) || entry.uncompressedSize === 0) continue;

      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true }).catch(failDamaged);

      yield fileOf(name, entry, bytes.subarray(fileDataStart, fileDataStart + entry.compressedSize), seal);
    }
  }

  return wrapperOf(files(), 'The ZIP holds no invoice of a known format.');
}

async function listEntries(zip: ZipFile): Promise<{ name: string; entry: Entry }[]> {
  const entries = [];

  for await (const entry of zip.eachEntry()) {
    const name = getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
    entries.push({ name, entry });
  }

  return entries;
}

function fileOf(name: string, entry: Entry, data: Buffer, seal: Seal): PackedFile {
  const { compressionMethod: method, uncompressedSize } = entry;
  const place = `the ZIP's entry ${name.slice(-100)}`;

  if (entry.isEncrypted()) throw new Unreadable('encrypted', 'The ZIP needs a password.');
  if (method !== STORED && method !== DEFLATED) {
    throw new Unreadable('unsupported', `The ZIP uses the compression method ${method}. Pack it with Deflate.`);
  }

  const unpack = (mostBytes: number): Buffer | null => {
    if (uncompressedSize > mostBytes) return null;

    const content = method === STORED ? data : inflate(data, uncompressedSize);
    if (crc32(content) !== entry.crc32) failDamaged('the checksum is wrong');

    return content;
  };

  // A small entry is unpacked whole, so that damage to its first bytes is not taken for another kind of file.
  if (uncompressedSize <= WRAPPER_LIMITS.peekedFromBytes)
    return { place, seal, head: unpack(Infinity) ?? data, unpack };

  return { place, seal, head: method === STORED ? data : peek(data), unpack };
}

function peek(deflated: Buffer): Buffer {
  for (let end = FIRST_PEEK_BYTES; ; end *= 2) {
    const head = inflate(deflated.subarray(0, end));
    if (head.length >= SNIFFED_BYTES || end > SNIFFED_BYTES) return head;
  }
}

function inflate(deflated: Buffer, maxOutputLength?: number): Buffer {
  try {
    return inflateRawSync(deflated, { maxOutputLength, finishFlush: constants.Z_SYNC_FLUSH });
  } catch (error) {
    return failDamaged(error instanceof RangeError ? 'an entry is larger than it claims' : error);
  }
}

function failDamaged(cause: unknown): never {
  throw new Unreadable('malformed', `The ZIP is damaged: ${messageOf(cause).replace(/\.$/, '')}.`);
}
