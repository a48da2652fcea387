// A large body that arrives in several tries. Its chunks stay when a connection is cut, and any worker goes on from them.
import { createHash } from 'node:crypto';
import { newId } from '../../base/ids.js';
import { piecesOf, type Chunks } from '../../base/pieces.js';
import { SNIFFED_BYTES } from '../../invoice/limits.js';
import { mayBeInvoice } from '../../invoice/sniff.js';
import { largeBytea } from '../../store/bytea.js';
import { onlyRow } from '../../store/statements.js';
import type { Store } from '../../store/store.js';
import { CHUNK_BYTES, packChunk, readBody, readChunk, type Body, type BodyRef } from './bodies.js';

/** The chunks that have come of one body. */
export interface PartialBody extends BodyRef {
  storedBytes: number;
}

export async function storedBytesOf({ sql }: Store, resumeKey: string): Promise<number> {
  const [upload] = await sql<
    { storedBytes: number }[]
  >`select stored_bytes from uploads where resume_key = ${resumeKey}`;

  return upload?.storedBytes ?? 0;
}

/** Finds the partial body with this key, or begins it. */
export async function openPartialBody({ sql }: Store, tenantId: string, resumeKey: string): Promise<PartialBody> {
  return onlyRow(
    await sql<PartialBody[]>`
      insert into uploads (document_id, tenant_id, resume_key) values (${newId('doc')}, ${tenantId}, ${resumeKey})
      on conflict (resume_key) where resume_key is not null do update set touched_at = now()
      returning tenant_id, document_id, stored_bytes`,
  );
}

/**
 * Adds the rest of a body, which starts at `offset`. The result has the hash of what is stored, which the caller must
 * compare. A chunk is never replaced, so a dying session that writes beside its successor can spoil nothing.
 */
export async function completeBody(
  store: Store,
  partial: PartialBody,
  { size, offset }: { size: number; offset: number },
  rest: Chunks,
): Promise<Body> {
  let digest = offset === 0 ? createHash('sha256') : undefined;
  let index = offset / CHUNK_BYTES;

  for await (const piece of piecesOf(rest, CHUNK_BYTES)) {
    digest = (await addChunk(store, partial, index++, piece)) ? digest?.update(piece) : undefined;
  }

  // Some chunks were written by an earlier try. Reading them only now keeps a short-lived connection busy with new ones.
  if (!digest) {
    digest = createHash('sha256');
    for await (const chunk of readBody(store, partial, size)) digest.update(chunk);
  }

  const head = (await readChunk(store, partial, 0)).subarray(0, SNIFFED_BYTES);

  return {
    size,
    sha256: digest.digest('hex'),
    mayBeInvoice: mayBeInvoice(head, size),
    uploadId: partial.documentId,
    wasPartial: true,
  };
}

/** False if the chunk was there already. */
async function addChunk({ sql }: Store, { documentId }: BodyRef, index: number, piece: Buffer): Promise<boolean> {
  const { compressed, bytes } = packChunk(piece);

  const [written] = await sql<{ isNew: boolean }[]>`
    with upload as (
      update uploads set touched_at = now(), stored_bytes = greatest(stored_bytes, ${index * CHUNK_BYTES + piece.length})
      where document_id = ${documentId} returning document_id, tenant_id
    ),
    added as (
      insert into body_chunks (document_id, index, tenant_id, compressed, bytes)
      select document_id, ${index}, tenant_id, ${compressed}, ${largeBytea(sql, [bytes])} from upload
      on conflict do nothing returning index
    )
    select exists (select from added) as is_new from upload`;
  if (!written) throw new Error(`The partial body ${documentId} has expired, or another session has finished it.`);

  return written.isNew;
}
