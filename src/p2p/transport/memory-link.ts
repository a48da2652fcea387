import { Duplex } from 'node:stream';
import type { Identity } from '../identity/certificate.js';
import type { Link } from '../session/types.js';

/** The two ends of a link between identities that this process holds. */
export function memoryLinks(caller: Identity, callee: Identity): [outbound: Link, inbound: Link] {
  const near = new MemoryStream();
  const far = new MemoryStream(near);

  return [
    { stream: near, local: caller, remote: callee, direction: 'outbound', transport: 'local' },
    { stream: far, local: callee, remote: caller, direction: 'inbound', transport: 'local' },
  ];
}

/** Unlike `stream.duplexPair`, destroying one end also destroys the other, as with a socket. */
class MemoryStream extends Duplex {
  #other: MemoryStream = this;
  #onRead: (() => void) | undefined;

  constructor(other?: MemoryStream) {
    super();
    if (!other) return;

    this.#other = other;
    other.#other = this;
  }

  override _read(): void {
    const onRead = this.#onRead;
    this.#onRead = undefined;
    onRead?.();
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, done: (error?: Error) => void): void {
    if (this.#other.destroyed) return done(new Error('The other end is gone.'));

    // A copy, because the reader may change what it has read.
    if (this.#other.push(Buffer.from(chunk))) done();
    else this.#other.#onRead = done;
  }

  override _final(done: () => void): void {
    this.#other.push(null);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (!this.writableFinished) this.#other.destroy();

    this._read();
    done(error);
  }
}
