import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { ConnectionFailedError } from '../errors.js';
import type { AddressGuard } from './guarded-lookup.js';

/** The metadata services that lie outside the link-local ranges: Alibaba, Azure, Oracle, AWS and Google. */
const METADATA_IPS = new Set(['100.100.100.200', '168.63.129.16', '192.0.0.192', 'fd00:ec2::254', 'fd20:ce::254']);

function isLinkLocalOrMetadata(ip: string): boolean {
  const address = destinationOf(ip);

  return address !== undefined && (address.range() === 'linkLocal' || METADATA_IPS.has(address.toString()));
}

/** The check that every outgoing connection of a network passes. */
export function linkLocalGuard(allowLinkLocal: boolean): AddressGuard {
  return (ip) =>
    !allowLinkLocal && isLinkLocalOrMetadata(ip)
      ? new ConnectionFailedError(`${ip} is a link-local or cloud metadata address, and those are not dialled.`)
      : undefined;
}

export function bothGuards(first: AddressGuard, second: AddressGuard | undefined): AddressGuard {
  return (ip) => first(ip) ?? second?.(ip);
}

/** The range of an IP address, such as `loopback`, `private` or `unicast`. `undefined` for a host name. */
export function rangeOf(host: string): string | undefined {
  return destinationOf(host)?.range();
}

/** Whether a host that another party named could be a peer. Only a party on loopback may name a loopback host. */
export function isPlausibleHost(host: string, namedByIp: string): boolean {
  const range = host.toLowerCase() === 'localhost' ? 'loopback' : rangeOf(host);
  if (range === 'loopback') return rangeOf(namedByIp) === 'loopback';

  return range !== 'unspecified' && range !== 'multicast' && range !== 'broadcast';
}

export function isLocalIp(ip: string): boolean {
  return ['loopback', 'private', 'uniqueLocal', 'linkLocal'].includes(rangeOf(ip) ?? '');
}

/** Where packets end up: an IPv4-mapped or NAT64 address stands for the IPv4 address in its last four bytes. */
function destinationOf(ip: string): ipaddr.IPv4 | ipaddr.IPv6 | undefined {
  const bare = ip.replace(/%.*$/, '');
  if (isIP(bare) === 0) return undefined;

  const address = ipaddr.parse(bare);
  const wrapsIpv4 = ['ipv4Mapped', 'rfc6052', 'rfc6145'].includes(address.range());

  return wrapsIpv4 ? ipaddr.fromByteArray(address.toByteArray().slice(-4)) : address;
}
