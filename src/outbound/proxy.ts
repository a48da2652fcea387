import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { connect, isIP, type Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import { isInNetworks } from '../base/networks.js';
import { PROXY_FAILURES, type ProxyFailure } from '../base/proxy-failures.js';
import { isLocalName } from './address-guard.js';
import { OutboundError } from './errors.js';
import { isBelowAny, type ProxyServer, type ProxySettings } from './proxy-settings.js';
import { heard, secure } from './sockets.js';

const LOOPBACK = ['127.0.0.0/8', '::1'];

const CHECK_URL = 'The operator should check VALIJA_PROXY_URL, and that the proxy is running.';
const CHECK_TLS = 'The operator should check the scheme in VALIJA_PROXY_URL, and trust its authority with VALIJA_CA.';
const CHECK_LOGIN = 'The operator should check the user name and the password in VALIJA_PROXY_URL.';

/**
 * The operator's HTTP proxy. Every call through it is a CONNECT tunnel, to an `http` URL too: a proxy that forwards a
 * request takes its `Host` from the URL, so the request could not name both the checked address and the virtual host.
 *
 * Tenants read its errors, so they hold neither the proxy's address nor any of its own words.
 */
export class HttpProxy {
  readonly #server: ProxyServer;
  readonly #direct: string[];
  readonly #resolves: string[];
  readonly #secureContext: () => SecureContext | undefined;

  constructor({ server, direct = [], resolves = [] }: ProxySettings, secureContext: () => SecureContext | undefined) {
    // To a proxy on another machine, a loopback address would mean that machine.
    const isHere = server.host === 'localhost' || isInNetworks(server.host, LOOPBACK);

    this.#server = server;
    this.#direct = isHere ? direct : [...direct, ...LOOPBACK];
    this.#resolves = resolves;
    this.#secureContext = secureContext;
  }

  /** Whether this name or IP address is reached without the proxy. */
  isBypassed(host: string): boolean {
    if (this.#direct.includes('*')) return true;

    return isIP(host) === 0 ? isBelowAny(host, this.#direct) : isInNetworks(host, this.#direct);
  }

  /** Whether the proxy is given this name, and not a checked address. `*` covers no name that is plainly local. */
  looksUp(host: string): boolean {
    if (isIP(host) !== 0) return false;

    return isBelowAny(host, this.#resolves) || (this.#resolves.includes('*') && !isLocalName(host));
  }

  /** A byte stream to that port. Rejects with an `OutboundError`, which is `unreachable` if the proxy did its part. */
  async tunnel(host: string, port: number, signal: AbortSignal): Promise<Socket> {
    const target = `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
    const socket = await this.#open(signal);

    try {
      const status = await this.#ask(socket, target, signal);
      if (status >= 200 && status < 300) return socket;

      throw refusalOf(status, host, port);
    } catch (error) {
      socket.destroy();

      if (error instanceof OutboundError) throw error;
      if (signal.aborted) throw new OutboundError('unreachable', `The proxy made no connection to ${target} in time.`);

      throw failure('proxy_unreachable', 'what answers is no HTTP proxy, or hangs up', CHECK_URL);
    }
  }

  async #open(signal: AbortSignal): Promise<Socket> {
    const { host, port, isTls } = this.#server;
    const socket = heard(connect({ host, port, noDelay: true }));
    let advice = CHECK_URL;

    try {
      await once(socket, 'connect', { signal });
      advice = CHECK_TLS;

      return isTls ? await secure(socket, host, this.#secureContext(), signal) : socket;
    } catch (error) {
      socket.destroy();

      const why = signal.aborted ? 'no answer in time' : ((error as NodeJS.ErrnoException).code ?? 'no connection');

      throw failure('proxy_unreachable', why, advice);
    }
  }

  async #ask(socket: Socket, target: string, signal: AbortSignal): Promise<number> {
    const { authorization } = this.#server;

    const asking = request({
      createConnection: () => socket,
      method: 'CONNECT',
      path: target,
      headers: {
        Host: target,
        Connection: 'keep-alive',
        ...(authorization && { 'Proxy-Authorization': authorization }),
      },
    });

    // Prevents an uncaught error when the socket is destroyed after the wait below has been aborted.
    asking.on('error', () => undefined).end();

    const [answer, , early] = (await once(asking, 'connect', { signal })) as [IncomingMessage, Socket, Buffer];
    if (early.length > 0) socket.unshift(early);

    return answer.statusCode ?? 0;
  }
}

function refusalOf(status: number, host: string, port: number): OutboundError {
  const answer = `HTTP ${status}`;

  // Tinyproxy answers a wrong password with 401.
  if (status === 407 || status === 401) return failure('proxy_login', answer, CHECK_LOGIN);

  if (status >= 500) {
    return new OutboundError('unreachable', `The proxy could not connect to ${host} on port ${port} (${answer}).`);
  }

  const remedies = [
    `The operator can allow CONNECT to ${host} on port ${port} in the proxy, or list the host in VALIJA_NO_PROXY.`,
    ...(isIP(host) === 0 ? [] : ['A proxy that goes by names needs VALIJA_PROXY_RESOLVES.']),
  ];

  return failure('proxy_refused', answer, remedies.join(' '));
}

function failure(code: ProxyFailure, why: string, advice: string): OutboundError {
  return new OutboundError(code, `${PROXY_FAILURES[code]} (${why}). ${advice}`);
}
