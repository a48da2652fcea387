import { isDeepStrictEqual } from 'node:util';
import {
  decodeOriginRecord,
  encodeOriginRecord,
  sentStatement,
  verifyOrigin,
  type OriginRecord,
  type SentFacts,
} from '../p2p/wire/origin.js';

/** The facts that the sender's signature shares with the receipt. They are written once, so the two cannot disagree. */
export type SharedFacts = Pick<SentFacts, 'senderDeviceId' | 'receiverDeviceId' | 'documentId' | 'sha256' | 'size'>;

/** What else the sender signed. */
export interface SenderFacts {
  /** By the sender's clock. */
  sentAt: string;
  contentType: string;
  filename: string | null;
  replyTo: string | null;
}

/** As the receipt's file holds it, under `senderSignature`. Bytes are in base64. */
export interface ShownSenderSignature extends SenderFacts {
  sealedKey: string;
  statement: string;
  path: string;
  signature: string;
  certificate: string;
}

export function showSenderSignature(
  shared: SharedFacts,
  record: OriginRecord,
  certificate: string,
): ShownSenderSignature {
  return {
    ...senderFactsOf(record),
    sealedKey: record.sealedKey.toString('base64'),
    statement: sentStatement({ ...shared, ...record }).toString('base64'),
    path: record.path.toString('base64'),
    signature: record.signature.toString('base64'),
    certificate,
  };
}

/** Throws unless the receipt's sender signed for the receipt's document, with exactly the facts that are shown. */
export function checkSenderSignature(shown: unknown, receipt: SharedFacts): SenderFacts {
  const problem = `The sender did not sign this document: its signature is damaged, or is another document's.`;

  try {
    const record = recordOf(shown as ShownSenderSignature);
    const { certificate } = shown as ShownSenderSignature;

    if (
      isDeepStrictEqual(shown, showSenderSignature(receipt, record, certificate)) &&
      verifyOrigin({ ...receipt, ...record }, certificate)
    )
      return senderFactsOf(record);
  } catch (cause) {
    throw new Error(problem, { cause });
  }

  throw new Error(problem);
}

/** Goes through the wire's encoding, which checks each length and drops whatever a signature would not cover. */
function recordOf(shown: ShownSenderSignature): OriginRecord {
  return decodeOriginRecord(
    encodeOriginRecord({
      sentAt: new Date(shown.sentAt),
      contentType: shown.contentType,
      filename: shown.filename ?? undefined,
      replyTo: shown.replyTo ?? undefined,
      sealedKey: Buffer.from(shown.sealedKey, 'base64'),
      path: Buffer.from(shown.path, 'base64'),
      signature: Buffer.from(shown.signature, 'base64'),
    }),
  );
}

function senderFactsOf({ sentAt, contentType, filename, replyTo }: OriginRecord): SenderFacts {
  return { sentAt: sentAt.toISOString(), contentType, filename: filename ?? null, replyTo: replyTo ?? null };
}
