// Keeps a user in step with what the provider says of the person. Every function here needs `lockUsers`.
import { emailAddressOf } from '../../base/email-address.js';
import { LIMITS } from '../../base/limits.js';
import { printable } from '../../base/text.js';
import type { Person } from '../../sign-in/person.js';
import type { Prisma, User } from '../../store/generated/client.js';
import type { Provider } from './provider.js';
import { grantOf, type Grant } from './rules.js';

/** Why a provider's user has no access. Signing in again gives it back, if the provider and the rules allow. */
export const ACCESS_ENDS = ['not_confirmed', 'no_group'] as const;

export type AccessEnd = (typeof ACCESS_ENDS)[number];

/** For the audit log. */
export type AccessChange = Grant | { accessEnded: AccessEnd };

/** Gives the user what the rules say for these groups. Returns the change, if there is one. */
export async function applyGroups(
  transaction: Prisma.TransactionClient,
  provider: Pick<Provider, 'kind' | 'rules'>,
  user: User,
  groups: string[],
): Promise<AccessChange | undefined> {
  const grant = grantOf(provider, groups);
  if (!grant) return endAccess(transaction, user.id, 'no_group');

  const companyIds = grant.companyIds ?? [];
  if (grant.role === user.role && companyIds.join() === user.companyIds.join()) return undefined;

  await transaction.user.update({ where: { id: user.id }, data: { role: grant.role, companyIds } });

  return grant;
}

export async function endAccess(
  transaction: Prisma.TransactionClient,
  userId: string,
  accessEnded: AccessEnd,
): Promise<AccessChange> {
  await transaction.identity.update({ where: { id: userId }, data: { ended: accessEnded } });
  await transaction.signIn.deleteMany({ where: { userId } });
  await transaction.userLink.deleteMany({ where: { userId } });

  return { accessEnded };
}

/** The address and the name are only labels. An address that another user has is not taken. */
export async function applyLabels(transaction: Prisma.TransactionClient, user: User, person: Person): Promise<User> {
  const email = emailOf(person) ?? user.email;
  const name = person.name === null ? user.name : printable(person.name, LIMITS.nameLength);
  if (email === user.email && name === user.name) return user;

  const isTaken = (await transaction.user.count({ where: { tenantId: user.tenantId, email } })) > 0;

  return transaction.user.update({ where: { id: user.id }, data: { name, email: isTaken ? undefined : email } });
}

export function emailOf({ email }: Person): string | undefined {
  return email === null ? undefined : emailAddressOf(email);
}
