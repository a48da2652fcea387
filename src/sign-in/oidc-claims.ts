import { ProviderError } from './errors.js';
import type { Person } from './person.js';

export type Claims = Partial<Record<string, unknown>>;

export const GOOGLE = 'accounts.google.com';
export const MICROSOFT = 'login.microsoftonline.com';

/** A verified address also counts as a group of one, for providers that have no groups, such as Google. */
export const EMAIL_GROUP = 'email:';

/** A claim by its name or, failing that, by a path such as Keycloak's `realm_access.roles`. */
export function claimAt(claims: Claims, name: string): unknown {
  const inner = (outer: unknown, part: string): unknown =>
    typeof outer === 'object' && outer !== null && Object.hasOwn(outer, part) ? (outer as Claims)[part] : undefined;

  return inner(claims, name) ?? name.split('.').reduce(inner, claims);
}

/** `idToken` wins over `userInfo`, and an address counts as verified only by the one that gave it. */
export function personOf(issuer: string, groupsClaim: string, idToken: Claims, userInfo: Claims = {}): Person {
  const groups = claimAt(idToken, groupsClaim) ?? claimAt(userInfo, groupsClaim);

  if (groups === undefined && claimAt(idToken, `_claim_names.${groupsClaim}`) !== undefined) {
    throw new ProviderError(
      'too_many_groups',
      'The provider left the groups out, as there are too many. Have it send only those assigned to the application.',
    );
  }

  const mailing = textOf(idToken.email) === null ? userInfo : idToken;
  const email = textOf(mailing.email);
  const { hostname } = new URL(issuer);

  // A private Google account stays verified after its holder has lost the address. Only a Workspace's has `hd`.
  const isStillTheirs = hostname !== GOOGLE || mailing.hd !== undefined || email?.endsWith('@gmail.com') === true;
  const isEmailVerified = email !== null && mailing.email_verified === true && isStillTheirs;

  const named = [groups]
    .flat()
    .filter((group) => typeof group === 'string')
    .filter((group) => !group.startsWith(EMAIL_GROUP));

  // Entra's `sub` differs for each application, so it would change if the firm registered Valija anew.
  const lastingId = hostname === MICROSOFT ? textOf(idToken.oid) : null;

  return {
    subject: lastingId ?? textOf(idToken.sub) ?? '',
    email: email ?? textOf(idToken.preferred_username),
    isEmailVerified,
    name: textOf(idToken.name) ?? textOf(userInfo.name),
    groups: [...new Set(named), ...(isEmailVerified ? [EMAIL_GROUP + email.toLowerCase()] : [])],
  };
}

function textOf(claim: unknown): string | null {
  return typeof claim === 'string' && claim !== '' ? claim : null;
}
