import { isIPv4, type Socket } from 'node:net';
import { messageOf } from '../../base/errors.js';
import { ConnectionFailedError } from '../errors.js';
import type { NetworkTimers } from '../limits.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { isPlausibleHost } from '../transport/link-local.js';
import { connectTcp, type Endpoint } from '../transport/sockets.js';
import { follow, pause, sharedAbortController, withDeadline } from '../transport/timing.js';
import { askOverTcp, type MappedSocket } from './stun-client.js';
import { formatStunServer, resolveStunServer, type StunServer } from './stun-servers.js';

const REDIAL_MS = 100;

export interface PunchCall {
  guard: AddressGuard;
  timers: NetworkTimers;
  signal: AbortSignal;
}

/** Opens a port to punch from. All servers are asked at once, since many do not answer over TCP. */
export async function openPunchPort(servers: StunServer[], call: PunchCall): Promise<MappedSocket> {
  try {
    return await firstPort(servers, call.signal, (server, signal) => openPunchPortWith(server, { ...call, signal }));
  } catch (error) {
    call.signal.throwIfAborted();

    throw new ConnectionFailedError(`No STUN server answered over TCP. ${messageOf(error)}`, { cause: error });
  }
}

/** Opens a port to punch from, and learns its outside address from one STUN server. */
export function openPunchPortWith(server: StunServer, { guard, timers, signal }: PunchCall): Promise<MappedSocket> {
  return withDeadline(formatStunServer(server), timers.stunWaitMs, signal, async (signal) => {
    const endpoints = await resolveStunServer(server, { guard, signal, timeoutMs: timers.stunWaitMs });

    return firstPort(endpoints, signal, (endpoint, signal) => askOverTcp(endpoint, { guard, signal }));
  });
}

/** Asks all at once, keeps the first port that opens, and closes the others. */
async function firstPort<Asked>(
  all: Asked[],
  signal: AbortSignal,
  ask: (one: Asked, signal: AbortSignal) => Promise<MappedSocket>,
): Promise<MappedSocket> {
  const decided = sharedAbortController();
  const unfollow = follow(signal, decided);

  const keepFirst = (port: MappedSocket): MappedSocket => {
    if (decided.signal.aborted) port.socket.destroy();
    decided.signal.throwIfAborted();
    decided.abort();

    return port;
  };

  try {
    return await Promise.any(all.map((one) => ask(one, decided.signal).then(keepFirst)));
  } catch (error) {
    throw new ConnectionFailedError((error as AggregateError).errors.map(messageOf).join(' '), { cause: error });
  } finally {
    unfollow();
  }
}

/** Checks the address that a peer offered for punching. Returns an error if it may not be dialled. */
export function punchTargetProblem({ host, port }: Endpoint, ownIp: string, guard: AddressGuard): Error | undefined {
  if (isIPv4(host) && port !== 0 && isPlausibleHost(host, ownIp)) return guard(host);

  return new ConnectionFailedError('The peer named an address that no hole can be punched to.');
}

/** Dials while the peer dials us. A refused connection is retried, since the peer's side may not be ready yet. */
export function dialThroughHole(own: MappedSocket, target: Endpoint, call: PunchCall): Promise<Socket> {
  const { guard, timers } = call;

  return withDeadline(`The hole to ${target.host}:${target.port}`, timers.punchMs, call.signal, async (signal) => {
    const problem = punchTargetProblem(target, own.mapped.host, guard);
    if (problem) throw problem;

    for (;;) {
      try {
        return await connectTcp(target, { guard, signal, localPort: own.localPort });
      } catch (error) {
        // Check the signal first: its reason may be the session's ECONNRESET, which would look like a refused dial.
        signal.throwIfAborted();

        const cause = (error as Error).cause as NodeJS.ErrnoException | undefined;
        if (!['ECONNREFUSED', 'ECONNRESET', 'EHOSTUNREACH'].includes(cause?.code ?? '')) throw error;
      }

      await pause(REDIAL_MS, signal);
    }
  });
}
