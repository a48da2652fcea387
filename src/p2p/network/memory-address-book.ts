import type { DeviceId } from '../identity/device-id.js';
import { NETWORK_LIMITS } from '../limits.js';
import type { AddressBook, AddressSource, BookEntry, KnownAddress, Sighting } from './address-book.js';

/** The two clocks are never read at quite the same moment, so a smaller difference is not a step. */
const SMALLEST_STEP_MS = 1000;

/**
 * An address book for one process. Devices that were only overheard are kept in a separate map, so that a flood of
 * announcements cannot evict a device that we dial.
 */
export class MemoryAddressBook implements AddressBook {
  readonly #maxDevices: number;
  readonly #wanted = new Map<DeviceId, BookEntry>();
  readonly #strangers = new Map<DeviceId, BookEntry>();
  #clockOffsetMs = Date.now() - performance.now();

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
    this.#followClockBack();

    const entry = this.#wanted.get(deviceId) ?? this.#strangers.get(deviceId) ?? { addresses: [], lookUpAfter: null };
    entry.addresses = entry.addresses.filter(({ expiresAt }) => expiresAt.getTime() > Date.now());

    const shelf = isWanted ? this.#wanted : this.#strangers;
    this.forget(deviceId);
    shelf.set(deviceId, entry);

    const [oldest] = shelf.keys();
    if (oldest !== undefined && shelf.size > this.#maxDevices) shelf.delete(oldest);

    return entry;
  }

  /**
   * When the clock is set back, moves every stored time back with it. Otherwise old addresses would outlive their
   * expiry, and crowd out new ones, which would seem to expire first.
   */
  #followClockBack(): void {
    const offsetMs = Date.now() - performance.now();
    const stepMs = this.#clockOffsetMs - offsetMs;
    this.#clockOffsetMs = offsetMs;

    if (stepMs < SMALLEST_STEP_MS) return;
    for (const entry of [...this.#wanted.values(), ...this.#strangers.values()]) moveBack(entry, stepMs);
  }
}

function moveBack(entry: BookEntry, ms: number): void {
  const earlier = (time: Date): Date => new Date(time.getTime() - ms);

  entry.lookUpAfter &&= earlier(entry.lookUpAfter);

  for (const known of entry.addresses) {
    known.expiresAt = earlier(known.expiresAt);
    known.retryAt &&= earlier(known.retryAt);
    known.lastResult &&= { ...known.lastResult, at: earlier(known.lastResult.at) };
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
