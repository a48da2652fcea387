import type { Store } from '../store/store.js';
import type { Caller } from './callers.js';
import { hashOfToken } from './tokens.js';

/** After this a key is looked up again, which also records its last use. */
const REMEMBERED_MS = 10_000;
const MAX_KEYS = 10_000;

/**
 * A short cut: API keys that were looked up a moment ago. Memory is no proof, so it serves only a request whose commit asks
 * `keyStillHolds`, and which looks the key up after all before it answers with anything else. So revoking works at once.
 */
export class RememberedKeys {
  readonly #store: Store;
  readonly #keys = new Map<string, { caller: Caller; untilMs: number }>();

  constructor(store: Store) {
    this.#store = store;
  }

  recall(secret: string): Caller | undefined {
    const known = this.#keys.get(hashOfToken(secret));
    if (!known || performance.now() >= known.untilMs) return undefined;

    const { expiresAt } = known.caller;

    return expiresAt === null || expiresAt > this.#store.now() ? known.caller : undefined;
  }

  /** Takes the result of every lookup. A tenant with limits is not remembered, since those are checked before the commit. */
  note(secret: string, caller: Caller | undefined): void {
    if (this.#keys.size >= MAX_KEYS) this.#keys.clear();

    if (caller && isUnlimited(caller))
      this.#keys.set(hashOfToken(secret), { caller, untilMs: performance.now() + REMEMBERED_MS });
    else this.#keys.delete(hashOfToken(secret));
  }
}

function isUnlimited({ limits: { suspended, requestsPerSecond, maxBacklog, maxStorageBytes } }: Caller): boolean {
  return !suspended && (requestsPerSecond ?? maxBacklog ?? maxStorageBytes) === null;
}

/** In SQL: nothing has changed about a remembered key. Only its name can, and its tenant's limits. */
export function keyStillHolds(id: string, name: string): string {
  return `(
    select (
      select deleted_at is null and not suspended and coalesce(requests_per_second, max_backlog, max_storage_bytes) is null
      from tenants where tenants.id = api_keys.tenant_id
    )
    from api_keys where api_keys.id = ${id} and api_keys.name = ${name} limit 1
  )`;
}
