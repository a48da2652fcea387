import { newId } from '../base/ids.js';
import { LIMITS } from '../base/limits.js';
import { pageArguments, toPage, type Page, type PageRequest } from '../base/pages.js';
import { found, invalidField, notFound, Problem, requireRoom } from '../base/problem.js';
import { isUniqueViolation } from '../store/database-errors.js';
import type { Prisma, User } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { AuditRecord } from './audit-record.js';
import type { Role } from './callers.js';

export interface UserFields {
  email: string;
  name?: string | null;
  role: Role;
  /** Null for every company. */
  companyIds?: string[] | null;
}

const WAYS_IN = {
  identity: { select: { subject: true, ended: true, confirmedAt: true, provider: { select: { kind: true } } } },
  twoStep: { select: { recoveryHashes: true } },
} as const;

/** A user, with how they sign in. */
export type FullUser = Prisma.UserGetPayload<{ include: typeof WAYS_IN }>;

/** Whether the user has no way to sign in yet. */
export function isInvited({
  passwordHash,
  identity,
}: Pick<User, 'passwordHash'> & { identity: object | null }): boolean {
  return passwordHash === null && identity === null;
}

export function normalEmail(email: string): string {
  const normal = email.trim().toLowerCase();
  if (!/^[^\s@]+@[^\s@]+$/.test(normal))
    throw invalidField({ field: 'email', rule: 'malformed' }, '"email" must be an e-mail address.');

  return normal;
}

/** The user has no password until a one-time link has been used. */
export async function createUser(
  store: Store,
  tenantId: string,
  { email, name, role, companyIds }: UserFields,
  audit: AuditRecord,
): Promise<FullUser> {
  const { prisma } = store;
  const data = { id: newId('usr'), tenantId, email: normalEmail(email), name, role, companyIds: companyIds ?? [] };

  await checkCompanies(prisma, data);
  requireRoom(await prisma.user.count({ where: { tenantId } }), LIMITS.usersPerTenant, 'users');

  audit.creates({ type: 'user', id: data.id, name: data.email });

  return audit
    .commit(async (transaction) => ({ ...(await transaction.user.create({ data })), identity: null, twoStep: null }))
    .catch((error: unknown) => {
      throw isUniqueViolation(error) ? new Problem('user_exists', `${data.email} is a user already.`) : error;
    });
}

export async function listUsers(
  { prisma }: Store,
  tenantId: string,
  page: PageRequest & { email?: string; role?: string },
): Promise<Page<FullUser>> {
  const where = {
    tenantId,
    email: page.email === undefined ? undefined : normalEmail(page.email),
    role: { in: page.role?.split(',') },
  };

  return toPage(await prisma.user.findMany({ ...pageArguments(where, page), include: WAYS_IN }), page);
}

export async function getUser({ prisma }: Store, tenantId: string, id: string): Promise<FullUser> {
  return found(await prisma.user.findFirst({ where: { tenantId, id }, include: WAYS_IN }), 'user');
}

export async function countUsers(
  { prisma }: Store,
  tenantId: string,
): Promise<Record<'withPassword' | 'withProvider' | 'withoutTwoStep', number>> {
  const count = (where: Prisma.UserWhereInput): Promise<number> => prisma.user.count({ where: { tenantId, ...where } });
  const hasPassword = { passwordHash: { not: null } };

  return {
    withPassword: await count(hasPassword),
    withProvider: await count({ identity: { ended: null } }),
    withoutTwoStep: await count({
      twoStep: null,
      OR: [hasPassword, { identity: { ended: null, provider: { kind: 'ldap' } } }],
    }),
  };
}

export async function ownerEmails(prisma: Prisma.TransactionClient, tenantId: string): Promise<string[]> {
  const owners = await prisma.user.findMany({ where: { tenantId, role: 'owner' }, orderBy: { email: 'asc' } });

  return owners.map(({ email }) => email);
}

export function changeUser(
  tenantId: string,
  id: string,
  fields: Partial<Omit<UserFields, 'email'>>,
  audit: AuditRecord,
): Promise<User> {
  const data = { ...fields, companyIds: fields.companyIds === null ? [] : fields.companyIds };

  return keepingAnOwner(tenantId, audit, async (transaction) => {
    const user = found((await transaction.user.updateManyAndReturn({ where: { tenantId, id }, data })).at(0), 'user');
    const isGranting = fields.role !== undefined || fields.companyIds !== undefined;

    if (isGranting && (await transaction.identity.count({ where: { id } })) > 0) {
      throw new Problem(
        'managed_by_provider',
        "This user's role and companies come from their groups. Change those at the provider, or change its rules.",
      );
    }

    await checkCompanies(transaction, user);

    return user;
  });
}

/** The user's sign-ins and one-time links are deleted too. */
export async function deleteUser(tenantId: string, id: string, audit: AuditRecord): Promise<void> {
  await keepingAnOwner(tenantId, audit, async (transaction) => {
    if ((await transaction.user.deleteMany({ where: { tenantId, id } })).count === 0) throw notFound('user');
  });
}

async function checkCompanies(
  prisma: Prisma.TransactionClient,
  { tenantId, role, companyIds }: Pick<User, 'tenantId' | 'role' | 'companyIds'>,
): Promise<void> {
  if (role === 'owner' && companyIds.length > 0) {
    throw invalidField(
      { field: 'companyIds', rule: 'not_allowed' },
      'An owner reaches every company. Set "companyIds" to null, or choose another role.',
    );
  }

  const known = await prisma.company.count({ where: { tenantId, id: { in: companyIds } } });
  if (known < companyIds.length) throw notFound('company');
}

/** Runs `change`, and rolls it back if it leaves the tenant with no owner who can sign in. */
function keepingAnOwner<Result>(
  tenantId: string,
  audit: AuditRecord,
  change: (transaction: Prisma.TransactionClient) => Promise<Result>,
): Promise<Result> {
  return audit.commit(async (transaction) => {
    await lockUsers(transaction, tenantId);

    const result = await change(transaction);
    await requireAnOwner(transaction, tenantId);

    return result;
  });
}

/** Locks the tenant's row, so that changes to who has which role take turns, and two owners cannot remove each other. */
export async function lockUsers(transaction: Prisma.TransactionClient, tenantId: string): Promise<void> {
  const count = await transaction.$executeRaw`
    select from tenants where id = ${tenantId} and deleted_at is null for no key update`;
  if (count === 0) throw notFound('tenant');
}

/** Only an owner with a password counts, so that a provider that breaks cannot lock every owner out. */
export async function requireAnOwner(transaction: Prisma.TransactionClient, tenantId: string): Promise<void> {
  if ((await transaction.user.count({ where: { tenantId, role: 'owner', passwordHash: { not: null } } })) > 0) return;

  throw new Problem('last_owner', 'A tenant needs an owner who has a password. Make someone else one first.');
}
