import { RefusalError } from '../../../p2p/errors.js';
import type { Session } from '../../../p2p/session/session.js';
import type { Acknowledgement, OutgoingMessage } from '../../../p2p/session/types.js';
import type { Origin } from '../../../p2p/wire/origin.js';
import { CHUNK_BYTES } from '../../../queue/documents/bodies.js';
import type { Answer, LastingCarrier, OutgoingDocument, Transfer } from '../carrier.js';
import { askerOf } from './questions.js';
import { sessionErrorOf } from './session-errors.js';
import { WindowSigner } from './window-signer.js';

/** How long a peer has to say where it can resume. After that the body is sent from its start. */
const RESUME_ANSWER_MS = 60_000;

/** Sends documents as DATA, pipelined, and takes each DATA_ACK as its proof. */
export function carrierOf(session: Session): LastingCarrier {
  const signer = session.features.has('origin') ? new WindowSigner(session.link) : undefined;

  return {
    closing: session.closing,
    takesPacked: session.features.has('packed'),
    prepare: (documents) => signer?.sign(documents),

    async send(document) {
      const { id, transfer } = document;
      const message = dataOf(document, signer?.take(id));

      try {
        const { acknowledged } = await session.send(
          transfer ? await inParts(session, message, document, transfer) : message,
        );

        return { outcome: 'in_flight', answer: acknowledged.then(deliveredAs(id), refused) };
      } catch (error) {
        if (!isPermanent(error)) throw error;

        return refused(error);
      }
    },
  };
}

function dataOf(document: OutgoingDocument, origin: Origin | undefined): OutgoingMessage {
  const { id, firstId, contentType, filename, size, sha256, replyTo, receipt, body, packed } = document;

  return {
    contentType,
    data: Buffer.isBuffer(body) ? body : { size, chunks: body },
    packed,
    document: {
      id: firstId ?? id,
      sha256,
      filename: filename ?? undefined,
      replyTo: replyTo ?? undefined,
      origin,
      firstReceipt: receipt ?? undefined,
    },
  };
}

/** A large document's message: it reports its progress, and leaves out what the peer has kept of an earlier try. */
async function inParts(
  session: Session,
  message: OutgoingMessage,
  document: OutgoingDocument,
  transfer: Transfer,
): Promise<OutgoingMessage> {
  const resumes = session.features.has('resume');
  const offset = resumes && document.isRepeat ? await askOffset(session, document) : 0;

  transfer.report(offset, resumes);

  return {
    ...message,
    data: { size: document.size, offset, chunks: transfer.readFrom(offset) },
    onProgress: (bytes) => transfer.report(bytes, resumes),
  };
}

async function askOffset(session: Session, { id, firstId, sha256, size }: OutgoingDocument): Promise<number> {
  const question = { id: firstId ?? id, sha256, size };

  // Whatever goes wrong, starting again is right. If the session has ended, sending will say so.
  const { offset } = await askerOf(session)('resume', question, AbortSignal.timeout(RESUME_ANSWER_MS)).catch(() => ({
    offset: 0,
  }));

  return offset < size && offset % CHUNK_BYTES === 0 ? offset : 0;
}

/** The session has verified the receipt. A plain peer gives none. */
function deliveredAs(id: string): (acknowledgement: Acknowledgement) => Answer {
  return ({ receipt }) => {
    if (!receipt) return { outcome: 'delivered', proof: { kind: 'ack' } };

    const { storedAt, signature, documentId } = receipt;
    const firstId = documentId === id ? undefined : documentId;

    return { outcome: 'delivered', proof: { kind: 'receipt', storedAt, signature, firstId } };
  };
}

/** Any error but a permanent refusal means that the session has ended, and the document waits for the next session. */
function refused(error: unknown): Answer {
  return { outcome: isPermanent(error) ? 'refused_for_good' : 'refused_for_now', error: sessionErrorOf(error) };
}

function isPermanent(error: unknown): boolean {
  return error instanceof RefusalError && error.permanent;
}
