import { randomBytes } from 'node:crypto';
import type { RemoteInfo, Socket as UdpSocket } from 'node:dgram';
import type { Socket } from 'node:net';
import { deferred } from '../../base/deferred.js';
import { ConnectionFailedError, ConnectionTimedOutError, ProtocolError } from '../errors.js';
import { formatHostPort } from '../transport/address.js';
import { connectTcp, readExactly, type ConnectOptions, type Endpoint } from '../transport/sockets.js';
import { repeatUntil, withDeadline } from '../transport/timing.js';
import {
  decodeBindingResponse,
  encodeBindingRequest,
  hasTransactionId,
  STUN_HEADER_BYTES,
  TRANSACTION_ID_BYTES,
  type BindingResponse,
} from './stun-message.js';

const SENDS_PER_REQUEST = 5;

export interface StunAnswer extends BindingResponse {
  from: Endpoint;
}

export interface StunCall {
  waitMs: number;
  signal?: AbortSignal;
}

/** Resolves to `undefined` when no answer comes. That is not an error: it is how a filtering NAT is detected. */
export async function askOverUdp(
  socket: UdpSocket,
  server: Endpoint,
  change: number,
  { waitMs, signal }: StunCall,
): Promise<StunAnswer | undefined> {
  const name = formatHostPort(server.host, server.port);
  const transactionId = randomBytes(TRANSACTION_ID_BYTES);
  const request = encodeBindingRequest(transactionId, change);
  const answered = deferred<[Buffer, RemoteInfo]>();

  const onMessage = (message: Buffer, sender: RemoteInfo): void => {
    if (hasTransactionId(message, transactionId)) answered.resolve([message, sender]);
  };

  const onError = (error: Error | null): void => {
    if (error) answered.reject(new ConnectionFailedError(`${name}: ${error.message}.`, { cause: error }));
  };

  socket.on('message', onMessage).on('error', onError);

  try {
    const [message, sender] = await withDeadline(name, waitMs, signal, (signal) =>
      repeatUntil(answered.promise, waitMs / SENDS_PER_REQUEST, signal, () => {
        socket.send(request, server.port, server.host, onError);
      }),
    );

    return { ...decodeBindingResponse(message), from: { host: sender.address, port: sender.port } };
  } catch (error) {
    if (error instanceof ConnectionTimedOutError && !signal?.aborted) return undefined;
    throw error;
  } finally {
    socket.off('message', onMessage).off('error', onError);
  }
}

/** A TCP port whose outside address is known. The open socket keeps the port, and the router's mapping, for us. */
export interface MappedSocket {
  socket: Socket;
  localPort: number;
  mapped: Endpoint;
}

export async function askOverTcp(server: Endpoint, { guard, signal }: ConnectOptions): Promise<MappedSocket> {
  const socket = await connectTcp(server, { guard, signal, localPort: 0 });
  const { localPort = 0 } = socket;

  try {
    const transactionId = randomBytes(TRANSACTION_ID_BYTES);
    socket.write(encodeBindingRequest(transactionId));

    const header = await readExactly(socket, STUN_HEADER_BYTES, signal);
    if (!hasTransactionId(header, transactionId)) throw new ProtocolError(`${server.host} does not speak STUN.`);

    const body = await readExactly(socket, header.readUInt16BE(2), signal);
    const { mapped } = decodeBindingResponse(Buffer.concat([header, body]));
    if (!mapped) throw new ProtocolError(`The STUN server ${server.host} named no address.`);

    return { socket, localPort, mapped };
  } catch (error) {
    socket.destroy();
    throw error;
  }
}
