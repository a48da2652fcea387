// What a channel keeps of a document's journey, beside the document: for a retry, a late answer, and as evidence.
import { newId } from '../../base/ids.js';
import type { Chunks } from '../../base/pieces.js';
import type { Part } from '../../store/statements.js';
import type { Store } from '../../store/store.js';
import { discardUpload, stageBody, unpackChunk, wholeBody, type BodyRef } from './bodies.js';

export interface Envelope<Facts extends object = object> {
  /** The channel's own. They outlive retention, so they must not quote the document. */
  facts: Facts;
  /** What the receiving side answered. */
  answer: Buffer | null;
}

/** A signed message, or its part around the document. A large one is in the database already, as an upload. */
export type Wrapping = { bytes: Buffer } | { id: string; size: number };

export interface NewEnvelope extends Envelope {
  wrapping?: Wrapping;
}

/** Takes a wrapping of any size. If its envelope is never stored, maintenance deletes it. */
export async function stageWrapping(store: Store, tenantId: string, source: Chunks): Promise<Wrapping> {
  const id = newId('env');
  const { size, chunk } = await stageBody(store, { tenantId, documentId: id }, source);

  return chunk ? { bytes: unpackChunk(chunk) } : { id, size };
}

export function discardWrapping(store: Store, wrapping: Wrapping | undefined): void {
  if (wrapping && 'id' in wrapping) discardUpload(store, wrapping.id);
}

/**
 * Stores a sent document's envelope in place of any earlier one. Call it before the first byte is sent. An answer stays if both
 * envelopes' facts name the same `protocol`. The row decides that, since another attempt may have been answered after the
 * caller last looked.
 */
export async function saveEnvelope({ sql }: Store, ref: BodyRef, envelope: NewEnvelope): Promise<void> {
  const wrapping: Partial<WrappingColumns> = envelope.wrapping ?? {};
  const { bytes = null, id = null, size = null } = wrapping;

  await sql.batch([
    sql`delete from body_chunks where document_id = (select wrapping_id from envelopes where document_id = ${ref.documentId})`,
    sql`
      insert into envelopes (document_id, tenant_id, facts, answer, wrapping, wrapping_id, wrapping_size)
      select ${ref.documentId}, ${ref.tenantId}, ${JSON.stringify(envelope.facts)}::text::jsonb, ${envelope.answer}::bytea,
        ${bytes}::bytea, ${id}::text, ${size}::int
      where case when ${id}::text is null then true else finish_upload(${id}) end
      on conflict (document_id) do update
      set facts = excluded.facts,
        answer = case when envelopes.facts -> 'protocol' = excluded.facts -> 'protocol' then envelopes.answer
          else excluded.answer end,
        wrapping = excluded.wrapping,
        wrapping_id = excluded.wrapping_id, wrapping_size = excluded.wrapping_size`,
  ]);
}

/** For an answer that is no proof, such as an error MDN. A proof's answer is stored when its document is settled. */
export async function saveAnswer({ sql }: Store, { tenantId, documentId }: BodyRef, answer: Buffer): Promise<void> {
  await sql`
    update envelopes set answer = ${answer}
    where document_id = ${documentId} and tenant_id = ${tenantId}
      and (select delivered_at is null from documents where id = ${documentId})`;
}

/** Sets these facts, and leaves the others. */
export async function amendFacts<Facts extends object>(
  { sql }: Store,
  ref: BodyRef,
  facts: Partial<Facts>,
): Promise<void> {
  await sql`
    update envelopes set facts = facts || ${JSON.stringify(facts)}::text::jsonb
    where document_id = ${ref.documentId} and tenant_id = ${ref.tenantId}`;
}

export async function findEnvelope<Facts extends object>(
  { sql }: Store,
  { tenantId, documentId }: BodyRef,
): Promise<Envelope<Facts> | undefined> {
  const [row] = await sql<{ facts: string; answer: Buffer | null }[]>`
    select facts::text, answer from envelopes where document_id = ${documentId} and tenant_id = ${tenantId}`;

  return row && { facts: JSON.parse(row.facts) as Facts, answer: row.answer };
}

/** Undefined if the document has none, or retention has erased it. */
export async function readWrapping(store: Store, { tenantId, documentId }: BodyRef): Promise<Buffer | undefined> {
  const [row] = await store.sql<{ bytes: Buffer | null; id: string | null; size: number }[]>`
    select wrapping as bytes, wrapping_id as id, wrapping_size as size from envelopes
    where document_id = ${documentId} and tenant_id = ${tenantId}`;

  return row?.id ? wholeBody(store, { tenantId, documentId: row.id }, row.size) : (row?.bytes ?? undefined);
}

interface WrappingColumns {
  bytes: Buffer;
  id: string;
  size: number;
}

/** The part that stores the envelopes of the documents in the step `fresh`, given in the order of the batch. */
export function storeEnvelopes(envelopes: (NewEnvelope | undefined)[]): Part<unknown> {
  if (!envelopes.some(Boolean)) return {};

  const wrappingAt = (rank: number): Partial<WrappingColumns> => envelopes[rank]?.wrapping ?? {};

  return {
    inputs: {
      envelope_facts: { type: 'jsonb', of: (_, rank) => envelopes[rank]?.facts },
      envelope_answer: { type: 'text', of: (_, rank) => envelopes[rank]?.answer?.toString('base64') },
      wrapping: { type: 'text', of: (_, rank) => wrappingAt(rank).bytes?.toString('base64') },
      wrapping_id: { type: 'text', of: (_, rank) => wrappingAt(rank).id },
      wrapping_size: { type: 'int', of: (_, rank) => wrappingAt(rank).size },
    },
    steps: {
      enveloped: `
        insert into envelopes (document_id, tenant_id, facts, answer, wrapping, wrapping_id, wrapping_size)
        select id, tenant_id, envelope_facts, decode(envelope_answer, 'base64'), decode(wrapping, 'base64'), wrapping_id,
          wrapping_size
        from fresh
        where envelope_facts is not null and case when wrapping_id is null then true else finish_upload(wrapping_id) end`,
    },
  };
}
