import { EventEmitter } from 'node:events';
import { deferred, untilAborted } from '../base/deferred.js';
import {
  CertificateError,
  ConnectionClosedError,
  InvalidConfigurationError,
  PeerNotFoundError,
  RefusalError,
} from './errors.js';
import type { Identity } from './identity/certificate.js';
import { parseDeviceId, type DeviceId } from './identity/device-id.js';
import { loadOrCreateIdentity } from './identity/identity-files.js';
import { DEFAULT_MAX_MESSAGE_BYTES, DEFAULT_TIMEOUTS } from './limits.js';
import { networkConfigOf } from './network/config.js';
import { MemoryAddressBook } from './network/memory-address-book.js';
import { Network } from './network/network.js';
import { NodeDiscovery } from './node-discovery.js';
import { oneAtATime } from './node-messages.js';
import type { NodeEvents, NodeOptions, PeerOptions } from './node-options.js';
import { peerInfoOf, SessionTable, type PeerInfo } from './node-sessions.js';
import { FrameBudget } from './session/frame-budget.js';
import { openSession, refuseSession } from './session/greeting.js';
import type { ResponseMessage } from './session/requests.js';
import type { Session } from './session/session.js';
import type { Acknowledgement, Link, OutgoingMessage } from './session/types.js';
import { parseAddress, parseListenAddress, type TcpAddress } from './transport/address.js';
import { Admission } from './transport/admission.js';
import { dialTcp } from './transport/tcp-dial.js';
import { listenTcp, type Listener } from './transport/tcp-listen.js';
import { sharedAbortController } from './transport/timing.js';

export type { NodeEvents, NodeOptions, PeerOptions };

/** One identity with its listeners, its peers and at most one session with each. It needs no database. */
export class P2pNode extends EventEmitter<NodeEvents> {
  readonly identity: Identity;
  /** Lookups, announcements, known addresses, NAT and relay. */
  readonly discovery: NodeDiscovery;

  readonly #options: NodeOptions;
  readonly #network: Network;
  readonly #peers = new Map<DeviceId, PeerOptions>();
  readonly #sessions: SessionTable;
  readonly #connecting = new Map<DeviceId, Promise<Session>>();
  readonly #listeners: Listener[] = [];
  readonly #frameBudget = new FrameBudget();
  readonly #closing = sharedAbortController();

  private constructor(identity: Identity, options: NodeOptions, network: Network, book: MemoryAddressBook) {
    super();
    this.identity = identity;
    this.#options = options;
    this.#network = network;

    this.#sessions = new SessionTable({
      quietMs: options.timeouts?.ackMs ?? DEFAULT_TIMEOUTS.ackMs,
      onState: (deviceId, state) => this.emit('state', deviceId, state),
      onError: (error) => this.#report(error),
    });

    const presence = network.present(identity, {
      onLink: (link) => this.#answer(link),
      onError: (error) => this.#report(error),
    });

    this.discovery = new NodeDiscovery(network, presence, book);
    network.on('discovered', (discovery) => this.emit('discovered', discovery));
  }

  static async start(options: NodeOptions): Promise<P2pNode> {
    const { network: wanted, timeouts, timers, onWarning } = options;
    const config = typeof wanted === 'string' ? networkConfigOf(wanted) : networkConfigOf('direct', wanted);
    const addresses = (options.listen ?? []).map(parseListenAddress);

    const identity = options.identity ?? (options.dataDir && (await loadOrCreateIdentity(options.dataDir)));
    if (!identity) throw new InvalidConfigurationError('A node needs a dataDir or an identity.');

    const book = new MemoryAddressBook();
    const node = new P2pNode(
      identity,
      options,
      await Network.start({ config, book, timeouts, timers, onWarning }),
      book,
    );

    try {
      await node.#listen(addresses);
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
    return this.#sessions.current;
  }

  getSession(deviceId: string): Session | undefined {
    return this.#sessions.get(parseDeviceId(deviceId));
  }

  peerInfo(deviceId: string): PeerInfo | undefined {
    const session = this.getSession(deviceId);

    return session && peerInfoOf(session);
  }

  /** Trusts a Device ID, or replaces its options. A session that is already open is not affected. */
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
    const target = parseAddress(address);
    if (target.kind !== 'tcp') throw new PeerNotFoundError('Only a tcp:// address can be dialled without a Device ID.');

    const timeoutMs = this.#options.timeouts?.connectMs;
    const link = await dialTcp(target, { identity: this.identity, guard: this.#network.guard, timeoutMs, signal });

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

  /** Sends on the peer's current session, connecting if there is none, and waits for the acknowledgement. */
  async send(deviceId: string, message: OutgoingMessage, signal?: AbortSignal): Promise<Acknowledgement> {
    const session = await this.connect(deviceId, signal);

    return this.#sessions.holding(session, session.sendAndWait(message, signal));
  }

  /** Like `send`, but waits for the response. */
  async request(deviceId: string, message: OutgoingMessage, signal?: AbortSignal): Promise<ResponseMessage> {
    const session = await this.connect(deviceId, signal);

    return this.#sessions.holding(session, session.request(message, signal));
  }

  async disconnect(deviceId: string, reason = 'disconnected'): Promise<void> {
    await this.#sessions.close(reason, parseDeviceId(deviceId));
  }

  async close(): Promise<void> {
    this.#closing.abort(new ConnectionClosedError('The node is closed.'));
    for (const listener of this.#listeners) listener.close();

    // Sessions go first, because leaving the relay cuts off those that run through it.
    await this.#sessions.close('shutting down');
    await this.#network.close();
  }

  async #listen(addresses: TcpAddress[]): Promise<void> {
    const { identity, deviceId } = this;
    const admission = new Admission(this.#options.limits);

    for (const address of addresses) {
      const listener = await listenTcp(address, {
        identityFor: (wanted) => Promise.resolve((wanted ?? deviceId) === deviceId ? identity : undefined),
        onLink: (link) => this.#answer(link),
        onError: (error) => this.#report(error),
        admission,
        helloMs: this.#options.timeouts?.helloMs,
      });

      this.#listeners.push(listener);
      this.#network.addPort(parseListenAddress(listener.address).port, { shared: true });
    }
  }

  async #dialPeer(deviceId: DeviceId): Promise<Session> {
    const { signal } = this.#closing;
    this.emit('state', deviceId, 'connecting');

    try {
      const addresses = this.#addressesOf(deviceId);

      return await this.#open(await this.#network.dial({ identity: this.identity, deviceId, addresses, signal }));
    } catch (error) {
      this.emit('state', deviceId, 'error');
      throw error;
    }
  }

  #addressesOf(deviceId: DeviceId): string[] {
    return [...(this.#peers.get(deviceId)?.addresses ?? ['dynamic']), ...this.discovery.addedAddresses(deviceId)];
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

    return this.#sessions.adopt(session, (replaced) => {
      const addresses = this.#addressesOf(session.deviceId);

      this.#network.improve(session, { addresses, onLink: (better) => this.#open(better), signal: replaced });
    });
  }

  #report(error: Error): void {
    if (this.listenerCount('error') > 0) this.emit('error', error);
  }
}
