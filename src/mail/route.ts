import { isIP, type LookupFunction } from 'node:net';
import { messageOf } from '../base/errors.js';
import { isLoopback } from '../base/networks.js';
import type { Outbound } from '../outbound/outbound.js';
import { type AddressGuard, guardedLookup } from '../p2p/transport/guarded-lookup.js';
import { MailServerError } from './errors.js';

/** What applies to every connection of an account: SMTP, IMAP and the token URL. */
export interface Network {
  guard: AddressGuard | undefined;
  outbound: Outbound;
  timeoutMs: number;
}

/** Without verified TLS, only loopback is allowed, whatever the name resolves to. */
export function guardFor(guard: AddressGuard | undefined, isVerified: boolean): AddressGuard {
  return (ip) => {
    const refusal = guard?.(ip);
    if (refusal) return new MailServerError('guard', refusal.message);

    return isVerified || isLoopback(ip) ? undefined : new MailServerError('tls', `${ip} needs TLS.`);
  };
}

/**
 * The `lookup` for a socket to `host`, which fails with the step `dns` or `guard`. Node does not look an IP address up,
 * so a refused one throws here.
 */
export function lookupFor(host: string, guard: AddressGuard | undefined, isVerified: boolean): LookupFunction {
  const refusalOf = guardFor(guard, isVerified);
  const refusal = isIP(host) === 0 ? undefined : refusalOf(host);
  if (refusal) throw refusal;

  return (hostname, options, callback) => {
    guardedLookup(refusalOf)(hostname, options, (error, address, family) => {
      if (!error || error instanceof MailServerError) callback(error, address, family);
      else callback(new MailServerError('dns', `${hostname} was not found: ${messageOf(error)}`), []);
    });
  };
}
