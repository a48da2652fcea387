import * as openid from 'openid-client';
import { messageOf } from '../base/errors.js';
import { isLoopback } from '../base/networks.js';
import { isProxyFailure } from '../base/proxy-failures.js';
import { hostOf } from '../outbound/address-guard.js';
import { OutboundError } from '../outbound/errors.js';
import type { Outbound } from '../outbound/outbound.js';
import { ProviderError, type ProviderFault } from './errors.js';
import { claimAt, GOOGLE, MICROSOFT, personOf } from './oidc-claims.js';
import { SIGN_IN_LIMITS, type Person } from './person.js';

const SCOPES = ['openid', 'email', 'profile'];
const OFFLINE = 'offline_access';

export interface OidcSettings {
  issuer: string;
  clientId: string;
  groupsClaim: string;
  /** Asked for besides the usual ones. */
  scopes: string[];
}

/** What ties the provider's answer to the browser that was sent there. */
export interface FlowSecrets {
  state: string;
  nonce: string;
  verifier: string;
}

type Tokens = openid.TokenEndpointResponse & openid.TokenEndpointResponseHelpers;

/** An OpenID Connect provider, used by the code flow with PKCE. Everything fails with a `ProviderError`. */
export class OidcClient {
  readonly #config: openid.Configuration;
  readonly #settings: OidcSettings;

  private constructor(config: openid.Configuration, settings: OidcSettings) {
    this.#config = config;
    this.#settings = settings;
  }

  static async discover(settings: OidcSettings, clientSecret: string, outbound: Outbound): Promise<OidcClient> {
    const config = await openid
      .discovery(new URL(settings.issuer), settings.clientId, undefined, authentication(clientSecret), {
        timeout: SIGN_IN_LIMITS.answerMs / 1000,
        // `requireTls` takes the place of the library's own check, and excepts this machine.
        // oxlint-disable-next-line typescript/no-deprecated
        execute: [openid.allowInsecureRequests],
        [openid.customFetch]: async (url, options) => outbound.fetch(requireTls(new URL(url)), options),
      })
      .catch(failingAs('wrong_issuer'));

    // Entra's "common" and "organizations" would sign in people of any firm, with whatever roles that firm gave them.
    if (config.serverMetadata().issuer.includes('{')) {
      throw new ProviderError('any_organisation', "This issuer serves every organisation. Use your own directory's.");
    }

    return new OidcClient(config, settings);
  }

  /** Where to send the browser. */
  async start(redirectUri: string): Promise<{ url: string; secrets: FlowSecrets }> {
    const { hostname } = new URL(this.#settings.issuer);
    const secrets = {
      state: openid.randomState(),
      nonce: openid.randomNonce(),
      verifier: openid.randomPKCECodeVerifier(),
    };

    const parameters = {
      redirect_uri: redirectUri,
      scope: this.#scope(),
      state: secrets.state,
      nonce: secrets.nonce,
      code_challenge: await openid.calculatePKCECodeChallenge(secrets.verifier),
      code_challenge_method: 'S256',
      // The standard gives a refresh token only with this. Entra gives one anyway, and would ask each time.
      ...(hostname !== MICROSOFT && { prompt: 'consent' }),
      ...(hostname === GOOGLE && { access_type: 'offline' }),
    };

    try {
      return { url: requireTls(openid.buildAuthorizationUrl(this.#config, parameters)), secrets };
    } catch (error) {
      return failingAs('wrong_issuer')(error);
    }
  }

  /** `answer` is the query that the provider sent the browser back with. */
  async finish(
    redirectUri: string,
    answer: string,
    { state, nonce, verifier }: FlowSecrets,
  ): Promise<{ person: Person; refreshToken: string | undefined }> {
    const url = Object.assign(new URL(redirectUri), { search: answer });
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
    const tokens = await openid.authorizationCodeGrant(this.#config, url, checks).catch(failingAs('unexpected'));

    return { person: await this.#personIn(tokens), refreshToken: refreshTokenIn(tokens) };
  }

  /**
   * Asks after someone who signed in earlier. Null if the provider no longer vouches for them. `keep` gets a new refresh
   * token at once, since the old one may have stopped working.
   */
  async askAgain(refreshToken: string, keep: (token: string) => Promise<void>): Promise<Person | null> {
    // Entra gives an ID token only if it is asked for again. Others refuse a scope that they did not grant in full.
    const parameters = new URL(this.#settings.issuer).hostname === MICROSOFT ? { scope: this.#scope() } : undefined;

    const tokens = await openid.refreshTokenGrant(this.#config, refreshToken, parameters).catch((error: unknown) => {
      const isRefused = error instanceof openid.ResponseBodyError && REFUSALS.has(error.error);

      return isRefused ? undefined : failingAs('unexpected')(error);
    });
    if (!tokens) return null;

    const rotated = refreshTokenIn(tokens);
    if (rotated !== undefined && rotated !== refreshToken) await keep(rotated);

    return tokens.claims() ? this.#personIn(tokens) : this.#personByUserInfo(tokens);
  }

  #scope(): string {
    const isOfflineOffered = this.#config.serverMetadata().scopes_supported?.includes(OFFLINE) === true;

    return [...new Set([...SCOPES, ...(isOfflineOffered ? [OFFLINE] : []), ...this.#settings.scopes])].join(' ');
  }

  /** A provider need not give an ID token again. The caller compares the subject. */
  async #personByUserInfo({ access_token: token }: Tokens): Promise<Person> {
    const { issuer, groupsClaim } = this.#settings;
    const userInfo = await openid
      // oxlint-disable-next-line typescript/no-deprecated
      .fetchUserInfo(this.#config, token, openid.skipSubjectCheck)
      .catch(failingAs('unexpected'));

    if (claimAt(userInfo, groupsClaim) === undefined) {
      throw new ProviderError('unexpected', `Asked again, the provider gave neither an ID token nor "${groupsClaim}".`);
    }

    return personOf(issuer, groupsClaim, userInfo);
  }

  async #personIn(tokens: Tokens): Promise<Person> {
    const { issuer, groupsClaim } = this.#settings;
    const idToken = tokens.claims();
    if (!idToken) throw new ProviderError('unexpected', 'The provider gave no ID token.');

    const isWhole = idToken.email !== undefined && claimAt(idToken, groupsClaim) !== undefined;
    if (isWhole || !this.#config.serverMetadata().userinfo_endpoint) return personOf(issuer, groupsClaim, idToken);

    const userInfo = await openid
      .fetchUserInfo(this.#config, tokens.access_token, idToken.sub)
      .catch(failingAs('unexpected'));

    return personOf(issuer, groupsClaim, idToken, userInfo);
  }
}

const FAULTS_OF_CALLS: Partial<Record<OutboundError['code'], ProviderFault>> = {
  address_not_allowed: 'guard',
  tls_failed: 'tls',
};

/** The token endpoint's errors that are about the person, and not about Valija or the provider. */
const REFUSALS = new Set(['invalid_grant', 'interaction_required', 'consent_required', 'access_denied']);

/** The secret goes in the body where that is offered, since providers disagree on how the header is encoded. */
function authentication(secret: string): openid.ClientAuth {
  return (server, ...request) => {
    const isPosted = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');

    return (isPosted ? openid.ClientSecretPost(secret) : openid.ClientSecretBasic(secret))(server, ...request);
  };
}

function requireTls(url: URL): string {
  if (url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(hostOf(url)))) return url.href;

  throw new ProviderError('tls', `${url.origin} needs TLS.`);
}

function refreshTokenIn({ refresh_token: token }: Tokens): string | undefined {
  return token !== undefined && token.length <= SIGN_IN_LIMITS.refreshTokenLength ? token : undefined;
}

/** `otherwise` is the fault for an error that names none itself. */
function failingAs(otherwise: ProviderFault): (error: unknown) => never {
  return (error) => {
    const { cause } = error as Error;
    if (error instanceof ProviderError) throw error;
    if (cause instanceof ProviderError) throw cause;

    if (cause instanceof OutboundError) {
      const fault = isProxyFailure(cause.code) ? 'proxy' : (FAULTS_OF_CALLS[cause.code] ?? 'unreachable');

      throw new ProviderError(fault, `The provider could not be asked: ${cause.message}`);
    }

    if (error instanceof openid.ClientError && error.code === 'OAUTH_TIMEOUT') {
      throw new ProviderError('unreachable', `The provider did not answer within ${SIGN_IN_LIMITS.answerMs / 1000} s.`);
    }

    if (error instanceof openid.AuthorizationResponseError || error instanceof openid.ResponseBodyError) {
      const said = `The provider said: ${[error.error, error.error_description].filter(Boolean).join(': ')}`;

      // What a browser brings back may have been written by anyone, so it never counts as a fault of the settings.
      if (error instanceof openid.AuthorizationResponseError || REFUSALS.has(error.error))
        throw new ProviderError('declined', said);

      throw new ProviderError(
        ['invalid_client', 'unauthorized_client'].includes(error.error) ? 'wrong_client' : otherwise,
        said,
      );
    }

    if (error instanceof openid.WWWAuthenticateChallengeError && error.cause[0]?.scheme === 'basic') {
      throw new ProviderError('wrong_client', 'The provider refused the client id or its secret.');
    }

    if (cause instanceof Response) {
      const fault = cause.status >= 500 ? 'unreachable' : otherwise;

      throw new ProviderError(
        fault,
        `The provider's answer, HTTP ${cause.status}, is not what OpenID Connect asks for.`,
      );
    }

    const detail = cause instanceof Error ? ` (${cause.message})` : '';

    throw new ProviderError(otherwise, `The provider's answer cannot be used: ${messageOf(error)}${detail}`);
  };
}
