import { randomBytes } from 'node:crypto';
import { saveEnvelope, stageWrapping } from '../../src/queue/documents/envelopes.js';
import type { Store } from '../../src/store/store.js';

export const ENVELOPE = { facts: { messageId: '<1@example.com>' }, answer: Buffer.from('250 Ok') };

/** Gives a document an envelope whose wrapping has this many random bytes. Over 256 KiB it is a body of its own. */
export async function wrap(store: Store, documentId: string, size: number) {
  const { tenantId } = await store.prisma.document.findUniqueOrThrow({ where: { id: documentId } });
  const [ref, bytes] = [{ tenantId, documentId }, randomBytes(size)];

  await saveEnvelope(store, ref, { ...ENVELOPE, wrapping: await stageWrapping(store, tenantId, [bytes]) });

  return { ref, bytes };
}
