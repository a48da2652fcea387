import { asError } from '../base/errors.js';
import { RefusalError } from './errors.js';
import type { DeviceId } from './identity/device-id.js';
import { yieldsTo } from './session/rivalry.js';
import type { Session, SessionState } from './session/session.js';
import type { Transport } from './session/types.js';
import { formatHostPort } from './transport/address.js';
import { isLocalIp } from './transport/link-local.js';

const MAX_RETIRING_PER_PEER = 4;

export interface PeerInfo {
  deviceId: DeviceId;
  deviceName: string;
  clientName: string;
  clientVersion: string;
  transport: Transport;
  /** What was dialled, or where the call came from. Null for a call that came through a relay. */
  address: string | null;
  /** Whether the peer's address is a private or loopback one. */
  isLocal: boolean;
  connectedAt: Date;
  bytesSent: number;
  bytesReceived: number;
}

export interface SessionTableOptions {
  /** How long a session that a direct connection has replaced must be quiet before it is closed. */
  quietMs: number;
  onState(deviceId: DeviceId, state: SessionState): void;
  onError(error: Error): void;
}

/** A node's one session with each peer, and those that are finishing their work after a move off a relay. */
export class SessionTable {
  readonly #options: SessionTableOptions;
  readonly #current = new Map<DeviceId, Session>();
  readonly #retiring = new Set<Session>();
  readonly #replaced = new WeakMap<Session, AbortController>();
  readonly #awaited = new WeakMap<Session, number>();

  constructor(options: SessionTableOptions) {
    this.#options = options;
  }

  get current(): Session[] {
    return [...this.#current.values()];
  }

  get(deviceId: DeviceId): Session | undefined {
    return this.#current.get(deviceId);
  }

  /**
   * Adds a session, and returns whichever of it and the existing one is kept. If the new session is kept, `onAdopted`
   * gets a signal that aborts when it is replaced in turn.
   */
  adopt(session: Session, onAdopted: (replaced: AbortSignal) => void): Session {
    const { deviceId } = session;
    const existing = this.#current.get(deviceId);
    session.closing.throwIfAborted();

    if (existing && yieldsTo(session, existing)) {
      this.#dismiss(session, new RefusalError('duplicate_session', 'A session is open already.'));

      return existing;
    }

    const replaced = new AbortController();
    this.#replaced.set(session, replaced);
    this.#current.set(deviceId, session);
    if (existing) this.#dismiss(existing, 'replaced by a newer session');

    session.on('state', (state) => {
      if (this.#current.get(deviceId) === session) this.#current.delete(deviceId);
      if (!this.#current.has(deviceId)) this.#options.onState(deviceId, state);
      if (state === 'error') this.#options.onError(asError(session.closing.reason));
    });

    onAdopted(replaced.signal);
    this.#options.onState(deviceId, 'connected');

    return session;
  }

  /** Keeps a retiring session open until `answer` settles. */
  async holding<Value>(session: Session, answer: Promise<Value>): Promise<Value> {
    const count = (change: number): unknown => this.#awaited.set(session, (this.#awaited.get(session) ?? 0) + change);
    count(1);

    return answer.finally(() => count(-1));
  }

  /** Closes the sessions with one peer, or with all. */
  async close(reason: string, deviceId?: DeviceId): Promise<void> {
    const sessions = [...this.#retiring, ...this.current].filter(
      (session) => deviceId === undefined || session.deviceId === deviceId,
    );

    await Promise.all(sessions.map((session) => session.close(reason)));
  }

  /**
   * Closes the session that lost, or retires it during a move off a relay. Both sides may find a direct route at once,
   * so during a move a losing direct session is retired too.
   */
  #dismiss(session: Session, reason: string | RefusalError): void {
    const retiring = [...this.#retiring].filter(({ deviceId }) => deviceId === session.deviceId);
    const isDirectNow = this.#current.get(session.deviceId)?.link.transport !== 'relay';
    const isMove = isDirectNow && (session.link.transport === 'relay' || retiring.length > 0);

    this.#replaced.get(session)?.abort();

    if (isMove && retiring.length < MAX_RETIRING_PER_PEER) this.#retire(session);
    else void session.close(reason);
  }

  /** Closes the session once it is quiet. Closing at once would drop the DATA that is still on its way. */
  #retire(session: Session): void {
    let bytesBefore = -1;

    const timer = setInterval(() => {
      const bytes = session.bytesSent + session.bytesReceived;
      const isBusy = session.isReceiving || (this.#awaited.get(session) ?? 0) > 0;

      if (!isBusy && bytes === bytesBefore) void session.close('moved to a direct connection');
      bytesBefore = bytes;
    }, this.#options.quietMs);

    this.#retiring.add(session);

    void session.closed.then(() => {
      clearInterval(timer);
      this.#retiring.delete(session);
    });
  }
}

export function peerInfoOf({ deviceId, hello, link, connectedAt, bytesSent, bytesReceived }: Session): PeerInfo {
  const { deviceName, clientName, clientVersion } = hello;
  const { transport, remoteIp, remotePort = 0 } = link;
  const seenAt = remoteIp === undefined ? null : `tcp://${formatHostPort(remoteIp, remotePort)}`;
  const address = 'address' in link && typeof link.address === 'string' ? link.address : seenAt;
  const isLocal = remoteIp !== undefined && isLocalIp(remoteIp);

  return {
    ...{ deviceId, deviceName, clientName, clientVersion },
    ...{ transport, address, isLocal, connectedAt, bytesSent, bytesReceived },
  };
}
