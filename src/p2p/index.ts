export { CONTENT_TYPES } from './content-types.js';
export {
  CertificateError,
  CompressionError,
  ConnectionClosedError,
  ConnectionFailedError,
  ConnectionTimedOutError,
  InvalidConfigurationError,
  InvalidDeviceIdError,
  IoError,
  P2pError,
  PeerNotFoundError,
  ProtocolError,
  RefusalError,
  TlsError,
  type P2pErrorCode,
  type RefusalReason,
} from './errors.js';
export {
  generateIdentity,
  identityFromPem,
  readCertificate,
  type Identity,
  type PublicIdentity,
} from './identity/certificate.js';
export {
  certificateHasDeviceId,
  compareDeviceIds,
  deviceIdBytes,
  deviceIdOfCertificate,
  formatDeviceId,
  isDeviceId,
  parseDeviceId,
  shortDeviceId,
  type DeviceId,
} from './identity/device-id.js';
export { loadIdentity, loadOrCreateIdentity, saveIdentity } from './identity/identity-files.js';
export type { ConnectionLimits, Timeouts } from './limits.js';
export type { NodeMessage, NodeMessageHandler } from './node-messages.js';
export { P2pNode, type NodeEvents, type NodeOptions, type PeerOptions } from './node.js';
export { Budget } from './session/budget.js';
export { openSession, refuseSession } from './session/greeting.js';
export { RateLimiter } from './session/rate-limiter.js';
export type { ResponseMessage } from './session/requests.js';
export type { Session, SessionState } from './session/session.js';
export type {
  Acknowledgement,
  IncomingMessage,
  Link,
  MessageHandler,
  OutgoingMessage,
  SentMessage,
  SessionOptions,
} from './session/types.js';
export type { Hello } from './wire/control.js';
export type { DocumentFields } from './wire/data.js';
export { deriveKey } from './wire/encryption.js';
export { receiptStatement, verifyReceipt, type Receipt, type ReceiptFacts } from './wire/receipt.js';
