import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Entry, ZipFile } from 'yauzl';
import { readCertificate } from '../p2p/identity/certificate.js';
import { MAX_PAYLOAD_BYTES } from '../p2p/limits.js';
import { digestOf, FILES, isSealOf, ORIGINAL_PREFIX, SEAL_LABEL } from './seal.js';

const MAX_ENTRIES = 32;
const MAX_TEXT_BYTES = 64 * 1024;

export interface Original {
  /** Its name inside the archive. */
  filename: string;
  size: number;
  sha256: string;
}

/** The files of an evidence ZIP. Each method throws an error that says what is wrong with the archive. */
export class SealedArchive {
  private constructor(
    private readonly path: string,
    private readonly zip: ZipFile,
    private readonly entries: Entry[],
  ) {}

  static async list(path: string, zip: ZipFile): Promise<SealedArchive> {
    if (!zip.comment.startsWith(SEAL_LABEL))
      throw new Error('It has no seal: it is not evidence from Valija, or has been packed again.');
    if (zip.entryCount > MAX_ENTRIES) throw new Error(`It has more than ${MAX_ENTRIES} files.`);

    const entries: Entry[] = [];
    for await (const entry of zip.eachEntry()) entries.push(entry);

    return new SealedArchive(path, zip, entries);
  }

  /** Refuses extra or duplicate files: a person might open one of them in place of the file that was verified. */
  requireOnly(known: string[]): void {
    const { entries } = this;
    const names = entries.map(({ fileName }) => (fileName.startsWith(ORIGINAL_PREFIX) ? ORIGINAL_PREFIX : fileName));
    const stray = names.findIndex(
      (name, index) => names.indexOf(name) < index || ![ORIGINAL_PREFIX, ...known].includes(name),
    );

    if (stray !== -1) throw new Error(`It has a file too many: ${entries[stray]?.fileName ?? ''}.`);
  }

  /** Returns the Device ID of the company that sealed it. */
  async checkSeal(): Promise<string> {
    const seal = this.zip.comment;
    const exporter = readCertificate(await this.text(FILES.exporter));
    const digest = await digestOf(createReadStream(this.path, { end: (await stat(this.path)).size - seal.length - 1 }));
    if (!isSealOf(seal, digest, exporter.publicKey))
      throw new Error('The archive has been changed since it was sealed.');

    return exporter.deviceId;
  }

  has(name: string): boolean {
    return this.entries.some(({ fileName }) => fileName === name);
  }

  async bytes(name: string, maxBytes: number): Promise<Buffer> {
    const entry = this.entries.find(({ fileName }) => fileName === name);

    if (!entry) throw new Error(`It has no ${name}.`);
    if (entry.uncompressedSize > maxBytes) throw new Error(`Its ${name} has more than ${maxBytes} bytes.`);

    return buffer(await this.zip.openReadStreamPromise(entry));
  }

  async text(name: string): Promise<string> {
    return (await this.bytes(name, MAX_TEXT_BYTES)).toString();
  }

  async original(): Promise<Original | undefined> {
    const entry = this.entries.find(({ fileName }) => fileName.startsWith(ORIGINAL_PREFIX));
    if (!entry) return undefined;

    const { fileName: filename, uncompressedSize: size } = entry;
    if (size > MAX_PAYLOAD_BYTES) throw new Error(`Its original has more than ${MAX_PAYLOAD_BYTES} bytes.`);

    return { filename, size, sha256: (await digestOf(await this.zip.openReadStreamPromise(entry))).toString('hex') };
  }
}
