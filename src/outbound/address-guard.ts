import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { isInNetworks, isPublicIp } from '../base/networks.js';
import { Problem } from '../base/problem.js';
import type { AddressGuard } from '../p2p/transport/guarded-lookup.js';

/** Keeps tenants from using webhooks and mail servers to reach the operator's own networks. */
export function addressGuard(allowedNetworks: string[]): AddressGuard {
  return (ip) => {
    if (isPublicIp(ip) || isInNetworks(ip, allowedNetworks)) return undefined;

    return new Problem(
      'invalid_webhook_url',
      `${ip} is not a public address. The operator can allow its network with VALIJA_WEBHOOK_ALLOW.`,
    );
  };
}

/**
 * Why no address of this host may be connected to, so that its user can be told at once. A name that does not resolve
 * yet is accepted. This is not the protection: `guard` is applied again to every connection.
 */
export async function refusalOfHost(host: string, guard: AddressGuard): Promise<Error | undefined> {
  const addresses = isIP(host) === 0 ? await lookup(host, { all: true }).catch(() => []) : [{ address: host }];
  const refusals = addresses.map(({ address }) => guard(address));

  return refusals.every(Boolean) ? refusals[0] : undefined;
}

/** Whether a name cannot be one on the Internet, going by its spelling alone. */
export function isLocalName(name: string): boolean {
  return /^[^.]*$|\.(?:localhost|localdomain|local|internal|lan|home\.arpa)$/.test(name.replace(/\.+$/, ''));
}

/** The host without IPv6 brackets. `URL` has already normalised decimal, octal and hexadecimal spellings of an IP. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}
