import type { Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import { untilAborted } from '../base/deferred.js';
import type { AddressGuard } from '../p2p/transport/guarded-lookup.js';
import { addressGuard } from './address-guard.js';
import { contextTrusting } from './authorities.js';
import { dial, openPassage, type DialOptions, type Passage } from './dial.js';
import { OutboundError } from './errors.js';
import { exchange, type HttpAnswer, type HttpRequest } from './exchange.js';
import { OUTBOUND_LIMITS } from './limits.js';
import { HttpProxy } from './proxy.js';
import type { ProxySettings } from './proxy-settings.js';

/** Statuses for which a `Response` takes no body, not even an empty one. */
const WITHOUT_BODY = [204, 205, 304];

export interface OutboundSettings {
  /** Non-public networks that tenants' addresses may be in. */
  allowedNetworks?: string[];
  /** Certificates in PEM, trusted beside the public authorities. */
  authorities?: string[];
  proxy?: ProxySettings;
}

export type ConnectOptions = Partial<Pick<DialOptions, 'guard' | 'needsAddress' | 'onStep'>>;

export interface RequestOptions extends Partial<HttpRequest>, ConnectOptions {
  timeoutMs?: number;
}

/** A process's way out to other people's servers: which addresses may be called, by which way, and whose certificates count. */
export class Outbound {
  /** For every address that a tenant names. Its refusal is a `Problem` that says what the operator can do. */
  readonly guard: AddressGuard;
  /** The private ones, in PEM. */
  readonly authorities: string[];
  readonly proxy: HttpProxy | undefined;

  #secureContext: SecureContext | undefined;

  constructor({ allowedNetworks = [], authorities = [], proxy }: OutboundSettings = {}) {
    this.guard = addressGuard(allowedNetworks);
    this.authorities = authorities;
    this.proxy = proxy && new HttpProxy(proxy, () => this.secureContext);
  }

  /** Trusts the private authorities beside the public ones; undefined if there are none. Made at its first use, which is slow. */
  get secureContext(): SecureContext | undefined {
    if (this.authorities.length === 0) return undefined;

    return (this.#secureContext ??= contextTrusting(this.authorities));
  }

  /** A socket to the URL's origin, which for HTTPS is secured. Rejects with an `OutboundError`. */
  connect(url: URL, { guard = this.guard, needsAddress, onStep }: ConnectOptions = {}): Promise<Socket> {
    const secureContext = url.protocol === 'https:' ? this.secureContext : undefined;

    return dial(url, secureContext, { guard, needsAddress, onStep, proxy: this.proxy });
  }

  /** What the zcatp2p library needs for discovery servers and relay pools. It brings its own guard, and does its own TLS. */
  get httpsAccess(): {
    authorities: string[];
    connect?: (to: { host: string; port: number }, guard: AddressGuard, signal: AbortSignal) => Promise<Passage>;
  } {
    const { authorities, proxy } = this;
    if (!proxy) return { authorities };

    return {
      authorities,
      connect: ({ host, port }, guard, signal) => openPassage(host, port, { guard, proxy }, signal),
    };
  }

  /**
   * One request on a connection of its own. It follows no redirect, and `OUTBOUND_LIMITS` has its default time and size.
   * Rejects with the signal's reason, or with an `OutboundError`.
   */
  async request(url: URL, options: RequestOptions = {}): Promise<HttpAnswer> {
    const { method = 'GET', headers = {}, body, maxBytes = OUTBOUND_LIMITS.answerBytes } = options;
    const { timeoutMs = OUTBOUND_LIMITS.requestMs } = options;

    if (!['http:', 'https:'].includes(url.protocol)) {
      throw new OutboundError('protocol_error', 'The URL must start with https:// or http://.');
    }

    const deadline = AbortSignal.timeout(timeoutMs);
    const signal = options.signal ? AbortSignal.any([options.signal, deadline]) : deadline;

    try {
      signal.throwIfAborted();

      const answering = this.connect(url, options).then((socket) =>
        exchange(socket, url, { method, headers, body, maxBytes, signal }),
      );

      return await untilAborted(answering, signal);
    } catch (error) {
      options.signal?.throwIfAborted();

      throw deadline.aborted ? new OutboundError('timed_out', `No answer within ${timeoutMs / 1000} s.`) : error;
    }
  }

  /**
   * `request` in the shape of the standard `fetch`, for libraries that take one. A redirect is returned as it is. A failure
   * is an `OutboundError`: its `code` is `address_not_allowed` if the guard refused, and `tls_failed` for a certificate.
   * `isProxyFailure` tells the codes that are the proxy's.
   */
  async fetch(url: string, init: Pick<RequestInit, 'method' | 'headers' | 'body' | 'signal'> = {}): Promise<Response> {
    // A `Response` turns any kind of body into bytes, and adds the content type that the kind implies.
    const content = new Response(init.body, { headers: init.headers });

    const { status, headers, body } = await this.request(new URL(url), {
      method: init.method,
      headers: { 'user-agent': 'Valija', ...Object.fromEntries(content.headers) },
      body: content.body ? Buffer.from(await content.arrayBuffer()) : undefined,
      signal: init.signal ?? undefined,
    });

    return new Response(WITHOUT_BODY.includes(status) ? null : new Uint8Array(body), {
      status,
      headers: Object.entries(headers).flatMap(([name, values = []]) =>
        values.map((value): [string, string] => [name, value]),
      ),
    });
  }
}
