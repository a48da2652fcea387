import { EventEmitter } from 'node:events';
import { Budget } from '../../base/budget.js';
import { untilAborted } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import { LocalDiscovery, type LocalDevice } from '../discovery/local-discovery.js';
import { ConnectionClosedError, InvalidConfigurationError } from '../errors.js';
import type { Identity } from '../identity/certificate.js';
import type { DeviceId } from '../identity/device-id.js';
import { NETWORK_LIMITS } from '../limits.js';
import type { NatType } from '../nat/nat-type.js';
import { PortMapper, type PortMapping } from '../nat/port-mapper.js';
import { RelayDirectory } from '../relay/relay-directory.js';
import type { Session } from '../session/session.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { follow, Pacer, sharedAbortController } from '../transport/timing.js';
import { KeyedLimiter } from '../transport/keyed-limiter.js';
import { AnnouncementIntake } from './announcement-intake.js';
import { checkNetwork, type CheckResult } from './check.js';
import { checkPort } from './config.js';
import { contextOf, type Discovery, type NetworkContext, type NetworkOptions } from './context.js';
import { PeerDial, type DialledLink, type DialParts, type PeerDialOptions } from './dial.js';
import { improveSession, type ImproveOptions } from './improve.js';
import { Lookups, type LookupAnswer } from './lookups.js';
import { Presence, type PresenceOptions, type PresenceParts } from './presence.js';
import { AddressWatcher } from './address-watcher.js';

export interface NetworkStatus {
  natType: NatType;
  /** As a STUN server sees it. */
  externalIp: string | null;
  stunCheckedAt: Date | null;
  stunError: string | null;
  mappings: PortMapping[];
  mappingError: string | null;
  /** Which local discovery sockets are open. */
  localDiscovery: { ipv4: boolean; ipv6: boolean };
}

export interface NetworkEvents {
  /** Emitted after each STUN check and each round of port mapping. */
  change: [status: NetworkStatus];
  /** Emitted after the address book has stored the addresses. */
  discovered: [discovery: Discovery];
}

/** Finding and reaching peers, for any number of identities in one process. It listens on no TCP port itself. */
export class Network extends EventEmitter<NetworkEvents> {
  readonly #closing = sharedAbortController();
  readonly #context: NetworkContext;
  readonly #local: LocalDiscovery | undefined;
  readonly #mapper: PortMapper | undefined;
  readonly #addressWatcher: AddressWatcher;
  readonly #dialParts: DialParts & { punches: Budget };
  readonly #presenceParts: PresenceParts;
  readonly #presences = new Map<DeviceId, Presence>();
  readonly #ports = new Map<number, { shared: boolean }>();
  #reachability: ReturnType<PresenceParts['reachability']> = { sharedPorts: [], externalIp: null, mappings: [] };

  private constructor(options: NetworkOptions) {
    super();

    const context = contextOf(options, this.#closing.signal);
    const { config } = context;
    const onDiscovered = (discovery: Discovery): void => void this.emit('discovered', discovery);
    const intake = new AnnouncementIntake(context, onDiscovered);

    this.#context = context;
    this.#addressWatcher = new AddressWatcher(context, {
      onReport: () => this.#onChange(),
      onMoved: () => this.#onMoved(),
    });

    if (config.portMapping) this.#mapper = new PortMapper({ ...context, onChange: () => this.#onChange() });

    if (config.localDiscovery) {
      const port = config.localDiscoveryPort;
      this.#local = new LocalDiscovery({
        ...context,
        port,
        onHeard: (device, restarted) => intake.add(device, restarted),
      });
    }

    this.#dialParts = {
      context,
      lookups: new Lookups(context, onDiscovered),
      turns: new KeyedLimiter(NETWORK_LIMITS.dialsPerAddress),
      punches: new Budget(NETWORK_LIMITS.punchesAtOnce),
    };

    this.#presenceParts = {
      context,
      local: this.#local,
      directory: new RelayDirectory(context),
      announcePacer: new Pacer(NETWORK_LIMITS.presenceRequestsPerSecond),
      joinPacer: new Pacer(NETWORK_LIMITS.presenceRequestsPerSecond),
      invitations: new Budget(NETWORK_LIMITS.invitationsAtOnce),
      reachability: () => this.#reachability,
      onClosed: (presence) => this.#presences.delete(presence.identity.deviceId),
    };
  }

  /** Does not wait for any server or router. Their answers arrive as `change` events. */
  static async start(options: NetworkOptions = {}): Promise<Network> {
    const { listenPorts = [] } = options;
    for (const port of listenPorts) checkPort(port, 'A listening port');

    const network = new Network(options);
    await network.#local?.start();

    for (const port of listenPorts) network.addPort(port, { shared: true });
    network.#addressWatcher.start();

    return network;
  }

  get status(): NetworkStatus {
    const { report, checkedAt } = this.#addressWatcher;

    return {
      natType: report.natType,
      externalIp: report.externalIp,
      stunCheckedAt: checkedAt,
      stunError: report.error,
      mappings: this.#mapper?.mappings ?? [],
      mappingError: this.#mapper?.error ?? null,
      localDiscovery: this.#local?.listening ?? { ipv4: false, ipv6: false },
    };
  }

  /** Everybody heard on the local network lately, peer or not. */
  get localDevices(): LocalDevice[] {
    return this.#local?.devices ?? [];
  }

  /** Refuses link-local and metadata addresses, unless they are allowed. */
  get guard(): AddressGuard {
    return this.#context.guard;
  }

  /**
   * Maps the port on the router, if enabled. A shared port is also announced for identities with no port of their own.
   */
  addPort(port: number, { shared = false } = {}): void {
    checkPort(port, 'A listening port');
    this.#ports.set(port, { shared });
    this.#onPortsChanged();
  }

  removePort(port: number): void {
    if (this.#ports.delete(port)) this.#onPortsChanged();
  }

  /** Makes an identity findable and callable. Do so in only one process at a time: a relay refuses a second join. */
  present(identity: Identity, options: PresenceOptions): Presence {
    const { deviceId } = identity;

    this.#closing.signal.throwIfAborted();
    if (options.port !== undefined) checkPort(options.port, "An identity's port");
    if (this.#presences.has(deviceId)) throw new InvalidConfigurationError(`${deviceId} is present already.`);

    const presence = new Presence(identity, options, this.#presenceParts);
    this.#presences.set(deviceId, presence);

    return presence;
  }

  /** Rejects with `PeerNotFoundError` when there is no address to try. */
  async dial(options: PeerDialOptions): Promise<DialledLink> {
    const ended = sharedAbortController();
    const unfollows = [this.#closing.signal, options.signal].map((cause) => follow(cause, ended));

    try {
      return await new PeerDial(this.#dialParts, options).run(ended.signal);
    } finally {
      for (const unfollow of unfollows) unfollow();
    }
  }

  /**
   * Tries to replace a relayed session with a direct one. Both sides call it. It ignores sessions that are not relayed.
   */
  improve(session: Session, options: ImproveOptions): void {
    if (session.link.transport !== 'relay') return;

    improveSession(session, options, this.#dialParts).catch((error: unknown) =>
      this.#context.onWarning(asError(error)),
    );
  }

  /** Asks every discovery server now, however recently it was asked. */
  lookUp(deviceId: DeviceId, signal?: AbortSignal): Promise<LookupAnswer[]> {
    return untilAborted(Promise.all(this.#dialParts.lookups.start(deviceId)), signal);
  }

  check(identity?: Pick<Identity, 'deviceId'>): Promise<CheckResult[]> {
    return checkNetwork(identity, this.#context);
  }

  /** Ends every presence and dial, and removes the port mappings within `unmapMs`. */
  async close(): Promise<void> {
    this.#closing.abort(new ConnectionClosedError('The network is closed.'));
    this.#local?.close();

    await Promise.all([this.#mapper?.close(), ...[...this.#presences.values()].map((presence) => presence.close())]);
  }

  #onPortsChanged(): void {
    if (this.#closing.signal.aborted) return;

    this.#mapper?.setPorts([...this.#ports.keys()]);
    this.#refreshPresences();
  }

  #onChange(): void {
    this.#refreshPresences();
    this.emit('change', this.status);
  }

  #onMoved(): void {
    this.#local?.announceAll();
    this.#mapper?.refresh();
    for (const presence of this.#presences.values()) presence.noteMove();
  }

  #refreshPresences(): void {
    const { externalIp, mappings } = this.status;
    const sharedPorts = [...this.#ports].filter(([, { shared }]) => shared).map(([port]) => port);

    this.#reachability = { sharedPorts, externalIp, mappings };
    for (const presence of this.#presences.values()) presence.refresh();
  }
}
