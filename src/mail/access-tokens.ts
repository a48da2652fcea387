import { messageOf } from '../base/errors.js';
import { isProxyFailure } from '../base/proxy-failures.js';
import { OutboundError } from '../outbound/errors.js';
import { MailServerError, type MailStep } from './errors.js';
import { MAIL_LIMITS } from './limits.js';
import { guardFor, type Network } from './route.js';
import type { OAuth } from './server.js';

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
      throw new MailServerError(stepOf(error), `The token server could not be asked: ${messageOf(error)}`);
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

  const { status, body } = await network.outbound.request(url, {
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded', accept: 'application/json' },
    body: Buffer.from(form.toString()),
    guard: guardFor(network.guard, isTls),
    needsAddress: !isTls,
    timeoutMs: network.timeoutMs,
    maxBytes: MAIL_LIMITS.tokenAnswerBytes,
  });

  return { status, fields: fieldsOf(body) };
}

function fieldsOf(body: Buffer): Fields {
  try {
    return { ...(JSON.parse(body.toString()) as Fields) };
  } catch {
    return { error: 'its answer is not JSON' };
  }
}

function stepOf(error: unknown): MailStep {
  if (!(error instanceof OutboundError)) return 'oauth';
  if (isProxyFailure(error.code)) return error.code;

  return error.cause instanceof MailServerError && error.cause.code === 'guard' ? 'guard' : 'oauth';
}
