import { once } from 'node:events';
import { isIP } from 'node:net';
import { connect, type ConnectionOptions } from 'node:tls';
import { messageOf } from '../../base/errors.js';
import { CertificateError, ConnectionFailedError, ConnectionTimedOutError, P2pError, TlsError } from '../errors.js';
import type { Identity } from '../identity/certificate.js';
import type { DeviceId } from '../identity/device-id.js';
import { DEFAULT_TIMEOUTS } from '../limits.js';
import type { Link } from '../session/types.js';
import { formatAddress, type TcpAddress } from './address.js';
import { guardedLookup, type AddressGuard } from './guarded-lookup.js';
import { linkOf, secureContextOf } from './tls.js';

export interface DialOptions {
  identity: Identity;
  /** Sent as the server name and checked against the certificate. Without it, the caller must check who answered. */
  deviceId?: DeviceId;
  guard?: AddressGuard;
  timeoutMs?: number;
  signal?: AbortSignal;
}

export async function dialTcp(address: TcpAddress, options: DialOptions): Promise<Link> {
  const { identity, deviceId, guard, signal, timeoutMs = DEFAULT_TIMEOUTS.connectMs } = options;
  const shown = formatAddress(address);

  const forbidden = isIP(address.host) === 0 ? undefined : guard?.(address.host);
  if (forbidden) throw forbidden;

  signal?.throwIfAborted();

  const socket = connect({
    host: address.host,
    port: address.port,
    family: address.family,
    lookup: guard && guardedLookup(guard),
    servername: deviceId,
    secureContext: secureContextOf(identity),
    rejectUnauthorized: false,
    allowHalfOpen: true,
  } as ConnectionOptions);

  const progress = { connected: false };
  socket.once('connect', () => (progress.connected = true));

  // Prevents an uncaught error before a session listens. The session will see the closed stream.
  socket.on('error', () => undefined);

  const timer = setTimeout(() => {
    socket.destroy(new ConnectionTimedOutError(`${shown} did not answer within ${timeoutMs / 1000} s.`));
  }, timeoutMs);

  try {
    await once(socket, 'secureConnect', { signal });
    const link = linkOf(socket, identity, 'outbound');

    if (deviceId !== undefined && link.remote.deviceId !== deviceId) {
      throw new CertificateError(`${shown} answers as ${link.remote.deviceId}, not as ${deviceId}.`);
    }

    return link;
  } catch (error) {
    socket.destroy();
    signal?.throwIfAborted();

    if (error instanceof P2pError) throw error;
    if (!progress.connected) throw new ConnectionFailedError(`${shown}: ${messageOf(error)}.`, { cause: error });

    throw new TlsError(
      `${shown} broke off the TLS handshake: it does not host this Device ID, is too busy, or is not a zcatp2p port.`,
      { cause: error },
    );
  } finally {
    clearTimeout(timer);
  }
}
