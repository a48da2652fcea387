import type { LookupFunction } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { untilAborted } from '../base/deferred.js';
import { Outbound } from '../outbound/outbound.js';
import type { AddressGuard } from '../p2p/transport/guarded-lookup.js';
import { AccessTokens } from './access-tokens.js';
import { MailServerError } from './errors.js';
import { MAIL_LIMITS } from './limits.js';
import { lookupFor, type Network } from './route.js';
import { type MailServer, problemOfServer } from './server.js';

export interface MailAccountOptions {
  /** Decides on each address that is about to be connected to, the token server's included. */
  guard?: AddressGuard;
  /** Has the private authorities, and the way to the token server. Its own guard is not applied. */
  outbound?: Outbound;
  timeoutMs?: number;
  /** Stores a refresh token that replaces the account's. If it throws, so does the opening, and the next one calls again. */
  onRefreshToken?: (refreshToken: string) => Promise<void>;
}

/** What a connection needs before it starts. */
interface Preparation {
  lookup: LookupFunction;
  tls: ConnectionOptions;
  secret: { pass: string } | { accessToken: string } | undefined;
}

/** A server and the way to it. Keep it from one connection to the next, since it holds the OAuth tokens. */
export class MailAccount {
  readonly server: MailServer;
  readonly #network: Network;
  readonly #tokens: AccessTokens | undefined;

  constructor(server: MailServer, options: MailAccountOptions = {}) {
    const { guard, outbound = new Outbound(), timeoutMs = MAIL_LIMITS.timeoutMs, onRefreshToken } = options;
    const { credentials } = server;

    this.server = server;
    this.#network = { guard, timeoutMs, outbound };
    if (credentials.kind === 'oauth') this.#tokens = new AccessTokens(credentials, this.#network, onRefreshToken);
  }

  get timeoutMs(): number {
    return this.#network.timeoutMs;
  }

  /** For `SmtpConnection` and `ImapFolder`. */
  async prepare(signal: AbortSignal | undefined): Promise<Preparation> {
    signal?.throwIfAborted();

    const { host, security, credentials } = this.server;
    const isVerified = security !== 'none';
    const lookup = lookupFor(host, this.#network.guard, isVerified);
    const tls = { secureContext: this.#network.outbound.secureContext, rejectUnauthorized: isVerified };

    const problem = problemOfServer(this.server);
    if (problem !== undefined) throw new MailServerError(this.#stepAtFault(), problem);

    if (credentials.kind === 'password') return { lookup, tls, secret: { pass: credentials.password } };

    return { lookup, tls, secret: this.#tokens && { accessToken: await untilAborted(this.#tokens.get(), signal) } };
  }

  /** For `SmtpConnection` and `ImapFolder`. The token may have been revoked, so the next login gets a new one. */
  refusedLogin(words: string): MailServerError {
    this.#tokens?.forget();

    return new MailServerError('login', `The server refused the login: ${words}`);
  }

  /** Which part of a faulty description is to blame. */
  #stepAtFault(): 'connect' | 'tls' | 'oauth' | 'login' {
    const anonymous: MailServer = { ...this.server, credentials: { kind: 'none' } };

    if (problemOfServer({ ...anonymous, security: 'tls' }) !== undefined) return 'connect';
    if (problemOfServer(anonymous) !== undefined) return 'tls';

    return this.#tokens ? 'oauth' : 'login';
  }
}
