import { hash } from 'node:crypto';
import { ProtocolError, RefusalError } from '../errors.js';
import { MAX_PAYLOAD_BYTES, PIECE_BYTES, SMALL_FRAME_BYTES } from '../limits.js';
import { decodeData, decodeDataPart, MAX_DATA_PREFIX_BYTES } from '../wire/data.js';
import { ENCRYPTION_OVERHEAD_BYTES } from '../wire/encryption.js';
import { Flag, hasBit, type FrameHeader } from '../wire/frame.js';
import type { ByteReader } from './byte-reader.js';
import type { Dispatcher } from './dispatcher.js';
import { hashMismatch, IncomingBody } from './incoming-body.js';
import { requireEncryption } from './packing.js';
import { PayloadSource } from './payload-source.js';
import type { SessionSettings } from './types.js';
import type { Unacknowledged } from './unacknowledged.js';
import { unpackBody } from '../wire/compression.js';

const MAX_FRAMING_BYTES = MAX_DATA_PREFIX_BYTES + ENCRYPTION_OVERHEAD_BYTES;

/** Turns DATA and DATA_PART frames into messages. Large bodies are streamed where the framing allows it. */
export class DataReceiver {
  readonly #settings: SessionSettings;
  readonly #reader: ByteReader;
  readonly #dispatcher: Dispatcher;
  readonly #unacknowledged: Unacknowledged;
  readonly #closing: AbortSignal;
  #open: { messageId: number; body: IncomingBody } | undefined;

  constructor(
    settings: SessionSettings,
    reader: ByteReader,
    dispatcher: Dispatcher,
    unacknowledged: Unacknowledged,
    closing: AbortSignal,
  ) {
    this.#settings = settings;
    this.#reader = reader;
    this.#dispatcher = dispatcher;
    this.#unacknowledged = unacknowledged;
    this.#closing = closing;

    closing.addEventListener('abort', () => this.#open?.body.fail(closing.reason as Error));
  }

  async receiveData(header: FrameHeader): Promise<void> {
    if (this.#open && !this.#open.body.isComplete && !this.#open.body.isAbandoned) {
      throw new ProtocolError('DATA arrived before the body in progress was complete.');
    }

    this.#open = undefined;
    requireEncryption(this.#settings, header);
    this.#checkFrameSize(header.length);

    if (this.#dispatcher.isFull) await this.#unacknowledged.pauseTimeout(this.#dispatcher.waitForRoom());

    const isPacked = hasBit(header.flags, Flag.compressed | Flag.encrypted);
    if (!isPacked && header.length > SMALL_FRAME_BYTES) return this.#receiveStreamed(header);

    const source = await PayloadSource.open(this.#reader, header, this.#settings.frameKey);
    this.#checkFrameSize(source.originalSize);
    if (!source.isSmall) return this.#receiveUnderBudget(header, source);

    const payload = await source.readSmall();
    await this.#pace(header.length);
    await this.#deliver(header, payload);
  }

  async receivePart(header: FrameHeader): Promise<void> {
    requireEncryption(this.#settings, header);

    const source = await PayloadSource.open(this.#reader, header, this.#settings.frameKey);
    const { messageId, bytes } = decodeDataPart(await source.readSmall());

    if (this.#open?.messageId !== messageId || this.#open.body.isComplete || bytes.length === 0) {
      throw new ProtocolError('DATA_PART continues no body.');
    }

    const { body } = this.#open;
    await this.#pace(header.length);
    await this.#unacknowledged.pauseTimeout(body.push(bytes));
  }

  /** `onAnswered` is called once the handler is done with the payload. */
  async #deliver(header: FrameHeader, payload: Buffer, onAnswered?: () => void): Promise<void> {
    const { extended, features } = this.#settings;
    const data = decodeData(payload, extended, features);
    const { messageId, contentType, document, totalSize, offset = 0 } = data;
    const packed = data.isPacked ? data.bytes : undefined;
    const bytes = packed ? unpackBody(packed) : data.bytes;

    // A body that is damaged at the sender must fail alone, and not end every session that it is sent over.
    if (!bytes || (document && totalSize === undefined && hash('sha256', bytes) !== document.sha256)) {
      this.#closing.throwIfAborted();
      this.#dispatcher.refuse(messageId, hashMismatch());

      return onAnswered?.();
    }

    const size = totalSize ?? bytes.length;
    const facts = { messageId, contentType, size, document, isRequest: hasBit(header.flags, Flag.request) };

    if (!document) this.#checkMessageSize(size);
    this.#closing.throwIfAborted();

    if (totalSize !== undefined) {
      const body = new IncomingBody(totalSize - offset, offset === 0 ? document?.sha256 : undefined, (taken) => {
        if (features.has('resume')) this.#dispatcher.reportProgress({ messageId, bytes: offset + taken });
      });
      this.#open = { messageId, body };

      this.#dispatcher.dispatch({ ...facts, body, ...(features.has('resume') && { offset }) }, header.flags, () => {
        body.abandon();
        onAnswered?.();
      });
      await this.#unacknowledged.pauseTimeout(body.push(bytes));
    } else {
      this.#dispatcher.dispatch({ body: bytes, packed, ...facts }, header.flags, onAnswered);
    }
  }

  async #receiveUnderBudget(header: FrameHeader, source: PayloadSource): Promise<void> {
    const reserved = this.#settings.frameBudget.receiving.reserve(source.bufferBytes, this.#closing);
    const release = await this.#unacknowledged.pauseTimeout(reserved);

    try {
      await this.#deliver(header, await source.readLarge((bytes) => this.#pace(bytes)), release);
    } catch (error) {
      release();
      throw error;
    }
  }

  async #receiveStreamed(header: FrameHeader): Promise<void> {
    const start = await this.#reader.read(5);
    const messageId = start.readUInt32BE();
    const contentTypeLength = start.readUInt8(4);
    const contentType = (await this.#reader.read(contentTypeLength)).toString('utf8');
    const size = (await this.#reader.read(4)).readUInt32BE();
    const trailing = header.length - start.length - contentTypeLength - 4 - size;

    if (trailing < 0) throw new ProtocolError('DATA ends in the middle of a field.');
    if (trailing > 0 && this.#settings.extended) {
      throw new ProtocolError(`DATA with extension fields has more than ${SMALL_FRAME_BYTES} bytes.`);
    }

    this.#checkMessageSize(size);
    this.#closing.throwIfAborted();

    const body = new IncomingBody(size, undefined);
    const message = { messageId, contentType, size, body, isRequest: hasBit(header.flags, Flag.request) };
    this.#open = { messageId, body };
    this.#dispatcher.dispatch(message, header.flags, () => body.abandon());

    for (let left = size; left > 0; left -= PIECE_BYTES) {
      const piece = await this.#reader.read(Math.min(left, PIECE_BYTES));
      await this.#pace(piece.length);
      await this.#unacknowledged.pauseTimeout(body.push(piece));
    }

    await this.#reader.skip(trailing);
  }

  /** Applies the receive rate limits. Arriving DATA also counts as progress, since acks may be queued behind it. */
  async #pace(bytes: number): Promise<void> {
    this.#unacknowledged.noteProgress();

    for (const limiter of this.#settings.receiveLimiters) {
      await this.#unacknowledged.pauseTimeout(limiter.take(bytes, this.#closing));
    }
  }

  #checkFrameSize(payloadBytes: number): void {
    if (this.#settings.extended && payloadBytes <= SMALL_FRAME_BYTES) return;
    if (payloadBytes > MAX_PAYLOAD_BYTES) throw new ProtocolError(`A frame claims to hold ${payloadBytes} bytes.`);

    this.#checkMessageSize(payloadBytes - MAX_FRAMING_BYTES);
  }

  #checkMessageSize(size: number): void {
    if (size > this.#settings.maxMessageBytes) {
      throw new RefusalError(
        'too_large',
        `The receiver takes at most ${this.#settings.maxMessageBytes} bytes a message.`,
      );
    }
  }
}
