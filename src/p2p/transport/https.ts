import { once } from 'node:events';
import { request, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { isIP, type Socket } from 'node:net';
import { createSecureContext, rootCertificates, type SecureContext, type TLSSocket } from 'node:tls';
import { messageOf } from '../../base/errors.js';
import { ConnectionFailedError, InvalidConfigurationError, P2pError, ProtocolError } from '../errors.js';
import { privateKeyPemOf, type Identity } from '../identity/certificate.js';
import { isDeviceId, parseDeviceId, type DeviceId } from '../identity/device-id.js';
import { formatHostPort, unmapIp } from './address.js';
import type { AddressGuard } from './guarded-lookup.js';
import { connectTcp, type Endpoint } from './sockets.js';
import { withDeadline } from './timing.js';
import { secureToServer } from './tls-upgrade.js';

export interface HttpsServer {
  /** The URL without its query, whose options are meant for us and not for the server. */
  url: string;
  pin: DeviceId | undefined;
  insecure: boolean;
}

/** A byte stream to a server's port. */
export interface ServerConnection {
  socket: Socket;
  /** The server's address, if it is known. */
  ip: string | undefined;
  /** The server sees a proxy's address, and not ours. */
  isProxied: boolean;
}

/** How discovery servers and relay pools are reached, where a direct connection and the public authorities will not do. */
export interface HttpsAccess {
  /** Certificates in PEM, trusted beside the public authorities for a server that has no `id=`. */
  authorities?: string[];
  /** Replaces the TCP connection, to go through a proxy. It must apply the guard. TLS is the library's, from end to end. */
  connect?: (server: Endpoint, guard: AddressGuard, signal: AbortSignal) => Promise<ServerConnection>;
}

export interface HttpsOptions {
  https?: HttpsAccess;
  query?: Record<string, string>;
  /** Makes the request a POST. It is called when the way to the server is known. */
  json?: (way: Pick<ServerConnection, 'isProxied'>) => unknown;
  /** Presented as the client certificate. */
  identity?: Identity;
  maxBytes: number;
  guard: AddressGuard;
  timeoutMs: number;
  signal?: AbortSignal;
}

export interface HttpsAnswer {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
  serverIp: string;
}

/** Reading all the public certificates is slow, so requests that present no certificate share the result. */
const anonymousContexts = new WeakMap<string[], SecureContext>();

/** Reads an `https://` URL with the options `id=` and `insecure`, and says which of the further flags it has. */
export function parseHttpsServer(text: string, what: string, flags: string[] = []): HttpsServer & { flags: string[] } {
  const invalid = (why: string): Error =>
    new InvalidConfigurationError(`${JSON.stringify(text)} is not a valid ${what}: ${why}.`);

  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'https:') throw invalid('write it as https://host/path');
  if (url.username || url.password) throw invalid('it cannot carry a user name or password');

  // Unknown options are refused, so that a mistyped `id` cannot silently turn pinning off.
  const known = ['id', 'insecure', ...flags];
  const stray = [...url.searchParams.keys()].find((name) => !known.includes(name));
  if (stray !== undefined) throw invalid(`it has the option "${stray}", but only ${known.join(', ')} exist`);

  const id = url.searchParams.get('id');
  if (id !== null && !isDeviceId(id)) throw invalid("id= must be the server's Device ID");

  const has = (flag: string): boolean => url.searchParams.has(flag) && url.searchParams.get(flag) !== 'false';

  return {
    url: url.origin + url.pathname,
    pin: id === null ? undefined : parseDeviceId(id),
    insecure: has('insecure'),
    flags: flags.filter(has),
  };
}

/** One request on a connection of its own. Nothing is sent until the server has proved who it is. */
export function requestHttps(server: HttpsServer, options: HttpsOptions): Promise<HttpsAnswer> {
  const { timeoutMs } = options;
  const url = new URL(server.url);
  const host = url.hostname.replace(/^\[|\]$/g, '');

  return withDeadline(server.url, timeoutMs, options.signal, async (signal) => {
    const isVerified = server.pin === undefined && !server.insecure;
    const tlsOptions = {
      host,
      servername: isIP(host) === 0 ? host : undefined,
      rejectUnauthorized: isVerified,
      secureContext: contextFor(options.identity, isVerified ? options.https?.authorities : undefined),
    };

    const { socket, ip, isProxied } = await connect({ host, port: Number(url.port || 443) }, options, signal);
    const tls = await secureToServer(socket, tlsOptions, server.pin, signal);

    try {
      const answer = await exchange(tls, url, options.json?.({ isProxied }), { ...options, signal });

      return { ...answer, serverIp: unmapIp(ip ?? '') };
    } catch (error) {
      if (error instanceof P2pError) throw error;

      throw new ConnectionFailedError(`${server.url}: ${messageOf(error)}.`, { cause: error });
    } finally {
      tls.destroy();
    }
  });
}

/** The list under one key of a JSON answer. Go writes an empty list as `null`. */
export function listIn(answer: HttpsAnswer, key: string): unknown[] {
  let list: unknown;

  try {
    list = (JSON.parse(answer.body.toString('utf8')) as Record<string, unknown>)[key];
  } catch (error) {
    throw new ProtocolError('The answer is not a JSON object.', { cause: error });
  }

  if (list === null) return [];
  if (!Array.isArray(list)) throw new ProtocolError(`The answer has no list of ${key}.`);

  return list;
}

function contextFor(identity: Identity | undefined, authorities: string[] = []): SecureContext | undefined {
  const ca = authorities.length === 0 ? undefined : [...rootCertificates, ...authorities];
  if (identity) return createSecureContext({ ca, cert: identity.certificatePem, key: privateKeyPemOf(identity) });

  if (ca && !anonymousContexts.has(authorities)) anonymousContexts.set(authorities, createSecureContext({ ca }));

  return anonymousContexts.get(authorities);
}

async function connect(to: Endpoint, { https, guard }: HttpsOptions, signal: AbortSignal): Promise<ServerConnection> {
  if (!https?.connect) {
    const socket = await connectTcp(to, { guard, signal });

    return { socket, ip: socket.remoteAddress, isProxied: false };
  }

  try {
    return await https.connect(to, guard, signal);
  } catch (error) {
    throw new ConnectionFailedError(`${formatHostPort(to.host, to.port)}: ${messageOf(error)}`, { cause: error });
  }
}

async function exchange(
  tls: TLSSocket,
  url: URL,
  json: unknown,
  { query, maxBytes, signal }: HttpsOptions,
): Promise<Omit<HttpsAnswer, 'serverIp'>> {
  const outgoing = request({
    createConnection: () => tls,
    method: json === undefined ? 'GET' : 'POST',
    path: url.pathname + (query ? `?${new URLSearchParams(query).toString()}` : ''),
    headers: { host: url.host, ...(json !== undefined && { 'content-type': 'application/json' }) },
    signal,
  });

  // Prevents an uncaught error. One that comes after the headers is also thrown by the loop that reads the body.
  outgoing.on('error', () => undefined);
  outgoing.end(json === undefined ? undefined : JSON.stringify(json));

  const [response] = (await once(outgoing, 'response', { signal })) as [IncomingMessage];
  const chunks: Buffer[] = [];
  let size = 0;

  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) throw new ProtocolError(`${url.host} answered with more than ${maxBytes} bytes.`);

    chunks.push(chunk);
  }

  return { status: response.statusCode ?? 0, headers: response.headers, body: Buffer.concat(chunks) };
}
