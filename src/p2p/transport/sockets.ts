import { createSocket, type Socket as UdpSocket, type SocketOptions } from 'node:dgram';
import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { networkInterfaces, type NetworkInterfaceInfo } from 'node:os';
import { deferred, untilAborted } from '../../base/deferred.js';
import { messageOf } from '../../base/errors.js';
import { ConnectionClosedError, ConnectionFailedError, IoError } from '../errors.js';
import { formatHostPort } from './address.js';
import { guardedLookup, type AddressGuard } from './guarded-lookup.js';

export interface Endpoint {
  host: string;
  port: number;
}

export interface ConnectOptions {
  guard: AddressGuard;
  signal: AbortSignal;
  /** Binds explicitly over IPv4, which lets a second socket share the port. 0 takes any free one. */
  localPort?: number;
}

export async function connectTcp({ host, port }: Endpoint, options: ConnectOptions): Promise<Socket> {
  const { guard, signal, localPort } = options;

  const forbidden = isIP(host) === 0 ? undefined : guard(host);
  if (forbidden) throw forbidden;

  signal.throwIfAborted();

  const binding = localPort === undefined ? {} : { localAddress: '0.0.0.0', localPort, family: 4 };
  const socket = connect({ host, port, lookup: guardedLookup(guard), allowHalfOpen: true, noDelay: true, ...binding });

  // Prevents an uncaught error. The next reader finds the socket destroyed, with the cause in `errored`.
  socket.on('error', () => undefined);

  try {
    await once(socket, 'connect', { signal });

    return socket;
  } catch (error) {
    socket.destroy();
    signal.throwIfAborted();

    throw new ConnectionFailedError(`${formatHostPort(host, port)}: ${messageOf(error)}.`, { cause: error });
  }
}

/** Takes no byte more than asked for, so that what follows stays in the socket for its next reader. */
export async function readExactly(socket: Socket, length: number, signal: AbortSignal): Promise<Buffer> {
  if (length === 0) return Buffer.alloc(0);

  const result = deferred<Buffer>();

  const onGone = (): void => {
    const why = socket.errored ? `broke: ${messageOf(socket.errored)}` : 'was closed by the other side';
    result.reject(new ConnectionClosedError(`The connection ${why}.`, { cause: socket.errored }));
  };

  const onReadable = (): void => {
    const bytes = socket.read(length) as Buffer | null;
    if (!bytes) return;

    socket.off('readable', onReadable);
    if (bytes.length === length) result.resolve(bytes);
    else onGone();
  };

  socket.on('readable', onReadable).on('end', onGone).on('close', onGone);
  onReadable();
  if (socket.destroyed || socket.readableEnded) onGone();

  try {
    return await untilAborted(result.promise, signal);
  } finally {
    socket.off('readable', onReadable).off('end', onGone).off('close', onGone);
  }
}

export async function bindUdp(options: SocketOptions, port = 0, address?: string): Promise<UdpSocket> {
  const socket = createSocket(options);

  try {
    const listening = once(socket, 'listening');
    socket.bind({ port, address, exclusive: true });
    await listening;

    return socket;
  } catch (error) {
    socket.close();

    throw new IoError(`Cannot open UDP port ${port} (${options.type}): ${messageOf(error)}.`, { cause: error });
  }
}

export type InterfaceAddress = NetworkInterfaceInfo & { name: string };

/** This machine's addresses, without loopback. */
export function interfaceAddresses(): InterfaceAddress[] {
  return Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses.filter((address) => !address.internal).map((address) => ({ ...address, name })),
  );
}
