import { ProtocolError } from '../errors.js';
import { MAX_PAYLOAD_BYTES } from '../limits.js';
import { NO_FEATURES, type Feature } from './frame.js';
import { decodeOrigin, encodeOrigin, type Origin } from './origin.js';
import { field, i64, MAX_STR8_BYTES, PayloadReader, str8, u32 } from './payload.js';
import type { ReceiptStub } from './receipt.js';

/** The largest possible size of the DATA fields that come before the body. */
export const MAX_DATA_PREFIX_BYTES = 4 + 1 + MAX_STR8_BYTES + 4;

export const MAX_FILENAME_BYTES = 1024;
export const DOCUMENT_ID_PATTERN = /^[\w.-]{1,64}$/;

const SHA256_BYTES = 32;
const DataField = {
  documentId: 1,
  sha256: 2,
  filename: 3,
  replyTo: 4,
  totalSize: 5,
  offset: 6,
  origin: 7,
  firstReceipt: 8,
  packed: 9,
} as const;

/** What the extension adds to DATA, so that a resend is recognised and answered with a receipt. */
export interface DocumentFields {
  /** The sender's permanent id: 1 to 64 letters, digits, `_`, `.` or `-`. */
  id: string;
  /** In hexadecimal. */
  sha256: string;
  filename?: string;
  replyTo?: string;
  /** With the feature `origin`: the sender's signature. A handler gets it verified. */
  origin?: Origin;
  /** With the feature `ledger`: the receipt that the receiver once gave for this document. A handler gets it verified. */
  firstReceipt?: ReceiptStub;
}

export interface Data {
  messageId: number;
  contentType: string;
  bytes: Uint8Array;
  document?: DocumentFields;
  /** Present when `bytes` is only the start of the body, and DATA_PART frames bring the rest. */
  totalSize?: number;
  /** With the feature `resume`: where in the body `bytes` begin, if the receiver has what comes before. */
  offset?: number;
  /** With the feature `packed`: `bytes` are a document's whole body as `unpackBody` takes it. */
  isPacked?: boolean;
}

export function encodeDataPrefix(messageId: number, contentType: string, length: number): Buffer {
  return Buffer.concat([u32(messageId), str8(contentType), u32(length)]);
}

export function encodeData({ messageId, contentType, bytes, document, totalSize, offset, isPacked }: Data): Buffer {
  const parts = [u32(messageId), str8(contentType), u32(bytes.length), bytes];

  if (document) {
    parts.push(field(DataField.documentId, Buffer.from(document.id)));
    parts.push(field(DataField.sha256, Buffer.from(document.sha256, 'hex')));
  }

  if (document?.filename !== undefined) parts.push(field(DataField.filename, Buffer.from(document.filename)));
  if (document?.replyTo !== undefined) parts.push(field(DataField.replyTo, Buffer.from(document.replyTo)));
  if (totalSize !== undefined) parts.push(field(DataField.totalSize, u32(totalSize)));
  if (offset) parts.push(field(DataField.offset, u32(offset)));
  if (isPacked) parts.push(field(DataField.packed, Buffer.alloc(0)));
  if (document?.origin) parts.push(field(DataField.origin, encodeOrigin(document.origin)));

  if (document?.firstReceipt) {
    const { storedAt, signature } = document.firstReceipt;
    parts.push(field(DataField.firstReceipt, Buffer.concat([i64(storedAt.getTime()), signature])));
  }

  return Buffer.concat(parts);
}

export function decodeData(payload: Buffer, extended: boolean, features = NO_FEATURES): Data & { bytes: Buffer } {
  const reader = new PayloadReader(payload, 'DATA');
  const data: Data & { bytes: Buffer } = {
    messageId: reader.u32(),
    contentType: reader.str8(),
    bytes: reader.bytes(reader.u32()),
  };
  if (!extended) return data;

  const fields = reader.fields();
  if (fields.has(DataField.documentId)) data.document = decodeDocumentFields(fields, features);

  const totalSize = fields.get(DataField.totalSize);
  if (totalSize) {
    data.totalSize = new PayloadReader(totalSize, 'The total size of DATA').u32();

    if (data.totalSize <= data.bytes.length || data.totalSize > MAX_PAYLOAD_BYTES) {
      throw new ProtocolError(`DATA claims an impossible total size of ${data.totalSize} bytes.`);
    }
  }

  const offset = features.has('resume') ? fields.get(DataField.offset) : undefined;
  if (offset) {
    data.offset = new PayloadReader(offset, 'The offset of DATA').u32();

    if (!data.document || data.offset + data.bytes.length > (data.totalSize ?? -1)) {
      throw new ProtocolError(`DATA claims an impossible offset of ${data.offset} bytes.`);
    }
  }

  if (features.has('packed') && fields.has(DataField.packed)) {
    if (!data.document || totalSize) throw new ProtocolError('Only the whole body of a document may be packed.');

    data.isPacked = true;
  }

  return data;
}

export function encodeDataPart(messageId: number, bytes: Uint8Array): Buffer {
  return Buffer.concat([u32(messageId), u32(bytes.length), bytes]);
}

export function decodeDataPart(payload: Buffer): { messageId: number; bytes: Buffer } {
  const reader = new PayloadReader(payload, 'DATA_PART');

  return { messageId: reader.u32(), bytes: reader.bytes(reader.u32()) };
}

function decodeDocumentFields(fields: Map<number, Buffer>, features: ReadonlySet<Feature>): DocumentFields {
  const sha256 = fields.get(DataField.sha256);
  if (sha256?.length !== SHA256_BYTES) throw new ProtocolError('DATA has a document id but no SHA-256.');

  const document: DocumentFields = {
    id: decodeDocumentId(fields.get(DataField.documentId)),
    sha256: sha256.toString('hex'),
  };

  const filename = fields.get(DataField.filename);
  if (filename && filename.length > MAX_FILENAME_BYTES) {
    throw new ProtocolError(`DATA has a file name of more than ${MAX_FILENAME_BYTES} bytes.`);
  }

  if (filename) document.filename = filename.toString('utf8');
  if (fields.has(DataField.replyTo)) document.replyTo = decodeDocumentId(fields.get(DataField.replyTo));

  const origin = features.has('origin') ? fields.get(DataField.origin) : undefined;
  if (origin) document.origin = decodeOrigin(origin);

  const firstReceipt = features.has('ledger') ? fields.get(DataField.firstReceipt) : undefined;
  if (firstReceipt) {
    const reader = new PayloadReader(firstReceipt, 'A first receipt');
    document.firstReceipt = { storedAt: reader.time(), signature: reader.rest() };
  }

  return document;
}

export function decodeDocumentId(bytes: Buffer | undefined): string {
  const id = bytes?.toString('latin1') ?? '';
  if (!DOCUMENT_ID_PATTERN.test(id)) throw new ProtocolError('A frame has a malformed document id.');

  return id;
}
