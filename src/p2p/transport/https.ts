import { once } from 'node:events';
import { request, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { messageOf } from '../../base/errors.js';
import { ConnectionFailedError, InvalidConfigurationError, P2pError, ProtocolError } from '../errors.js';
import { privateKeyPemOf, type Identity } from '../identity/certificate.js';
import { isDeviceId, parseDeviceId, type DeviceId } from '../identity/device-id.js';
import { unmapIp } from './address.js';
import type { AddressGuard } from './guarded-lookup.js';
import { connectTcp } from './sockets.js';
import { withDeadline } from './timing.js';
import { secureToServer } from './tls-upgrade.js';

export interface HttpsServer {
  /** The URL without its query, whose options are meant for us and not for the server. */
  url: string;
  pin: DeviceId | undefined;
  insecure: boolean;
}

export interface HttpsOptions {
  query?: Record<string, string>;
  /** Makes the request a POST. */
  json?: unknown;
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
  const { identity, guard, timeoutMs } = options;
  const url = new URL(server.url);
  const host = url.hostname.replace(/^\[|\]$/g, '');

  return withDeadline(server.url, timeoutMs, options.signal, async (signal) => {
    const tlsOptions = {
      host,
      servername: isIP(host) === 0 ? host : undefined,
      rejectUnauthorized: server.pin === undefined && !server.insecure,
      ...(identity && { cert: identity.certificatePem, key: privateKeyPemOf(identity) }),
    };

    const socket = await connectTcp({ host, port: Number(url.port || 443) }, { guard, signal });
    const tls = await secureToServer(socket, tlsOptions, server.pin, signal);

    try {
      return await exchange(tls, url, { ...options, signal });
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

async function exchange(tls: TLSSocket, url: URL, options: HttpsOptions): Promise<HttpsAnswer> {
  const { query, json, maxBytes, signal } = options;
  const serverIp = unmapIp(tls.remoteAddress ?? '');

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

  return { status: response.statusCode ?? 0, headers: response.headers, body: Buffer.concat(chunks), serverIp };
}
