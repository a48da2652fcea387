import { once } from 'node:events';
import { isIP, type Socket } from 'node:net';
import { connect, type SecureContext } from 'node:tls';

/** A socket that fails between its uses is destroyed, and its next user sees that. Unheard, the error would end the process. */
export function heard(socket: Socket): Socket {
  return socket.on('error', () => undefined);
}

/** TLS to `host` over a connected socket, with its certificate verified. A failure closes the socket. */
export async function secure(
  socket: Socket,
  host: string,
  secureContext: SecureContext | undefined,
  signal: AbortSignal,
): Promise<Socket> {
  const servername = isIP(host) === 0 ? host : undefined;
  const tls = heard(connect({ socket, host, servername, secureContext, ALPNProtocols: ['http/1.1'] }));

  try {
    await once(tls, 'secureConnect', { signal });

    return tls;
  } catch (error) {
    tls.destroy();
    throw error;
  }
}
