import { ConnectionTimedOutError, ProtocolError, TlsError } from '../errors.js';
import type { DeviceId } from '../identity/device-id.js';
import type { Link } from '../session/types.js';
import type { RelayAddress } from '../transport/address.js';
import { withDeadline } from '../transport/timing.js';
import {
  askRelay,
  connectToRelay,
  followInvitation,
  ipOf,
  nameOf,
  RelayRefusedError,
  type RelayCall,
} from './relay-connection.js';
import { ResponseCode, type Invitation } from './relay-messages.js';

/** Each attempt's share of the timeout. The first is short, since a collision (`mayBeCollision`) may be silent. */
const SHARES = [1 / 6, 1 / 3, 1 / 2];

export interface RelayDialOptions extends RelayCall {
  deviceId: DeviceId;
  /** For all attempts together. */
  timeoutMs: number;
}

export function dialRelay(relay: RelayAddress, options: RelayDialOptions): Promise<Link> {
  const { identity, deviceId, guard, timeoutMs } = options;

  return withDeadline(nameOf(relay), timeoutMs, options.signal, async (signal) => {
    for (let attempt = 0; ; attempt++) {
      const attemptMs = Math.round(timeoutMs * (SHARES[attempt] ?? 1));
      const call = { identity, guard, signal };
      const { invitation, relayIp } = await requestInvitation(relay, deviceId, call);

      try {
        return await withDeadline(`${nameOf(relay)}, or the peer behind it,`, attemptMs, signal, (signal) =>
          followInvitation(invitation, relayIp, 'outbound', { ...call, signal }),
        );
      } catch (error) {
        if (attempt === SHARES.length - 1 || signal.aborted || !mayBeCollision(error)) throw error;
      }
    }
  });
}

async function requestInvitation(
  relay: RelayAddress,
  deviceId: DeviceId,
  call: RelayCall,
): Promise<{ invitation: Invitation; relayIp: string }> {
  const socket = await connectToRelay(relay, call);
  const relayIp = ipOf(socket);

  try {
    const invitation = await askRelay(socket, relay, { type: 'connect', deviceId }, call.signal);

    if (invitation.type !== 'invitation' || invitation.from !== deviceId) {
      throw new ProtocolError(`${nameOf(relay)} offered another device than ${deviceId}.`);
    }

    return { invitation, relayIp };
  } finally {
    socket.destroy();
  }
}

/**
 * When both sides join a session at the same instant, the relay may turn one away as "already connected". If that was
 * the peer, all we see is a handshake that gets nowhere.
 */
function mayBeCollision(error: unknown): boolean {
  if (error instanceof RelayRefusedError) return error.responseCode === ResponseCode.alreadyConnected;

  return error instanceof ConnectionTimedOutError || error instanceof TlsError;
}
