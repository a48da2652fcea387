import { notFound } from '../../base/problem.js';
import type { ProviderFault } from '../../sign-in/errors.js';
import type { LdapSettings } from '../../sign-in/ldap.js';
import type { OidcSettings } from '../../sign-in/oidc.js';
import type { Prisma, SignInProvider } from '../../store/generated/client.js';
import type { GroupRule } from './rules.js';

/** A row of `sign_in_providers`, with the types of its JSON. */
export type Provider = Omit<SignInProvider, 'kind' | 'settings' | 'rules' | 'trouble'> & {
  rules: GroupRule[];
  trouble: { code: ProviderFault; message: string } | null;
} & ({ kind: 'oidc'; settings: OidcSettings } | { kind: 'ldap'; settings: LdapSettings });

export async function findProvider(prisma: Prisma.TransactionClient, tenantId: string): Promise<Provider | null> {
  return (await prisma.signInProvider.findUnique({ where: { tenantId } })) as Provider | null;
}

export async function getEnabledProvider(prisma: Prisma.TransactionClient, tenantId: string): Promise<Provider> {
  const provider = await findProvider(prisma, tenantId);
  if (!provider?.enabled) throw notFound('provider, or it is turned off');

  return provider;
}

/** Where the tenant's users sign in. */
export function signInUrlOf(publicUrl: string, tenantId: string): string {
  return `${publicUrl}/sign-in/${tenantId}`;
}

/** Each tenant has its own, so that one tenant's provider cannot be handed the answer of another's. */
export function redirectUriOf(publicUrl: string, tenantId: string): string {
  return `${signInUrlOf(publicUrl, tenantId)}/callback`;
}
