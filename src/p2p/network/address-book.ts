import type { DeviceId } from '../identity/device-id.js';

export type AddressSource = 'static' | 'local' | 'global';

/** How dialling an address went the last time. */
export interface DialResult {
  at: Date;
  /** Null when the dial reached the device. */
  error: string | null;
}

/** A row of the book. Its key is the Device ID, the address and the source. */
export interface KnownAddress {
  address: string;
  source: AddressSource;
  expiresAt: Date;
  lastResult: DialResult | null;
  /** Consecutive failed dials. */
  failures: number;
  retryAt: Date | null;
}

export interface BookEntry {
  /** Expired addresses are left out. */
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
 * Stores where devices can be reached. Processes that share a book also share its backoff.
 *
 * Noting a sighting adds the missing addresses and updates the expiry of known ones, but keeps their dial results. A
 * book keeps at most `NETWORK_LIMITS.addresses` for a device and source, dropping those that expire first.
 */
export interface AddressBook {
  read(deviceId: DeviceId): Promise<BookEntry>;

  /**
   * Stores local announcements, with the source `local`, and returns those that it kept. Anybody on the network can
   * send them, so the book may drop any. Calls never overlap, come at most four times a second, and carry at most
   * `NETWORK_LIMITS.announcementBatch` distinct devices.
   */
  noteAnnouncements(sightings: Sighting[]): Promise<{ deviceId: DeviceId; isNew: boolean }[]>;

  /** Stores one server's answer, which may be empty, with the source `global`. `lookUpAfter` only moves forward. */
  noteLookup(sighting: Sighting, lookUpAfter: Date): Promise<{ isNew: boolean }>;

  /** Sets a row's result, failures and retry time. A missing row is added; an expiry only ever moves forward. */
  noteResult(deviceId: DeviceId, row: KnownAddress): Promise<void>;
}
