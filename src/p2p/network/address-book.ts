import type { DeviceId } from '../identity/device-id.js';

export type AddressSource = 'static' | 'local' | 'global';

/** How dialling an address went the last time. */
export interface DialResult {
  at: Date;
  /** Null when it led to the device. */
  error: string | null;
}

/** A row of the book. Its key is the Device ID, the address and the source. */
export interface KnownAddress {
  address: string;
  source: AddressSource;
  expiresAt: Date;
  lastResult: DialResult | null;
  /** In a row. */
  failures: number;
  retryAt: Date | null;
}

export interface BookEntry {
  /** None that has expired. */
  addresses: KnownAddress[];
  /** No discovery server is asked about the device before this. */
  lookUpAfter: Date | null;
}

/** Addresses that somebody named for a device, already checked and in canonical form. */
export interface Sighting {
  deviceId: DeviceId;
  addresses: string[];
  expiresAt: Date;
}

/**
 * What is known about where devices are. Processes that share a book share its backoff too.
 *
 * A sighting adds the addresses that are missing and moves the expiry of the others, leaving their results alone. A book
 * keeps at most `NETWORK_LIMITS.addresses` for a device and source, dropping those that expire first.
 */
export interface AddressBook {
  read(deviceId: DeviceId): Promise<BookEntry>;

  /**
   * The only way in for what strangers say, with the source `local`. Calls never overlap, come at most four times a
   * second, and bring at most `NETWORK_LIMITS.announcementBatch` devices, each once. The book may drop any of them.
   * It returns those that it kept.
   */
  noteAnnouncements(sightings: Sighting[]): Promise<{ deviceId: DeviceId; isNew: boolean }[]>;

  /** One server's answer, perhaps with no address, with the source `global`. `lookUpAfter` only ever moves forward. */
  noteLookup(sighting: Sighting, lookUpAfter: Date): Promise<{ isNew: boolean }>;

  /** Sets a row's result, failures and retry time. A missing row is added; an expiry only ever moves forward. */
  noteResult(deviceId: DeviceId, row: KnownAddress): Promise<void>;
}
