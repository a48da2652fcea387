import { messageOf } from '../../../base/errors.js';
import { P2pError, RefusalError, type P2pErrorCode, type RefusalReason } from '../../../p2p/errors.js';
import type { DeliveryError } from '../../../queue/lanes/lanes.js';
import { deliveryError, gatewayErrorOf } from '../delivery-error.js';

const INVITATION_REFUSED: [string, string] = [
  'not_accepted',
  'The peer has not taken its invitation. Ask for a new one.',
];

/** The code and the explanation for each ERROR that a peer may send. */
const PEER_REFUSALS: Record<RefusalReason, [code: string, message: string]> = {
  not_accepted: [
    'not_accepted',
    'This company has not been accepted yet by the peer. Ask them to accept its Device ID, which is in their pending peers.',
  ],
  invitation_unknown: INVITATION_REFUSED,
  invitation_used: INVITATION_REFUSED,
  invitation_revoked: INVITATION_REFUSED,
  invitation_expired: INVITATION_REFUSED,
  invitation_for_other: INVITATION_REFUSED,
  paused: ['paused_by_peer', 'The peer has paused its exchange with this company.'],
  network_not_allowed: ['network_not_allowed', 'The peer does not take connections from this network.'],
  duplicate_session: ['connection_closed', 'The peer kept another session with this company.'],
  shared_key: ['shared_key_mismatch', 'The shared key is not the same on both sides.'],
  unavailable: ['peer_unavailable', 'The peer cannot store documents right now.'],
  protocol: ['protocol_error', 'The peer found a protocol error.'],
  unknown: ['peer_error', 'The peer answered with an error.'],
  too_large: ['too_large', 'The peer refused a document as too large.'],
  id_conflict: ['id_conflict', 'The peer has other bytes under this document id.'],
  hash_mismatch: ['hash_mismatch', 'The bytes that the peer got do not have the SHA-256 recorded here.'],
  key_conflict: [
    'idempotency_conflict',
    'The peer has other bytes that were sent with this Idempotency-Key before this gateway was restored. They may be the same invoice: use a new key only if the peer needs this file too.',
  ],
  rejected: ['rejected', 'The peer refused this document.'],
};

const OWN_REFUSALS: Partial<Record<RefusalReason, string>> = {
  too_large: 'too_large',
  shared_key: 'shared_key_mismatch',
  network_not_allowed: 'network_not_allowed',
};

const CONNECTION_CODES: Partial<Record<P2pErrorCode, string>> = {
  peer_not_found: 'no_address',
  connection_failed: 'unreachable',
  connection_timed_out: 'timed_out',
  connection_closed: 'connection_closed',
  certificate_error: 'wrong_device',
  tls_error: 'handshake_failed',
  protocol_error: 'protocol_error',
  compression_error: 'protocol_error',
};

/** What a tenant is told of an error in dialling or in a session. */
export function sessionErrorOf(error: unknown): DeliveryError {
  const explained = explain(error);

  return explained ? deliveryError(...explained) : gatewayErrorOf(error);
}

/** Undefined for an error that is neither the network's nor the peer's. */
function explain(error: unknown): [code: string, message: string] | undefined {
  if (error instanceof RefusalError && error.fromPeer) {
    const [code, message] = PEER_REFUSALS[error.reason];
    const quotes = !['not_accepted', 'paused', 'duplicate_session'].includes(error.reason) && error.message !== '';

    return [code, quotes ? `${message} It says: ${error.message}` : message];
  }

  if (error instanceof RefusalError) {
    const code = OWN_REFUSALS[error.reason];

    return code
      ? [code, error.message]
      : ['gateway_unavailable', 'This gateway could not take a document from the peer.'];
  }

  const code = error instanceof P2pError ? CONNECTION_CODES[error.code] : undefined;
  if (code === 'no_address') {
    return [code, `${messageOf(error)} Give it an address, or wait for it to be discovered or to call.`];
  }

  return code === undefined ? undefined : [code, messageOf(error)];
}
