import { hash, timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { canAccess } from '../accounts/access-scope.js';
import { apiKeyLookup, findSignedInUser, tenantSuspended, type Caller } from '../accounts/callers.js';
import { RememberedKeys } from '../accounts/remembered-keys.js';
import { notFound, Problem } from '../base/problem.js';
import type { Store } from '../store/store.js';
import { describeRule, ruleOf, type Rule } from './access.js';
import type { App, GatewayContext } from './context.js';
import { RequestRates } from './limits/request-rates.js';
import { readSignInCookie, requireCsrfToken, requireExpectedUser } from './sign-in-cookie.js';
import { resolveFirstId } from '../queue/documents/documents.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    rule?: Rule;
    /** Whether a remembered key will do for this request. Its handler must then heed `isKeyRemembered`. */
    takesRememberedKey?: (request: FastifyRequest) => boolean;
  }

  interface FastifyRequest {
    /** Undefined for the operator, and on a public route. */
    caller: Caller | undefined;
    /** `caller`, for routes that only a tenant's key or user may call. Throws if there is none. */
    readonly member: Caller;
    readonly tenantId: string;
    /** Throws if the caller's key or sign-in has ended since the request began. */
    confirmCaller(): Promise<void>;
    /** `caller` is from memory. Until a commit or `authorize` has checked it, nothing may be answered. */
    isKeyRemembered: boolean;
    /** Looks the caller up, and throws unless the route's rule lets it in. */
    authorize(): Promise<void>;
  }
}

/** For each `/v1/<collection>/:id` whose rows belong to a company: where to look up that company's id. */
const COMPANY_ROWS: Record<string, { kind: string; table: string; column: string } | undefined> = {
  companies: { kind: 'company', table: 'companies', column: 'id' },
  'retired-companies': { kind: 'retired company', table: 'companies', column: 'id' },
  documents: { kind: 'document', table: 'documents', column: 'company_id' },
  'guest-links': { kind: 'guest link', table: 'guest_links', column: 'company_id' },
  events: { kind: 'event', table: 'events', column: 'company_id' },
  webhooks: { kind: 'webhook', table: 'webhooks', column: 'company_id' },
  'pending-peers': { kind: 'pending peer', table: 'pending_peers', column: 'company_id' },
  invitations: { kind: 'invitation', table: 'invitations', column: 'company_id' },
  'accepted-invitations': { kind: 'refused invitation', table: 'accepted_invitations', column: 'company_id' },
  mailboxes: { kind: 'mailbox', table: 'mailboxes', column: 'company_id' },
};

/** The collections whose rows may belong to several companies. Their handlers apply the caller's scope themselves. */
const SHARED_ROWS = new Set(['mails']);

/** Enforces the rule from access.ts on every route in this Fastify scope, before any of the body is read. */
export function requireAccess(app: App, context: GatewayContext): void {
  const { store } = context.queue;
  const findKey = apiKeyLookup(store);
  const remembered = new RememberedKeys(store);
  const rates = new RequestRates();
  const adminDigest = hash('sha256', context.settings.adminToken, 'buffer');

  const identify = async (request: FastifyRequest): Promise<Caller | 'operator' | undefined> => {
    if (request.headers.authorization !== undefined) {
      const token = bearerTokenOf(request);
      if (timingSafeEqual(hash('sha256', token, 'buffer'), adminDigest)) return 'operator';

      const key = await findKey(token);
      remembered.note(token, key);

      return key;
    }

    const cookie = readSignInCookie(request, context);
    const user = cookie === undefined ? undefined : await findSignedInUser(store, cookie);
    if (!user || cookie === undefined) return undefined;

    requireExpectedUser(request, user.actor.id);
    requireCsrfToken(request, cookie);

    return user;
  };

  const admit = async (request: FastifyRequest, caller: Caller | 'operator' | undefined): Promise<void> => {
    const { rule = ruleOf(undefined) } = request.routeOptions.config;

    if (!caller) {
      const cause = /^Bearer /i.test(request.headers.authorization ?? '')
        ? 'The token is unknown, revoked or expired'
        : 'There is no "Authorization: Bearer …"';

      throw new Problem('unauthorized', `${cause}. This route needs ${describeRule(rule)}.`);
    }

    if (!isAllowed(caller, rule)) throw new Problem('forbidden', `This route needs ${describeRule(rule)}.`);
    if (caller === 'operator') return;

    request.caller = caller;

    if (caller.lacksTwoStep && !rule.beforeTwoStep) {
      throw new Problem('two_step_required', 'This tenant requires two-step sign-in. Set it up first.');
    }

    if (rule.needs !== 'user') {
      if (caller.limits.suspended) throw tenantSuspended();
      rates.take(caller.tenantId, caller.limits.requestsPerSecond, store.now().getTime());
    }

    await useOwnDocumentId(store, request);
    if (caller.companyIds) await requireIdInAccessScope(store, request, caller);
  };

  app.decorateRequest('caller', undefined);
  app.decorateRequest('member', { getter: memberOf });
  app.decorateRequest('tenantId', {
    getter(this: FastifyRequest) {
      return this.member.tenantId;
    },
  });

  app.decorateRequest('confirmCaller', async function (this: FastifyRequest) {
    if (await identify(this)) return;

    throw new Problem(
      'unauthorized',
      'The key or sign-in expired, was revoked, or was deleted with its tenant, while this request was in progress.',
    );
  });

  app.addHook('onRoute', (route) => {
    route.config = { ...route.config, rule: ruleOf(route.schema?.operationId) };
  });

  app.decorateRequest('isKeyRemembered', false);
  app.decorateRequest('authorize', async function (this: FastifyRequest) {
    this.isKeyRemembered = false;

    await admit(this, await identify(this));
  });

  app.addHook('onRequest', (request, _reply, done) => {
    const { rule = ruleOf(undefined), takesRememberedKey } = request.routeOptions.config;
    if (rule.needs === 'public') return done();

    const key = takesRememberedKey?.(request) ? remembered.recall(bearerTokenOf(request)) : undefined;
    request.isKeyRemembered = key !== undefined;

    (key ? admit(request, key) : request.authorize()).then(() => done(), done);
  });
}

function bearerTokenOf({ headers }: FastifyRequest): string {
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
}

/** A document whose POST was repeated after a restore has two ids. Every route takes either. */
async function useOwnDocumentId(store: Store, request: FastifyRequest): Promise<void> {
  const params = request.params as { id?: string };
  const isDocument = request.routeOptions.url?.startsWith('/v1/documents/:id') === true;

  if (isDocument && params.id !== undefined && /^\w+$/.test(params.id))
    params.id = await resolveFirstId(store, params.id);
}

function memberOf(this: FastifyRequest): Caller {
  if (!this.caller) throw new Error(`${this.routeOptions.url ?? ''} has no tenant.`);

  return this.caller;
}

function isAllowed(caller: Caller | 'operator', { needs, orOperator, wholeTenant }: Rule): boolean {
  if (caller === 'operator') return needs === 'operator' || orOperator === true;
  if (needs === 'user') return caller.actor.type === 'user';

  return caller.rights.some((right) => right === needs) && !(wholeTenant && caller.companyIds);
}

/**
 * For a caller limited to some companies: answers 404 if the path's `:id` belongs to another company, as if it did not
 * exist. The tenant is not checked here; each handler does that.
 */
async function requireIdInAccessScope({ sql }: Store, request: FastifyRequest, caller: Caller): Promise<void> {
  const { id } = request.params as { id?: string };
  const collection = request.routeOptions.url?.split('/')[2] ?? '';
  if (id === undefined || SHARED_ROWS.has(collection)) return;

  const rows = COMPANY_ROWS[collection];
  if (!rows) throw new Error(`${request.routeOptions.url ?? ''} names a row whose company is unknown.`);
  if (!/^\w+$/.test(id)) throw notFound(rows.kind);

  const [row] = await sql<{ companyId: string | null }[]>`
    select ${sql(rows.column)} as company_id from ${sql(rows.table)} where id = ${id}`;
  if (!row || !canAccess(caller, row.companyId)) throw notFound(rows.kind);
}
