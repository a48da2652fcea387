import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';

const CLIENT = { clientId: 'valija', secret: 'a secret: with + and %' };
const HOUR_SECONDS = 3600;

const signingKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });

/**
 * `oidc-provider` on loopback, which rotates its refresh tokens. Whoever is in `people` signs in by typing their id into
 * "login" on its one page, or in a test without a browser by `visit`.
 */
export async function startOpenIdProvider(...redirectUris: string[]) {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const issuer = `http://127.0.0.1:${server.address().port}`;
  const people = new Map<string, object>();
  const state = { isDown: false, givesRefreshTokens: true };

  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: CLIENT.clientId,
        client_secret: CLIENT.secret,
        redirect_uris: redirectUris,
        grant_types: ['authorization_code', 'refresh_token'],
      },
    ],
    jwks: { keys: [signingKey] },
    cookies: { keys: ['for tests'] },
    claims: { email: ['email', 'email_verified'], profile: ['name', 'groups', 'realm_access'] },
    features: { devInteractions: { enabled: false } },
    ttl: Object.fromEntries(
      ['AccessToken', 'Grant', 'IdToken', 'Interaction', 'RefreshToken', 'Session'].map((kind) => [kind, HOUR_SECONDS]),
    ),
    rotateRefreshToken: true,
    issueRefreshToken: (_context, _client, code) => state.givesRefreshTokens && code.scopes.has('offline_access'),
    findAccount: (_context, sub) =>
      people.has(sub) ? { accountId: sub, claims: () => ({ sub, ...people.get(sub) }) } : undefined,
  });

  async function interact(request, response) {
    const { params } = await provider.interactionDetails(request, response);

    if (request.method === 'GET') {
      response.setHeader('content-type', 'text/html');
      response.end('<form method="post"><input name="login" aria-label="Login"><button>Continue</button></form>');

      return;
    }

    const accountId = new URLSearchParams(await text(request)).get('login');
    if (!people.has(accountId)) return provider.interactionFinished(request, response, { error: 'access_denied' });

    const grant = new provider.Grant({ accountId, clientId: params.client_id });
    grant.addOIDCScope(params.scope);

    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  }

  const serve = provider.callback();

  server.on('request', (request, response) => {
    if (state.isDown) response.writeHead(503).end();
    else if (request.url.startsWith('/interaction/'))
      interact(request, response).catch(() => response.writeHead(400).end());
    else void serve(request, response);
  });

  return {
    issuer,
    people,
    state,
    /** For `PUT /v1/sign-in-settings/provider`. */
    fields: { secret: CLIENT.secret, oidc: { issuer, clientId: CLIENT.clientId } },

    /** Does what a new browser would with a started flow, and returns the proof that it comes back with. */
    async visit({ url, flow }: { url: string; flow: string }, login: string) {
      const cookies = new Map();
      let next = new URL(url);

      while (next.origin === issuer) {
        const form = next.pathname.startsWith('/interaction/') && {
          method: 'POST',
          body: new URLSearchParams({ login }),
        };
        const response = await fetch(next, {
          redirect: 'manual',
          headers: { cookie: [...cookies.values()].join('; ') },
          ...form,
        });
        const body = await response.text();
        if (!response.headers.has('location')) throw new Error(`The provider answered ${response.status}: ${body}`);

        for (const cookie of response.headers.getSetCookie()) cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
        next = new URL(response.headers.get('location'), issuer);
      }

      return { flow, answer: next.search };
    },

    stop(): void {
      server.close().closeAllConnections();
    },
  };
}
