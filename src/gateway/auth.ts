import { hash, timingSafeEqual } from 'node:crypto';
import { apiKeyLookup } from '../store/api-keys.js';
import { Problem } from '../store/problem.js';
import type { App, Context } from './context.js';

export type Access = 'public' | 'operator' | 'tenant' | 'either';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Who may call the route. A route that does not say is a tenant's. */
    access?: Access;
  }

  interface FastifyRequest {
    /** Set on every tenant route before its handler runs. Empty for the operator. */
    tenantId: string;
  }
}

/** Checks the bearer token of every route in this scope, before any of the body is read. */
export function requireAccess(app: App, { queue, settings }: Context): void {
  const findCaller = apiKeyLookup(queue.store);
  const adminDigest = hash('sha256', settings.adminToken, 'buffer');
  const isAdminToken = (token: string): boolean => timingSafeEqual(hash('sha256', token, 'buffer'), adminDigest);

  app.decorateRequest('tenantId', '');

  app.addHook('onRequest', async (request) => {
    const { access = 'tenant' } = request.routeOptions.config;
    if (access === 'public') return;

    const wanted = access === 'operator' ? "the operator's token (VALIJA_ADMIN_TOKEN)" : "a tenant's API key";
    const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];

    if (token === undefined) throw new Problem('unauthorized', `Send ${wanted} as "Authorization: Bearer …".`);
    if (access !== 'tenant' && isAdminToken(token)) return;

    const caller = await findCaller(token);

    if (caller && access !== 'operator') request.tenantId = caller.tenantId;
    else if (caller || isAdminToken(token)) throw new Problem('forbidden', `This route needs ${wanted}.`);
    else throw new Problem('unauthorized', `The token is unknown or has been deleted. This route needs ${wanted}.`);
  });
}
