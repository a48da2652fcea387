import { piecesOf } from '../../base/pieces.js';
import { InvalidConfigurationError, IoError, RefusalError } from '../errors.js';
import { MAX_PAYLOAD_BYTES, PIECE_BYTES } from '../limits.js';
import { compressPayload } from '../wire/compression.js';
import { DOCUMENT_ID_PATTERN, encodeData, encodeDataPart, encodeDataPrefix, MAX_FILENAME_BYTES } from '../wire/data.js';
import { ENCRYPTION_OVERHEAD_BYTES, encryptPayload } from '../wire/encryption.js';
import { encodeFrame, encodeHeader, Flag, FrameType } from '../wire/frame.js';
import { MAX_STR8_BYTES } from '../wire/payload.js';
import type { FrameWriter } from './frame-writer.js';
import type { OutgoingMessage, SessionSettings } from './types.js';
import type { Unacknowledged } from './unacknowledged.js';

export interface Envelope {
  messageId: number;
  flags: number;
}

export function sizeOf({ data }: OutgoingMessage): number {
  return data instanceof Uint8Array ? data.length : data.size;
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

    const most = MAX_PAYLOAD_BYTES - (this.#settings.extended ? 0 : this.#singleFrameOverhead(contentType));
    if (sizeOf(message) > most) {
      throw new RefusalError('too_large', `This peer can be sent at most ${most} bytes in one message.`);
    }
  }

  async write(message: OutgoingMessage, envelope: Envelope): Promise<void> {
    if (sizeOf(message) <= PIECE_BYTES) return this.#writeSmall(message, envelope);
    if (this.#settings.extended) return this.#writeRun(message, envelope);
    if (this.#settings.frameKey) return this.#writeEncryptedWhole(message, envelope, this.#settings.frameKey);

    return this.#writeStreamed(message, envelope);
  }

  async #writeSmall(message: OutgoingMessage, { messageId, flags }: Envelope): Promise<void> {
    const bytes = message.data instanceof Uint8Array ? message.data : await this.#readWhole(message, Buffer.alloc(0));
    const document = this.#settings.extended ? message.document : undefined;
    const payload = encodeData({ messageId, contentType: message.contentType, bytes, document });

    await this.#put(this.#frame(FrameType.data, payload, flags));
  }

  async #writeRun(message: OutgoingMessage, { messageId, flags }: Envelope): Promise<void> {
    const { contentType, document } = message;
    let first = true;

    for await (const bytes of this.#pieces(message)) {
      // The peer has already answered, normally with a refusal, and would only discard the rest.
      if (!this.#unacknowledged.has(messageId)) return;

      if (first) {
        const payload = encodeData({ messageId, contentType, bytes, document, totalSize: sizeOf(message) });
        await this.#put(this.#frame(FrameType.data, payload, flags));
      } else {
        await this.#put(this.#frame(FrameType.dataPart, encodeDataPart(messageId, bytes), 0));
      }

      first = false;
    }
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
    let read = 0;
    let last: Buffer | undefined;

    for await (const piece of piecesOf(
      message.data instanceof Uint8Array ? [message.data] : message.data.chunks,
      PIECE_BYTES,
    )) {
      read += piece.length;

      if (read > size) break;
      if (read === size) last = piece;
      else yield piece;
    }

    if (read !== size) throw new IoError(`A body declared as ${size} bytes has ${read > size ? 'more' : read}.`);
    if (last) yield last;
  }

  #frame(type: number, payload: Buffer, flags: number): Buffer {
    const { compress, frameKey } = this.#settings;
    const compressed = compress ? compressPayload(payload) : undefined;
    const packed = compressed ?? payload;
    const packedFlags = compressed ? flags | Flag.compressed : flags;

    if (!frameKey) return encodeFrame(type, packed, packedFlags);

    return encodeFrame(type, encryptPayload(frameKey, packed), packedFlags | Flag.encrypted);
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
