import ipaddr from 'ipaddr.js';

export type Network = [ipaddr.IPv4 | ipaddr.IPv6, number];

/** Reads a CIDR, or a single address. Nothing when it is neither. */
export function parseNetwork(text: string): Network | undefined {
  const [host = '', prefix] = text.split('/');

  // The library also reads "10" and "10.1" as addresses, which nobody means in a list of networks.
  if (!ipaddr.IPv4.isValidFourPartDecimal(host) && !ipaddr.IPv6.isValid(host)) return undefined;
  if (prefix !== undefined) return ipaddr.isValidCIDR(text) ? ipaddr.parseCIDR(text) : undefined;

  const address = ipaddr.parse(host);

  return [address, address.kind() === 'ipv4' ? 32 : 128];
}

export function isInNetworks(ip: string, networks: string[]): boolean {
  if (!ipaddr.isValid(ip)) return false;

  const address = ipaddr.process(ip);

  return networks
    .map(parseNetwork)
    .some((network) => network?.[0].kind() === address.kind() && address.match(network[0], network[1]));
}

/** False for loopback, private, link-local and every other special range, IPv4 inside IPv6 included. */
export function isPublicIp(ip: string): boolean {
  if (!ipaddr.isValid(ip)) return false;

  const address = ipaddr.process(ip);

  return address.range() === 'unicast' && (address.kind() === 'ipv4' || isInNetworks(ip, ['2000::/3']));
}

/** What counts as one address in a limit: an IPv4 address, or an IPv6 /64, since one subscriber gets a whole /64. */
export function subscriberOf(ip = ''): string {
  if (!ip.includes(':')) return ip;
  if (/^::ffff:[\d.]+$/.test(ip)) return ip.slice('::ffff:'.length);
  if (!ipaddr.IPv6.isValid(ip)) return ip;

  const address = ipaddr.process(ip);
  if (address instanceof ipaddr.IPv4) return address.toString();

  return `${address.toNormalizedString().split(':', 4).join(':')}::/64`;
}

/** Whether a host, by name or by address, is this machine. */
export function isLoopback(host: string): boolean {
  return host.toLowerCase() === 'localhost' || isInNetworks(host, ['127.0.0.0/8', '::1']);
}
