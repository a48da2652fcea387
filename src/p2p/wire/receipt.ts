import { sign, verify, type KeyObject } from 'node:crypto';
import { readCertificate, type Identity } from '../identity/certificate.js';
import { i64, str8 } from './payload.js';

const DOMAIN_LABEL = 'valija-receipt-v1';

export const MAX_SIGNATURE_BYTES = 1024;

/** What travels of a receipt. Both sides know its other facts. */
export interface ReceiptStub {
  storedAt: Date;
  signature: Buffer;
}

export interface ReceiptFacts {
  senderDeviceId: string;
  receiverDeviceId: string;
  /** The id that the sender gave the document. */
  documentId: string;
  /** In hexadecimal. */
  sha256: string;
  size: number;
  storedAt: Date;
}

export interface Receipt extends ReceiptFacts {
  signature: Buffer;
}

/** The bytes that a receipt's signature covers. */
export function receiptStatement(facts: ReceiptFacts): Buffer {
  return Buffer.concat([
    str8(DOMAIN_LABEL),
    str8(facts.senderDeviceId),
    str8(facts.receiverDeviceId),
    str8(facts.documentId),
    Buffer.from(facts.sha256, 'hex'),
    i64(facts.size),
    i64(facts.storedAt.getTime()),
  ]);
}

export function signReceipt(facts: ReceiptFacts, receiver: Identity): Buffer {
  return sign(digestFor(receiver.privateKey), receiptStatement(facts), receiver.privateKey);
}

export function receiptIsSignedBy(receipt: Receipt, publicKey: KeyObject): boolean {
  return verify(digestFor(publicKey), receiptStatement(receipt), publicKey, receipt.signature);
}

/** True when the certificate is the receiver's and its key signed exactly these facts. */
export function verifyReceipt(receipt: Receipt, certificatePem: string): boolean {
  const { deviceId, publicKey } = readCertificate(certificatePem);

  return deviceId === receipt.receiverDeviceId && receiptIsSignedBy(receipt, publicKey);
}

export function digestFor(key: KeyObject): string | null {
  return key.asymmetricKeyType === 'ed25519' ? null : 'sha256';
}
