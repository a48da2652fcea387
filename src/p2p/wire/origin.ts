// The sender's signature. One signature covers a batch of documents, through a tree of hashes. Each document gets its own
// path to the root, which verifies alone and shows only hashes of the others.
import { hash, sign, verify, type KeyObject } from 'node:crypto';
import { ProtocolError } from '../errors.js';
import { readCertificate, type Identity } from '../identity/certificate.js';
import { bytes16, i64, PayloadReader, str8 } from './payload.js';
import { digestFor, MAX_SIGNATURE_BYTES } from './receipt.js';

const STATEMENT_LABEL = str8('valija-sent-v1');
const ROOT_LABEL = str8('valija-sent-root-v1');
const LEAF = Buffer.of(0);
const BRANCH = Buffer.of(1);

/** A step of a path is a byte that says on which side the other hash stands, and that hash. */
const STEP_BYTES = 33;
const ON_THE_LEFT = Buffer.of(0);
const ON_THE_RIGHT = Buffer.of(1);
const MAX_STEPS = 16;

/** A sealed key starts with a tag of this length, which is equal for equal idempotency keys. */
export const KEY_TAG_BYTES = 16;
const MAX_SEALED_KEY_BYTES = 1024;

/** What the sender signs for one document. */
export interface SentFacts {
  senderDeviceId: string;
  receiverDeviceId: string;
  documentId: string;
  /** In hexadecimal. */
  sha256: string;
  size: number;
  contentType: string;
  filename?: string;
  replyTo?: string;
  /** When the sender's gateway accepted the document. */
  sentAt: Date;
  /** The request's idempotency key, which only the sender can read. Empty if it had none. */
  sealedKey: Buffer;
}

/** What DATA carries of the signature. The other facts are in the frame already. */
export interface Origin extends Pick<SentFacts, 'sentAt' | 'sealedKey'> {
  path: Buffer;
  signature: Buffer;
}

/** What a receiver keeps, so that with the document's id, hash and size it can prove who sent it. */
export type OriginRecord = Origin & Pick<SentFacts, 'contentType' | 'filename' | 'replyTo'>;

export type SignedDocument = SentFacts & Origin;

export function sentStatement(facts: SentFacts): Buffer {
  return Buffer.concat(statementParts(facts));
}

function statementParts(facts: SentFacts): Buffer[] {
  return [
    STATEMENT_LABEL,
    str8(facts.senderDeviceId),
    str8(facts.receiverDeviceId),
    str8(facts.documentId),
    Buffer.from(facts.sha256, 'hex'),
    i64(facts.size),
    encodeDescription(facts),
    i64(facts.sentAt.getTime()),
    bytes16(facts.sealedKey),
  ];
}

/** Signs a batch once, and gives each document's `Origin`, in order. */
export function signBatch(batch: SentFacts[], sender: Identity): Origin[] {
  const leaves = batch.map((facts) => ({ facts, hash: leafOf(facts), steps: [] as Buffer[] }));
  const signature = sign(
    digestFor(sender.privateKey),
    Buffer.concat([ROOT_LABEL, joinTree(leaves)]),
    sender.privateKey,
  );

  return leaves.map(({ facts: { sentAt, sealedKey }, steps }) => ({
    sentAt,
    sealedKey,
    path: Buffer.concat(steps),
    signature,
  }));
}

/** Checks one sender's signatures. The documents of a batch come in a row, so remembering the last root spares most checks. */
export class OriginChecker {
  readonly #publicKey: KeyObject;
  #last: { root: Buffer; signature: Buffer } | undefined;

  constructor(publicKey: KeyObject) {
    this.#publicKey = publicKey;
  }

  isSigned(document: SignedDocument): boolean {
    const { signature } = document;
    const root = rootOf(document);
    if (this.#last?.root.equals(root) && this.#last.signature.equals(signature)) return true;

    const isSigned = verify(digestFor(this.#publicKey), Buffer.concat([ROOT_LABEL, root]), this.#publicKey, signature);
    if (isSigned) this.#last = { root, signature: Buffer.from(signature) };

    return isSigned;
  }
}

/** True when the certificate is the sender's and its key signed exactly these facts. */
export function verifyOrigin(document: SignedDocument, certificatePem: string): boolean {
  const { deviceId, publicKey } = readCertificate(certificatePem);

  return deviceId === document.senderDeviceId && new OriginChecker(publicKey).isSigned(document);
}

export function encodeOrigin({ sentAt, sealedKey, path, signature }: Origin): Buffer {
  return Buffer.concat([i64(sentAt.getTime()), bytes16(sealedKey), bytes16(path), signature]);
}

export function decodeOrigin(bytes: Buffer): Origin {
  const reader = new PayloadReader(bytes, "The sender's signature");
  const origin = {
    sentAt: reader.time(),
    sealedKey: reader.bytes16(),
    path: reader.bytes16(),
    signature: reader.rest(),
  };
  const { sealedKey, path, signature } = origin;

  const isWellFormed =
    (sealedKey.length === 0 || sealedKey.length >= KEY_TAG_BYTES) &&
    sealedKey.length <= MAX_SEALED_KEY_BYTES &&
    path.length % STEP_BYTES === 0 &&
    path.length <= MAX_STEPS * STEP_BYTES &&
    signature.length <= MAX_SIGNATURE_BYTES;
  if (!isWellFormed) throw new ProtocolError("The sender's signature has a part of an impossible length.");

  return origin;
}

export function encodeOriginRecord(record: OriginRecord): Buffer {
  return Buffer.concat([encodeDescription(record), encodeOrigin(record)]);
}

export function decodeOriginRecord(bytes: Buffer): OriginRecord {
  const reader = new PayloadReader(bytes, "The record of a sender's signature");

  return {
    contentType: reader.str8(),
    filename: reader.bytes16().toString() || undefined,
    replyTo: reader.str8() || undefined,
    ...decodeOrigin(reader.rest()),
  };
}

function encodeDescription({ contentType, filename = '', replyTo = '' }: OriginRecord | SentFacts): Buffer {
  return Buffer.concat([str8(contentType), bytes16(Buffer.from(filename)), str8(replyTo)]);
}

/** Returns the root of the tree over these leaves, and adds to each leaf the steps that lead there. */
function joinTree(leaves: { hash: Buffer; steps: Buffer[] }[]): Buffer {
  const [first, second] = leaves;
  if (!first) throw new RangeError('A batch has at least one document.');
  if (!second) return first.hash;

  const half = Math.ceil(leaves.length / 2);
  const [left, right] = [joinTree(leaves.slice(0, half)), joinTree(leaves.slice(half))];

  leaves.forEach(({ steps }, index) =>
    index < half ? steps.push(ON_THE_RIGHT, right) : steps.push(ON_THE_LEFT, left),
  );

  return branchOf(left, right);
}

function rootOf(document: SignedDocument): Buffer {
  const { path } = document;
  let reached = leafOf(document);

  for (let start = 0; start < path.length; start += STEP_BYTES) {
    const other = path.subarray(start + 1, start + STEP_BYTES);

    reached = path[start] === ON_THE_LEFT[0] ? branchOf(other, reached) : branchOf(reached, other);
  }

  return reached;
}

function leafOf(facts: SentFacts): Buffer {
  return sha256Of([LEAF, ...statementParts(facts)]);
}

function branchOf(left: Buffer, right: Buffer): Buffer {
  return sha256Of([BRANCH, left, right]);
}

/** By way of a string, which Node gives in half the time that it takes to allocate a buffer for each hash. */
function sha256Of(parts: Buffer[]): Buffer {
  return Buffer.from(hash('sha256', Buffer.concat(parts), 'binary'), 'binary');
}
