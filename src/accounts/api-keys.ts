import { newId } from '../base/ids.js';
import { LIMITS } from '../base/limits.js';
import { pageArguments, toPage, type Page, type PageRequest } from '../base/pages.js';
import { found, invalidField, requireRoom } from '../base/problem.js';
import type { ApiKey } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { AuditRecord } from './audit-record.js';
import { SCOPES, type Scope } from './callers.js';
import { getCompany } from './companies.js';
import { hashOfToken, newToken } from './tokens.js';

const SHOWN_CHARACTERS = 10;

export interface ApiKeyFields {
  name: string;
  scopes?: Scope[];
  companyId?: string | null;
  expiresAt?: Date | null;
}

/** Returns the secret, which is shown once, and the row to store, which has only its hash and first characters. */
export function newApiKey({ name, scopes = [...SCOPES], companyId = null, expiresAt = null }: ApiKeyFields): {
  secret: string;
  row: Omit<ApiKey, 'tenantId' | 'createdAt' | 'lastUsedAt'>;
} {
  const secret = newToken('vk');
  const stored = { hash: hashOfToken(secret), prefix: secret.slice(0, SHOWN_CHARACTERS) };

  return { secret, row: { id: newId('key'), name, scopes, companyId, expiresAt, ...stored } };
}

export async function createApiKey(
  store: Store,
  tenantId: string,
  fields: ApiKeyFields,
  audit: AuditRecord,
): Promise<[ApiKey, string]> {
  const { prisma } = store;

  if (typeof fields.companyId === 'string') await getCompany(store, tenantId, fields.companyId);
  if (fields.expiresAt && fields.expiresAt <= store.now())
    throw invalidField({ field: 'expiresAt', rule: 'past' }, '"expiresAt" is in the past.');
  requireRoom(await prisma.apiKey.count({ where: { tenantId } }), LIMITS.apiKeysPerTenant, 'API keys');

  const { secret, row } = newApiKey(fields);
  audit.creates({ type: 'api_key', id: row.id, name: row.name });

  return [await audit.commit((transaction) => transaction.apiKey.create({ data: { ...row, tenantId } })), secret];
}

export async function listApiKeys(
  { prisma }: Store,
  tenantId: string,
  page: PageRequest & { companyId?: string; scope?: string },
): Promise<Page<ApiKey>> {
  const { companyId, scope } = page;
  const where = { tenantId, companyId, scopes: scope === undefined ? undefined : { hasSome: scope.split(',') } };

  return toPage(await prisma.apiKey.findMany(pageArguments(where, page)), page);
}

export async function getApiKey({ prisma }: Store, tenantId: string, id: string): Promise<ApiKey> {
  return found(await prisma.apiKey.findFirst({ where: { tenantId, id } }), 'API key');
}

export function renameApiKey(tenantId: string, id: string, name: string, audit: AuditRecord): Promise<ApiKey> {
  return audit.commit(async (transaction) => {
    const [key] = await transaction.apiKey.updateManyAndReturn({ where: { tenantId, id }, data: { name } });

    return found(key, 'API key');
  });
}

/** Even a tenant's last key can be deleted: a leaked key must go at once, and the operator can issue another. */
export async function deleteApiKey(store: Store, tenantId: string, id: string, audit: AuditRecord): Promise<void> {
  await getApiKey(store, tenantId, id);
  await audit.commit((transaction) => transaction.apiKey.deleteMany({ where: { tenantId, id } }));
}
