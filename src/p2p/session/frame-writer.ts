import type { Duplex } from 'node:stream';
import { Signal } from '../../base/deferred.js';
import { ConnectionClosedError, ProtocolError } from '../errors.js';
import { MAX_UNSENT_BYTES, PIECE_BYTES } from '../limits.js';
import { PING } from '../wire/control.js';

/**
 * Writes frames to the stream. Frames of one tick share one write, and no frame is written in the middle of another.
 */
export class FrameWriter {
  bytesWritten = 0;

  readonly #stream: Duplex;
  readonly #pingTimer: NodeJS.Timeout;
  readonly #drained = new Signal();
  #insideFrame = false;
  #deferred: Buffer[] = [];
  #deferredBytes = 0;

  constructor(stream: Duplex, pingMs: number) {
    this.#stream = stream;
    this.#pingTimer = setInterval(() => this.writeControl(PING), pingMs).unref();

    stream.on('drain', () => this.#drained.notify());
    stream.on('finish', () => this.#drained.notify());
    stream.on('close', () => {
      clearInterval(this.#pingTimer);
      this.#drained.notify();
    });
  }

  /** Writes a small frame ahead of any DATA that is still waiting. */
  writeControl(frame: Buffer): void {
    if (this.#stream.writableLength + this.#deferredBytes > MAX_UNSENT_BYTES) {
      this.#stream.destroy(new ProtocolError('The peer keeps sending but does not read.'));
    } else if (this.#insideFrame) {
      this.#deferred.push(frame);
      this.#deferredBytes += frame.length;
    } else {
      this.#write(frame);
    }
  }

  /** Writes a frame or, with `more`, part of one. Resolves when the stream has room again. */
  async writeData(bytes: Buffer, more = false): Promise<void> {
    this.#write(bytes);
    this.#insideFrame = more;

    if (!more && this.#deferred.length > 0) {
      this.#write(Buffer.concat(this.#deferred));
      this.#deferred = [];
      this.#deferredBytes = 0;
    }

    while (this.#stream.writableLength > PIECE_BYTES && this.#stream.writableNeedDrain) await this.#drained.wait();

    if (!this.#stream.writable) throw new ConnectionClosedError('The connection closed.');
  }

  /** Writes the last frames, unless a frame is half written, and closes our direction. */
  end(frames: Buffer[]): void {
    clearInterval(this.#pingTimer);

    if (!this.#insideFrame) for (const frame of frames) this.#write(frame);
    this.#stream.end();
    this.#drained.notify();
  }

  /** After `end`, resolves when all output has been written or the stream is destroyed. */
  async flushed(): Promise<void> {
    while (!this.#stream.writableFinished && !this.#stream.destroyed) await this.#drained.wait();
  }

  #write(bytes: Buffer): void {
    if (!this.#stream.writable) return;

    if (this.#stream.writableCorked === 0) {
      this.#stream.cork();
      process.nextTick(() => this.#stream.uncork());
    }

    this.#stream.write(bytes);
    this.bytesWritten += bytes.length;
    this.#pingTimer.refresh();
  }
}
