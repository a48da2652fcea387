// Which groups at the provider give which role, and for which companies.
import { invalidField } from '../../base/problem.js';
import { normalDn } from '../../sign-in/ldap-entries.js';
import { EMAIL_GROUP } from '../../sign-in/oidc-claims.js';
import type { Prisma } from '../../store/generated/client.js';
import { ROLES, type Role } from '../callers.js';

export const PROVIDER_KINDS = ['oidc', 'ldap'] as const;

export type ProviderKind = (typeof PROVIDER_KINDS)[number];

export interface Grant {
  role: Role;
  /** Null for every company. */
  companyIds: string[] | null;
}

export interface GroupRule extends Grant {
  group: string;
}

/**
 * The highest role of the rules that match, for the companies of the rules with that role. A user has one role, so a
 * lower role's companies are left out: adding them would give more than any rule does.
 */
export function grantOf({ kind, rules }: { kind: ProviderKind; rules: GroupRule[] }, groups: string[]): Grant | null {
  const held = new Set(groups);
  const matching = rules.filter(({ group }) => held.has(comparable(kind, group)));

  const role = ROLES.find((candidate) => matching.some((rule) => rule.role === candidate));
  if (role === undefined) return null;

  const lists = matching.filter((rule) => rule.role === role).map(({ companyIds }) => companyIds);

  return { role, companyIds: lists.includes(null) ? null : [...new Set(lists.flatMap((ids) => ids ?? []))].sort() };
}

export async function checkRules(
  transaction: Prisma.TransactionClient,
  tenantId: string,
  kind: ProviderKind,
  rules: GroupRule[],
): Promise<void> {
  const named = rules.flatMap(({ companyIds }) => companyIds ?? []);
  const companies = await transaction.company.findMany({
    where: { tenantId, id: { in: named } },
    select: { id: true },
  });
  const known = new Set(companies.map(({ id }) => id));

  for (const [index, { group, role, companyIds }] of rules.entries()) {
    const field = `rules.${index}`;
    const unknown = companyIds?.find((id) => !known.has(id));

    if (kind === 'ldap' && !group.includes('=')) {
      throw invalidField(
        { field: `${field}.group`, rule: 'malformed' },
        `"${group}" is not a group's whole name, such as "cn=accounts,ou=groups,dc=example,dc=com".`,
      );
    }

    if (role === 'owner' && companyIds) {
      throw invalidField(
        { field: `${field}.companyIds`, rule: 'not_allowed' },
        `An owner reaches every company. Name none for "${group}", or choose another role.`,
      );
    }

    if (unknown !== undefined) {
      throw invalidField(
        { field: `${field}.companyIds`, rule: 'unknown', value: unknown },
        `There is no company ${unknown}.`,
      );
    }
  }
}

/** A rule's group in the spelling that a `Person` has. */
function comparable(kind: ProviderKind, group: string): string {
  if (kind === 'ldap') return normalDn(group);

  return group.trim().startsWith(EMAIL_GROUP) ? group.trim().toLowerCase() : group.trim();
}
