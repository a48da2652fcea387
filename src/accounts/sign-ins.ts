import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import type { User } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { AuditRecord } from './audit-record.js';
import { countAttempt, LOCKOUT_MS } from './lockouts.js';
import { hashPassword, passwordMatches } from './passwords.js';
import { hashOfToken, newToken } from './tokens.js';
import { rewindTwoSteps } from './two-step.js';

export const SIGN_IN_SECONDS = 14 * 24 * 60 * 60;

/** An e-mail address can have an account in several tenants, and checking each costs a slow password hash. */
export const MAX_ACCOUNTS_TRIED = 20;

export interface Credentials {
  email: string;
  password: string;
  /** Needed only by someone with the same e-mail address and password in several tenants. */
  tenantId?: string;
}

export async function checkCredentials(store: Store, credentials: Credentials, ip: string): Promise<User> {
  const { password, tenantId } = credentials;
  const email = credentials.email.trim().toLowerCase();

  const accounts = await store.prisma.user.findMany({
    where: { email, passwordHash: { not: null } },
    include: { tenant: { select: { id: true, name: true } } },
    orderBy: { id: 'asc' },
  });

  const attempt = await countAttempt(store, ip, email, accounts);
  const users = attempt.open
    .filter((user) => tenantId === undefined || user.tenantId === tenantId)
    .slice(0, MAX_ACCOUNTS_TRIED);

  // Hash anyway, so that the response time does not reveal whether the e-mail address has an account.
  if (users.length === 0) await hashPassword(password, store.passwordCost);

  const matches = await Promise.all(users.map((user) => passwordMatches(password, user.passwordHash ?? '')));
  const matching = users.filter((_, index) => matches[index]);
  if (!matching[0]) throw new Problem('unauthorized', 'The e-mail address or the password is wrong.');

  if (matching.length > 1) {
    const tenants = matching.map(({ tenant }) => tenant);
    const detail = `You are a user of several tenants. Set "tenantId" to one of: ${tenants.map(({ id }) => id).join(', ')}.`;

    throw new Problem('ambiguous_user', detail, { facts: { tenants } });
  }

  // Any tenant can give itself a user with this address and a guess as its password. So the attempt stays counted for
  // every account but the one that it signs in to, and for all of them if it fits several.
  await attempt.uncount(users.filter((user) => user !== matching[0]));

  return matching[0];
}

/** Returns the token for the cookie. */
export async function signIn(store: Store, user: User, audit: AuditRecord): Promise<string> {
  const token = newToken('vs');
  const expiresAt = new Date(store.now().getTime() + SIGN_IN_SECONDS * 1000);
  const data = { hash: hashOfToken(token), tenantId: user.tenantId, userId: user.id, expiresAt };

  audit.isBy(user);
  await audit.commit((transaction) => transaction.signIn.create({ data }));

  return token;
}

/** Whether the browser with this token has proved who it is within the time that a visit to a provider may take. */
export async function isRecent(store: Store, token: string): Promise<boolean> {
  const soonestEnd = store.now().getTime() + SIGN_IN_SECONDS * 1000 - LIMITS.signIn.flowMinutes * 60_000;

  return (
    (await store.prisma.signIn.count({
      where: { hash: hashOfToken(token), expiresAt: { gt: new Date(soonestEnd) } },
    })) > 0
  );
}

export async function signOut(token: string, audit: AuditRecord): Promise<void> {
  await audit.commit((transaction) => transaction.signIn.deleteMany({ where: { hash: hashOfToken(token) } }));
}

/** Signs the user out everywhere, and voids any link that would set another password. */
export async function changePassword(
  { passwordCost }: Store,
  userId: string,
  password: string,
  audit: AuditRecord,
): Promise<void> {
  const data = { passwordHash: await hashPassword(password, passwordCost) };

  await audit.commit(async (transaction) => {
    // The user may have been connected to the provider meanwhile, and must not keep a password beside it.
    const { count } = await transaction.user.updateMany({ where: { id: userId, passwordHash: { not: null } }, data });
    if (count === 0)
      throw new Problem('managed_by_provider', 'You now sign in through the provider, and have no password.');

    await transaction.signIn.deleteMany({ where: { userId } });
    await transaction.userLink.deleteMany({ where: { userId } });
  });
}

export async function forgetExpiredSignIns(store: Store): Promise<void> {
  const { reportSql: sql } = store;
  const now = store.now();

  await sql`delete from sign_ins where expires_at < ${now}`;
  await sql`delete from user_links where expires_at < ${now}`;
  await sql`delete from sign_in_throttles where resets_at < ${now}`;
}

/** After the clock was set back: no sign-in and no lockout lasts longer than its full length from now. */
export async function shortenSignIns(store: Store): Promise<void> {
  const { reportSql: sql } = store;
  const signInEnd = new Date(store.now().getTime() + SIGN_IN_SECONDS * 1000);
  const throttleEnd = new Date(store.now().getTime() + LOCKOUT_MS);

  await sql`update sign_ins set expires_at = ${signInEnd} where expires_at > ${signInEnd}`;
  await sql`update sign_in_throttles set resets_at = ${throttleEnd} where resets_at > ${throttleEnd}`;
  await sql`update identities set confirmed_at = ${store.now()} where confirmed_at > ${store.now()}`;
  await rewindTwoSteps(store);
}
