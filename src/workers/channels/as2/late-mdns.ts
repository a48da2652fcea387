import { As2Error, readMdn, type HttpHeaders } from '../../../as2/index.js';
import { findSentDocument, stopAwaitingProof } from '../../../queue/outbox/awaited-proofs.js';
import type { EndpointContext } from '../channel.js';
import type { ReadyPartnership } from './partnerships.js';
import { documentIdOf, findFacts } from './sent-envelopes.js';
import { conclude, judge } from './verdicts.js';

/** Records an asynchronous MDN, however late. One that cannot be trusted changes nothing, and is thrown as an `As2Error`. */
export async function takeLateMdn(
  { queue: { store }, outbox }: EndpointContext,
  partnership: ReadyPartnership,
  headers: HttpHeaders,
  body: Buffer,
): Promise<void> {
  const { tenantId, peerId } = partnership.route;
  const mdn = await readMdn(headers, body);

  const documentId = documentIdOf(mdn.originalMessageId ?? '') ?? '';
  const ref = { tenantId, documentId };
  const facts = (await findSentDocument(store, peerId, documentId)) && (await findFacts(store, ref));
  if (!facts) throw new As2Error('malformed', 'The MDN names no message that was sent to this partner.');

  const sent = { partnership, ref, facts };
  const verdict = await judge(sent, mdn);
  if (verdict.outcome === 'invalid') throw new As2Error('bad_signature', verdict.reason);

  // After a temporary error, the rest of the wait for a proof serves as the backoff.
  const conclusion = await conclude(store, sent, mdn, verdict);
  if (conclusion.outcome === 'other_certificate') await stopAwaitingProof(store, tenantId, peerId, documentId);
  else if (conclusion.outcome !== 'refused_for_now') await outbox.recordLateAnswer(peerId, documentId, conclusion);
}
