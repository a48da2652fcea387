// How the commands word a document. "delivered" and a peer's name are used only as far as they were proved.
import type { Document } from '../client/index.js';
import { PROOF_WORDS } from '../queue/documents/proof-words.js';
import { sizeText } from './terminal.js';

export function statusOf({ status, proof, noInvoiceReason }: Document): string {
  if (noInvoiceReason?.code === 'discarded') return 'discarded';

  return status === 'delivered' && proof === 'mail_server' ? 'handed to the mail server' : status;
}

/** For a line that names the document, where a test must not pass for a real one. */
export function markedStatusOf(document: Document): string {
  return statusOf(document) + testMark(document);
}

/** Follows the name of a peer, or the status of a document. */
export function testMark({ test }: { test: boolean }): string {
  return test ? ' (test)' : '';
}

/** The gateway's own message has a user ask the partner, which is no help with a test partner. */
export function troubleOf({ test, lastError }: Pick<Document, 'test' | 'lastError'>): string | undefined {
  return test && lastError?.code === 'paused_by_peer'
    ? 'The test partner was taken offline. "valija test-partner --online" brings it back.'
    : lastError?.message;
}

export function proofOf({ proof }: Document): string | null {
  return proof && PROOF_WORDS[proof].en;
}

/** For a list. Null for an upload, which has no peer. */
export function partnerOf({ channel, proof, peerName, peerAddress, peerDeviceId }: Document): string | null {
  if (channel === 'upload') return null;
  if (proof === 'none') return `${peerAddress ?? 'no address'} (not proved)`;

  return peerName ?? peerAddress ?? peerDeviceId.replace(/-.*/, '');
}

/** Null unless it is a large document on its way. Only a peer that resumes says what it has stored. */
export function progressOf({ progress, size }: Document): string | null {
  if (!progress) return null;

  const { bytes, resumes, interruptions } = progress;
  const share = `${Math.floor((100 * bytes) / size)}% (${sizeText(bytes)} of ${sizeText(size)})`;
  const state = resumes ? 'stored by the peer' : 'written to a peer that cannot resume';

  return `${share} ${state}${interruptions > 0 ? `; tries that got no further: ${interruptions}` : ''}`;
}

export function recoveryOf({ id, recovered, reviewedAt, direction, channel }: Document): string | null {
  if (!recovered) return null;

  const fact =
    channel === 'email'
      ? 'Its mail came before a restore, and may have been taken in then.'
      : 'It, or its payment, was lost here and came back from its peer.';
  if (reviewedAt !== null) return `${fact} Reviewed at ${reviewedAt}.`;

  return direction === 'inbound'
    ? `${fact} See whether it was booked or paid already, then: valija documents review ${id}`
    : fact;
}
