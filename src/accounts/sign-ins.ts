import { Problem } from '../base/problem.js';
import type { User } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { AuditRecord } from './audit-record.js';
import { hashPassword, passwordMatches } from './passwords.js';
import { hashOfToken, newToken } from './tokens.js';

export const SIGN_IN_SECONDS = 14 * 24 * 60 * 60;

const THROTTLE_MS = 15 * 60 * 1000;

/**
 * Failed sign-ins allowed in `THROTTLE_MS`. The tight limit is on the pair of IP and e-mail address, so that a
 * stranger's guesses do not soon lock the real user out.
 */
const MAX_ATTEMPTS = { pair: 5, email: 50, ip: 50 };

/** An e-mail address can have an account in several tenants, and checking each costs a slow password hash. */
const MAX_ACCOUNTS_TRIED = 5;

export interface Credentials {
  email: string;
  password: string;
  /** Needed only by someone with the same e-mail address and password in several tenants. */
  tenantId?: string;
}

export async function checkCredentials(store: Store, credentials: Credentials, ip: string): Promise<User> {
  const { password, tenantId } = credentials;
  const email = credentials.email.trim().toLowerCase();
  const uncountAttempt = await countAttempt(store, email, ip);

  const users = await store.prisma.user.findMany({
    where: { email, tenantId, passwordHash: { not: null } },
    orderBy: { id: 'asc' },
    take: MAX_ACCOUNTS_TRIED,
  });

  // Hash anyway, so that the response time does not reveal whether the e-mail address has an account.
  if (users.length === 0) await hashPassword(password, store.passwordCost);

  const matches = await Promise.all(users.map((user) => passwordMatches(password, user.passwordHash ?? '')));
  const matching = users.filter((_, index) => matches[index]);
  if (!matching[0]) throw new Problem('unauthorized', 'The e-mail address or the password is wrong.');

  await uncountAttempt();

  if (matching.length > 1) {
    const tenantIds = matching.map((user) => user.tenantId).join(', ');

    throw new Problem('ambiguous_user', `You are a user of several tenants. Set "tenantId" to one of: ${tenantIds}.`);
  }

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

export async function signOut(token: string, audit: AuditRecord): Promise<void> {
  await audit.commit((transaction) => transaction.signIn.deleteMany({ where: { hash: hashOfToken(token) } }));
}

/** Signs the user out everywhere, and voids any link that would set another password. */
export async function changePassword(
  { prisma, passwordCost }: Store,
  userId: string,
  password: string,
  audit: AuditRecord,
): Promise<void> {
  await prisma.$transaction([
    prisma.user.update({ where: { id: userId }, data: { passwordHash: await hashPassword(password, passwordCost) } }),
    prisma.signIn.deleteMany({ where: { userId } }),
    prisma.userLink.deleteMany({ where: { userId } }),
    audit.write(),
  ]);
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
  const throttleEnd = new Date(store.now().getTime() + THROTTLE_MS);

  await sql`update sign_ins set expires_at = ${signInEnd} where expires_at > ${signInEnd}`;
  await sql`update sign_in_throttles set resets_at = ${throttleEnd} where resets_at > ${throttleEnd}`;
}

/**
 * Counts a sign-in attempt, and throws if there were too many. It runs before the password check, so that parallel
 * guesses cannot all get under the limit. Returns a function that takes the count back after a correct password.
 */
async function countAttempt(store: Store, email: string, ip: string): Promise<() => Promise<void>> {
  const { sql } = store;
  const now = store.now();

  // The keys are hashed because people type passwords into the e-mail field. The IP counter comes first, so that a
  // throttled IP address cannot go on adding rows for new e-mail addresses.
  const counters = [
    { key: hashOfToken(`ip ${ip}`), most: MAX_ATTEMPTS.ip },
    { key: hashOfToken(`pair ${ip} ${email}`), most: MAX_ATTEMPTS.pair },
    { key: hashOfToken(`email ${email}`), most: MAX_ATTEMPTS.email },
  ];

  for (const { key, most } of counters) {
    const [{ attempts, resetsAt }] = await sql<[{ attempts: number; resetsAt: Date }]>`
      insert into sign_in_throttles as throttle (key, attempts, resets_at)
      values (${key}, 1, ${new Date(now.getTime() + THROTTLE_MS)})
      on conflict (key) do update
      set attempts = case when throttle.resets_at <= ${now} then 1 else throttle.attempts + 1 end,
        resets_at = case when throttle.resets_at <= ${now} then excluded.resets_at else throttle.resets_at end
      returning attempts, resets_at`;

    if (attempts > most) {
      const retryAfterSeconds = Math.ceil((resetsAt.getTime() - now.getTime()) / 1000);
      const detail = `Too many failed sign-ins. Try again in ${Math.ceil(retryAfterSeconds / 60)} minutes.`;

      throw new Problem('rate_limited', detail, { retryAfterSeconds });
    }
  }

  return async () => {
    for (const { key } of counters) await sql`update sign_in_throttles set attempts = attempts - 1 where key = ${key}`;
  };
}
