import { RefusalError, type RefusalReason } from '../../../p2p/errors.js';
import { receiptFactsOf } from '../../../p2p/session/dispatcher.js';
import type { IncomingMessage, Link, StoredMessage } from '../../../p2p/session/types.js';
import type { DocumentFields } from '../../../p2p/wire/data.js';
import { encodeOriginRecord, KEY_TAG_BYTES } from '../../../p2p/wire/origin.js';
import { signReceipt } from '../../../p2p/wire/receipt.js';
import type { DuplicateKey, IssuedReceipt, KeptOrigin } from '../../../queue/inbox/arrivals.js';
import type { Inbox } from '../inbox.js';
import { InboxRefusal, type InboxRefusalReason, type IncomingDocument } from '../incoming.js';
import type { Reception } from '../reception.js';
import type { Question, Reply } from './questions.js';
import type { SessionSetup } from './session-setup.js';

const ERROR_FRAMES: Record<InboxRefusalReason, RefusalReason> = {
  too_large: 'too_large',
  key_conflict: 'id_conflict',
  key_tag_conflict: 'key_conflict',
  wrong_hash: 'hash_mismatch',
  wrong_offset: 'unavailable',
  over_quota: 'unavailable',
  peer_changed: 'unavailable',
};

/** Hands a session's DATA to the inbox. */
export class SessionReceiver {
  readonly #link: Link;
  readonly #reception: Reception;

  constructor(inbox: Inbox, link: Link, { route, peer, tenant }: SessionSetup) {
    this.#link = link;
    this.#reception = inbox.receiveFrom({
      route,
      revision: peer.revision,
      maxStorageBytes: tenant.maxStorageBytes,
      // For example, a body that does not have the hash which its sender declared.
      isAboutOneDocument: (error) => error instanceof RefusalError && error.permanent && !error.fromPeer,
    });
  }

  /** Resolves after the commit, and the session then acknowledges the message. */
  receive(message: IncomingMessage): Promise<StoredMessage> {
    return this.#reception
      .receive(this.#documentOf(message))
      .then(({ storedAt, signature, firstKey }) => ({ storedAt, signature, firstId: firstKey }), refuseOnTheWire);
  }

  async resume({ id, sha256, size }: Question<'resume'>): Promise<Reply<'resume'>> {
    return { offset: await this.#reception.offsetFor({ duplicateKey: this.#keyOf(id), sha256, size }) };
  }

  /** A plain peer sends the body alone, so its resends cannot be recognised. */
  #documentOf({ contentType, size, body, packed, offset, document }: IncomingMessage): IncomingDocument {
    return {
      duplicateKey: document ? this.#keyOf(document.id) : null,
      senderDocumentId: document?.id ?? null,
      contentType,
      filename: document?.filename ?? null,
      replyTo: document?.replyTo ?? null,
      size,
      sha256: document?.sha256,
      body,
      packed,
      offset,
      origin: document && originOf(contentType, document),
      issueReceipt: document && ((now) => this.#receiptFor(document, size, now)),
    };
  }

  /** Under the Device ID and not the peer's id, so that the key outlives a peer that is deleted and added again. */
  #keyOf(id: string): DuplicateKey {
    return { namespace: this.#link.remote.deviceId, key: id };
  }

  #receiptFor(document: DocumentFields, size: number, storedAt: Date): IssuedReceipt {
    if (document.firstReceipt) return { ...document.firstReceipt, isRecovered: true };

    const facts = { storedAt, ...receiptFactsOf(this.#link, document, size) };

    return { storedAt, signature: signReceipt(facts, this.#link.local), isRecovered: false };
  }
}

function originOf(contentType: string, { origin, filename, replyTo }: DocumentFields): KeptOrigin | undefined {
  return (
    origin && {
      record: encodeOriginRecord({ contentType, filename, replyTo, ...origin }),
      keyTag: origin.sealedKey.length > 0 ? origin.sealedKey.subarray(0, KEY_TAG_BYTES) : undefined,
    }
  );
}

function refuseOnTheWire(error: unknown): never {
  throw error instanceof InboxRefusal ? new RefusalError(ERROR_FRAMES[error.reason], error.message) : error;
}
