import { hash, randomBytes } from 'node:crypto';
import { Batcher } from './batcher.js';
import type { ApiKey } from './generated/client.js';
import { newId } from './ids.js';
import { LIMITS } from './limits.js';
import { pageArguments, toPage, type Page, type PageRequest } from './pages.js';
import { found, Problem, requireRoom } from './problem.js';
import type { Store } from './store.js';

const SHOWN_CHARACTERS = 10;

export interface Caller {
  tenantId: string;
  apiKeyId: string;
}

/** A key, to show once, and the row that is stored in its place. */
export function newApiKey(name: string): { secret: string; row: Pick<ApiKey, 'id' | 'name' | 'hash' | 'prefix'> } {
  const secret = `vk_${randomBytes(32).toString('base64url')}`;

  return { secret, row: { id: newId('key'), name, hash: hashOf(secret), prefix: secret.slice(0, SHOWN_CHARACTERS) } };
}

export async function createApiKey({ prisma }: Store, tenantId: string, name: string): Promise<[ApiKey, string]> {
  requireRoom(await prisma.apiKey.count({ where: { tenantId } }), LIMITS.apiKeysPerTenant, 'API keys');

  const { secret, row } = newApiKey(name);

  return [await prisma.apiKey.create({ data: { ...row, tenantId } }), secret];
}

export async function listApiKeys({ prisma }: Store, tenantId: string, page: PageRequest): Promise<Page<ApiKey>> {
  return toPage(await prisma.apiKey.findMany(pageArguments({ tenantId }, page)), page);
}

export async function getApiKey({ prisma }: Store, tenantId: string, id: string): Promise<ApiKey> {
  return found(await prisma.apiKey.findFirst({ where: { tenantId, id } }), 'API key');
}

export async function renameApiKey({ prisma }: Store, tenantId: string, id: string, name: string): Promise<ApiKey> {
  const [key] = await prisma.apiKey.updateManyAndReturn({ where: { tenantId, id }, data: { name } });

  return found(key, 'API key');
}

export async function deleteApiKey(store: Store, tenantId: string, id: string): Promise<void> {
  await getApiKey(store, tenantId, id);

  if ((await store.prisma.apiKey.count({ where: { tenantId } })) === 1) {
    throw new Problem('last_api_key', 'Deleting the only API key would lock the tenant out. Create another first.');
  }

  await store.prisma.apiKey.deleteMany({ where: { tenantId, id } });
}

/** Asks the database every time, so a deleted key stops working on every process at once. Requests share queries. */
export function apiKeyLookup({ sql }: Store): (secret: string) => Promise<Caller | undefined> {
  const batcher = new Batcher({ maxItems: 512 }, async (secrets: string[]) => {
    const hashes = new Map([...new Set(secrets)].map((secret) => [secret, hashOf(secret)]));
    const rows = await sql<(Caller & { hash: string })[]>`
      select hash, tenant_id, id as api_key_id from api_keys where hash = any(${[...hashes.values()]})`;
    const callers = new Map(rows.map((row) => [row.hash, row]));

    return secrets.map((secret) => callers.get(hashes.get(secret) ?? ''));
  });

  return (secret) => batcher.submit(secret);
}

function hashOf(secret: string): string {
  return hash('sha256', secret);
}
