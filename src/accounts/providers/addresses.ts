// Checks the addresses in a provider's settings, so that its owner is told at once. Every connection is guarded again.
import { X509Certificate } from 'node:crypto';
import { isLoopback } from '../../base/networks.js';
import { invalidField, Problem } from '../../base/problem.js';
import { hostOf, refusalOfHost } from '../../outbound/address-guard.js';
import type { Outbound } from '../../outbound/outbound.js';
import type { LdapSettings } from '../../sign-in/ldap.js';
import type { OidcSettings } from '../../sign-in/oidc.js';

export async function checkedOidc(outbound: Outbound, settings: OidcSettings): Promise<OidcSettings> {
  // Providers' consoles show the address of this document, so that is what people paste.
  const issuer = settings.issuer.trim().replace(/\/\.well-known\/openid-configuration$/, '');
  const url = await checkedUrl(outbound, 'oidc.issuer', issuer, ['https:', 'http:']);

  if (url.pathname.includes('/.well-known/')) {
    throw invalidField({ field: 'oidc.issuer', rule: 'malformed' }, 'Give the issuer, without "/.well-known/…".');
  }

  if (url.protocol === 'http:') requireLoopback('oidc.issuer', url);

  if (['email', 'preferred_username', 'name'].includes(settings.groupsClaim)) {
    throw invalidField(
      { field: 'oidc.groupsClaim', rule: 'not_allowed' },
      'People may choose that claim themselves. For one person, make a rule for the group "email:ADDRESS".',
    );
  }

  return { ...settings, issuer };
}

export async function checkedLdap(outbound: Outbound, settings: LdapSettings): Promise<LdapSettings> {
  const url = await checkedUrl(outbound, 'ldap.url', settings.url.trim(), ['ldaps:', 'ldap:']);

  if (url.pathname.length > 1) {
    throw invalidField(
      { field: 'ldap.url', rule: 'malformed' },
      'Give only the server here, and the base in "baseDn".',
    );
  }

  if (url.protocol === 'ldap:' && !settings.startTls) requireLoopback('ldap.startTls', url);

  return {
    ...settings,
    url: `${url.protocol}//${url.host.toLowerCase()}`,
    certificate: settings.certificate === null ? null : checkedCertificates(settings.certificate),
  };
}

async function checkedUrl(outbound: Outbound, field: string, text: string, schemes: string[]): Promise<URL> {
  const url = URL.canParse(text) ? new URL(text) : undefined;

  if (
    !url ||
    !schemes.includes(url.protocol) ||
    url.host === '' ||
    url.username + url.password + url.search + url.hash !== ''
  ) {
    throw invalidField(
      { field, rule: 'malformed' },
      `"${field}" must start with ${schemes[0]}//, and have no user, password or query.`,
    );
  }

  const refusal = await refusalOfHost(hostOf(url), outbound.guard);
  if (refusal) throw new Problem('invalid_webhook_url', refusal.message, { facts: { field } });

  return url;
}

function requireLoopback(field: string, url: URL): void {
  if (isLoopback(hostOf(url))) return;

  throw invalidField({ field, rule: 'not_allowed' }, 'Only a server on this machine can be used without TLS.');
}

/** Only the certificates are kept, so a private key that was pasted with them is never stored. */
function checkedCertificates(text: string): string {
  const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g) ?? [text];

  try {
    return blocks.map((block) => new X509Certificate(block).toString()).join('');
  } catch {
    throw invalidField({ field: 'ldap.certificate', rule: 'malformed' }, '"ldap.certificate" must be in PEM.');
  }
}
