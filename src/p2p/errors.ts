export type P2pErrorCode =
  | 'invalid_device_id'
  | 'invalid_configuration'
  | 'connection_failed'
  | 'connection_timed_out'
  | 'connection_closed'
  | 'peer_not_found'
  | 'certificate_error'
  | 'tls_error'
  | 'protocol_error'
  | 'compression_error'
  | 'io_error'
  | 'refused';

/** Every error that the library raises. */
export abstract class P2pError extends Error {
  abstract readonly code: P2pErrorCode;

  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
  }
}

export class InvalidDeviceIdError extends P2pError {
  readonly code = 'invalid_device_id';
}

export class InvalidConfigurationError extends P2pError {
  readonly code = 'invalid_configuration';
}

export class ConnectionFailedError extends P2pError {
  readonly code = 'connection_failed';
}

export class ConnectionTimedOutError extends P2pError {
  readonly code = 'connection_timed_out';
}

export class ConnectionClosedError extends P2pError {
  readonly code = 'connection_closed';
}

export class PeerNotFoundError extends P2pError {
  readonly code = 'peer_not_found';
}

export class CertificateError extends P2pError {
  readonly code = 'certificate_error';
}

export class TlsError extends P2pError {
  readonly code = 'tls_error';
}

/** The peer broke the protocol. It ends that session and no other. */
export class ProtocolError extends P2pError {
  readonly code: P2pErrorCode = 'protocol_error';
}

export class CompressionError extends ProtocolError {
  override readonly code = 'compression_error';
}

export class IoError extends P2pError {
  readonly code = 'io_error';
}

/** The codes of an ERROR frame. From 1000 on, sending the same message again cannot help. */
export const REFUSAL_CODES = {
  unknown: 0,
  protocol: 1,
  not_accepted: 2,
  paused: 3,
  duplicate_session: 4,
  network_not_allowed: 5,
  shared_key: 6,
  unavailable: 7,
  invitation_unknown: 8,
  invitation_used: 9,
  invitation_revoked: 10,
  invitation_expired: 11,
  invitation_for_other: 12,
  too_large: 1000,
  id_conflict: 1001,
  hash_mismatch: 1002,
  rejected: 1003,
  key_conflict: 1004,
} as const;

export type RefusalReason = keyof typeof REFUSAL_CODES;

/** An ERROR frame. A message handler throws one to refuse a message; a sender gets one when it is refused. */
export class RefusalError extends P2pError {
  readonly code = 'refused';
  readonly reason: RefusalReason;

  /** True when the peer sent it, false when this side raised it. */
  readonly fromPeer: boolean;

  constructor(reason: RefusalReason, message: string, options?: ErrorOptions & { fromPeer?: boolean }) {
    super(message, options);
    this.reason = reason;
    this.fromPeer = options?.fromPeer ?? false;
  }

  get permanent(): boolean {
    return REFUSAL_CODES[this.reason] >= REFUSAL_CODES.too_large;
  }
}
