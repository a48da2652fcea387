import { EventEmitter } from 'node:events';
import type { Budget } from '../../base/budget.js';
import { asError } from '../../base/errors.js';
import { GlobalAnnouncer, type AnnounceResult } from '../discovery/global-announcer.js';
import type { LocalDiscovery } from '../discovery/local-discovery.js';
import type { Identity } from '../identity/certificate.js';
import { NETWORK_LIMITS } from '../limits.js';
import type { PortPair } from '../nat/router.js';
import type { RelayDirectory } from '../relay/relay-directory.js';
import { NO_RELAY, RelayListener, type RelayStatus } from '../relay/relay-listen.js';
import type { Link } from '../session/types.js';
import { formatAddress } from '../transport/address.js';
import { sharedAbortController, type Pacer } from '../transport/timing.js';
import type { NetworkContext } from './context.js';

export interface PresenceOptions {
  /** This identity's own port, announced in place of the shared ones. Call `addPort` to map it on the router. */
  port?: number;
  /** Opens or refuses a session for a caller that came through the relay. Such a link has no `remoteIp`. */
  onLink(link: Link): Promise<void>;
  /** Called when a relayed caller does not get a session. */
  onError?: (error: Error) => void;
}

export interface PresenceStatus {
  /** As announced to discovery servers, which put the address that they see in place of `0.0.0.0`. */
  addresses: string[];
  relay: RelayStatus;
  /** The last result at each server that has been tried. */
  announcements: AnnounceResult[];
}

/** What all the presences of a network share. */
export interface PresenceParts {
  context: NetworkContext;
  local: LocalDiscovery | undefined;
  directory: RelayDirectory;
  announcePacer: Pacer;
  joinPacer: Pacer;
  invitations: Budget;
  reachability(): { sharedPorts: number[]; externalIp: string | null; mappings: PortPair[] };
  onClosed(presence: Presence): void;
}

/** Makes one identity findable and callable. While idle it holds one socket, and a timer for each server. */
export class Presence extends EventEmitter<{ change: [PresenceStatus] }> {
  readonly identity: Identity;

  readonly #parts: PresenceParts;
  readonly #port: number | undefined;
  readonly #closing = sharedAbortController();
  readonly #announcers: GlobalAnnouncer[];
  readonly #relay: RelayListener | undefined;
  readonly #finished: Promise<unknown>;
  #addresses: string[] = [];

  constructor(identity: Identity, options: PresenceOptions, parts: PresenceParts) {
    super();

    const { discoveryServers, relays, timers, guard, https, onWarning } = parts.context;
    const shared = { identity, timers, guard, signal: this.#closing.signal };

    this.identity = identity;
    this.#parts = parts;
    this.#port = options.port;

    const announcing = { addresses: () => this.#addresses, onResult: () => this.#emitChange() };
    this.#announcers = discoveryServers
      .filter((server) => server.announces)
      .map((server) => new GlobalAnnouncer({ ...shared, ...announcing, server, https, pacer: parts.announcePacer }));

    if (relays.length > 0) {
      this.#relay = new RelayListener({
        ...shared,
        entries: relays,
        directory: parts.directory,
        pacer: parts.joinPacer,
        invitations: parts.invitations,
        onLink: (link) => options.onLink(link),
        onError: (error) => options.onError?.(error),
        onChange: () => {
          if (!this.refresh()) this.#emitChange();
        },
      });
    }

    if (!this.refresh()) this.announceLocally();

    const loops = [
      ...this.#announcers.map((announcer) => announcer.run()),
      ...(this.#relay ? [this.#relay.run()] : []),
    ];
    this.#finished = Promise.all(loops).catch((error: unknown) => onWarning(asError(error)));
  }

  get status(): PresenceStatus {
    return {
      addresses: this.#addresses,
      relay: this.#relay?.status ?? NO_RELAY,
      announcements: this.#announcers.flatMap(({ result }) => result ?? []),
    };
  }

  announceLocally(): void {
    if (this.#closing.signal.aborted) return;

    this.#parts.local?.offer(this.identity.deviceId, { ports: this.#ports(), urls: this.#wholeAddresses() });
  }

  /** Announces now, and says how it went at each server. */
  async announceGlobally(): Promise<AnnounceResult[]> {
    await Promise.all(this.#announcers.map((announcer) => announcer.announceNow()));

    return this.status.announcements;
  }

  /** For the network to call: announces again if the addresses have changed, and says whether they have. */
  refresh(): boolean {
    const addresses = [...new Set([...this.#wholeAddresses(), ...this.#foundAddresses()])];
    addresses.splice(NETWORK_LIMITS.addresses);
    if (addresses.join(' ') === this.#addresses.join(' ')) return false;

    this.#addresses = addresses;
    this.#announceEverywhere();
    this.#emitChange();

    return true;
  }

  /**
   * Called by `Network` when this machine's IP address changes, since an announced `0.0.0.0` then means another host.
   */
  noteMove(): void {
    this.#relay?.verify();
    this.#announceEverywhere();
  }

  /** Leaving the relay ends this identity's relayed sessions, so close those first. */
  async close(): Promise<void> {
    if (!this.#closing.signal.aborted) {
      this.#closing.abort();
      this.#parts.local?.withdraw(this.identity.deviceId);
      this.#parts.onClosed(this);
    }

    await this.#finished;
  }

  #announceEverywhere(): void {
    this.announceLocally();
    for (const announcer of this.#announcers) announcer.wake();
  }

  #ports(): number[] {
    return this.#port === undefined ? this.#parts.reachability().sharedPorts : [this.#port];
  }

  #wholeAddresses(): string[] {
    const relay = this.#relay?.status.address;
    const advertised = this.#parts.context.advertise.map((address) =>
      formatAddress(address.kind === 'tcp' ? { ...address, port: this.#port ?? address.port } : address),
    );

    return relay ? [relay, ...advertised] : advertised;
  }

  /**
   * Our ports at `0.0.0.0` and at the IP that STUN saw. The router's own idea of its IP is not used: behind a second
   * NAT it is wrong, and otherwise the discovery server sees it anyway.
   */
  #foundAddresses(): string[] {
    const { externalIp, mappings } = this.#parts.reachability();
    const ports = this.#ports();
    const mapped = mappings.filter(({ internalPort }) => ports.includes(internalPort));
    const hosts = externalIp === null ? ['0.0.0.0'] : ['0.0.0.0', externalIp];

    return [...mapped.map(({ externalPort }) => externalPort), ...ports].flatMap((port) =>
      hosts.map((host) => formatAddress({ kind: 'tcp', host, port, family: 0 })),
    );
  }

  #emitChange(): void {
    if (!this.#closing.signal.aborted) this.emit('change', this.status);
  }
}
