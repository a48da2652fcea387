import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import { Batcher } from '../store/batcher.js';
import type { Fragment, Sql, Store } from '../store/store.js';
import type { AccessScope } from './access-scope.js';
import { hashOfToken } from './tokens.js';

export const SCOPES = ['read', 'send', 'manage'] as const;
export const ROLES = ['owner', 'member', 'viewer'] as const;

export type Scope = (typeof SCOPES)[number];
export type Role = (typeof ROLES)[number];

/** What a caller may do. `owner` comes only with a user's role: no API key can have it. */
export type Right = Scope | 'owner';

const RIGHTS_OF_ROLE: Record<Role, Right[]> = { owner: [...SCOPES, 'owner'], member: [...SCOPES], viewer: ['read'] };
const LAST_USE_PRECISION_MS = 60_000;

export interface Actor {
  type: 'operator' | 'api_key' | 'user';
  id: string | null;
  name: string | null;
}

export interface TenantLimits {
  suspended: boolean;
  requestsPerSecond: number | null;
  maxBacklog: number | null;
  maxStorageBytes: number | null;
}

/** An API key or a signed-in user. */
export interface Caller extends AccessScope {
  actor: Actor;
  rights: Right[];
  limits: TenantLimits;
  /** Of an API key. */
  expiresAt: Date | null;
  /** The tenant requires two-step sign-in of this user, who has yet to set it up. */
  lacksTwoStep: boolean;
}

interface KeyRow extends TenantLimits {
  hash: string;
  id: string;
  name: string;
  tenantId: string;
  companyId: string | null;
  scopes: Scope[];
  lastUsedAt: Date | null;
  expiresAt: Date | null;
}

interface UserRow extends TenantLimits {
  id: string;
  email: string;
  tenantId: string;
  role: Role;
  companyIds: string[];
  lacksTwoStep: boolean;
  hasAccess: boolean;
}

export function tenantSuspended(): Problem {
  return new Problem(
    'tenant_suspended',
    'The operator has suspended this tenant. Its documents are kept, but queued ones fail if their time to live ends meanwhile.',
  );
}

/** It asks the database each time, so a revoked key stops working on every process at once. Concurrent lookups share a query. */
export function apiKeyLookup(store: Store): (secret: string) => Promise<Caller | undefined> {
  const { sql } = store;

  const batcher = new Batcher({ maxItems: 512 }, async (secrets: string[]) => {
    const now = store.now();
    const hashes = new Map([...new Set(secrets)].map((secret) => [secret, hashOfToken(secret)]));

    const rows = await sql<KeyRow[]>`
      select hash, id, name, tenant_id, company_id, scopes, last_used_at, expires_at, limits.*
      from api_keys cross join lateral ${limitsOf(sql, sql`api_keys.tenant_id`)}
      where hash = any(${[...hashes.values()]}) and coalesce(expires_at > ${now}, true)`;
    recordLastUse(store, rows, now);

    const callers = new Map(rows.map((row) => [row.hash, callerOfKey(row)]));

    return secrets.map((secret) => callers.get(hashes.get(secret) ?? ''));
  });

  return (secret) => batcher.submit(secret);
}

export async function findSignedInUser(store: Store, token: string): Promise<Caller | undefined> {
  const { sql } = store;

  const [row] = await sql<UserRow[]>`
    select id, email, tenant_id, role, company_ids, limits.*, ${lacksTwoStep(sql)} as lacks_two_step,
      ${hasAccess(sql, store.now())} as has_access
    from users cross join lateral ${limitsOf(sql, sql`users.tenant_id`)}
    where id = (select user_id from sign_ins where hash = ${hashOfToken(token)} and expires_at > ${store.now()})`;
  if (!row) return undefined;

  // Its user now sees the sign-in page, and may walk away. So the cookie must not work again when the provider is back.
  if (!row.hasAccess) {
    await sql`delete from sign_ins where hash = ${hashOfToken(token)}`;

    return undefined;
  }

  return {
    tenantId: row.tenantId,
    companyIds: row.companyIds.length > 0 ? row.companyIds : undefined,
    actor: { type: 'user', id: row.id, name: row.email },
    rights: RIGHTS_OF_ROLE[row.role],
    limits: row,
    expiresAt: null,
    lacksTwoStep: row.lacksTwoStep,
  };
}

/** A provider's confirmation from this time or before gives no access any more. */
export function lapsedBy(now: Date): Date {
  return new Date(now.getTime() - LIMITS.signIn.confirmedMinutes * 60_000);
}

/** In SQL, of a row of `users`: it has a password, or its provider has lately vouched for it. */
export function hasAccess(sql: Sql, now: Date): Fragment {
  return sql`(
    users.password_hash is not null or exists (
      select from identities join sign_in_providers as provider on provider.id = provider_id
      where identities.id = users.id and enabled and ended is null
        and confirmed_at > ${lapsedBy(now)}
    )
  )`;
}

/** In SQL, of a row of `users`. An OpenID provider asks for a second step itself. */
function lacksTwoStep(sql: Sql): Fragment {
  return sql`(
    (select requires_two_step from tenants where tenants.id = users.tenant_id)
    and not exists (select from two_steps where two_steps.id = users.id)
    and not exists (
      select from identities join sign_in_providers as provider on provider.id = provider_id
      where identities.id = users.id and kind = 'oidc'
    )
  )`;
}

function callerOfKey(row: KeyRow): Caller {
  return {
    tenantId: row.tenantId,
    companyIds: row.companyId === null ? undefined : [row.companyId],
    actor: { type: 'api_key', id: row.id, name: row.name },
    rights: row.scopes,
    limits: row,
    expiresAt: row.expiresAt,
    lacksTwoStep: false,
  };
}

function limitsOf(sql: Sql, tenantId: Fragment): Fragment {
  return sql`(
    select suspended, requests_per_second, max_backlog, max_storage_bytes::float8 from tenants
    where id = ${tenantId} and deleted_at is null limit 1
  ) as limits`;
}

/** Updates `last_used_at` about once a minute for each key, without making the request wait for the write. */
function recordLastUse({ sql, log }: Store, rows: KeyRow[], now: Date): void {
  for (const { id, lastUsedAt } of rows) {
    if (Math.abs(now.getTime() - (lastUsedAt?.getTime() ?? 0)) < LAST_USE_PRECISION_MS) continue;

    sql`update api_keys set last_used_at = ${now} where id = ${id}`.catch((error: unknown) => {
      log.debug({ err: error }, "An API key's last use was not recorded");
    });
  }
}
