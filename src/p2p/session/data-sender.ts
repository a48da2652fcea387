import { piecesOf } from '../../base/pieces.js';
import { InvalidConfigurationError, IoError, RefusalError } from '../errors.js';
import { MAX_PAYLOAD_BYTES, PIECE_BYTES, UNSTORED_BYTES } from '../limits.js';
import {
  DOCUMENT_ID_PATTERN,
  encodeData,
  encodeDataPart,
  encodeDataPrefix,
  MAX_FILENAME_BYTES,
  type DocumentFields,
} from '../wire/data.js';
import { ENCRYPTION_OVERHEAD_BYTES, encryptPayload } from '../wire/encryption.js';
import { encodeHeader, Flag, FrameType } from '../wire/frame.js';
import { MAX_STR8_BYTES } from '../wire/payload.js';
import type { FrameWriter } from './frame-writer.js';
import { packFrame } from './packing.js';
import type { OutgoingMessage, SessionSettings } from './types.js';
import type { Unacknowledged } from './unacknowledged.js';

export interface Envelope {
  messageId: number;
  flags: number;
}

export function sizeOf({ data }: OutgoingMessage): number {
  return data instanceof Uint8Array ? data.length : data.size;
}

export function offsetOf({ data }: OutgoingMessage): number {
  return data instanceof Uint8Array ? 0 : (data.offset ?? 0);
}

/** Turns one message at a time into frames. */
export class DataSender {
  readonly #settings: SessionSettings;
  readonly #writer: FrameWriter;
  readonly #unacknowledged: Unacknowledged;
  readonly #closing: AbortSignal;

  constructor(settings: SessionSettings, writer: FrameWriter, unacknowledged: Unacknowledged, closing: AbortSignal) {
    this.#settings = settings;
    this.#writer = writer;
    this.#unacknowledged = unacknowledged;
    this.#closing = closing;
  }

  /** Throws for a message that cannot be sent, before any of it is written. */
  check(message: OutgoingMessage): void {
    const { contentType, document } = message;

    if (Buffer.byteLength(contentType) > MAX_STR8_BYTES) {
      throw new InvalidConfigurationError(`A content type has at most ${MAX_STR8_BYTES} bytes.`);
    }

    if (document) {
      if (!DOCUMENT_ID_PATTERN.test(document.id) || !DOCUMENT_ID_PATTERN.test(document.replyTo ?? document.id)) {
        throw new InvalidConfigurationError('A document id is 1 to 64 letters, digits, "_", "." or "-".');
      }

      if (!/^[0-9a-f]{64}$/.test(document.sha256)) {
        throw new InvalidConfigurationError('A SHA-256 is 64 lower-case hexadecimal digits.');
      }

      if (Buffer.byteLength(document.filename ?? '') > MAX_FILENAME_BYTES) {
        throw new InvalidConfigurationError(`A file name has at most ${MAX_FILENAME_BYTES} bytes.`);
      }
    }

    if (offsetOf(message) > 0 && !(document && this.#settings.features.has('resume'))) {
      throw new InvalidConfigurationError('Only a document can be resumed, and only toward a peer that offers it.');
    }

    const most = MAX_PAYLOAD_BYTES - (this.#settings.extended ? 0 : this.#singleFrameOverhead(contentType));
    if (sizeOf(message) > most) {
      throw new RefusalError('too_large', `This peer can be sent at most ${most} bytes in one message.`);
    }
  }

  async write(message: OutgoingMessage, envelope: Envelope): Promise<void> {
    const { compress, features } = this.#settings;
    const { packed, document } = message;

    if (packed && document && compress && features.has('packed')) return this.#writePacked(message, packed, envelope);
    if (sizeOf(message) <= PIECE_BYTES && offsetOf(message) === 0) return this.#writeSmall(message, envelope);
    if (this.#settings.extended) return this.#writeRun(message, envelope);
    if (this.#settings.frameKey) return this.#writeEncryptedWhole(message, envelope, this.#settings.frameKey);

    return this.#writeStreamed(message, envelope);
  }

  #writePacked(message: OutgoingMessage, bytes: Buffer, { messageId, flags }: Envelope): Promise<void> {
    const document = this.#fieldsOf(message);
    const payload = encodeData({ messageId, contentType: message.contentType, bytes, document, isPacked: true });

    return this.#put(packFrame({ compress: false, frameKey: this.#settings.frameKey }, FrameType.data, payload, flags));
  }

  async #writeSmall(message: OutgoingMessage, { messageId, flags }: Envelope): Promise<void> {
    const bytes = message.data instanceof Uint8Array ? message.data : await this.#readWhole(message, Buffer.alloc(0));
    const document = this.#fieldsOf(message);
    const payload = encodeData({ messageId, contentType: message.contentType, bytes, document });

    await this.#put(this.#frame(FrameType.data, payload, flags));
  }

  async #writeRun(message: OutgoingMessage, { messageId, flags }: Envelope): Promise<void> {
    const { contentType } = message;
    const offset = offsetOf(message);
    let written = offset;

    for await (const bytes of this.#pieces(message)) {
      while (this.#isTooFarAhead(messageId, written)) await this.#unacknowledged.changed.wait();

      // The peer has already answered, normally with a refusal, and would only discard the rest.
      if (!this.#unacknowledged.has(messageId)) return;

      if (written === offset) {
        const document = this.#fieldsOf(message);
        const payload = encodeData({ messageId, contentType, bytes, document, totalSize: sizeOf(message), offset });
        await this.#put(this.#frame(FrameType.data, payload, flags));
      } else {
        await this.#put(this.#frame(FrameType.dataPart, encodeDataPart(messageId, bytes), 0));
      }

      written += bytes.length;
    }
  }

  #isTooFarAhead(messageId: number, written: number): boolean {
    if (!this.#settings.features.has('resume') || this.#closing.aborted) return false;

    return written - (this.#unacknowledged.storedBytesOf(messageId) ?? written) >= UNSTORED_BYTES;
  }

  /** The document's fields that this peer knows. */
  #fieldsOf({ document }: OutgoingMessage): DocumentFields | undefined {
    const { extended, features } = this.#settings;
    if (!extended || !document) return undefined;

    const { id, sha256, filename, replyTo } = document;

    return {
      id,
      sha256,
      filename,
      replyTo,
      origin: features.has('origin') ? document.origin : undefined,
      firstReceipt: features.has('ledger') ? document.firstReceipt : undefined,
    };
  }

  /**
   * A peer without Valija's extension takes a body only as one frame. It is left uncompressed so it can be streamed.
   */
  async #writeStreamed(message: OutgoingMessage, { messageId, flags }: Envelope): Promise<void> {
    const size = sizeOf(message);
    const prefix = encodeDataPrefix(messageId, message.contentType, size);

    await this.#writeFrameInPieces(flags, prefix, size, this.#pieces(message));
  }

  async #writeEncryptedWhole(message: OutgoingMessage, envelope: Envelope, key: Uint8Array): Promise<void> {
    const size = sizeOf(message);
    const reserved = this.#settings.frameBudget.sending.reserve(2 * size, this.#closing);
    const release = await this.#unacknowledged.pauseTimeout(reserved);

    try {
      const prefix = encodeDataPrefix(envelope.messageId, message.contentType, size);
      const sealed = encryptPayload(key, await this.#readWhole(message, prefix));
      const pieces = piecesOf([sealed], PIECE_BYTES);

      await this.#writeFrameInPieces(envelope.flags | Flag.encrypted, Buffer.alloc(0), sealed.length, pieces);
    } finally {
      release();
    }
  }

  async #writeFrameInPieces(flags: number, prefix: Buffer, size: number, pieces: AsyncIterable<Buffer>): Promise<void> {
    const header = encodeHeader({ type: FrameType.data, flags, length: prefix.length + size });
    let left = size;

    await this.#put(Buffer.concat([header, prefix]), true);

    for await (const piece of pieces) {
      left -= piece.length;
      await this.#put(piece, left > 0);
    }
  }

  async #readWhole(message: OutgoingMessage, prefix: Buffer): Promise<Buffer> {
    const whole = Buffer.allocUnsafe(prefix.length + sizeOf(message));
    let filled = prefix.copy(whole);

    for await (const piece of this.#pieces(message)) {
      filled += piece.copy(whole, filled);
      this.#unacknowledged.noteProgress();
    }

    return whole;
  }

  /** Holds back the last piece until the source has ended, so that a body of the wrong size never completes. */
  async *#pieces(message: OutgoingMessage): AsyncGenerator<Buffer> {
    const size = sizeOf(message);
    const onWritten = this.#settings.features.has('resume') ? undefined : message.onProgress;
    let read = offsetOf(message);
    let last: Buffer | undefined;

    for await (const piece of piecesOf(
      message.data instanceof Uint8Array ? [message.data] : message.data.chunks,
      PIECE_BYTES,
    )) {
      onWritten?.(read);
      read += piece.length;

      if (read > size) break;
      if (read === size) last = piece;
      else yield piece;
    }

    if (read !== size) throw new IoError(`A body declared as ${size} bytes has ${read > size ? 'more' : read}.`);
    if (last) yield last;
  }

  #frame(type: number, payload: Buffer, flags: number): Buffer {
    return packFrame(this.#settings, type, payload, flags);
  }

  async #put(bytes: Buffer, more = false): Promise<void> {
    for (const limiter of this.#settings.sendLimiters) {
      await this.#unacknowledged.pauseTimeout(limiter.take(bytes.length, this.#closing));
    }

    this.#closing.throwIfAborted();
    await this.#writer.writeData(bytes, more);

    // Only writes of the oldest message or a streamed frame count as progress: others may just fill the socket buffer.
    if (more || this.#unacknowledged.count === 1) this.#unacknowledged.noteProgress();
  }

  #singleFrameOverhead(contentType: string): number {
    return encodeDataPrefix(0, contentType, 0).length + (this.#settings.frameKey ? ENCRYPTION_OVERHEAD_BYTES : 0);
  }
}
