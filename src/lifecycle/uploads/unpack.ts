// Turns an upload into its files: itself, or what is in it if it is a ZIP of files. One file is staged at a time.
import { filesInZip, UnzipError, type ZippedFile } from '../../archive/zip-files.js';
import { contentTypeOf } from '../../base/content-types.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { rangeReader, stageBody } from '../../queue/documents/bodies.js';
import { dropFile, type StagedFile } from '../../queue/filing/staged-file.js';
import type { Store } from '../../store/store.js';

/** A body that has been staged under `id`, and not read yet. */
export type StagedUpload = Omit<StagedFile, 'findings'>;

export interface Unpacking {
  /** Of each file in a ZIP, unpacked. */
  maxFileBytes: number;
  /** Of a ZIP with the ZIPs inside it. Default: `LIMITS.uploadedZip`. */
  zipLimits?: { files: number; unpackedBytes: number };
  /** Takes a ZIP as one file. */
  keepsWhole?: boolean;
  /** Takes only these entries of a ZIP. */
  only?: string[];
}

export interface FilePlace {
  /** The upload's name, or the file's path in the ZIP. */
  path: string | null;
  /** Its number in the ZIP, from 1, with a dot before its number in an inner ZIP. Null for the upload itself. */
  entry: string | null;
}

/** Whoever takes a `file` must file it or drop it. */
export type Unpacked = FilePlace & ({ file: StagedUpload } | { problem: Problem });

interface Walk extends Unpacking {
  store: Store;
  left: { files: number; unpackedBytes: number };
  /** By `performance.now()`. Maintenance deletes a staged ZIP after an hour. */
  deadline: number;
}

/** A file that cannot be unpacked is given as its problem, and so is a ZIP that cannot be opened. */
export function unpack(store: Store, upload: StagedUpload, unpacking: Unpacking): AsyncGenerator<Unpacked, void> {
  const left = { ...(unpacking.zipLimits ?? LIMITS.uploadedZip) };
  const deadline = performance.now() + LIMITS.uploadedZip.minutes * 60_000;

  return open({ ...unpacking, store, left, deadline }, upload, { path: upload.filename, entry: null });
}

async function* open(walk: Walk, file: StagedUpload, place: FilePlace): AsyncGenerator<Unpacked, void> {
  const { store, only } = walk;
  let isHandedOn = false;

  try {
    const read = rangeReader(store, { tenantId: file.tenantId, documentId: file.id }, file.body);
    const files = walk.keepsWhole ? undefined : await filesInZip({ size: file.body.size, read });

    if (!files) {
      isHandedOn = true;
      yield { ...place, file };

      return;
    }

    admit(walk, files, place);

    for (const [index, zipped] of files.entries()) {
      const inner =
        place.entry === null
          ? { path: zipped.path, entry: `${index + 1}` }
          : { path: `${place.path ?? ''}/${zipped.path}`, entry: `${place.entry}.${index + 1}` };
      if (only && !only.some((wanted) => isOnTheWay(inner.entry, wanted))) continue;

      const staged = await stage(walk, file.tenantId, zipped).catch(asProblem);

      if (staged instanceof Problem) yield { ...inner, problem: staged };
      else yield* open(walk, staged, inner);
    }
  } catch (error) {
    yield { ...place, problem: asProblem(error) };
  } finally {
    if (!isHandedOn) dropFile(store, file);
  }
}

/** Charges a ZIP's files to the upload's limits before any is unpacked, so a ZIP is never filed by half for its size. */
function admit(
  { left, maxFileBytes, zipLimits = LIMITS.uploadedZip }: Walk,
  files: ZippedFile[],
  { entry }: FilePlace,
): void {
  const { depth } = LIMITS.uploadedZip;
  const bytes = files.reduce((sum, { size }) => sum + (size > maxFileBytes ? 0 : size), 0);
  const [first] = files;

  if (!first) throw new Problem('empty_document', 'The ZIP holds no files.');
  if (first.fault && files.every(({ fault }) => fault)) throw first.fault;

  if ((entry?.split('.').length ?? 0) >= depth) {
    throw new UnzipError('too_large', `This ZIP is inside ${depth} others. Upload it by itself.`);
  }

  if (files.length > left.files || bytes > left.unpackedBytes) {
    const limits = `${zipLimits.files} files and ${zipLimits.unpackedBytes} bytes`;

    throw new UnzipError('too_large', `A ZIP may unpack to ${limits}. Split it.`);
  }

  left.files -= files.length;
  left.unpackedBytes -= bytes;
}

/** Whether an entry is the wanted one, a ZIP around it, or a file inside it. */
function isOnTheWay(entry: string, wanted: string): boolean {
  return `${wanted}.`.startsWith(`${entry}.`) || entry.startsWith(`${wanted}.`);
}

async function stage(
  { store, maxFileBytes, deadline }: Walk,
  tenantId: string,
  zipped: ZippedFile,
): Promise<StagedUpload> {
  if (zipped.size === 0) throw new Problem('empty_document', 'The file is empty.');

  if (zipped.size > maxFileBytes) {
    throw new Problem('too_large', `A file may have at most ${maxFileBytes} bytes.`, {
      facts: { limit: maxFileBytes },
    });
  }

  if (performance.now() > deadline) {
    throw new Problem(
      'request_timeout',
      `The ZIP took over ${LIMITS.uploadedZip.minutes} minutes. Upload the rest again.`,
    );
  }

  const id = newId('doc');
  const body = await stageBody(store, { tenantId, documentId: id }, zipped.content());

  // A name that is too long loses its start, and so keeps its extension.
  return {
    id,
    tenantId,
    body,
    contentType: contentTypeOf(zipped.name),
    filename: zipped.name.slice(-LIMITS.filenameLength),
  };
}

/** Any other error, such as a lost database, is not the file's fault and ends the upload. */
function asProblem(error: unknown): Problem {
  if (error instanceof UnzipError) return new Problem('invalid_zip', error.message, { facts: { reason: error.code } });
  if (error instanceof Problem) return error;

  throw error;
}
