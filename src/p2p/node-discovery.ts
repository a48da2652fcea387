import { EventEmitter } from 'node:events';
import type { AnnounceResult } from './discovery/global-announcer.js';
import type { LocalDevice } from './discovery/local-discovery.js';
import { InvalidConfigurationError } from './errors.js';
import { parseDeviceId, type DeviceId } from './identity/device-id.js';
import { NETWORK_LIMITS } from './limits.js';
import type { KnownAddress } from './network/address-book.js';
import type { CheckResult } from './network/check.js';
import type { MemoryAddressBook } from './network/memory-address-book.js';
import type { Network, NetworkStatus } from './network/network.js';
import type { Presence, PresenceStatus } from './network/presence.js';
import { parseAddress } from './transport/address.js';

/** Where a node's peers are, and how the node itself can be reached. `change` says that `status` may have changed. */
export class NodeDiscovery extends EventEmitter<{ change: [] }> {
  readonly #network: Network;
  readonly #presence: Presence;
  readonly #book: MemoryAddressBook;
  readonly #added = new Map<DeviceId, string[]>();

  constructor(network: Network, presence: Presence, book: MemoryAddressBook) {
    super();
    this.#network = network;
    this.#presence = presence;
    this.#book = book;

    network.on('change', () => this.emit('change'));
    presence.on('change', () => this.emit('change'));
  }

  /** The NAT type, the external address, port mappings, the relay that is joined, and how announcing went. */
  get status(): NetworkStatus & PresenceStatus {
    return { ...this.#network.status, ...this.#presence.status };
  }

  get localDevices(): LocalDevice[] {
    return this.#network.localDevices;
  }

  /** Asks the discovery servers, and returns every discovered address. Rejects if there is none and a server failed. */
  async lookUp(deviceId: string, signal?: AbortSignal): Promise<string[]> {
    const answers = await this.#network.lookUp(parseDeviceId(deviceId), signal);
    const discovered = (await this.knownAddresses(deviceId)).filter(({ source }) => source !== 'static');

    const failure = answers.find(({ error }) => error)?.error;
    if (failure && discovered.length === 0) throw failure;

    return [...new Set(discovered.map(({ address }) => address))];
  }

  announceLocally(): void {
    this.#presence.announceLocally();
  }

  announceGlobally(): Promise<AnnounceResult[]> {
    return this.#presence.announceGlobally();
  }

  /** The addresses that were discovered or dialled, each with its last dial result. */
  async knownAddresses(deviceId: string): Promise<KnownAddress[]> {
    return (await this.#book.read(parseDeviceId(deviceId))).addresses;
  }

  /** Adds places to try for a device. It does not make the device trusted. */
  addAddresses(deviceId: string, addresses: string[]): void {
    addresses.forEach(parseAddress);

    const all = [...new Set([...this.addedAddresses(deviceId), ...addresses])];
    if (all.length > NETWORK_LIMITS.addresses) {
      throw new InvalidConfigurationError(`At most ${NETWORK_LIMITS.addresses} addresses can be added for a device.`);
    }

    this.#added.set(parseDeviceId(deviceId), all);
  }

  addedAddresses(deviceId: string): string[] {
    return this.#added.get(parseDeviceId(deviceId)) ?? [];
  }

  /** Forgets what was added or discovered, and all backoff. Addresses given to `addPeer` stay. */
  clearAddresses(deviceId: string): void {
    this.#added.delete(parseDeviceId(deviceId));
    this.#book.forget(parseDeviceId(deviceId));
  }

  /** Tries each configured server once. */
  check(): Promise<CheckResult[]> {
    return this.#network.check(this.#presence.identity);
  }
}
