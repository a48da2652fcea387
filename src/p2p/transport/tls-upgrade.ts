import type { Socket } from 'node:net';
import { connect, TLSSocket, type ConnectionOptions } from 'node:tls';
import { deferred, untilAborted } from '../../base/deferred.js';
import { messageOf } from '../../base/errors.js';
import { CertificateError, TlsError } from '../errors.js';
import type { Identity } from '../identity/certificate.js';
import { deviceIdOfCertificate, type DeviceId } from '../identity/device-id.js';
import type { Link } from '../session/types.js';
import { linkOf, secureContextOf } from './tls.js';

export interface UpgradeOptions extends Pick<Link, 'direction' | 'transport'> {
  identity: Identity;
  deviceId: DeviceId;
  isServer: boolean;
  signal: AbortSignal;
}

/** Mutual TLS over a relayed or punched socket. Both sides dialled, so `isServer` sets the role. Failure closes it. */
export async function upgradeToLink(socket: Socket, options: UpgradeOptions): Promise<Link> {
  const { identity, deviceId, isServer, direction, transport, signal } = options;
  const shared = { secureContext: secureContextOf(identity), rejectUnauthorized: false };

  const tls = isServer
    ? new TLSSocket(socket, { ...shared, isServer, requestCert: true })
    : connect({ ...shared, socket, servername: deviceId });

  try {
    await handshake(tls, isServer ? 'secure' : 'secureConnect', signal);

    const link = { ...linkOf(tls, identity, direction), transport };
    if (link.remote.deviceId !== deviceId) {
      throw new CertificateError(`The peer answers as ${link.remote.deviceId}, not as ${deviceId}.`);
    }

    // A relayed socket's remote address is the relay's, not the peer's, so leave it out.
    return transport === 'relay' ? { ...link, remoteIp: undefined, remotePort: undefined } : link;
  } catch (error) {
    tls.destroy();
    throw error;
  }
}

/** TLS to a server. A pin is compared here because Node skips `checkServerIdentity` for a self-signed certificate. */
export async function secureToServer(
  socket: Socket,
  options: ConnectionOptions,
  pin: DeviceId | undefined,
  signal: AbortSignal,
): Promise<TLSSocket> {
  const tls = connect({ ...options, socket });

  try {
    await handshake(tls, 'secureConnect', signal);
    if (pin === undefined) return tls;

    const { raw } = tls.getPeerCertificate() as { raw?: Buffer };
    const found = raw ? deviceIdOfCertificate(raw) : 'missing';
    if (found !== pin) throw new CertificateError(`The server's Device ID is ${found}, not ${pin}.`);

    return tls;
  } catch (error) {
    tls.destroy();
    throw error;
  }
}

function handshake(tls: TLSSocket, event: string, signal: AbortSignal): Promise<void> {
  const secured = deferred();
  const onGone = (): void => secured.reject(new TlsError('The other side left during the TLS handshake.'));

  // This listener stays after the handshake, so later errors are not uncaught. Readers see a closed stream.
  tls.on('error', (error: unknown) => {
    secured.reject(new TlsError(`The TLS handshake failed: ${messageOf(error)}.`, { cause: error }));
  });
  tls.once('end', onGone).once('close', onGone).once(event, secured.resolve);

  return untilAborted(secured.promise, signal);
}
