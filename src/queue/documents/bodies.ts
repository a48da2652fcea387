import { createHash, hash } from 'node:crypto';
import { compressSync, uncompressSync } from 'lz4-napi';
import { LIMITS } from '../../base/limits.js';
import { piecesOf, type Chunks } from '../../base/pieces.js';
import { SNIFFED_BYTES } from '../../invoice/limits.js';
import { mayBeInvoice } from '../../invoice/sniff.js';
import { largeBytea } from '../../store/bytea.js';
import { trustedNow } from '../../store/clock.js';
import type { Part } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';

/** Part of the stored format: every chunk of a body but the last holds exactly this much. */
export const CHUNK_BYTES = 256 * 1024;

const MAX_KEPT_SHARE = 0.9;
const ABANDONED_AFTER = '1 hour';
const UPLOADS_PER_DELETE = 10;

export interface Chunk {
  compressed: boolean;
  bytes: Buffer;
}

export interface BodyRef {
  tenantId: string;
  documentId: string;
}

/** A body that is ready for its document's commit. */
export interface Body {
  size: number;
  sha256: string;
  /** Its first bytes do not rule out an invoice. */
  mayBeInvoice: boolean;
  /** A small body, which is written with its document. A large one is in the database already. */
  chunk?: Chunk;
  /** A small body uncompressed, if it may be an invoice, so that it can be read at once when it is outbound. */
  unpacked?: Chunk;
  /** What a large body is staged under, if not under its document's id. */
  uploadId?: string;
  /** It has come as a partial body, which counts against the quota already, and is kept if its commit fails. */
  wasPartial?: boolean;
}

/** `packed` is for bytes that have come compressed, as a chunk is. */
export function smallBody(bytes: Buffer, sha256 = hash('sha256', bytes), packed?: Buffer): Body {
  const looksLikeInvoice = mayBeInvoice(bytes);
  const unpacked = looksLikeInvoice ? { compressed: false, bytes } : undefined;
  const chunk = packed ? { compressed: true, bytes: packed } : packChunk(bytes);

  return { size: bytes.length, sha256, mayBeInvoice: looksLikeInvoice, chunk, unpacked };
}

/** Takes a body of any size, holding no more than two chunks of it. If the source fails, nothing stays behind. */
export async function stageBody(store: Store, ref: BodyRef, source: Chunks): Promise<Body> {
  const digest = createHash('sha256');
  let held: Buffer | undefined;
  let written = 0;
  let size = 0;
  let head: Buffer | undefined;

  try {
    for await (const piece of piecesOf(source, CHUNK_BYTES)) {
      if (held) await writeChunk(store, ref, written++, held);

      head ??= Buffer.from(piece.subarray(0, SNIFFED_BYTES));
      held = piece;
      size += piece.length;
      digest.update(piece);
    }

    if (written === 0 || !held) return smallBody(held ?? Buffer.alloc(0), digest.digest('hex'));

    await writeChunk(store, ref, written, held);

    return { size, sha256: digest.digest('hex'), mayBeInvoice: mayBeInvoice(head ?? held, size) };
  } catch (error) {
    if (written > 0) discardUpload(store, ref.documentId);
    throw error;
  }
}

/** Safe even if the document may have been committed: that commit adopts the upload, which leaves nothing to delete. */
export function discardUpload({ reportSql, log }: Store, documentId: string): void {
  deleteUploads(reportSql, reportSql`document_id = ${documentId}`).catch((error: unknown) => {
    log.debug({ err: error, documentId }, 'An unfinished upload is left for maintenance');
  });
}

export async function discardAbandonedUploads({ reportSql: sql }: Store): Promise<void> {
  const oldest = sql`
    select document_id from uploads where touched_at < ${trustedNow(sql)} - case
      when resume_key is null then ${ABANDONED_AFTER}::interval else make_interval(hours => ${LIMITS.partialBodyHours})
    end
    limit ${UPLOADS_PER_DELETE}`;

  while ((await deleteUploads(sql, sql`document_id in (${oldest})`)) === UPLOADS_PER_DELETE);
}

/** `offset` is a multiple of `CHUNK_BYTES`. */
export async function* readBody(store: Store, ref: BodyRef, size: number, offset = 0): AsyncGenerator<Buffer> {
  for (let index = offset / CHUNK_BYTES; index * CHUNK_BYTES < size; index++) yield readChunk(store, ref, index);
}

/** Reads any range of a staged body. It holds one chunk, so neighbouring ranges share a query. */
export function rangeReader(
  store: Store,
  ref: BodyRef,
  { chunk }: Body,
): (start: number, end: number) => Promise<Buffer> {
  let held: { index: number; bytes: Buffer } | undefined;

  return async (start, end) => {
    const parts: Buffer[] = [];

    for (let index = Math.floor(start / CHUNK_BYTES); index * CHUNK_BYTES < end; index++) {
      const offset = index * CHUNK_BYTES;
      if (held?.index !== index)
        held = { index, bytes: chunk ? unpackChunk(chunk) : await readChunk(store, ref, index) };

      parts.push(held.bytes.subarray(Math.max(start - offset, 0), end - offset));
    }

    return Buffer.concat(parts);
  };
}

export async function readChunk({ sql }: Store, ref: BodyRef, index: number): Promise<Buffer> {
  const [chunk] = await sql<Chunk[]>`
    select compressed, bytes from body_chunks
    where document_id = ${ref.documentId} and index = ${index} and tenant_id = ${ref.tenantId}`;
  if (!chunk) throw new Error(`Chunk ${index} of ${ref.documentId} is missing.`);

  return unpackChunk(chunk);
}

/** For a body that must be held whole. A small body that is in memory already can be given as `chunk`. */
export async function wholeBody(store: Store, ref: BodyRef, size: number, chunk?: Chunk): Promise<Buffer> {
  if (chunk) return unpackChunk(chunk);

  const whole = Buffer.allocUnsafeSlow(size);
  let filled = 0;

  for await (const piece of readBody(store, ref, size)) filled += piece.copy(whole, filled);

  return whole.subarray(0, filled);
}

export function unpackChunk({ compressed, bytes }: Chunk): Buffer {
  return compressed ? uncompressSync(bytes) : bytes;
}

/**
 * The part that stores the bodies of the documents in the step `fresh`, given in the order of the batch. Small bodies
 * travel joined as one parameter, since an array is slower to parse. A large body's upload is adopted.
 */
export function storeBodies(sql: Queryable, bodies: Body[]): Part<unknown> {
  const joined = largeBytea(
    sql,
    bodies.flatMap(({ chunk }) => chunk?.bytes ?? []),
  );
  let end = 0;

  const places = bodies.map(({ chunk }) => {
    if (!chunk) return undefined;

    const start = end + 1;
    end += chunk.bytes.length;

    return { start, length: chunk.bytes.length, compressed: chunk.compressed };
  });

  return {
    inputs: {
      body_start: { type: 'int', of: (_, rank) => places[rank]?.start },
      body_length: { type: 'int', of: (_, rank) => places[rank]?.length },
      body_compressed: { type: 'boolean', of: (_, rank) => places[rank]?.compressed },
      upload_id: { type: 'text', of: (_, rank) => bodies[rank]?.uploadId },
    },
    steps: {
      // `adopt_upload` takes a large body and returns true, so no row is inserted; or it fails the commit.
      small_bodies: sql`
        insert into body_chunks (document_id, index, tenant_id, compressed, bytes)
        select id, 0, tenant_id, body_compressed, substring(${joined}, body_start, body_length)
        from fresh where case when body_start is null then not adopt_upload(coalesce(upload_id, id), id) else true end`,
    },
  };
}

export function packChunk(bytes: Buffer): Chunk {
  const compressed = compressSync(bytes);

  return compressed.length < bytes.length * MAX_KEPT_SHARE
    ? { compressed: true, bytes: compressed }
    : { compressed: false, bytes };
}

async function writeChunk({ sql }: Store, ref: BodyRef, index: number, piece: Buffer): Promise<void> {
  const { compressed, bytes } = packChunk(piece);
  const upload =
    index === 0
      ? sql`insert into uploads (document_id, tenant_id) values (${ref.documentId}, ${ref.tenantId})`
      : sql`update uploads set touched_at = now() where document_id = ${ref.documentId}`;

  const { count } = await sql`
    with upload as (${upload} returning document_id, tenant_id)
    insert into body_chunks (document_id, index, tenant_id, compressed, bytes)
    select document_id, ${index}, tenant_id, ${compressed}, ${largeBytea(sql, [bytes])} from upload`;

  if (count === 0) throw new Error(`The upload of ${ref.documentId} paused for more than ${ABANDONED_AFTER}.`);
}

/** Returns how many there were. */
async function deleteUploads(sql: Queryable, condition: Fragment): Promise<number> {
  const gone = await sql`
    with gone as (delete from uploads where ${condition} returning document_id),
    emptied as (delete from body_chunks where document_id = any(array(select document_id from gone)))
    select from gone`;

  return gone.length;
}
