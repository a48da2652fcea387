import type { Socket } from 'node:dgram';
import { isIPv4 } from 'node:net';
import { messageOf } from '../../base/errors.js';
import type { NetworkTimers } from '../limits.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { isPlausibleHost, rangeOf } from '../transport/link-local.js';
import { bindUdp, interfaceAddresses, type Endpoint } from '../transport/sockets.js';
import { askOverUdp, type StunCall } from './stun-client.js';
import { Change } from './stun-message.js';
import { resolveStunServer, type StunServer } from './stun-servers.js';

export type NatType = 'unknown' | 'none' | 'full_cone' | 'restricted' | 'port_restricted' | 'symmetric' | 'blocked';

export interface NatReport {
  natType: NatType;
  externalIp: string | null;
  /** Why there is no external address. */
  error: string | null;
}

export interface NatOptions {
  guard: AddressGuard;
  timers: NetworkTimers;
  signal?: AbortSignal;
}

/**
 * Asks each STUN server until one reveals the NAT type. A server with a single address reveals only our external IP.
 */
export async function detectNat(servers: StunServer[], { guard, timers, signal }: NatOptions): Promise<NatReport> {
  const socket = await bindUdp({ type: 'udp4' });
  const call = { waitMs: timers.stunWaitMs, signal };
  const contacted = new Set<string>();
  const problems: string[] = [];
  let first: Endpoint | undefined;
  let wasIgnored = false;

  const typeBy = async (server: Endpoint): Promise<NatType> => {
    const answer = await askOverUdp(socket, server, Change.nothing, call);
    contacted.add(server.host);
    wasIgnored ||= !answer;

    if (!answer?.mapped || !isIPv4(answer.mapped.host)) {
      problems.push(`${server.host}:${server.port} ${answer ? 'named no IPv4 address' : 'did not answer'}.`);

      return 'unknown';
    }

    const { mapped, other } = answer;
    first ??= mapped;

    if (isOwn(mapped, socket)) return 'none';
    if (!isSame(mapped, first)) return 'symmetric';
    if (!other || contacted.has(other.host) || !isUsable(other, server, guard)) return 'unknown';

    contacted.add(other.host);

    return classify(socket, { server, other, mapped }, call);
  };

  const noteProblem = (error: unknown): 'unknown' => {
    signal?.throwIfAborted();
    problems.push(messageOf(error));

    return 'unknown';
  };

  try {
    for (const entry of servers) {
      const resolved = resolveStunServer(entry, { guard, signal, timeoutMs: timers.requestMs });
      const endpoints = await resolved.catch(noteProblem);

      for (const server of endpoints === 'unknown' ? [] : endpoints) {
        const natType = await typeBy(server).catch(noteProblem);
        if (natType !== 'unknown') return { natType, externalIp: first?.host ?? null, error: null };
      }
    }
  } finally {
    socket.close();
  }

  return reportWithoutType(first, wasIgnored, problems);
}

function reportWithoutType(mapped: Endpoint | undefined, wasIgnored: boolean, problems: string[]): NatReport {
  if (mapped) return { natType: 'unknown', externalIp: mapped.host, error: null };

  return { natType: wasIgnored ? 'blocked' : 'unknown', externalIp: null, error: problems.join(' ') };
}

async function classify(
  socket: Socket,
  { server, other, mapped }: Record<'server' | 'other' | 'mapped', Endpoint>,
  call: StunCall,
): Promise<NatType> {
  // Test filtering first: once we have sent to the server's other address, the router lets its packets in.
  const asks = [Change.ipAndPort, Change.port].map((change) => askOverUdp(socket, server, change, call));

  // Wait for both even if one fails, so that the socket is not closed while the other still uses it.
  await Promise.allSettled(asks);
  const [fromOtherIp, fromOtherPort] = await Promise.all(asks);

  const second = await askOverUdp(socket, other, Change.nothing, call);
  if (!second?.mapped) return 'unknown';
  if (!isSame(second.mapped, mapped)) return 'symmetric';

  // A server that ignores or refuses CHANGE-REQUEST answers from the address that we asked, which proves nothing.
  if (fromOtherIp) return fromOtherIp.from.host === server.host ? 'unknown' : 'full_cone';
  if (fromOtherPort) return fromOtherPort.from.port === server.port ? 'unknown' : 'restricted';

  return 'port_restricted';
}

function isUsable(other: Endpoint, server: Endpoint, guard: AddressGuard): boolean {
  return isIPv4(other.host) && other.port !== 0 && isPlausibleHost(other.host, server.host) && !guard(other.host);
}

function isOwn({ host, port }: Endpoint, socket: Socket): boolean {
  const isOwnIp = rangeOf(host) === 'loopback' || interfaceAddresses().some(({ address }) => address === host);

  return isOwnIp && port === socket.address().port;
}

function isSame(first: Endpoint, second: Endpoint): boolean {
  return first.host === second.host && first.port === second.port;
}
