import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import type { Chunks } from '../../base/pieces.js';
import { printable } from '../../base/text.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { discardUpload, readBody, stageBody, type Body } from '../documents/bodies.js';
import type { Findings } from '../documents/invoice-rows.js';
import { readStaged } from '../documents/read-staged.js';

export interface FileFacts {
  contentType: string;
  filename: string | null;
}

/** A file that has been read and is ready for `fileDocument`. Whoever does not file it must call `dropFile`. */
export interface StagedFile extends FileFacts {
  /** The id that its document will have. */
  id: string;
  tenantId: string;
  body: Body;
  findings: Findings;
}

/** Stages and reads a file of any size. A stranger's file takes its turn to be read under `partner`. */
export async function stageFile(
  queue: QueueContext,
  tenantId: string,
  file: FileFacts & { content: Chunks },
  partner?: string,
): Promise<StagedFile> {
  const id = newId('doc');
  const body = await stageBody(queue.store, { tenantId, documentId: id }, file.content);

  return readFile(queue, { id, tenantId, body, contentType: file.contentType, filename: file.filename }, partner);
}

/** For a body that has been staged under `id` already. */
export async function readFile(
  queue: QueueContext,
  file: Omit<StagedFile, 'findings'>,
  partner?: string,
): Promise<StagedFile> {
  try {
    return {
      ...file,
      contentType: printable(file.contentType, LIMITS.filenameLength) || 'application/octet-stream',
      filename: printable(file.filename ?? '', LIMITS.filenameLength) || null,
      findings: await readStaged(queue, { tenantId: file.tenantId, documentId: file.id }, file.body, partner),
    };
  } catch (error) {
    dropFile(queue.store, file);
    throw error;
  }
}

/** For an invoice between two companies of one firm, which each of them files. Copy it before filing the first. */
export async function copyFile(store: Store, file: StagedFile): Promise<StagedFile> {
  const { tenantId, body } = file;
  const id = newId('doc');
  if (body.chunk) return { ...file, id };

  const content = readBody(store, { tenantId, documentId: file.id }, body.size);

  return { ...file, id, body: await stageBody(store, { tenantId, documentId: id }, content) };
}

/** Safe after the file has been filed too. */
export function dropFile(store: Store, { id, body }: Pick<StagedFile, 'id' | 'body'>): void {
  if (!body.chunk) discardUpload(store, id);
}
