import { sizeOf, slicesOf, type Bytes, type SignedEntity } from '../../../as2/index.js';
import type { WrappingPlace } from '../../../peers/as2/facts.js';
import { CHUNK_BYTES } from '../../../queue/documents/bodies.js';
import { stageWrapping, type Wrapping } from '../../../queue/documents/envelopes.js';
import type { Store } from '../../../store/store.js';

export function piecesOfEntity(entity: SignedEntity | undefined): Bytes[] {
  if (!entity) return [];

  return 'whole' in entity ? [entity.whole] : [entity.before, entity.after];
}

export function placeOf(entity: SignedEntity | undefined, start: number): WrappingPlace | null {
  if (!entity) return null;

  return {
    start,
    size: sizeOfAll(piecesOfEntity(entity)),
    documentAt: 'whole' in entity ? null : entity.before.length,
  };
}

/** The pieces one after another, ready for an envelope. */
export async function wrappingOf(store: Store, tenantId: string, pieces: Bytes[]): Promise<Wrapping | undefined> {
  if (pieces.length === 0) return undefined;
  if (sizeOfAll(pieces) <= CHUNK_BYTES && pieces.every((piece) => Buffer.isBuffer(piece)))
    return { bytes: Buffer.concat(pieces) };

  return stageWrapping(store, tenantId, slicesOfAll(pieces));
}

async function* slicesOfAll(pieces: Bytes[]): AsyncGenerator<Buffer> {
  for (const piece of pieces) yield* slicesOf(piece);
}

function sizeOfAll(pieces: Bytes[]): number {
  return pieces.reduce((sum, piece) => sum + sizeOf(piece), 0);
}
