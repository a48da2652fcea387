// AS2 (RFC 4130) with compression (RFC 5402): bytes in and bytes out. It knows no database and opens no socket.
export { type Cipher, CIPHER_NAMES, type Digest, DIGEST_NAMES } from './algorithms.js';
export { type Bytes, type ByteSource, digestOf, sizeOf, slicesOf, toBuffer } from './bytes.js';
export type { As2Certificate, As2Identity } from './certificates/certificate.js';
export { readCertificate } from './certificates/files.js';
export { exportIdentity, generateIdentity, importIdentity, type NewIdentity } from './certificates/identity.js';
export type { Encryption } from './cms/enveloped-data.js';
export type { Signing } from './cms/signed-data.js';
export {
  As2CertificateError,
  As2Error,
  type As2ErrorCode,
  type CertificateErrorCode,
  type DispositionModifier,
} from './errors.js';
export { type As2Evidence, type EvidenceStep, verifyEvidence, wholeEntity } from './evidence.js';
export {
  bareMessageId,
  isAs2Id,
  type MdnRequest,
  type MessageHead,
  newMessageId,
  type Parties,
  readHead,
  readParties,
} from './head.js';
export { judgeMdn, type MdnExpectation, type MdnProblem, type MdnVerdict, verifyMdn } from './judge-mdn.js';
export { AS2_LIMITS } from './limits.js';
export { type Mic, sameMic } from './mic.js';
export type { HttpHeaders } from './mime/headers.js';
export { type Disposition, isMdn, type Mdn, readMdn, readStoredMdn } from './read-mdn.js';
export { type Policy, readMessage, type ReadOptions, type ReceivedMessage } from './read-message.js';
export type { SignedEntity } from './signed-entity.js';
export { type OutgoingMdn, writeMdn, type WrittenMdn } from './write-mdn.js';
export {
  type Compression,
  COMPRESSIONS,
  type OutgoingMessage,
  writeMessage,
  type WrittenMessage,
} from './write-message.js';
