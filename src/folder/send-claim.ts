import { createHash } from 'node:crypto';
import type { FileHandle } from 'node:fs/promises';
import { ValijaError, type Document } from '../client/index.js';
import { flushClaim, pathOf, type Claim } from './claims.js';
import { openPlainFile } from './completeness.js';
import { contentTypeOf } from './content-types.js';
import type { Context } from './context.js';
import { statsOf } from './disk.js';
import { hasErrorCode } from './errors.js';
import { printable } from './names.js';

const CHUNK_BYTES = 256 * 1024;

/** These are about the file. Any other answer is about the gateway or the key, and the file waits. */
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

/** Rejects when the file must wait. `isRepeat` says that an earlier attempt may have been stored. */
export async function sendClaim(context: Context, claimed: Claim, isRepeat: boolean): Promise<Outcome> {
  const { valija, layout, companyId, signal } = context;
  const { id, name, size, to, failure } = claimed;
  if (failure !== undefined) return { failure };

  const path = pathOf(layout, claimed);
  if (!(await statsOf(path))?.isFile()) return { failure: 'It was replaced by something that is not a plain file.' };

  await flushClaim(layout, claimed);
  const handle = await openPlainFile(path);

  try {
    await flushFile(handle);

    const answer = await valija
      .send({
        body: () => unchangedChunks(handle, size),
        size,
        from: companyId,
        to,
        filename: filenameOf(claimed),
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

    return { failure: explain(answer, claimed) };
  } finally {
    await handle.close();
  }
}

class Changed extends Error {}

/** A proxy's 413 has no code. */
function isRefusal(error: unknown): error is ValijaError {
  return (
    error instanceof ValijaError &&
    (REFUSALS.includes(error.code) || (error.code === 'unexpected_answer' && error.status === 413))
  );
}

function explain({ code, detail }: ValijaError, { to }: Claim): string {
  const refused = `The gateway refused it (${code}).`;
  if (to !== undefined || !code.endsWith('_recipient')) return `${refused} ${detail}`;

  // The gateway's remedies are for a program that calls the API.
  const cause = detail.replace('There is no "to"', "It is in no peer's folder").replace(/ Set "to".*$/s, '');

  return `${refused} ${cause} Drop it into outbox/<peer>/, or see that exactly one peer has its buyer's tax id.`;
}

function filenameOf({ name }: Claim): string {
  return printable(name);
}

/** So that after a power cut the same key goes with the same bytes. */
async function flushFile(handle: FileHandle): Promise<void> {
  await handle.sync().catch((error: unknown) => {
    // Windows and some shares flush only a file that is open for writing.
    if (!hasErrorCode(error, 'EPERM', 'EBADF', 'EINVAL', 'ENOTSUP')) throw error;
  });
}

/** The last chunk is held back if the file has changed its size, so that the gateway stores nothing. */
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
