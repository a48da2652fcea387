import { RefusalError, type RefusalReason } from '../../../p2p/errors.js';
import type { IncomingMessage, MessageHandler } from '../../../p2p/session/types.js';
import type { Inbox } from '../inbox.js';
import { InboxRefusal, type InboxRefusalReason, type IncomingDocument } from '../incoming.js';
import type { SessionSetup } from './session-setup.js';

const ERROR_FRAMES: Record<InboxRefusalReason, RefusalReason> = {
  too_large: 'too_large',
  key_conflict: 'id_conflict',
  over_quota: 'unavailable',
  peer_changed: 'unavailable',
};

/** Hands a session's DATA to the inbox. The session acknowledges each when its promise resolves, after the commit. */
export function receiverOf(inbox: Inbox, { route, peer, tenant }: SessionSetup): MessageHandler {
  const reception = inbox.receiveFrom({
    route,
    revision: peer.revision,
    maxStorageBytes: tenant.maxStorageBytes,
    // For example, a body that does not have the hash which its sender declared.
    isAboutOneDocument: (error) => error instanceof RefusalError && error.permanent && !error.fromPeer,
  });

  return (message) => reception.receive(documentOf(message, peer.deviceId)).catch(refuseOnTheWire);
}

/** A plain peer sends the body alone, so its resends cannot be recognised. */
function documentOf({ contentType, size, body, document }: IncomingMessage, deviceId: string): IncomingDocument {
  return {
    // Under the Device ID and not the peer's id, so that the key outlives a peer that is deleted and added again.
    duplicateKey: document ? { namespace: deviceId, key: document.id } : null,
    senderDocumentId: document?.id ?? null,
    contentType,
    filename: document?.filename ?? null,
    replyTo: document?.replyTo ?? null,
    size,
    sha256: document?.sha256,
    body,
  };
}

function refuseOnTheWire(error: unknown): never {
  throw error instanceof InboxRefusal ? new RefusalError(ERROR_FRAMES[error.reason], error.message) : error;
}
