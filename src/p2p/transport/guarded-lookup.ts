import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';

/** Returns why an IP address may not be connected to, or nothing when it may. */
export type AddressGuard = (ip: string) => Error | undefined;

/**
 * A DNS `lookup` for sockets that keeps only the addresses that the guard allows, so that the checked address is the
 * one connected to. Node skips the lookup for an IP literal, so callers must check literals themselves.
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
