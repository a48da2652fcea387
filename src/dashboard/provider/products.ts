// What the form suggests for each well-known provider. The gateway knows only the two kinds.
import { providerForm as texts } from '../texts/sign-in/provider.js';
import type { Provider } from './saving.js';

export interface OpenIdProduct {
  kind: 'oidc';
  /** Filled in where every firm has the same, and otherwise shown as an example. */
  issuer: { value: string } | { example: string };
  groupsClaim: string;
  hints: keyof typeof texts.issuerHints;
}

export interface DirectoryProduct {
  kind: 'ldap';
  examples: { url: string; bindDn: string; baseDn: string };
}

type Product = (OpenIdProduct | DirectoryProduct) & { label: string; isGeneric?: true };

const openId = (
  hints: OpenIdProduct['hints'],
  issuer: OpenIdProduct['issuer'],
  groupsClaim = 'groups',
): OpenIdProduct => ({
  kind: 'oidc',
  hints,
  issuer,
  groupsClaim,
});

export const PRODUCTS = {
  entra: {
    label: 'Microsoft Entra',
    ...openId('entra', { example: 'https://login.microsoftonline.com/DIRECTORY-ID/v2.0' }),
  },
  google: { label: 'Google', ...openId('google', { value: 'https://accounts.google.com' }, 'hd') },
  keycloak: { label: 'Keycloak', ...openId('keycloak', { example: 'https://HOST/realms/REALM' }) },
  openId: { label: texts.otherOpenId, isGeneric: true, ...openId('openId', { example: 'https://login.example.com' }) },
  activeDirectory: {
    label: 'Active Directory',
    kind: 'ldap',
    examples: {
      url: 'ldaps://dc.example.com',
      bindDn: 'CN=Valija,CN=Users,DC=example,DC=com',
      baseDn: 'DC=example,DC=com',
    },
  },
  ldap: {
    label: texts.otherLdap,
    isGeneric: true,
    kind: 'ldap',
    examples: { url: 'ldaps://ldap.example.com', bindDn: 'cn=valija,dc=example,dc=com', baseDn: 'dc=example,dc=com' },
  },
} satisfies Record<string, Product>;

export type ProductId = keyof typeof PRODUCTS;

/** The name to start with. */
export function nameOf(id: ProductId): string {
  const { isGeneric, label }: Product = PRODUCTS[id];

  return isGeneric ? '' : label;
}

/** A guess, which only chooses the hints. */
export function productOf({ oidc, name }: Provider): ProductId {
  if (!oidc) return name === PRODUCTS.activeDirectory.label ? 'activeDirectory' : 'ldap';

  const { hostname, pathname } = new URL(oidc.issuer);
  if (hostname === 'login.microsoftonline.com') return 'entra';
  if (hostname === 'accounts.google.com') return 'google';

  return pathname.includes('/realms/') ? 'keycloak' : 'openId';
}
