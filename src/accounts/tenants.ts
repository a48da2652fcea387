import { newId } from '../base/ids.js';
import { pageArguments, toPage, type Page, type PageRequest } from '../base/pages.js';
import { found } from '../base/problem.js';
import type { Tenant } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import { newApiKey } from './api-keys.js';
import type { AuditRecord } from './audit-record.js';
import { newCompany } from './companies.js';
import { FIRST_NAMES } from './first-names.js';
import { zoneNamed } from '../base/calendar/time-zone.js';
import { hasName, nameContains } from './name-search.js';

export type TenantChanges = Partial<
  Pick<
    Tenant,
    | 'name'
    | 'retentionDays'
    | 'suspended'
    | 'requestsPerSecond'
    | 'maxBacklog'
    | 'maxMailsPerHour'
    | 'timeZone'
    | 'answerDays'
    | 'holidays'
    | 'worklistFrom'
    | 'requiresTwoStep'
  > & {
    maxStorageBytes: number | null;
  }
>;

export async function createTenant(name: string, audit: AuditRecord): Promise<[Tenant, string]> {
  const { secret, row } = newApiKey({ name: FIRST_NAMES.en.apiKey });
  const data = { id: newId('ten'), name, apiKeys: { create: row } };
  audit.creates({ type: 'tenant', id: data.id, name });

  return [await audit.commit((transaction) => transaction.tenant.create({ data })), secret];
}

/** Gives a deployment with no tenant its first one, with a company, and returns its id and API key. */
export async function createFirstTenant(store: Store): Promise<{ id: string; apiKey: string } | undefined> {
  if (await store.prisma.tenant.findFirst()) return undefined;

  const { secret, row } = newApiKey({ name: FIRST_NAMES.en.apiKey });
  const company = await newCompany(store, { name: FIRST_NAMES.en.company });

  return store.prisma.$transaction(async (transaction) => {
    // This update changes nothing but locks the deployment's row, so processes that start together create one tenant.
    await transaction.deployment.updateMany({ data: { singleton: true } });
    if (await transaction.tenant.findFirst()) return undefined;

    const { id } = await transaction.tenant.create({
      data: { id: newId('ten'), name: FIRST_NAMES.en.tenant, apiKeys: { create: row }, companies: { create: company } },
    });

    return { id, apiKey: secret };
  });
}

export async function listTenants(
  { prisma, reportSql: sql }: Store,
  page: PageRequest & { q?: string; name?: string; suspended?: boolean },
): Promise<Page<Tenant>> {
  const { q, name, suspended } = page;
  const named =
    (q ?? name) === undefined
      ? undefined
      : await sql<
          { id: string }[]
        >`select id from tenants where ${hasName(sql, name)} and ${nameContains(sql, q?.trim() ?? '')}`;
  const where = { deletedAt: null, isTestPartner: false, suspended, id: { in: named?.map(({ id }) => id) } };

  return toPage(await prisma.tenant.findMany(pageArguments(where, page)), page);
}

export async function getTenant({ prisma }: Store, id: string): Promise<Tenant> {
  return found(await prisma.tenant.findFirst({ where: { id, deletedAt: null } }), 'tenant');
}

export function todayOf(store: Store, { timeZone }: Pick<Tenant, 'timeZone'>): string {
  return zoneNamed(timeZone).dayAt(store.now());
}

export function changeTenant(id: string, changes: TenantChanges, audit: AuditRecord): Promise<Tenant> {
  const where = { id, deletedAt: null };

  return audit.commit(async (transaction) => {
    await transaction.tenant.updateMany({ where, data: changes });

    return found(await transaction.tenant.findFirst({ where }), 'tenant');
  });
}
