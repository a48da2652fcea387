import { isDeepStrictEqual } from 'node:util';
import { newId } from '../../base/ids.js';
import { invalidField } from '../../base/problem.js';
import type { Outbound } from '../../outbound/outbound.js';
import type { LdapSettings } from '../../sign-in/ldap.js';
import type { OidcSettings } from '../../sign-in/oidc.js';
import { Prisma } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import type { AuditRecord } from '../audit-record.js';
import { lockUsers } from '../users.js';
import { checkedLdap, checkedOidc } from './addresses.js';
import { applyGroups } from './identities.js';
import { findProvider, type Provider } from './provider.js';
import { checkRules, grantOf, type GroupRule } from './rules.js';

type Given<Settings, Needed extends keyof Settings> = Pick<Settings, Needed> & Partial<Settings>;

export interface ProviderFields {
  name: string;
  enabled?: boolean;
  /** One of these two. */
  oidc?: Given<OidcSettings, 'issuer' | 'clientId'>;
  ldap?: Given<LdapSettings, 'url' | 'bindDn' | 'baseDn'>;
  /** Left out, the stored one stays if it would go to the same server. */
  secret?: string;
  rules: Given<GroupRule, 'group' | 'role'>[];
}

type Connection = { kind: 'oidc'; settings: OidcSettings } | { kind: 'ldap'; settings: LdapSettings };

/** Sets the provider up or replaces its settings. New rules apply at once, to the groups that it last gave. */
export async function saveProvider(
  store: Store,
  outbound: Outbound,
  tenantId: string,
  fields: ProviderFields,
  audit: AuditRecord,
): Promise<void> {
  const { name, enabled = false } = fields;
  const connection = await connectionOf(outbound, fields);
  const rules = fields.rules.map(({ group, role, companyIds = null }) => ({ group: group.trim(), role, companyIds }));

  await audit.commit(async (transaction) => {
    await lockUsers(transaction, tenantId);
    await checkRules(transaction, tenantId, connection.kind, rules);

    const before = await findProvider(transaction, tenantId);
    const secret = fields.secret ?? keptSecret(store, before, connection);
    const isSame = before !== null && namesTheSamePeople(before, connection);

    if (!isSame || !enabled) await signOutItsUsers(transaction, tenantId);
    if (!isSame) await forgetProvider(transaction, tenantId);

    const isReachedAsBefore = fields.secret === undefined && isDeepStrictEqual(before?.settings, connection.settings);
    const id = isSame ? before.id : newId('idp');
    const data = {
      ...{ id, tenantId, name, enabled, rules },
      kind: connection.kind,
      settings: { ...connection.settings },
      sealedSecret: store.vault.seal(id, secret),
      ...(!isReachedAsBefore && { trouble: Prisma.DbNull, troubleSince: null }),
    };

    await transaction.signInProvider.upsert({ where: { id }, create: data, update: data });

    await applyRules(transaction, { id, kind: connection.kind, rules }, audit);
  });
}

/** Also for those whom earlier rules shut out, so that a mistyped rule can be put right. */
async function applyRules(
  transaction: Prisma.TransactionClient,
  provider: Pick<Provider, 'id' | 'kind' | 'rules'>,
  audit: AuditRecord,
): Promise<void> {
  const identities = await transaction.identity.findMany({
    where: { providerId: provider.id, OR: [{ ended: null }, { ended: 'no_group' }] },
    include: { user: true },
  });
  const shutOut: string[] = [];

  for (const { id, user, groups, ended } of identities) {
    const isLetIn = grantOf(provider, groups) !== null;

    if (isLetIn && ended !== null) await transaction.identity.update({ where: { id }, data: { ended: null } });
    if (!isLetIn && ended === null) shutOut.push(user.email);

    await applyGroups(transaction, provider, user, groups);
  }

  if (shutOut.length > 0) audit.notes({ accessEndedFor: shutOut });
}

/** Its users stay, with no way to sign in until there is another provider or an owner gives them a link. */
export async function deleteProvider(tenantId: string, audit: AuditRecord): Promise<void> {
  await audit.commit(async (transaction) => {
    await lockUsers(transaction, tenantId);
    await signOutItsUsers(transaction, tenantId);
    await forgetProvider(transaction, tenantId);
  });
}

/** Those who had lost their access go with it. Otherwise they would look like the others, and be given a password. */
async function forgetProvider(transaction: Prisma.TransactionClient, tenantId: string): Promise<void> {
  await transaction.user.deleteMany({ where: { tenantId, identity: { ended: { not: null } } } });
  await transaction.signInProvider.deleteMany({ where: { tenantId } });
}

async function connectionOf(outbound: Outbound, { oidc, ldap }: ProviderFields): Promise<Connection> {
  if (oidc && !ldap) {
    return { kind: 'oidc', settings: await checkedOidc(outbound, { groupsClaim: 'groups', scopes: [], ...oidc }) };
  }

  if (ldap && !oidc) {
    const defaults = { startTls: true, certificate: null, loginAttribute: null };

    return { kind: 'ldap', settings: await checkedLdap(outbound, { ...defaults, ...ldap }) };
  }

  throw invalidField({ field: 'oidc', rule: oidc ? 'not_allowed' : 'required' }, 'Give either "oidc" or "ldap".');
}

/** An OpenID subject means something only at its issuer. A directory's ids are unique, on whichever server. */
function namesTheSamePeople(before: Connection, after: Connection): boolean {
  return before.kind === after.kind && (after.kind === 'ldap' || serverOf(before) === serverOf(after));
}

/** Otherwise an owner could have a secret that they were never told sent to a server of their own. */
function keptSecret({ vault }: Store, before: Provider | null, after: Connection): string {
  if (before && serverOf(before) === serverOf(after)) return vault.open(before.id, before.sealedSecret).toString();

  throw invalidField({ field: 'secret', rule: 'required' }, '"secret" is required at first, and for another server.');
}

function serverOf({ kind, settings }: Connection): string {
  if (kind === 'oidc') return new URL(settings.issuer).href.replace(/\/$/, '');

  return [settings.url, settings.startTls, settings.certificate].join(' ');
}

async function signOutItsUsers(transaction: Prisma.TransactionClient, tenantId: string): Promise<void> {
  await transaction.signIn.deleteMany({ where: { user: { tenantId, identity: { isNot: null } } } });
}
