import { timingSafeEqual } from 'node:crypto';
import { parse, serialize } from 'cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { SIGN_IN_SECONDS } from '../accounts/sign-ins.js';
import { hashOfToken } from '../accounts/tokens.js';
import { Problem } from '../base/problem.js';
import type { GatewayContext } from './context.js';

/** Cookies ignore ports, so two gateways on one host need names of their own. */
export function cookieName({ settings }: GatewayContext): string {
  return `valija_${settings.deploymentId.slice(-8)}`;
}

export function readSignInCookie(request: FastifyRequest, context: GatewayContext): string | undefined {
  return parse(request.headers.cookie ?? '')[cookieName(context)];
}

/** Without a token, this clears the cookie. */
export function setSignInCookie(reply: FastifyReply, context: GatewayContext, token?: string): void {
  const secure = reply.request.protocol === 'https' || context.publicUrl().startsWith('https:');
  const maxAge = token === undefined ? 0 : SIGN_IN_SECONDS;

  void reply.header(
    'set-cookie',
    serialize(cookieName(context), token ?? '', { httpOnly: true, sameSite: 'strict', path: '/', secure, maxAge }),
  );
}

/** Another site can make a browser send the cookie but cannot read it, and so cannot compute this token. */
export function csrfTokenOf(cookie: string): string {
  return hashOfToken(`csrf ${cookie}`);
}

/**
 * A browser's tabs share one cookie, so a sign-in in one changes whom the others act for. A page guards against that
 * by naming its user: in a header, or in the query of a link, which can carry no header.
 */
export function requireExpectedUser(request: FastifyRequest, userId: string | null): void {
  const { expectedUser, ...query } = request.query as Record<string, unknown>;
  const expected = request.headers['x-expected-user'] ?? expectedUser ?? userId;

  // The parameter is no route's own, and most routes refuse one that they do not know.
  request.query = query;

  if (expected !== userId) {
    throw new Problem('other_user', 'This browser has since signed in as another user. Reload the page.');
  }
}

export function requireCsrfToken({ method, headers }: FastifyRequest, cookie: string): void {
  if (method === 'GET' || method === 'HEAD') return;

  const digests = [String(headers['x-csrf-token']), csrfTokenOf(cookie)].map((text) => Buffer.from(hashOfToken(text)));
  if (digests[0] && digests[1] && timingSafeEqual(digests[0], digests[1])) return;

  throw new Problem(
    'forbidden',
    'A signed-in request that changes something needs the X-CSRF-Token that GET /v1/auth/me gives.',
  );
}

/**
 * CSRF protection for signing in, when there is no CSRF token yet. Another site's page can send this Content-Type only
 * with CORS permission, which we never give.
 */
export function requireJsonType({ headers }: FastifyRequest): void {
  if (!/^application\/json\s*(;|$)/i.test(headers['content-type'] ?? '')) {
    throw new Problem('unsupported_media_type', 'Send this request with "Content-Type: application/json".');
  }
}
