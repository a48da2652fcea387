import { parseDiscoveryServer } from '../discovery/global-client.js';
import { InvalidConfigurationError } from '../errors.js';
import { NETWORK_LIMITS } from '../limits.js';
import { parseStunServer } from '../nat/stun-servers.js';
import { parseRelay } from '../relay/relay-directory.js';
import { formatAddress, parseAddress, type DialAddress } from '../transport/address.js';

export const NETWORK_PRESETS = ['direct', 'lan', 'public'] as const;

export type NetworkPreset = (typeof NETWORK_PRESETS)[number];

export interface NetworkConfig {
  localDiscovery: boolean;
  localDiscoveryPort: number;
  /** UPnP and NAT-PMP. */
  portMapping: boolean;
  discoveryServers: string[];
  stunServers: string[];
  /** Relays and pools, tried in this order. They may hold tokens. */
  relays: string[];
  /** Addresses to announce in addition to those that are detected. */
  advertise: string[];
  allowLinkLocal: boolean;
}

const DIRECT: NetworkConfig = {
  localDiscovery: false,
  localDiscoveryPort: 21027,
  portMapping: false,
  discoveryServers: [],
  stunServers: [],
  relays: [],
  advertise: [],
  allowLinkLocal: false,
};

const PRESETS: Record<NetworkPreset, NetworkConfig> = {
  direct: DIRECT,
  lan: { ...DIRECT, localDiscovery: true },
  public: {
    ...DIRECT,
    localDiscovery: true,
    portMapping: true,
    discoveryServers: [
      'https://discovery-lookup.syncthing.net/v2/?noannounce',
      'https://discovery-announce-v4.syncthing.net/v2/?nolookup',
      'https://discovery-announce-v6.syncthing.net/v2/?nolookup',
    ],
    // These answer over UDP only: they tell the external address, and cannot serve hole punching.
    stunServers: ['stun.l.google.com:19302', 'stun1.l.google.com:19302'],
    relays: ['dynamic+https://relays.syncthing.net/endpoint'],
  },
};

/** A preset with some settings replaced, all of them checked. An override that is `undefined` replaces nothing. */
export function networkConfigOf(
  preset: NetworkPreset = 'direct',
  overrides: Partial<NetworkConfig> = {},
): NetworkConfig {
  const given = Object.entries<unknown>(overrides).filter(([, value]) => value !== undefined);

  const stray = given.find(([name]) => !Object.hasOwn(DIRECT, name));
  if (stray) throw new InvalidConfigurationError(`There is no network setting called ${stray[0]}.`);

  const config = structuredClone({ ...PRESETS[parseNetworkPreset(preset)], ...Object.fromEntries(given) });

  checkPort(config.localDiscoveryPort, 'The port for local discovery');
  checkList('discovery servers', config.discoveryServers, parseDiscoveryServer);
  checkList('STUN servers', config.stunServers, parseStunServer);
  checkList('relays', config.relays, parseRelay);
  checkList('advertised addresses', config.advertise, parseAdvertisedAddress);

  return config;
}

export function parseNetworkPreset(text: string): NetworkPreset {
  const preset = NETWORK_PRESETS.find((name) => name === text);
  if (preset) return preset;

  throw new InvalidConfigurationError(
    `${JSON.stringify(text)} is not a network preset: choose ${NETWORK_PRESETS.join(', ')}.`,
  );
}

/** The host `0.0.0.0` stands for wherever the announcement is seen to come from. */
export function parseAdvertisedAddress(text: string): DialAddress {
  const address = parseAddress(text);
  if (address.kind === 'dynamic') throw new InvalidConfigurationError('"dynamic" is not an address to advertise.');

  if (formatAddress(address).length > NETWORK_LIMITS.addressBytes) {
    throw new InvalidConfigurationError(`An advertised address has at most ${NETWORK_LIMITS.addressBytes} characters.`);
  }

  return address;
}

export function checkPort(port: number, what: string): void {
  if (!Number.isInteger(port) || port < 1 || port > 65535) {
    throw new InvalidConfigurationError(`${what} must be from 1 to 65535, not ${port}.`);
  }
}

function checkList(what: string, entries: string[], parse: (text: string) => unknown): void {
  if (!Array.isArray(entries) || entries.length > NETWORK_LIMITS.servers) {
    throw new InvalidConfigurationError(`The ${what} must be a list of at most ${NETWORK_LIMITS.servers}.`);
  }

  for (const entry of entries) parse(entry);
}
