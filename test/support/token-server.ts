import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Credentials } from '../../src/mail/index.js';

const CLIENT = { clientId: 'valija', clientSecret: 'client-secret' };

/** An OAuth server on loopback. Dovecot asks it whether an access token is good. */
export class TokenServer {
  /** The form of each request for a token. */
  readonly requests: Record<string, string>[] = [];
  lifetimeSeconds = 3_600;
  /** Whether a refresh token works only once, and the answer holds the next. */
  rotates = false;

  readonly #accessTokens = new Set<string>();
  readonly #refreshTokens = new Set<string>();
  readonly #server = createServer(async (request, response) => {
    const [status, body] = await this.#answer(request);

    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });

  static async start(): Promise<TokenServer> {
    const tokens = new TokenServer();
    await once(tokens.#server.listen(0, '127.0.0.1'), 'listening');

    return tokens;
  }

  get origin(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** Credentials that open any mailbox, with a new refresh token or as the client itself. */
  credentials(grant: 'refresh_token' | 'client_credentials' = 'refresh_token'): Credentials & { kind: 'oauth' } {
    const refreshToken = grant === 'refresh_token' ? issue(this.#refreshTokens) : undefined;

    return { kind: 'oauth', tokenUrl: `${this.origin}/token`, ...CLIENT, refreshToken };
  }

  revokeAccessTokens(): void {
    this.#accessTokens.clear();
  }

  revokeRefreshTokens(): void {
    this.#refreshTokens.clear();
  }

  stop(): void {
    this.#server.close().closeAllConnections();
  }

  async #answer(request: IncomingMessage): Promise<[number, object]> {
    const asked = new URL(request.url ?? '', this.origin).searchParams.get('access_token');
    if (asked !== null) return this.#accessTokens.has(asked) ? [200, { email: 'anyone' }] : [401, { error: 'expired' }];

    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const isRefresh = form.grant_type === 'refresh_token';
    this.requests.push(form);

    if (form.client_id !== CLIENT.clientId || form.client_secret !== CLIENT.clientSecret) {
      return [401, { error: 'invalid_client' }];
    }
    if (isRefresh && !this.#refreshTokens.has(form.refresh_token ?? '')) {
      return [400, { error: 'invalid_grant', error_description: 'The refresh token was revoked.' }];
    }

    const token = { token_type: 'Bearer', access_token: issue(this.#accessTokens), expires_in: this.lifetimeSeconds };
    if (!isRefresh || !this.rotates) return [200, token];

    this.#refreshTokens.delete(form.refresh_token ?? '');

    return [200, { ...token, refresh_token: issue(this.#refreshTokens) }];
  }
}

function issue(tokens: Set<string>): string {
  const token = randomUUID();
  tokens.add(token);

  return token;
}
