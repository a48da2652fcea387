import { Problem } from '../base/problem.js';
import type { User } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import { hashOfToken } from './tokens.js';

export const LOCKOUT_MS = 15 * 60 * 1000;

/**
 * Failed sign-ins allowed in `LOCKOUT_MS`. The tight limit is on the pair of IP address and account, so that a
 * stranger's guesses do not soon lock the real user out.
 */
const MAX_ATTEMPTS = { pair: 5, account: 50, ip: 50 };

/** Requests for a mailed password link in `LOCKOUT_MS`. They have counters of their own, so they lock nobody out. */
const MAX_LINK_REQUESTS = { email: 2, ip: 10 };

/** Wrong codes from an authenticator app in `LOCKOUT_MS`, for one user. Only someone with the password gets to try. */
const MAX_CODES = 5;

/** Sign-ins through a provider from one IP address in `LOCKOUT_MS`, right or wrong, since each makes us call it. */
const MAX_PROVIDER_CALLS = 500;

export interface Attempt<Account> {
  /** The accounts that are not locked. */
  open: Account[];
  /** After a correct password: takes the attempt off all counters but those of the accounts that it was wrong for. */
  uncount: (wrongFor: Account[]) => Promise<void>;
}

/**
 * Counts a sign-in attempt against each account of an e-mail address, and throws if all of them are locked. Call it
 * before the password check, so that parallel guesses cannot all get under the limit.
 *
 * An account's counters are keyed by its password's salted hash. So a new password ends that account's lockout and no
 * other's, which matters because any tenant can give a user any address. An address with no account is counted like one
 * that has an account, so that a lockout does not tell them apart.
 */
export async function countAttempt<Account extends Pick<User, 'passwordHash'>>(
  store: Store,
  ip: string,
  email: string,
  accounts: Account[],
): Promise<Attempt<Account>> {
  const counted: { key: string; target: string | undefined }[] = [];

  const count = (name: string, most: number, target?: string): Promise<Date | undefined> => {
    // Hashed, because people type passwords into the e-mail field.
    const key = hashOfToken(name);
    counted.push({ key, target });

    return raiseCounter(store, key, most);
  };

  // The IP address comes first, so that one that is locked out cannot go on adding rows for new e-mail addresses.
  const ipLockedUntil = await count(`ip ${ip}`, MAX_ATTEMPTS.ip);
  if (ipLockedUntil) throw lockedOut(store, ipLockedUntil.getTime());

  const targets = accounts.length > 0 ? accounts.map(({ passwordHash }) => passwordHash ?? '') : [''];
  const lockEnds: (Date | undefined)[] = [];

  for (const target of targets) {
    lockEnds.push(
      (await count(`pair ${ip} ${email} ${target}`, MAX_ATTEMPTS.pair, target)) ??
        (await count(`account ${email} ${target}`, MAX_ATTEMPTS.account, target)),
    );
  }

  if (lockEnds.every((end) => end !== undefined)) {
    throw lockedOut(store, Math.min(...lockEnds.map((end) => end.getTime())));
  }

  return {
    open: accounts.filter((_, index) => lockEnds[index] === undefined),

    async uncount(wrongFor) {
      for (const { key, target } of counted) {
        if (wrongFor.some(({ passwordHash }) => passwordHash === target)) continue;

        await lowerCounter(store, key);
      }
    },
  };
}

/** Counts a request for a password link alike for every address, and throws if there have been too many. */
export async function countLinkRequest(store: Store, ip: string, email: string): Promise<void> {
  const until =
    (await raiseCounter(store, hashOfToken(`link from ${ip}`), MAX_LINK_REQUESTS.ip)) ??
    (await raiseCounter(store, hashOfToken(`link for ${email}`), MAX_LINK_REQUESTS.email));

  if (until)
    throw lockedOut(store, until.getTime(), 'Too many links were asked for, and any that was mailed still works');
}

/** Counts a code before it is checked, and throws if there have been too many. Call the result if the code is right. */
export async function countCode(store: Store, userId: string): Promise<() => Promise<void>> {
  const key = hashOfToken(`code of ${userId}`);
  const until = await raiseCounter(store, key, MAX_CODES);
  if (until) throw lockedOut(store, until.getTime(), 'Too many wrong codes, though a recovery code still works');

  return () => lowerCounter(store, key);
}

export async function countProviderCall(store: Store, ip: string): Promise<void> {
  const until = await raiseCounter(store, hashOfToken(`provider from ${ip}`), MAX_PROVIDER_CALLS);
  if (until) throw lockedOut(store, until.getTime(), 'Too many sign-ins from this address');
}

/** Returns when the counter starts anew, if it has passed `most`. */
async function raiseCounter(store: Store, key: string, most: number): Promise<Date | undefined> {
  const now = store.now();

  const [{ attempts, resetsAt }] = await store.sql<[{ attempts: number; resetsAt: Date }]>`
    insert into sign_in_throttles as throttle (key, attempts, resets_at)
    values (${key}, 1, ${new Date(now.getTime() + LOCKOUT_MS)})
    on conflict (key) do update
    set attempts = case when throttle.resets_at <= ${now} then 1 else throttle.attempts + 1 end,
      resets_at = case when throttle.resets_at <= ${now} then excluded.resets_at else throttle.resets_at end
    returning attempts, resets_at`;

  return attempts > most ? resetsAt : undefined;
}

async function lowerCounter({ sql }: Store, key: string): Promise<void> {
  await sql`update sign_in_throttles set attempts = attempts - 1 where key = ${key}`;
}

function lockedOut(store: Store, untilMs: number, cause = 'Too many failed sign-ins'): Problem {
  const retryAfterSeconds = Math.max(Math.ceil((untilMs - store.now().getTime()) / 1000), 1);
  const minutes = Math.ceil(retryAfterSeconds / 60);
  const detail = `${cause}. Try again in ${minutes} ${minutes === 1 ? 'minute' : 'minutes'}.`;

  return new Problem('rate_limited', detail, {
    retryAfterSeconds,
    facts: { lockedUntil: new Date(untilMs).toISOString() },
  });
}
