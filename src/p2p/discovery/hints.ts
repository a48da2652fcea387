import { isIP } from 'node:net';
import { NETWORK_LIMITS } from '../limits.js';
import { formatAddress, readAnnouncedAddress, type DialAddress } from '../transport/address.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { isPlausibleHost, rangeOf } from '../transport/link-local.js';

export interface HintOrigin {
  /** The IP address of the server or device that sent the addresses. */
  ip: string;
  /** True when the device itself sent them. An empty or unspecified host then stands for `ip`. */
  isDevice: boolean;
  guard: AddressGuard;
}

/** The addresses worth dialling among those that another party named, in canonical form. */
export function usableHints(urls: unknown[], origin: HintOrigin): string[] {
  const usable = urls
    .flatMap((url) => (typeof url === 'string' && url.length <= NETWORK_LIMITS.addressBytes ? [url] : []))
    .flatMap((url) => readAnnouncedAddress(url) ?? [])
    .flatMap((address) => withHost(address, origin) ?? [])
    .filter(({ host }) => isPlausibleHost(host, origin.ip) && !origin.guard(host));

  // A server remembers dead TCP addresses for hours, so up to half of the list is reserved for relays.
  const textsOf = (kind: string): string[] => [
    ...new Set(usable.filter((address) => address.kind === kind).map(formatAddress)),
  ];
  const relays = textsOf('relay').slice(0, NETWORK_LIMITS.addresses / 2);

  return [...textsOf('tcp').slice(0, NETWORK_LIMITS.addresses - relays.length), ...relays];
}

/** Whether the host stands for "wherever this came from". */
export function lacksHost(host: string): boolean {
  return host === '' || rangeOf(host) === 'unspecified';
}

function withHost(address: DialAddress, { ip, isDevice }: HintOrigin): DialAddress | undefined {
  if (!lacksHost(address.host)) return address;
  if (!isDevice) return undefined;
  if (address.kind === 'tcp' && address.family !== 0 && address.family !== isIP(ip)) return undefined;

  return { ...address, host: ip };
}
