import { CompressionError, ProtocolError, RefusalError } from '../errors.js';
import { PIECE_BYTES, SMALL_FRAME_BYTES } from '../limits.js';
import { declaredSize, decompressPayload, SIZE_PREFIX_BYTES } from '../wire/compression.js';
import { decryptPayload, NONCE_BYTES, peekEncrypted, sharedKeysDiffer } from '../wire/encryption.js';
import { Flag, hasBit, type FrameHeader } from '../wire/frame.js';
import type { ByteReader } from './byte-reader.js';

/** Reads one frame's payload whole, and undoes its encryption and compression. Sizes are known before it allocates. */
export class PayloadSource {
  /** The payload's size once decompressed; at most its length otherwise. */
  readonly originalSize: number;

  readonly #reader: ByteReader;
  readonly #header: FrameHeader;
  readonly #key: Uint8Array | undefined;
  readonly #start: Buffer | undefined;

  private constructor(reader: ByteReader, header: FrameHeader, key?: Uint8Array, start?: Buffer) {
    this.#reader = reader;
    this.#header = header;
    this.#key = key;
    this.#start = start;
    this.originalSize = start ? this.#declaredSize(start) : header.length;
  }

  static async open(reader: ByteReader, header: FrameHeader, frameKey?: Uint8Array): Promise<PayloadSource> {
    const encrypted = hasBit(header.flags, Flag.encrypted);
    if (encrypted && !frameKey) {
      throw new RefusalError('shared_key', 'A frame is encrypted, but the receiver has no shared key for this peer.');
    }

    const key = encrypted ? frameKey : undefined;
    if (!hasBit(header.flags, Flag.compressed)) return new PayloadSource(reader, header, key);

    const startLength = SIZE_PREFIX_BYTES + (encrypted ? NONCE_BYTES : 0);
    if (header.length < startLength) throw new CompressionError('A compressed frame has no size.');

    return new PayloadSource(reader, header, key, await reader.read(startLength));
  }

  get isSmall(): boolean {
    return Math.max(this.#header.length, this.originalSize) <= SMALL_FRAME_BYTES;
  }

  /** The peak memory that reading and unpacking this payload needs. */
  get bufferBytes(): number {
    return this.#header.length * (this.#key ? 2 : 1) + (this.#start ? this.originalSize : 0);
  }

  async readSmall(): Promise<Buffer> {
    if (!this.isSmall) {
      throw new ProtocolError(`A frame of type ${this.#header.type} has more than ${SMALL_FRAME_BYTES} bytes.`);
    }

    return this.#unpack(await this.#reader.read(this.#header.length, this.#start));
  }

  /** Calls `onPiece` after each piece of the frame, and waits for it. */
  async readLarge(onPiece: (bytes: number) => Promise<void>): Promise<Buffer> {
    const whole = Buffer.allocUnsafe(this.#header.length);
    let filled = this.#start?.copy(whole) ?? 0;

    while (filled < whole.length) {
      const piece = await this.#reader.read(Math.min(PIECE_BYTES, whole.length - filled));
      filled += piece.copy(whole, filled);
      await onPiece(piece.length);
    }

    return this.#unpack(whole);
  }

  #unpack(wire: Buffer): Buffer | Promise<Buffer> {
    const clear = this.#key ? decryptPayload(this.#key, wire) : wire;

    return this.#start ? decompressPayload(clear) : clear;
  }

  #declaredSize(start: Buffer): number {
    if (!this.#key) return declaredSize(start, this.#header.length);

    try {
      return declaredSize(peekEncrypted(this.#key, start), this.#header.length);
    } catch (error) {
      // Under the wrong key the size decrypts to noise.
      throw sharedKeysDiffer(error);
    }
  }
}
