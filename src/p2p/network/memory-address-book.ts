import type { DeviceId } from '../identity/device-id.js';
import { NETWORK_LIMITS } from '../limits.js';
import type { AddressBook, AddressSource, BookEntry, KnownAddress, Sighting } from './address-book.js';

/**
 * An address book for one process. Devices that were only overheard are kept in a separate map, so that a flood of
 * announcements cannot evict a device that we dial.
 */
export class MemoryAddressBook implements AddressBook {
  readonly #maxDevices: number;
  readonly #wanted = new Map<DeviceId, BookEntry>();
  readonly #strangers = new Map<DeviceId, BookEntry>();

  /** The limit applies to each of the two maps. */
  constructor(maxDevices: number = NETWORK_LIMITS.devices) {
    this.#maxDevices = maxDevices;
  }

  read(deviceId: DeviceId): Promise<BookEntry> {
    return Promise.resolve(structuredClone(this.#entry(deviceId, true)));
  }

  noteAnnouncements(sightings: Sighting[]): Promise<{ deviceId: DeviceId; isNew: boolean }[]> {
    return Promise.resolve(
      sightings.map((sighting) => {
        const { deviceId } = sighting;

        return { deviceId, isNew: merge(this.#entry(deviceId, this.#wanted.has(deviceId)), sighting, 'local') };
      }),
    );
  }

  noteLookup(sighting: Sighting, lookUpAfter: Date): Promise<{ isNew: boolean }> {
    const entry = this.#entry(sighting.deviceId, true);
    entry.lookUpAfter = later(entry.lookUpAfter, lookUpAfter);

    return Promise.resolve({ isNew: merge(entry, sighting, 'global') });
  }

  noteResult(deviceId: DeviceId, row: KnownAddress): Promise<void> {
    const entry = this.#entry(deviceId, true);
    const known = find(entry, row.address, row.source);

    if (known) Object.assign(known, row, { expiresAt: later(known.expiresAt, row.expiresAt) });
    else entry.addresses.push({ ...row });

    trim(entry, row.source);

    return Promise.resolve();
  }

  forget(deviceId: DeviceId): void {
    this.#wanted.delete(deviceId);
    this.#strangers.delete(deviceId);
  }

  /** Gets or creates an entry and moves it to the end of its map, so that the least recently used is evicted first. */
  #entry(deviceId: DeviceId, isWanted: boolean): BookEntry {
    const entry = this.#wanted.get(deviceId) ?? this.#strangers.get(deviceId) ?? { addresses: [], lookUpAfter: null };
    entry.addresses = entry.addresses.filter(({ expiresAt }) => expiresAt.getTime() > Date.now());

    const shelf = isWanted ? this.#wanted : this.#strangers;
    this.forget(deviceId);
    shelf.set(deviceId, entry);

    const [oldest] = shelf.keys();
    if (oldest !== undefined && shelf.size > this.#maxDevices) shelf.delete(oldest);

    return entry;
  }
}

/** Says whether any address was new. */
function merge(entry: BookEntry, { addresses, expiresAt }: Sighting, source: AddressSource): boolean {
  const countBefore = entry.addresses.length;

  for (const address of addresses) {
    const known = find(entry, address, source);

    if (known) known.expiresAt = expiresAt;
    else entry.addresses.push({ address, source, expiresAt, lastResult: null, failures: 0, retryAt: null });
  }

  const isNew = entry.addresses.length > countBefore;
  trim(entry, source);

  return isNew;
}

function trim(entry: BookEntry, source: AddressSource): void {
  const surplus = entry.addresses
    .filter((known) => known.source === source)
    .sort((first, second) => first.expiresAt.getTime() - second.expiresAt.getTime())
    .slice(0, -NETWORK_LIMITS.addresses);

  entry.addresses = entry.addresses.filter((known) => !surplus.includes(known));
}

function find(entry: BookEntry, address: string, source: AddressSource): KnownAddress | undefined {
  return entry.addresses.find((known) => known.address === address && known.source === source);
}

function later(first: Date | null, second: Date): Date {
  return first && first > second ? first : second;
}
