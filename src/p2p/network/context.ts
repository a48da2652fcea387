import { parseDiscoveryServer, type DiscoveryServer } from '../discovery/global-client.js';
import type { DeviceId } from '../identity/device-id.js';
import { DEFAULT_NETWORK_TIMERS, DEFAULT_TIMEOUTS, type NetworkTimers, type Timeouts } from '../limits.js';
import { parseStunServer, type StunServer } from '../nat/stun-servers.js';
import { parseRelay, type Relay, type RelayPool } from '../relay/relay-directory.js';
import type { DialAddress } from '../transport/address.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import type { HttpsAccess } from '../transport/https.js';
import { linkLocalGuard } from '../transport/link-local.js';
import type { AddressBook } from './address-book.js';
import { networkConfigOf, parseAdvertisedAddress, type NetworkConfig } from './config.js';
import { MemoryAddressBook } from './memory-address-book.js';

export interface NetworkOptions {
  /** By default nothing is contacted and no socket is opened. */
  config?: NetworkConfig;
  book?: AddressBook;
  /** A proxy or private authorities, for discovery servers and relay pools. */
  https?: HttpsAccess;
  /** The TCP ports on which every present identity can be called. */
  listenPorts?: number[];
  timeouts?: Partial<Timeouts>;
  timers?: Partial<NetworkTimers>;
  /** Called for problems that are not fatal, such as a UDP port in use or a failing address book. */
  onWarning?: (error: Error) => void;
}

export interface Discovery {
  deviceId: DeviceId;
  source: 'local' | 'global';
  addresses: string[];
  /** Whether at least one of these addresses was new to the address book. */
  isNew: boolean;
  /** Whether a local device has restarted since it was last heard. */
  restarted: boolean;
}

/** The parsed options, with defaults filled in, that the parts of a network share. */
export interface NetworkContext {
  config: NetworkConfig;
  discoveryServers: DiscoveryServer[];
  stunServers: StunServer[];
  relays: (Relay | RelayPool)[];
  advertise: DialAddress[];
  guard: AddressGuard;
  https: HttpsAccess | undefined;
  book: AddressBook;
  connectMs: number;
  timers: NetworkTimers;
  /** Aborts when the network closes. */
  signal: AbortSignal;
  onWarning: (error: Error) => void;
}

export function contextOf(options: NetworkOptions, signal: AbortSignal): NetworkContext {
  const config = networkConfigOf('direct', options.config);

  return {
    config,
    discoveryServers: config.discoveryServers.map(parseDiscoveryServer),
    stunServers: config.stunServers.map(parseStunServer),
    relays: config.relays.map(parseRelay),
    advertise: config.advertise.map(parseAdvertisedAddress),
    guard: linkLocalGuard(config.allowLinkLocal),
    https: options.https,
    book: options.book ?? new MemoryAddressBook(),
    connectMs: options.timeouts?.connectMs ?? DEFAULT_TIMEOUTS.connectMs,
    timers: { ...DEFAULT_NETWORK_TIMERS, ...options.timers },
    signal,
    onWarning: options.onWarning ?? ((error) => process.emitWarning(error)),
  };
}
