import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { freePort } from './free-port.js';

/** `up` is from the caller to the target, `down` the way back. */
export type Direction = 'up' | 'down';

interface Pair {
  caller: Socket;
  target: Socket;
  held: Set<Direction>;
  dropped: Set<Direction>;
  abandoned: boolean;
  /** The bytes that count towards `cutAfterBytes`. */
  carried: number;
}

/**
 * A loopback proxy that misbehaves on request. Faults apply to the connections that are open at the time; later ones
 * are sound.
 */
export class TcpProxy {
  /** Connections taken, refused ones included. */
  accepted = 0;
  readonly bytes = { up: 0, down: 0 };
  refusing = false;
  /** Holds new connections from the start, until `release`. */
  holdingNew = false;
  /** Drops this direction of new connections from the start. */
  droppingNew: Direction | undefined;
  /** Sees what callers send, dropped or not. */
  onUp: ((chunk: Buffer) => void) | undefined;
  delayMs = 0;
  bytesPerSecond = Infinity;
  /** Cuts each connection that carries so many more bytes, both ways together. */
  cutAfterBytes = Infinity;
  /** Connections that were cut for that. */
  cutShort = 0;

  private readonly pairs = new Set<Pair>();
  private readonly server = createServer({ allowHalfOpen: true, noDelay: true }, (caller) => this.join(caller));

  private constructor(
    readonly port: number,
    /** Callers are shared out among these in turn. */
    public targetPorts: number[],
  ) {}

  static async start(...targetPorts: number[]): Promise<TcpProxy> {
    const proxy = new TcpProxy(await freePort(), targetPorts);
    await once(proxy.server.listen({ port: proxy.port, host: '127.0.0.1', backlog: 2048 }), 'listening');

    return proxy;
  }

  get address(): string {
    return `tcp://127.0.0.1:${this.port}`;
  }

  get open(): number {
    return this.pairs.size;
  }

  cut(): void {
    for (const pair of this.pairs) this.end(pair);
  }

  /** Stops reading, so bytes wait in the sockets until `release`. */
  hold(...directions: Direction[]): void {
    for (const pair of this.pairs) {
      for (const direction of directions) {
        pair.held.add(direction);
        sourceOf(pair, direction).pause();
      }
    }
  }

  release(): void {
    this.holdingNew = false;

    for (const pair of this.pairs) {
      for (const direction of pair.held) sourceOf(pair, direction).resume();
      pair.held.clear();
    }
  }

  /** Reads on, and throws the bytes away. */
  drop(direction: Direction): void {
    for (const pair of this.pairs) pair.dropped.add(direction);
  }

  /** Closes the caller's side only. The target is left with a half-open connection. */
  abandon(): void {
    for (const pair of this.pairs) {
      pair.abandoned = true;
      pair.dropped.add('down');
      pair.caller.destroy();
    }
  }

  close(): void {
    this.server.close();
    this.cut();
  }

  private join(caller: Socket): void {
    const port = this.targetPorts[this.accepted++ % this.targetPorts.length];
    if (this.refusing || port === undefined) return void caller.destroy();

    const target = connect({ port, host: '127.0.0.1', allowHalfOpen: true, noDelay: true });
    const held = new Set<Direction>(this.holdingNew ? ['up', 'down'] : []);
    const dropped = new Set<Direction>(this.droppingNew ? [this.droppingNew] : []);
    const pair = { caller, target, held, dropped, abandoned: false, carried: 0 };
    this.pairs.add(pair);

    this.forward(pair, 'up', target);
    this.forward(pair, 'down', caller);

    target.on('error', () => this.end(pair));
    caller.on('error', () => this.end(pair));

    for (const socket of [caller, target]) {
      socket.on('close', () => caller.destroyed && target.destroyed && this.pairs.delete(pair));
    }
  }

  private forward(pair: Pair, direction: Direction, sink: Socket): void {
    const source = sourceOf(pair, direction);
    const later = (action: () => void): void => (this.delayMs > 0 ? void setTimeout(action, this.delayMs) : action());
    let waits = 0;

    const pauseUntil = (wait: (done: () => void) => void): void => {
      waits++;
      source.pause();
      wait(() => --waits === 0 && !pair.held.has(direction) && source.resume());
    };

    source.on('data', (chunk: Buffer) => {
      if (direction === 'up') this.onUp?.(chunk);
      if (pair.dropped.has(direction)) return;

      pair.carried = this.cutAfterBytes < Infinity ? pair.carried + chunk.length : 0;
      if (pair.carried > this.cutAfterBytes) {
        this.cutShort++;

        return this.end(pair);
      }

      this.bytes[direction] += chunk.length;
      later(() => {
        if (!sink.write(chunk) && waits === 0 && sink.writableLength > 1_000_000)
          pauseUntil((done) => sink.once('drain', done));
      });

      if (this.bytesPerSecond < Infinity) {
        pauseUntil((done) => setTimeout(done, (chunk.length / this.bytesPerSecond) * 1000));
      }
    });

    source.on('end', () => later(() => (pair.abandoned ? source.destroy() : sink.end())));
    if (pair.held.has(direction)) source.pause();
  }

  private end(pair: Pair): void {
    pair.caller.destroy();
    pair.target.destroy();
    this.pairs.delete(pair);
  }
}

function sourceOf(pair: Pair, direction: Direction): Socket {
  return direction === 'up' ? pair.caller : pair.target;
}
