import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { DatabaseServer } from './session.js';

const CANCEL_MS = 5000;

/** The message that asks for TLS: its length, and a code. */
const SSL_REQUEST = Buffer.from('00000008' + '04d2162f', 'hex');

/**
 * Sends a cancel request on a connection of its own, and waits for the server to hang up. Returns whether it did so in
 * time, and throws if the request was not sent.
 *
 * postgres.js would close its side right after the request. PgBouncer takes that for a client that has left, and drops
 * the request; version 1.18 may even crash.
 */
export async function sendCancelRequest({ url, encryption }: DatabaseServer, request: Buffer): Promise<boolean> {
  const { host, port } = url;
  const signal = AbortSignal.timeout(CANCEL_MS);

  // An error either rejects a wait below, or is the server's way of hanging up.
  const quiet = (socket: Socket): Socket => socket.on('error', () => undefined);
  let socket = quiet(connect(host.startsWith('/') ? { path: `${host}/.s.PGSQL.${port}` } : { host, port }));

  try {
    await once(socket, 'connect', { signal });

    if (encryption.ssl) {
      if (url.tls.negotiation === 'postgres') await askForTls(socket, signal);

      const servername = isIP(host) === 0 ? host : undefined;
      const alpn = url.tls.negotiation === 'direct' && { ALPNProtocols: ['postgresql'] };
      socket = quiet(connectTls({ socket, host, servername, ...alpn, ...encryption.ssl }));
      await once(socket, 'secureConnect', { signal });
    }

    socket.resume().write(request);

    return await once(socket, 'close', { signal }).then(
      () => true,
      () => !signal.aborted,
    );
  } finally {
    socket.destroy();
  }
}

async function askForTls(socket: Socket, signal: AbortSignal): Promise<void> {
  socket.write(SSL_REQUEST);

  const [answer] = (await once(socket, 'data', { signal })) as [Buffer];
  if (answer.toString('latin1') !== 'S') throw new Error('The database refused TLS for a cancel request');
}
