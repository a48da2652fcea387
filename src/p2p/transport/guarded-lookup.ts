import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';

/** Returns why an IP address may not be connected to, or nothing when it may. */
export type AddressGuard = (ip: string) => Error | undefined;

/**
 * Resolves names for a socket, keeping only the addresses that the guard allows, so that what is checked is what is
 * connected to. Node calls no lookup for an IP literal: check that one first.
 */
export function guardedLookup(guard: AddressGuard): LookupFunction {
  return (hostname, options, callback) => {
    lookup(hostname, { ...options, all: true }, (error, found) => {
      if (error) return callback(error, []);

      const allowed = found.filter(({ address }) => !guard(address));
      const [first] = allowed;

      if (!first) callback(guard(found[0]?.address ?? '') ?? new Error(`${hostname} has no address.`), []);
      else if (options.all) callback(null, allowed);
      else callback(null, first.address, first.family);
    });
  };
}
