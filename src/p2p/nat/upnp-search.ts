import type { Socket } from 'node:dgram';
import { deferred } from '../../base/deferred.js';
import { ConnectionFailedError } from '../errors.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { bindUdp, interfaceAddresses } from '../transport/sockets.js';
import { repeatUntil } from '../transport/timing.js';

const SSDP = { group: '239.255.255.250', port: 1900 };
const RESEND_MS = 2000;

export interface UpnpGateway {
  /** The URL of the router's device description. */
  location: string;
  ip: string;
  /** Our own address on the router's network. */
  ownIp: string;
}

/**
 * Finds the first UPnP Internet gateway that answers on any IPv4 interface. nat-upnp's own search is not used: it asks
 * for version 1 only, and hides who answered, so anybody on the network could point us at any URL.
 */
export async function searchUpnpGateway(guard: AddressGuard, signal: AbortSignal): Promise<UpnpGateway> {
  const found = deferred<UpnpGateway>();
  const sockets = new Set<Socket>();
  const ownIps = interfaceAddresses().flatMap(({ family, address }) => (family === 'IPv4' ? [address] : []));
  if (ownIps.length === 0) throw new ConnectionFailedError('There is no IPv4 network to search for a UPnP router.');

  // Fail only when every interface has failed: some, such as tunnels, cannot multicast.
  const failing = new Set<Socket>();
  const onError = (socket: Socket, error: Error | null): void => {
    if (error && failing.add(socket).size === ownIps.length) {
      found.reject(new ConnectionFailedError(`Cannot search for a UPnP router: ${error.message}.`, { cause: error }));
    }
  };

  try {
    for (const ownIp of ownIps) {
      const socket = await bindUdp({ type: 'udp4' }, 0, ownIp);
      sockets.add(socket);

      socket.setMulticastInterface(ownIp);
      socket.on('error', (error) => onError(socket, error));
      socket.on('message', (answer, { address: ip }) => {
        const location = locationIn(answer.toString('latin1'), ip);
        if (location !== undefined && !guard(ip)) found.resolve({ location, ip, ownIp });
      });
    }

    return await repeatUntil(found.promise, RESEND_MS, signal, () => {
      for (const socket of sockets) {
        for (const version of [2, 1]) {
          socket.send(searchFor(version), SSDP.port, SSDP.group, (error) => onError(socket, error));
        }
      }
    });
  } finally {
    for (const socket of sockets) socket.close();
  }
}

/** The description URL in a search answer. It is accepted only if it points at the host that answered. */
export function locationIn(answer: string, senderIp: string): string | undefined {
  const isGateway = /^st:\s*urn:schemas-upnp-org:device:InternetGatewayDevice:/im.test(answer);
  const location = /^location:\s*(\S+)/im.exec(answer)?.[1] ?? '';
  if (!isGateway || !URL.canParse(location)) return undefined;

  const url = new URL(location);

  return url.protocol === 'http:' && url.hostname === senderIp ? url.href : undefined;
}

function searchFor(version: number): string {
  const target = `urn:schemas-upnp-org:device:InternetGatewayDevice:${version}`;
  const headers = [`HOST: ${SSDP.group}:${SSDP.port}`, 'MAN: "ssdp:discover"', 'MX: 1', `ST: ${target}`];

  return ['M-SEARCH * HTTP/1.1', ...headers, '', ''].join('\r\n');
}
