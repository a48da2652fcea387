import { isInNetworks, isPublicIp } from '../base/networks.js';
import { Problem } from '../base/problem.js';
import type { AddressGuard } from '../p2p/transport/guarded-lookup.js';

/** Keeps tenants from using webhooks to reach the operator's own networks. */
export function addressGuard(allowedNetworks: string[]): AddressGuard {
  return (ip) => {
    if (isPublicIp(ip) || isInNetworks(ip, allowedNetworks)) return undefined;

    return new Problem(
      'invalid_webhook_url',
      `${ip} is not a public address. The operator can allow its network with VALIJA_WEBHOOK_ALLOW.`,
    );
  };
}

/** The host without IPv6 brackets. `URL` has already normalised decimal, octal and hexadecimal spellings of an IP. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}
