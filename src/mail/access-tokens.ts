import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { messageOf } from '../base/errors.js';
import { MailServerError } from './errors.js';
import { MAIL_LIMITS } from './limits.js';
import { lookupFor, type Network } from './route.js';
import { hostOf, type OAuth } from './server.js';

const RENEW_BEFORE_SECONDS = 60;
/** For a server that does not say how long its token lasts. */
const ASSUMED_LIFETIME_SECONDS = 300;

type Fields = Partial<Record<string, unknown>>;

/** The OAuth access token of one account, renewed shortly before it expires. */
export class AccessTokens {
  readonly #oauth: OAuth;
  readonly #network: Network;
  readonly #save: ((refreshToken: string) => Promise<void>) | undefined;
  #refreshToken: string | undefined;
  #savedRefreshToken: string | undefined;
  #cached: { token: string; renewAtMs: number } | undefined;
  #renewal: Promise<string> | undefined;

  constructor(oauth: OAuth, network: Network, save?: (refreshToken: string) => Promise<void>) {
    this.#oauth = oauth;
    this.#network = network;
    this.#save = save;
    this.#refreshToken = oauth.refreshToken;
    this.#savedRefreshToken = oauth.refreshToken;
  }

  /** Callers share one renewal, and none can abort it: its answer may hold the only refresh token that still works. */
  get(): Promise<string> {
    return (this.#renewal ??= this.#current().finally(() => (this.#renewal = undefined)));
  }

  forget(): void {
    this.#cached = undefined;
  }

  async #current(): Promise<string> {
    if (!this.#cached || performance.now() >= this.#cached.renewAtMs) this.#cached = await this.#renew();
    const { token } = this.#cached;

    if (this.#refreshToken && this.#refreshToken !== this.#savedRefreshToken) {
      await this.#save?.(this.#refreshToken);
      this.#savedRefreshToken = this.#refreshToken;
    }

    return token;
  }

  async #renew(): Promise<{ token: string; renewAtMs: number }> {
    const { tokenUrl, clientId, clientSecret, scope } = this.#oauth;
    const form = new URLSearchParams({
      grant_type: this.#refreshToken ? 'refresh_token' : 'client_credentials',
      client_id: clientId,
      ...(this.#refreshToken && { refresh_token: this.#refreshToken }),
      ...(clientSecret && { client_secret: clientSecret }),
      ...(scope && { scope }),
    });

    const askedAtMs = performance.now();
    const { status, fields } = await post(new URL(tokenUrl), form, this.#network).catch((error: unknown) => {
      const step = error instanceof MailServerError && error.code === 'guard' ? 'guard' : 'oauth';

      throw new MailServerError(step, `The token server could not be asked: ${messageOf(error)}`);
    });

    const { access_token: token, refresh_token: rotated } = fields;

    if (status !== 200 || typeof token !== 'string' || !/^[!-~]+$/.test(token)) {
      const reasons = [fields.error, fields.error_description].filter((reason) => typeof reason === 'string');

      throw new MailServerError('oauth', [`The token server gave no token (HTTP ${status})`, ...reasons].join(': '));
    }

    if (this.#refreshToken && typeof rotated === 'string' && rotated !== '') this.#refreshToken = rotated;
    const lifetimeSeconds = Number(fields.expires_in) || ASSUMED_LIFETIME_SECONDS;

    return { token, renewAtMs: askedAtMs + (lifetimeSeconds - RENEW_BEFORE_SECONDS) * 1000 };
  }
}

/** It follows no redirect, which would take the secrets to another host. */
async function post(url: URL, form: URLSearchParams, network: Network): Promise<{ status: number; fields: Fields }> {
  const isTls = url.protocol === 'https:';
  const options = {
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded', accept: 'application/json' },
    agent: false,
    lookup: lookupFor(hostOf(url), network.guard, isTls),
    secureContext: network.outbound.secureContext,
    signal: AbortSignal.timeout(network.timeoutMs),
  };

  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      (isTls ? httpsRequest : httpRequest)(url, options, resolve).on('error', reject).end(form.toString());
    });

    return { status: response.statusCode ?? 0, fields: await fieldsOf(response) };
  } catch (error) {
    throw options.signal.aborted ? new Error(`No answer within ${network.timeoutMs / 1000} s.`) : error;
  }
}

async function fieldsOf(response: AsyncIterable<Buffer>): Promise<Fields> {
  let body = Buffer.alloc(0);

  for await (const chunk of response) {
    body = Buffer.concat([body, chunk]);
    if (body.length > MAIL_LIMITS.tokenAnswerBytes) throw new Error('Its answer is too long.');
  }

  try {
    return { ...(JSON.parse(body.toString()) as Fields) };
  } catch {
    return { error: 'its answer is not JSON' };
  }
}
