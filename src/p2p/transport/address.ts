import { isIP } from 'node:net';
import { InvalidConfigurationError, P2pError } from '../errors.js';
import { parseDeviceId, type DeviceId } from '../identity/device-id.js';
import { DEFAULT_PORT } from '../limits.js';

const DEFAULT_RELAY_PORT = 22067;
const ADDRESS_PATTERN = /^(tcp[46]?|relay):\/\/(\[[^\]]+\]|[\w.-]*)(?::(\d{1,5}))?\/?(?:\?(.*))?$/i;

export interface TcpAddress {
  kind: 'tcp';
  /** Empty, in a listening address, means every interface. */
  host: string;
  port: number;
  /** 0 for either. */
  family: 0 | 4 | 6;
}

export interface RelayAddress {
  kind: 'relay';
  host: string;
  port: number;
  id: DeviceId;
}

export type DialAddress = TcpAddress | RelayAddress;

export type Address = DialAddress | { kind: 'dynamic' };

/** Reads an address at which a peer may be reached. */
export function parseAddress(text: string): Address {
  if (text.trim().toLowerCase() === 'dynamic') return { kind: 'dynamic' };

  const address = parseUrl(text);
  if (address.host === '' || address.port === 0) throw invalidAddress(text, 'it needs a host, and a port other than 0');

  return address;
}

/** Reads an address to listen on, where the host may be left out and port 0 means any free port. */
export function parseListenAddress(text: string): TcpAddress {
  const address = parseUrl(text);
  if (address.kind !== 'tcp') throw invalidAddress(text, 'only tcp://, tcp4:// and tcp6:// can be listened on');

  return address;
}

/** Leaves out a relay's token, so the result is safe to announce and to log. */
export function formatAddress(address: DialAddress): string {
  const hostPort = formatHostPort(address.host, address.port);
  if (address.kind === 'relay') return `relay://${hostPort}/?id=${address.id}`;

  return `tcp${address.family === 0 ? '' : address.family}://${hostPort}`;
}

/** Reads an address from an announcement, where the host may be left out. Returns `undefined` if it is unusable. */
export function readAnnouncedAddress(text: string): DialAddress | undefined {
  try {
    const address = parseUrl(text);

    return address.port === 0 ? undefined : address;
  } catch (error) {
    if (error instanceof P2pError) return undefined;
    throw error;
  }
}

export function formatHostPort(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Turns `::ffff:1.2.3.4`, which is how a dual-stack socket shows an IPv4 address, into `1.2.3.4`. */
export function unmapIp(ip: string): string {
  return ip.replace(/^::ffff:(?=\d+\.)/i, '');
}

function parseUrl(text: string): DialAddress {
  const [, written, bracketedHost, port, query] = ADDRESS_PATTERN.exec(text.trim()) ?? [];
  if (written === undefined || bracketedHost === undefined) throw invalidAddress(text, 'write it as tcp://host:port');

  const scheme = written.toLowerCase();
  const host = bracketedHost.replace(/^\[|\]$/g, '');

  if (host !== bracketedHost && isIP(host) !== 6) throw invalidAddress(text, 'brackets are for an IPv6 address');
  if (Number(port) > 65535) throw invalidAddress(text, 'a port is at most 65535');

  if (scheme === 'relay') {
    const id = new URLSearchParams(query).get('id');
    if (id === null) throw invalidAddress(text, "a relay address needs ?id= and the relay's Device ID");

    return { kind: 'relay', host, port: Number(port ?? DEFAULT_RELAY_PORT), id: parseDeviceId(id) };
  }

  const family = scheme === 'tcp4' ? 4 : scheme === 'tcp6' ? 6 : 0;
  if (family !== 0 && isIP(host) !== 0 && isIP(host) !== family) {
    throw invalidAddress(text, `${scheme}:// needs an IPv${family} address`);
  }

  return { kind: 'tcp', host, port: Number(port ?? DEFAULT_PORT), family };
}

function invalidAddress(text: string, why: string): InvalidConfigurationError {
  const shown = JSON.stringify(text.replace(/(?<=[?&]token=)[^&]*/g, '…'));

  return new InvalidConfigurationError(`${shown} is not a valid address: ${why}.`);
}
