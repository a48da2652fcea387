import { RefusalError } from '../../../p2p/errors.js';
import type { Session } from '../../../p2p/session/session.js';
import type { Acknowledgement, OutgoingMessage } from '../../../p2p/session/types.js';
import type { Proof } from '../../../queue/outbox/proofs.js';
import type { Answer, LastingCarrier, OutgoingDocument } from '../carrier.js';
import { sessionErrorOf } from './session-errors.js';

/** Sends documents as DATA, pipelined, and takes each DATA_ACK as its proof. */
export function carrierOf(session: Session): LastingCarrier {
  return {
    closing: session.closing,

    async send(document) {
      try {
        const { acknowledged } = await session.send(dataOf(document));

        return { outcome: 'in_flight', answer: acknowledged.then(delivered, refused) };
      } catch (error) {
        if (!isPermanent(error)) throw error;

        return refused(error);
      }
    },
  };
}

function dataOf({ id, contentType, filename, size, sha256, replyTo, body }: OutgoingDocument): OutgoingMessage {
  return {
    contentType,
    data: Buffer.isBuffer(body) ? body : { size, chunks: body },
    document: { id, sha256, filename: filename ?? undefined, replyTo: replyTo ?? undefined },
  };
}

/** The session has verified the receipt. A plain peer gives none. */
function delivered({ receipt }: Acknowledgement): Answer {
  const proof: Proof = receipt
    ? { kind: 'receipt', storedAt: receipt.storedAt, signature: receipt.signature }
    : { kind: 'ack' };

  return { outcome: 'delivered', proof };
}

/** Any error but a permanent refusal means that the session has ended, and the document waits for the next session. */
function refused(error: unknown): Answer {
  return { outcome: isPermanent(error) ? 'refused_for_good' : 'refused_for_now', error: sessionErrorOf(error) };
}

function isPermanent(error: unknown): boolean {
  return error instanceof RefusalError && error.permanent;
}
