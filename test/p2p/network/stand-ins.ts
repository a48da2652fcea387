import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer, type TLSSocket } from 'node:tls';
import { onTestFinished } from 'vitest';
import { privateKeyPemOf } from '../../../src/p2p/identity/certificate.js';
import {
  deviceIdOfCertificate,
  generateIdentity,
  Network,
  networkConfigOf,
  P2pNode,
  type DeviceId,
  type NetworkConfig,
  type NetworkOptions,
  type NodeOptions,
} from '../../../src/p2p/index.js';
import { readRelayMessage } from '../../../src/p2p/relay/relay-connection.js';
import { encodeRelayMessage, ResponseCode } from '../../../src/p2p/relay/relay-messages.js';

// Servers on loopback, for what the real ones in the lab cannot be made to do. All end with the test.

export async function listen(server: Server): Promise<number> {
  const sockets = new Set<Socket>();

  server.on('connection', (socket: Socket) => sockets.add(socket.on('error', () => socket.destroy())));
  await once(server.listen(0, '127.0.0.1'), 'listening');

  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });

  return (server.address() as AddressInfo).port;
}

/** Accepts connections, and then says nothing or hangs up. */
export async function deadEnd(manner: 'silent' | 'hangs up'): Promise<{ address: string; sockets: Socket[] }> {
  const sockets: Socket[] = [];

  const server = createServer((socket) => {
    sockets.push(socket);
    if (manner === 'hangs up') socket.destroy();
  });

  return { address: `tcp://127.0.0.1:${await listen(server)}`, sockets };
}

export async function startNode(options: NodeOptions = {}): Promise<P2pNode> {
  const node = await P2pNode.start({ identity: await generateIdentity(), trust: () => true, ...options });
  onTestFinished(() => node.close());

  return node;
}

export async function startNetwork(
  config: Partial<NetworkConfig> = {},
  options: NetworkOptions = {},
): Promise<Network> {
  const network = await Network.start({ config: networkConfigOf('direct', config), ...options });
  onTestFinished(() => network.close());

  return network;
}

async function serverKeys() {
  const identity = await generateIdentity();
  const tls = { cert: identity.certificatePem, key: privateKeyPemOf(identity) };

  return { id: identity.deviceId, tls: { ...tls, requestCert: true, rejectUnauthorized: false } };
}

function callerOf(socket: TLSSocket): DeviceId | undefined {
  const { raw } = socket.getPeerCertificate();

  return raw && deviceIdOfCertificate(raw);
}

export async function discoveryStandIn(answer: (response: ServerResponse, request: IncomingMessage) => unknown) {
  const { id, tls } = await serverKeys();
  const requests: { method?: string; url?: string; caller?: DeviceId; body: string }[] = [];

  const server = createHttpsServer(tls, async (request, response) => {
    const caller = callerOf(request.socket as TLSSocket);
    requests.push({ method: request.method, url: request.url, caller, body: (await request.toArray()).join('') });
    answer(response, request);
  });

  const unpinned = `https://127.0.0.1:${await listen(server)}/v2/`;

  return { url: `${unpinned}?id=${id}`, unpinned, requests };
}

/** A relay that can ask for a token and turn session joins away. It sends a ClientHello in one piece with a Response. */
export async function relayStandIn({ token = '', collisions = 0 } = {}) {
  const { id, tls } = await serverKeys();
  const { signal } = new AbortController();
  const joined = new Map<DeviceId | undefined, Socket>();
  const halves = new Map<string, Record<string, Socket>>();
  const response = (code: number): Buffer => encodeRelayMessage({ type: 'response', code, text: '' });
  const serve = (work: (socket: TLSSocket) => Promise<unknown>) => (socket: Socket) =>
    void work(socket.on('error', () => socket.destroy()) as TLSSocket).catch(() => socket.destroy());

  const joinSession = serve(async (socket) => {
    const request = await readRelayMessage(socket, signal);
    const [session = '', role = ''] = request.type === 'joinSession' ? request.key.toString().split(' ') : [];
    if (role === 'client' && collisions-- > 0) return socket.end(response(ResponseCode.alreadyConnected));

    const pair = { ...halves.get(session), [role]: socket };
    const { client, server } = pair;
    halves.set(session, pair);
    if (!client || !server) return;

    client.write(response(ResponseCode.ok));
    const [clientHello] = await once(client.resume(), 'data');
    server.write(Buffer.concat([response(ResponseCode.ok), clientHello]));
    client.pipe(server).pipe(client);
  });

  const port = await listen(createServer({ allowHalfOpen: true }, joinSession));

  const control = serve(async (socket) => {
    const request = await readRelayMessage(socket, signal);

    if (request.type === 'joinRelay') {
      if (request.token !== token) return socket.end(response(ResponseCode.wrongToken));
      joined.set(callerOf(socket), socket);

      return socket.write(response(ResponseCode.ok));
    }

    const callee = request.type === 'connect' && joined.get(request.deviceId);
    if (!callee) return socket.end(response(ResponseCode.notFound));

    const session = randomBytes(8).toString('hex');
    const invitation = (from: DeviceId, role: string, ip: string): Buffer => {
      const key = Buffer.from(`${session} ${role}`);

      return encodeRelayMessage({ type: 'invitation', from, key, ip, port, isServer: role === 'server' });
    };

    callee.write(invitation(callerOf(socket) as DeviceId, 'server', ''));
    socket.end(invitation(request.deviceId, 'client', '::ffff:127.0.0.1'));
  });

  return { url: `relay://127.0.0.1:${await listen(createTlsServer(tls, control))}/?id=${id}`, joined };
}
