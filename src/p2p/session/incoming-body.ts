import { createHash } from 'node:crypto';
import { Signal } from '../../base/deferred.js';
import { ProtocolError, RefusalError } from '../errors.js';

export function hashMismatch(): RefusalError {
  return new RefusalError('hash_mismatch', 'The body does not have the SHA-256 that was sent with it.');
}

/** Hands a large body from the session to its handler, one chunk at a time, and checks its size and hash. */
export class IncomingBody implements AsyncIterable<Buffer> {
  readonly #changed = new Signal();
  readonly #sha256: string | undefined;
  readonly #onTaken: ((bytes: number) => void) | undefined;
  #missing: number;
  #chunk: Buffer | undefined;
  #failure: Error | undefined;
  #abandoned = false;

  /** `onTaken` is told how many bytes the handler is done with, each time that it comes back for more. */
  constructor(size: number, sha256: string | undefined, onTaken?: (bytes: number) => void) {
    this.#onTaken = onTaken;
    this.#missing = size;
    this.#sha256 = sha256;
  }

  get isComplete(): boolean {
    return this.#missing === 0;
  }

  get isAbandoned(): boolean {
    return this.#abandoned;
  }

  /** Resolves when the handler has taken the chunk, or will take no more. */
  async push(chunk: Buffer): Promise<void> {
    if (chunk.length > this.#missing) throw new ProtocolError('A body is longer than its DATA declared.');

    this.#missing -= chunk.length;
    this.#chunk = chunk;
    this.#changed.notify();

    while (this.#isWaitingForHandler()) await this.#changed.wait();
  }

  /** Makes the handler's iteration throw, because the rest of the body will not come. */
  fail(error: Error): void {
    if (!this.isComplete) this.#failure ??= error;

    this.#changed.notify();
  }

  /** The handler has answered, so the rest is dropped. */
  abandon(): void {
    this.#abandoned = true;
    this.#changed.notify();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    const hash = this.#sha256 === undefined ? undefined : createHash('sha256');
    let taken = 0;

    while (this.#chunk || !this.isComplete) {
      if (this.#failure) throw this.#failure;

      const chunk = this.#chunk;
      if (!chunk) {
        await this.#changed.wait();
        continue;
      }

      this.#chunk = undefined;
      this.#changed.notify();

      hash?.update(chunk);
      yield chunk;

      taken += chunk.length;
      if (!this.isComplete) this.#onTaken?.(taken);
    }

    if (hash?.digest('hex') !== this.#sha256) throw hashMismatch();
  }

  #isWaitingForHandler(): boolean {
    return this.#chunk !== undefined && !this.#abandoned && !this.#failure;
  }
}
