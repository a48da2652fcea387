export { CONTENT_TYPES } from './content-types.js';
export type { AnnounceResult } from './discovery/global-announcer.js';
export { parseDiscoveryServer } from './discovery/global-client.js';
export type { LocalDevice } from './discovery/local-discovery.js';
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
  luhn32,
  parseDeviceId,
  shortDeviceId,
  type DeviceId,
} from './identity/device-id.js';
export { loadIdentity, loadOrCreateIdentity, saveIdentity } from './identity/identity-files.js';
export {
  DEFAULT_NETWORK_TIMERS,
  NETWORK_LIMITS,
  type ConnectionLimits,
  type NetworkTimers,
  type Timeouts,
} from './limits.js';
export type { NatType } from './nat/nat-type.js';
export type { PortMapping } from './nat/port-mapper.js';
export { parseStunServer } from './nat/stun-servers.js';
export type {
  AddressBook,
  AddressSource,
  BookEntry,
  DialResult,
  KnownAddress,
  Sighting,
} from './network/address-book.js';
export { checkNetwork, type CheckResult } from './network/check.js';
export {
  NETWORK_PRESETS,
  networkConfigOf,
  parseAdvertisedAddress,
  parseNetworkPreset,
  type NetworkConfig,
  type NetworkPreset,
} from './network/config.js';
export type { Discovery, NetworkOptions } from './network/context.js';
export type { DialledLink, DialStep, PeerDialOptions } from './network/dial.js';
export type { ImproveOptions } from './network/improve.js';
export type { LookupAnswer } from './network/lookups.js';
export { MemoryAddressBook } from './network/memory-address-book.js';
export { Network, type NetworkEvents, type NetworkStatus } from './network/network.js';
export type { Presence, PresenceOptions, PresenceStatus } from './network/presence.js';
export type { NodeDiscovery } from './node-discovery.js';
export type { NodeMessage, NodeMessageHandler } from './node-messages.js';
export type { PeerInfo } from './node-sessions.js';
export { P2pNode, type NodeEvents, type NodeOptions, type PeerOptions } from './node.js';
export { parseRelay } from './relay/relay-directory.js';
export type { RelayStatus } from './relay/relay-listen.js';
export { FrameBudget } from './session/frame-budget.js';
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
  QueryHandler,
  SentMessage,
  SessionOptions,
  StoredMessage,
  Transport,
} from './session/types.js';
export type { AddressGuard } from './transport/guarded-lookup.js';
export type { HttpsAccess, ServerConnection } from './transport/https.js';
export type { Hello } from './wire/control.js';
export type { DocumentFields } from './wire/data.js';
export { deriveKey } from './wire/encryption.js';
export type { Feature } from './wire/frame.js';
export {
  sentStatement,
  signBatch,
  verifyOrigin,
  type Origin,
  type SentFacts,
  type SignedDocument,
} from './wire/origin.js';
export { receiptStatement, verifyReceipt, type Receipt, type ReceiptFacts } from './wire/receipt.js';
