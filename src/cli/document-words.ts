// How the commands word a document. "delivered" and a peer's name are used only as far as they were proved.
import type { Document } from '../client/index.js';
import { PROOF_WORDS } from '../queue/documents/proof-words.js';

export function statusOf({ status, proof, noInvoiceReason }: Document): string {
  if (noInvoiceReason?.code === 'discarded') return 'discarded';

  return status === 'delivered' && proof === 'mail_server' ? 'handed to the mail server' : status;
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
