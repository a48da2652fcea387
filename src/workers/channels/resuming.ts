import { hash } from 'node:crypto';
import type { Chunks } from '../../base/pieces.js';
import { CHUNK_BYTES, discardUpload, type Body } from '../../queue/documents/bodies.js';
import { completeBody, openPartialBody, storedBytesOf } from '../../queue/documents/partial-bodies.js';
import type { DuplicateKey } from '../../queue/inbox/arrivals.js';
import type { Store } from '../../store/store.js';
import { InboxRefusal, type Source } from './incoming.js';

/** All that must be the same for one try to go on from another. */
export interface Resumable {
  duplicateKey: DuplicateKey;
  sha256: string;
  size: number;
}

/** Where the sender may go on. Its last chunk always comes again, since only a sender's DATA leads to a commit. */
export async function resumeOffsetOf(store: Store, source: Source, document: Resumable): Promise<number> {
  const stored = await storedBytesOf(store, resumeKeyOf(source, document));

  return CHUNK_BYTES * Math.floor(Math.max(0, Math.min(stored, document.size - 1)) / CHUNK_BYTES);
}

/** Stages a body that starts at `offset`, after what earlier tries have left. `requireRoom` is told how much is new. */
export async function stageResumable(
  store: Store,
  source: Source,
  document: Resumable & { offset: number; body: Chunks },
  requireRoom: (bytes: number) => Promise<void>,
): Promise<Body> {
  const { size, sha256, offset } = document;
  const partial = await openPartialBody(store, source.route.tenantId, resumeKeyOf(source, document));

  if (offset > partial.storedBytes || offset % CHUNK_BYTES !== 0) {
    throw new InboxRefusal('wrong_offset', `The receiver cannot go on from byte ${offset}. Ask again where it can.`);
  }

  await requireRoom(size - partial.storedBytes);

  const body = await completeBody(store, partial, document, document.body).catch((error: unknown) => {
    if (source.isAboutOneDocument?.(error)) discardUpload(store, partial.documentId);

    throw error;
  });
  if (body.sha256 === sha256) return body;

  discardUpload(store, partial.documentId);

  throw new InboxRefusal('wrong_hash', 'The parts of the body do not have the SHA-256 that was sent with them.');
}

function resumeKeyOf({ route }: Source, { duplicateKey, sha256, size }: Resumable): string {
  return hash('sha256', JSON.stringify([route.companyId, duplicateKey.namespace, duplicateKey.key, sha256, size]));
}
