import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { ValijaError, type Document } from '../client/index.js';
import { flushStaging, pathOf, type StagedFile } from './staging.js';
import { openPlainFile } from './completeness.js';
import { contentTypeOf } from '../base/content-types.js';
import type { Context } from './context.js';
import { statsOf } from './disk.js';
import { hasErrorCode } from './errors.js';
import { printable } from './names.js';

const CHUNK_BYTES = 256 * 1024;

/** Error codes that mean the file itself is refused, so it goes to failed/. After any other error it is retried. */
const REFUSALS = [
  'empty_document',
  'too_large',
  'unknown_recipient',
  'ambiguous_recipient',
  'invalid_request',
  'idempotency_conflict',
];

const CHANGED = 'It was still being written after it had been taken from outbox/.';
const SLOWER = 'Have the program write under a name that ends in .tmp and rename it, or raise --settle.';

export type Outcome = { document: Document } | { failure: string };

/**
 * Rejects if the file should be retried later. `isRepeat` means that the gateway may have stored an earlier attempt.
 */
export async function sendStaged(context: Context, staged: StagedFile, isRepeat: boolean): Promise<Outcome> {
  const { valija, layout, companyId, signal } = context;
  const { id, name, size, to, failure } = staged;
  if (failure !== undefined) return { failure };

  const path = pathOf(layout, staged);
  if (!(await statsOf(path))?.isFile()) return { failure: 'It was replaced by something that is not a plain file.' };

  await flushStaging(layout, staged);
  const handle = await openPlainFile(path);

  try {
    await flushFile(handle);

    const answer = await valija
      .send({
        body: () => unchangedChunks(handle, size),
        size,
        from: companyId,
        to,
        filename: filenameOf(staged),
        contentType: contentTypeOf(name),
        idempotencyKey: `folder-${id}`,
        signal,
      })
      .catch((error: unknown) => {
        if (error instanceof Changed || isRefusal(error)) return error;

        throw error;
      });

    if (!(answer instanceof Error)) {
      if (answer.sha256 === (await sha256Of(handle))) return { document: answer };

      return { failure: `${CHANGED} What it held before was sent as ${answer.id}: tell the recipient. ${SLOWER}` };
    }

    if (answer instanceof Changed)
      return { failure: `${CHANGED} ${isRepeat ? 'Its start may have been sent.' : 'Nothing was sent.'} ${SLOWER}` };

    return { failure: explain(answer, staged) };
  } finally {
    await handle.close();
  }
}

class Changed extends Error {}

/** A 413 from a proxy carries none of the gateway's error codes, but also means that the file is too large. */
function isRefusal(error: unknown): error is ValijaError {
  return (
    error instanceof ValijaError &&
    (REFUSALS.includes(error.code) || (error.code === 'unexpected_answer' && error.status === 413))
  );
}

function explain({ code, detail }: ValijaError, { to }: StagedFile): string {
  const refused = `The gateway refused it (${code}).`;
  if (to !== undefined || !code.endsWith('_recipient')) return `${refused} ${detail}`;

  // The gateway's advice is about the API's `to` parameter. Reword it for somebody who drops files.
  const cause = detail.replace('There is no "to"', "It is in no peer's folder").replace(/ Set "to".*$/s, '');

  return `${refused} ${cause} Drop it into outbox/<peer>/, or see that exactly one peer has its buyer's tax id.`;
}

function filenameOf({ name }: StagedFile): string {
  return printable(name);
}

/** Flushes the file, so that a retry after a power cut sends the same bytes under the same idempotency key. */
async function flushFile(handle: FileHandle): Promise<void> {
  await handle.sync().catch((error: unknown) => {
    // Windows and some shares flush only a file that is open for writing.
    if (!hasErrorCode(error, 'EPERM', 'EBADF', 'EINVAL', 'ENOTSUP')) throw error;
  });
}

/** Throws before the last chunk if the file's size has changed, so that the gateway stores nothing. */
async function* unchangedChunks(handle: FileHandle, size: number): AsyncGenerator<Uint8Array> {
  let readBytes = 0;

  for await (const chunk of chunksOf(handle)) {
    readBytes += chunk.length;
    if (readBytes >= size && (readBytes > size || (await handle.stat()).size !== size)) throw new Changed();

    yield chunk;
  }

  if (readBytes < size) throw new Changed();
}

async function* chunksOf(handle: FileHandle): AsyncGenerator<Uint8Array> {
  for (let position = 0; ;) {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
    if (bytesRead === 0) return;

    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

async function sha256Of(handle: FileHandle): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunksOf(handle)) hash.update(chunk);

  return hash.digest('hex');
}
