import type { Socket } from 'node:net';
import { DEFAULT_CONNECTION_LIMITS, type ConnectionLimits } from '../limits.js';

/** A handshake older than this gives way to a new caller when there is no room for both. */
const HANDSHAKE_GRACE_MS = 2000;

/** Counts inbound connections against their limits. Listeners may share one. */
export class Admission {
  readonly #limits: ConnectionLimits;
  readonly #handshakes = new Map<Socket, { ip: string; since: number }>();
  readonly #connectionsByIp = new Map<string, number>();
  #connections = 0;

  constructor(limits: Partial<ConnectionLimits> = {}) {
    this.#limits = { ...DEFAULT_CONNECTION_LIMITS, ...limits };
  }

  admit(socket: Socket, ip: string): boolean {
    if (this.#connections >= this.#limits.connections) return false;
    if ((this.#connectionsByIp.get(ip) ?? 0) >= this.#limits.connectionsPerIp) return false;
    if (!this.#makeRoomForHandshake(ip)) return false;

    this.#count(ip, 1);
    this.#handshakes.set(socket, { ip, since: performance.now() });

    socket.once('close', () => {
      this.#count(ip, -1);
      this.#handshakes.delete(socket);
    });

    return true;
  }

  finishHandshake(socket: Socket): void {
    this.#handshakes.delete(socket);
  }

  #makeRoomForHandshake(ip: string): boolean {
    const all = [...this.#handshakes];
    const own = all.filter(([, handshake]) => handshake.ip === ip);
    const ownIsFull = own.length >= Math.ceil(this.#limits.handshakes / 4);
    if (!ownIsFull && all.length < this.#limits.handshakes) return true;

    const [oldest] = ownIsFull ? own : all;
    if (!oldest || performance.now() - oldest[1].since < HANDSHAKE_GRACE_MS) return false;

    this.#handshakes.delete(oldest[0]);
    oldest[0].destroy();

    return true;
  }

  #count(ip: string, change: number): void {
    const count = (this.#connectionsByIp.get(ip) ?? 0) + change;
    this.#connections += change;

    if (count === 0) this.#connectionsByIp.delete(ip);
    else this.#connectionsByIp.set(ip, count);
  }
}
