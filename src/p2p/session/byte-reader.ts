import type { Duplex } from 'node:stream';
import { messageOf } from '../../base/errors.js';
import { ConnectionClosedError, ConnectionTimedOutError } from '../errors.js';
import { PIECE_BYTES } from '../limits.js';

/** Reads exact byte counts from a stream, and pauses the stream while nobody is asking. */
export class ByteReader {
  bytesRead = 0;

  readonly #stream: Duplex;
  readonly #stallMs: number;
  readonly #chunks: Buffer[] = [];
  #buffered = 0;
  #ended: Error | undefined;
  #wake: (() => void) | undefined;

  constructor(stream: Duplex, stallMs: number) {
    this.#stream = stream;
    this.#stallMs = stallMs;

    stream.on('data', (chunk: Buffer) => {
      this.#chunks.push(chunk);
      this.#buffered += chunk.length;
      this.bytesRead += chunk.length;

      if (this.#buffered >= PIECE_BYTES) stream.pause();
      this.#wake?.();
    });

    stream.on('error', (error) => this.#end(`The connection broke: ${messageOf(error)}`, error));
    stream.on('end', () => this.#end('The peer closed the connection.'));
    stream.on('close', () => this.#end('The connection closed.'));

    if (stream.destroyed || stream.readableEnded) this.#end('The connection closed.');
  }

  /** Waits for the first byte of a frame. */
  async waitForData(idleMs: number): Promise<void> {
    if (this.#buffered === 0) await this.#fill(idleMs, 'The peer sent nothing');
  }

  /** Reads `length` bytes, which the caller must have bounded. `start` holds the first of them, if already read. */
  async read(length: number, start?: Buffer): Promise<Buffer> {
    if (!start && length <= (this.#chunks[0]?.length ?? 0)) return this.#take(length);

    const whole = Buffer.allocUnsafe(length);
    let filled = start?.copy(whole) ?? 0;

    while (filled < length) {
      if (this.#buffered === 0) await this.#fill(this.#stallMs, 'A frame stalled');
      filled += this.#take(length - filled).copy(whole, filled);
    }

    return whole;
  }

  async skip(length: number): Promise<void> {
    for (let left = length; left > 0; left -= this.#take(left).length) {
      if (this.#buffered === 0) await this.#fill(this.#stallMs, 'A frame stalled');
    }
  }

  /**
   * Drops input until the stream ends. Closing with unread input would reset the connection and lose our last frames.
   */
  async discardRest(): Promise<void> {
    while (!this.#ended) {
      this.#chunks.length = 0;
      this.#buffered = 0;

      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#stream.resume();
      });
    }
  }

  #take(most: number): Buffer {
    const chunk = this.#chunks[0] ?? Buffer.alloc(0);

    if (most < chunk.length) this.#chunks[0] = chunk.subarray(most);
    else this.#chunks.shift();

    this.#buffered -= Math.min(most, chunk.length);

    return chunk.subarray(0, most);
  }

  async #fill(timeoutMs: number, complaint: string): Promise<void> {
    while (this.#buffered === 0) {
      if (this.#ended) throw this.#ended;

      await new Promise<void>((resolve, reject) => {
        const timer = setTimeout(() => {
          reject(new ConnectionTimedOutError(`${complaint} for ${timeoutMs / 1000} s.`));
        }, timeoutMs);

        this.#wake = () => {
          this.#wake = undefined;
          clearTimeout(timer);
          resolve();
        };

        this.#stream.resume();
      });
    }
  }

  #end(message: string, cause?: Error): void {
    this.#ended ??= new ConnectionClosedError(message, { cause });
    this.#wake?.();
  }
}
