import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { ConnectionFailedError, ProtocolError } from '../errors.js';
import type { Identity } from '../identity/certificate.js';
import type { Link } from '../session/types.js';
import { formatHostPort, unmapIp, type RelayAddress } from '../transport/address.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { isPlausibleHost, rangeOf } from '../transport/link-local.js';
import { connectTcp, readExactly, type Endpoint } from '../transport/sockets.js';
import { secureToServer, upgradeToLink } from '../transport/tls-upgrade.js';
import { secureContextOf } from '../transport/tls.js';
import {
  decodeRelayBody,
  decodeRelayHeader,
  encodeRelayMessage,
  RELAY_HEADER_BYTES,
  ResponseCode,
  type Invitation,
  type RelayMessage,
} from './relay-messages.js';

const REFUSALS: Record<number, string> = {
  [ResponseCode.notFound]: 'the peer has not joined it',
  [ResponseCode.alreadyConnected]: 'this Device ID is connected already',
  [ResponseCode.wrongToken]: 'the token is wrong',
};

export interface RelayCall {
  identity: Identity;
  guard: AddressGuard;
  signal: AbortSignal;
}

export class RelayRefusedError extends ConnectionFailedError {
  readonly responseCode: number;

  constructor(relay: Endpoint, responseCode: number) {
    super(`${nameOf(relay)} refused: ${REFUSALS[responseCode] ?? `code ${responseCode}`}.`);
    this.responseCode = responseCode;
  }
}

export function nameOf({ host, port }: Endpoint): string {
  return `The relay ${formatHostPort(host, port)}`;
}

export async function connectToRelay(relay: RelayAddress, { identity, guard, signal }: RelayCall): Promise<TLSSocket> {
  const options = { secureContext: secureContextOf(identity), ALPNProtocols: ['bep-relay'], rejectUnauthorized: false };

  return secureToServer(await connectTcp(relay, { guard, signal }), options, relay.id, signal);
}

export async function readRelayMessage(socket: Socket, signal: AbortSignal): Promise<RelayMessage> {
  const { type, length } = decodeRelayHeader(await readExactly(socket, RELAY_HEADER_BYTES, signal));

  return decodeRelayBody(type, await readExactly(socket, length, signal));
}

/** Sends a request and returns the answer, unless that is a refusal. */
export async function askRelay(
  socket: Socket,
  relay: Endpoint,
  request: RelayMessage,
  signal: AbortSignal,
): Promise<RelayMessage> {
  socket.write(encodeRelayMessage(request));

  // The relay pings all its connections at the same moments, so a ping may come before the answer.
  let answer = await readRelayMessage(socket, signal);
  if (answer.type === 'ping') answer = await readRelayMessage(socket, signal);

  if (answer.type === 'full') throw new ConnectionFailedError(`${nameOf(relay)} is full.`);
  if (answer.type === 'response' && answer.code !== ResponseCode.ok) throw new RelayRefusedError(relay, answer.code);

  if (answer.type !== (request.type === 'connect' ? 'invitation' : 'response')) {
    throw new ProtocolError(`${nameOf(relay)} answered ${request.type} with ${answer.type}.`);
  }

  return answer;
}

export function ipOf(socket: Socket): string {
  return unmapIp(socket.remoteAddress ?? '');
}

/** Where an invitation leads. The guard is applied when connecting. */
export function sessionEndpoint({ ip, port }: Invitation, relayIp: string): Endpoint {
  const host = ip === '' || rangeOf(ip) === 'unspecified' ? relayIp : ip;

  if (port === 0 || !isPlausibleHost(host, relayIp)) {
    throw new ProtocolError(`A relay's invitation leads to ${formatHostPort(host, port)}, where no relay can be.`);
  }

  return { host, port };
}

/** Joins the session that an invitation names, and secures it from end to end. */
export async function followInvitation(
  invitation: Invitation,
  relayIp: string,
  direction: Link['direction'],
  { identity, guard, signal }: RelayCall,
): Promise<Link> {
  const { from: deviceId, key, isServer } = invitation;
  const endpoint = sessionEndpoint(invitation, relayIp);
  const socket = await connectTcp(endpoint, { guard, signal });

  try {
    await askRelay(socket, endpoint, { type: 'joinSession', key }, signal);
  } catch (error) {
    socket.destroy();
    throw error;
  }

  return upgradeToLink(socket, { identity, deviceId, isServer, direction, transport: 'relay', signal });
}
