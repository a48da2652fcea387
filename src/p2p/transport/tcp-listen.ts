import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { TLSSocket } from 'node:tls';
import { deferred } from '../../base/deferred.js';
import { asError, messageOf } from '../../base/errors.js';
import { ConnectionClosedError, ConnectionTimedOutError, IoError, PeerNotFoundError } from '../errors.js';
import type { Identity } from '../identity/certificate.js';
import { isDeviceId, parseDeviceId, type DeviceId } from '../identity/device-id.js';
import { DEFAULT_TIMEOUTS } from '../limits.js';
import type { Link } from '../session/types.js';
import { formatAddress, unmapIp, type TcpAddress } from './address.js';
import { Admission } from './admission.js';
import { peekServerName } from './server-name.js';
import { linkOf, secureContextOf } from './tls.js';

const ANY_HOST = { 0: undefined, 4: '0.0.0.0', 6: '::' };
const BACKLOG = 1024;

export interface ListenOptions {
  /** Finds the identity that a caller asked for by server name, or the default one. `undefined` refuses the caller. */
  identityFor(deviceId: DeviceId | undefined): Promise<Identity | undefined>;
  /** Opens or refuses a session. The connection counts as a handshake until this settles. */
  onLink(link: Link): Promise<void>;
  /** Called when a caller does not get a session. */
  onError(error: Error, remoteIp: string): void;
  admission?: Admission;
  helloMs?: number;
}

export interface Listener {
  /** The listening address, with the port that was actually bound. */
  address: string;
  /** Stops listening and drops unfinished handshakes. Sessions stay open. */
  close(): void;
}

/** Serves any number of identities on one port. */
export async function listenTcp(address: TcpAddress, options: ListenOptions): Promise<Listener> {
  const admission = options.admission ?? new Admission();
  const greeting = new Set<Socket>();

  const answer = async (socket: Socket): Promise<void> => options.onLink(await handshake(socket, options));

  const server = createServer({ pauseOnConnect: true, allowHalfOpen: true }, (socket) => {
    const ip = unmapIp(socket.remoteAddress ?? '');
    socket.on('error', (error) => options.onError(error, ip));

    if (!admission.admit(socket, ip)) {
      socket.destroy(new ConnectionClosedError('A connection limit has been reached.'));

      return;
    }

    greeting.add(socket);
    answer(socket)
      .catch((error: unknown) => {
        socket.destroy();
        options.onError(asError(error), ip);
      })
      .finally(() => {
        greeting.delete(socket);
        admission.finishHandshake(socket);
      });
  });

  try {
    const host = address.host === '' ? ANY_HOST[address.family] : address.host;
    server.listen({ host, port: address.port, ipv6Only: address.family === 6, backlog: BACKLOG });
    await once(server, 'listening');
  } catch (error) {
    const why = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);

    throw new IoError(`Cannot listen on ${formatAddress(address)}: ${why}.`, { cause: error });
  }

  server.on('error', (error) => options.onError(error, ''));

  return {
    address: formatAddress({ ...address, port: (server.address() as AddressInfo).port }),
    close() {
      server.close();
      for (const socket of greeting) socket.destroy();
    },
  };
}

async function handshake(socket: Socket, options: ListenOptions): Promise<Link> {
  const helloMs = options.helloMs ?? DEFAULT_TIMEOUTS.helloMs;
  const failed = deferred<never>();
  let tls: TLSSocket | undefined;

  const timer = setTimeout(() => {
    failed.reject(new ConnectionTimedOutError(`The TLS handshake took more than ${helloMs / 1000} s.`));
  }, helloMs);

  const onGone = (): void => failed.reject(new ConnectionClosedError('The caller left during the TLS handshake.'));
  socket.once('end', onGone).once('close', onGone);

  try {
    const serverName = await Promise.race([peekServerName(socket), failed.promise]);
    const wanted = isDeviceId(serverName) ? parseDeviceId(serverName) : undefined;

    const identity = await Promise.race([options.identityFor(wanted), failed.promise]);
    if (!identity) {
      throw new PeerNotFoundError(
        wanted ? `${wanted} is not hosted here.` : 'The caller named no Device ID, and there is no default one.',
      );
    }

    const secured = deferred();
    const secureContext = secureContextOf(identity);
    tls = new TLSSocket(socket, { isServer: true, secureContext, requestCert: true, rejectUnauthorized: false });
    tls.on('error', failed.reject).once('end', onGone).once('close', onGone).once('secure', secured.resolve);
    await Promise.race([secured.promise, failed.promise]);

    return linkOf(tls, identity, 'inbound');
  } catch (error) {
    tls?.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
