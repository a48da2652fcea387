import type { Link } from '../../../p2p/session/types.js';
import { signBatch, type Origin, type SentFacts } from '../../../p2p/wire/origin.js';
import type { OutboundFacts } from '../../../queue/outbox/claim.js';
import { KeySealer } from './sealed-keys.js';

/** Each doubling halves the signatures, and adds a hash to every document's path, on the wire and in the database. */
const DOCUMENTS_PER_SIGNATURE = 32;

const NO_KEY = Buffer.alloc(0);

/** Signs the documents that a session is about to send. It signs what there is, and never waits for more. */
export class WindowSigner {
  readonly #link: Link;
  readonly #origins = new Map<string, Origin | undefined>();
  #sealer: KeySealer | undefined;

  constructor(link: Link) {
    this.#link = link;
  }

  sign(window: OutboundFacts[]): void {
    for (let start = 0; start < window.length; start += DOCUMENTS_PER_SIGNATURE) {
      const batch = window.slice(start, start + DOCUMENTS_PER_SIGNATURE);
      const origins = signBatch(
        batch.map((document) => this.#factsOf(document)),
        this.#link.local,
      );

      batch.forEach(({ id }, index) => this.#origins.set(id, origins[index]));
    }
  }

  take(id: string): Origin | undefined {
    const origin = this.#origins.get(id);
    this.#origins.delete(id);

    return origin;
  }

  #factsOf(document: OutboundFacts): SentFacts {
    const { local, remote } = this.#link;
    const { id, firstId, sha256, size, contentType, filename, replyTo, acceptedAt, idempotencyKey } = document;

    return {
      senderDeviceId: local.deviceId,
      receiverDeviceId: remote.deviceId,
      documentId: firstId ?? id,
      sha256,
      size,
      contentType,
      filename: filename ?? undefined,
      replyTo: replyTo ?? undefined,
      sentAt: acceptedAt,
      sealedKey:
        idempotencyKey === null
          ? NO_KEY
          : (this.#sealer ??= new KeySealer(local, remote.deviceId)).seal(idempotencyKey),
    };
  }
}
