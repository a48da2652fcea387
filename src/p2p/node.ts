import { EventEmitter } from 'node:events';
import { asError, CertificateError, ConnectionClosedError, InvalidConfigurationError, RefusalError } from './errors.js';
import type { Identity } from './identity/certificate.js';
import { parseDeviceId, type DeviceId } from './identity/device-id.js';
import { loadOrCreateIdentity } from './identity/identity-files.js';
import { DEFAULT_FRAME_BUFFER_BYTES, DEFAULT_MAX_MESSAGE_BYTES, type ConnectionLimits } from './limits.js';
import { oneAtATime, type NodeMessageHandler } from './node-messages.js';
import { Budget } from './session/budget.js';
import { deferred, untilAborted } from './session/deferred.js';
import { openSession, refuseSession } from './session/greeting.js';
import { yieldsTo } from './session/rivalry.js';
import type { Session, SessionState } from './session/session.js';
import type { Link, SessionOptions } from './session/types.js';
import { parseAddress, parseListenAddress } from './transport/address.js';
import { Admission } from './transport/admission.js';
import { raceDials, type Dial } from './transport/dial-race.js';
import { dialTcp } from './transport/tcp-dial.js';
import { listenTcp, type Listener } from './transport/tcp-listen.js';

export interface PeerOptions extends Pick<SessionOptions, 'sharedKey' | 'compression'> {
  addresses?: string[];
}

export interface NodeOptions extends Pick<SessionOptions, 'deviceName' | 'extension' | 'maxMessageBytes' | 'timeouts'> {
  /** Where `cert.pem` and `key.pem` are loaded from, or created. Give this or `identity`. */
  dataDir?: string;
  identity?: Identity;
  /** Addresses such as `tcp://:22000`. By default the node does not listen. */
  listen?: string[];
  /** Decides about a Device ID that was not given to `addPeer`. By default it is refused. */
  trust?: (deviceId: DeviceId) => boolean | Promise<boolean>;
  onMessage?: NodeMessageHandler;
  limits?: Partial<ConnectionLimits>;
}

export interface NodeEvents {
  state: [deviceId: DeviceId, state: SessionState];
  /** A caller that did not get a session, or a session that ended badly. Unlike Node's own, it needs no listener. */
  error: [error: Error];
}

/** One identity with its listeners, its peers and at most one session with each. It needs no database. */
export class P2pNode extends EventEmitter<NodeEvents> {
  readonly identity: Identity;

  readonly #options: NodeOptions;
  readonly #peers = new Map<DeviceId, PeerOptions>();
  readonly #sessions = new Map<DeviceId, Session>();
  readonly #connecting = new Map<DeviceId, Promise<Session>>();
  readonly #listeners: Listener[] = [];
  readonly #frameBudget = new Budget(DEFAULT_FRAME_BUFFER_BYTES);
  readonly #closing = new AbortController();

  private constructor(identity: Identity, options: NodeOptions) {
    super();
    this.identity = identity;
    this.#options = options;
  }

  static async start(options: NodeOptions): Promise<P2pNode> {
    const addresses = (options.listen ?? []).map(parseListenAddress);
    const identity = options.identity ?? (options.dataDir && (await loadOrCreateIdentity(options.dataDir)));
    if (!identity) throw new InvalidConfigurationError('A node needs a dataDir or an identity.');

    const node = new P2pNode(identity, options);
    const admission = new Admission(options.limits);

    try {
      for (const address of addresses) {
        const listener = await listenTcp(address, {
          identityFor: (wanted) => Promise.resolve((wanted ?? node.deviceId) === node.deviceId ? identity : undefined),
          onLink: (link) => node.#answer(link),
          onError: (error) => node.#report(error),
          admission,
          helloMs: options.timeouts?.helloMs,
        });

        node.#listeners.push(listener);
      }
    } catch (error) {
      await node.close();
      throw error;
    }

    return node;
  }

  get deviceId(): DeviceId {
    return this.identity.deviceId;
  }

  get listenAddresses(): string[] {
    return this.#listeners.map((listener) => listener.address);
  }

  get sessions(): Session[] {
    return [...this.#sessions.values()];
  }

  getSession(deviceId: string): Session | undefined {
    return this.#sessions.get(parseDeviceId(deviceId));
  }

  /** Trusts a Device ID, or replaces what is known about it. It counts from the next session. */
  addPeer(deviceId: string, options: PeerOptions = {}): void {
    options.addresses?.forEach(parseAddress);
    this.#peers.set(parseDeviceId(deviceId), options);
  }

  async removePeer(deviceId: string): Promise<void> {
    this.#peers.delete(parseDeviceId(deviceId));
    await this.disconnect(deviceId, 'no longer trusted');
  }

  /** The open session with a peer, or a new one through its addresses. */
  async connect(deviceId: string, signal?: AbortSignal): Promise<Session> {
    const wanted = parseDeviceId(deviceId);

    const existing = this.#sessions.get(wanted);
    if (existing) return existing;

    // Callers share one attempt, so one that gives up does not end it for the others.
    const attempt =
      this.#connecting.get(wanted) ?? this.#dialPeer(wanted).finally(() => this.#connecting.delete(wanted));
    this.#connecting.set(wanted, attempt);

    return untilAborted(attempt, signal);
  }

  /** A session with whoever answers at an address, if that Device ID is trusted. */
  async connectToAddress(address: string, signal?: AbortSignal): Promise<Session> {
    const link = await raceDials(this.#dials([address]), signal);

    try {
      if (!(await this.#trusts(link.remote.deviceId))) {
        throw new CertificateError(`${address} answers as ${link.remote.deviceId}, which is not trusted.`);
      }
    } catch (error) {
      link.stream.destroy();
      throw error;
    }

    return this.#open(link);
  }

  async disconnect(deviceId: string, reason = 'disconnected'): Promise<void> {
    await this.getSession(deviceId)?.close(reason);
  }

  async close(): Promise<void> {
    this.#closing.abort(new ConnectionClosedError('The node is closed.'));

    for (const listener of this.#listeners) listener.close();
    await Promise.all(this.sessions.map((session) => session.close('shutting down')));
  }

  async #dialPeer(deviceId: DeviceId): Promise<Session> {
    this.emit('state', deviceId, 'connecting');

    try {
      const addresses = this.#peers.get(deviceId)?.addresses ?? [];

      return await this.#open(await raceDials(this.#dials(addresses, deviceId), this.#closing.signal));
    } catch (error) {
      this.emit('state', deviceId, 'error');
      throw error;
    }
  }

  #dials(addresses: string[], deviceId?: DeviceId): Dial[] {
    const options = { identity: this.identity, deviceId, timeoutMs: this.#options.timeouts?.connectMs };

    return addresses
      .map(parseAddress)
      .filter((address) => address.kind === 'tcp')
      .map((address) => (signal) => dialTcp(address, { ...options, signal }));
  }

  async #answer(link: Link): Promise<void> {
    if (await this.#trusts(link.remote.deviceId)) {
      await this.#open(link);

      return;
    }

    const refusal = new RefusalError('not_accepted', `${link.remote.deviceId} has not been accepted.`);
    await refuseSession(link, refusal, { timeouts: this.#options.timeouts });
    this.#report(refusal);
  }

  async #trusts(deviceId: DeviceId): Promise<boolean> {
    return this.#peers.has(deviceId) || ((await this.#options.trust?.(deviceId)) ?? false);
  }

  async #open(link: Link): Promise<Session> {
    const { deviceName, extension, timeouts, onMessage, maxMessageBytes = DEFAULT_MAX_MESSAGE_BYTES } = this.#options;
    const { sharedKey, compression } = this.#peers.get(link.remote.deviceId) ?? {};
    const opened = deferred<Session>();

    const options = {
      ...{ deviceName, extension, timeouts, maxMessageBytes, sharedKey, compression },
      frameBudget: this.#frameBudget,
      onMessage: oneAtATime(opened.promise, onMessage, maxMessageBytes),
    };

    const session = await openSession(link, options, this.#closing.signal);
    opened.resolve(session);

    return this.#adopt(session);
  }

  #adopt(session: Session): Session {
    const { deviceId } = session;
    const existing = this.#sessions.get(deviceId);
    session.closing.throwIfAborted();

    if (existing && yieldsTo(session, existing)) {
      void session.close(new RefusalError('duplicate_session', 'A session is open already.'));

      return existing;
    }

    this.#sessions.set(deviceId, session);
    void existing?.close('replaced by a newer session');

    session.on('state', (state) => {
      if (this.#sessions.get(deviceId) === session) this.#sessions.delete(deviceId);
      if (!this.#sessions.has(deviceId)) this.emit('state', deviceId, state);
      if (state === 'error') this.#report(asError(session.closing.reason));
    });
    this.emit('state', deviceId, 'connected');

    return session;
  }

  #report(error: Error): void {
    if (this.listenerCount('error') > 0) this.emit('error', error);
  }
}
