import { Problem } from '../../base/problem.js';
import type { QueueContext } from '../../queue/context.js';
import { fileDocument, type Filed, type Filing } from '../../queue/filing/file.js';
import { copyFile, dropFile, readFile, type StagedFile } from '../../queue/filing/staged-file.js';
import { unpack, type FilePlace, type StagedUpload, type Unpacking } from './unpack.js';

export interface UploadFiling extends Unpacking, Omit<Filing, 'companyId'> {
  /** The ids of the companies that are to have a file. It refuses the file by throwing a `Problem`. */
  companiesFor: (file: StagedFile, place: FilePlace) => string[] | Promise<string[]>;
  /** A stranger's files take their turn to be read under this name. */
  partner?: string;
  /** Ends the upload between two files, by throwing its reason. */
  signal?: AbortSignal;
}

export interface FileResult extends FilePlace {
  /** `known` if every company had these bytes already. */
  outcome: 'filed' | 'known' | 'refused';
  /** One for each company that has the file. A refused file has one only if the second of two companies was refused. */
  documents: (Filed & { companyId: string })[];
  /** Why it was refused. */
  problem?: Problem;
}

/**
 * Files an upload, or each file in it if it is a ZIP of files, and uses the upload up. Each file has its own commit, so
 * a bad one blocks no other. After an error that is no file's fault, the same upload again files only what is missing.
 */
export async function fileUpload(
  queue: QueueContext,
  upload: StagedUpload,
  filing: UploadFiling,
): Promise<FileResult[]> {
  const results: FileResult[] = [];

  for await (const unpacked of unpack(queue.store, upload, filing)) {
    const place = { path: unpacked.path, entry: unpacked.entry };

    if ('file' in unpacked) results.push(await fileOne(queue, unpacked.file, place, filing));
    else results.push({ ...place, outcome: 'refused', documents: [], problem: unpacked.problem });

    filing.signal?.throwIfAborted();
  }

  return results;
}

async function fileOne(
  queue: QueueContext,
  staged: StagedUpload,
  place: FilePlace,
  filing: UploadFiling,
): Promise<FileResult> {
  const documents: FileResult['documents'] = [];

  try {
    const file = await readFile(queue, staged, filing.partner);
    const companyIds = await filing.companiesFor(file, place);

    for (const [index, companyId] of companyIds.entries()) {
      // Filing uses a file up, so only the last company gets the file itself.
      const own = index === companyIds.length - 1 ? file : await copyFile(queue.store, file);

      documents.push({ companyId, ...(await fileDocument(queue, own, { ...filing, companyId })) });
    }

    return { ...place, outcome: documents.some(({ isNew }) => isNew) ? 'filed' : 'known', documents };
  } catch (error) {
    dropFile(queue.store, staged);
    if (!(error instanceof Problem)) throw error;

    return { ...place, outcome: 'refused', documents, problem: error };
  }
}
