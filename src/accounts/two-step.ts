// The second step of signing in with a password: a code from an authenticator app (TOTP), or a recovery code.
import { randomBytes } from 'node:crypto';
import { encodeBase32 } from '../base/base32.js';
import { LIMITS } from '../base/limits.js';
import { Problem } from '../base/problem.js';
import { isUniqueViolation } from '../store/database-errors.js';
import type { User } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { AuditRecord } from './audit-record.js';
import { countCode } from './lockouts.js';
import { openStep, sealStep } from './sealed-steps.js';
import { hashOfToken } from './tokens.js';

const PERIOD_MS = 30_000;
const SECRET_BYTES = 20;
/** Too many to guess, or to find from their hash. So recovery codes need no lockout and no slow hash. */
const RECOVERY_CODE_BYTES = 10;

export interface TwoStepSetUp {
  secret: string;
  uri: string;
  /** For `turnOnTwoStep`. */
  setUp: string;
}

export function setUpTwoStep(store: Store, { id, email }: User, tenantName: string): TwoStepSetUp {
  const secret = encodeBase32(randomBytes(SECRET_BYTES));
  // Apps split the label at a colon.
  const label = encodeURIComponent(`${email} (${tenantName})`.replaceAll(':', ' '));

  return {
    secret,
    uri: `otpauth://totp/Valija:${label}?secret=${secret}&issuer=Valija`,
    setUp: sealStep(store, `two-step ${id}`, { secret }),
  };
}

/** Signs the user out of every browser but the one with `cookie`, and returns the recovery codes. */
export async function turnOnTwoStep(
  store: Store,
  { id, tenantId }: User,
  { setUp, code, cookie }: { setUp: string; code: string; cookie: string },
  audit: AuditRecord,
): Promise<string[]> {
  const { secret } = openStep(store, `two-step ${id}`, setUp) as { secret: string };
  const lastPeriod = await periodOf(store, secret, bare(code));
  if (lastPeriod === undefined) throw wrongCode();

  const { codes, recoveryHashes } = newRecoveryCodes();
  const data = { id, tenantId, sealedSecret: store.vault.seal(id, secret), lastPeriod, recoveryHashes };

  await audit
    .commit(async (transaction) => {
      await transaction.twoStep.create({ data });
      await transaction.signIn.deleteMany({ where: { userId: id, hash: { not: hashOfToken(cookie) } } });
    })
    .catch((error: unknown) => {
      throw isUniqueViolation(error) ? new Problem('two_step_changed', 'Two-step sign-in is on already.') : error;
    });

  return codes;
}

/** Does nothing for a user without two-step sign-in. Otherwise it uses the code up, or throws. */
export async function requireCode(store: Store, userId: string, code: string | undefined): Promise<void> {
  const { sql, prisma, vault } = store;
  const twoStep = await prisma.twoStep.findUnique({ where: { id: userId } });
  if (!twoStep) return;

  if (code === undefined) {
    throw new Problem(
      'code_required',
      'Repeat the request with "code": from the authenticator app, or a recovery code.',
    );
  }

  const typed = bare(code);

  if (!/^\d{6}$/.test(typed)) {
    const { count } = await sql`
      update two_steps set recovery_hashes = array_remove(recovery_hashes, ${hashOfToken(typed)})
      where id = ${userId} and ${hashOfToken(typed)} = any(recovery_hashes)`;
    if (count === 0) throw wrongCode();

    return;
  }

  const uncount = await countCode(store, userId);
  const period = await periodOf(store, vault.open(userId, twoStep.sealedSecret).toString(), typed);
  if (period === undefined) throw wrongCode();

  const where = { id: userId, lastPeriod: { lt: period } };
  const { count } = await prisma.twoStep.updateMany({ where, data: { lastPeriod: period } });
  if (count === 0)
    throw new Problem('wrong_code', 'This code has been used. Wait for the next.', { facts: { reason: 'used' } });

  await uncount();
}

export async function renewRecoveryCodes(userId: string, audit: AuditRecord): Promise<string[]> {
  const { codes, recoveryHashes } = newRecoveryCodes();

  await audit.commit(async (transaction) => {
    const { count } = await transaction.twoStep.updateMany({ where: { id: userId }, data: { recoveryHashes } });
    if (count === 0) throw new Problem('two_step_changed', 'Two-step sign-in is off. Turn it on first.');
  });

  return codes;
}

export async function turnOffTwoStep(userId: string, audit: AuditRecord): Promise<void> {
  await audit.commit((transaction) => transaction.twoStep.deleteMany({ where: { id: userId } }));
}

/** After the clock was set back: a code that was used "later" must not block those of the present. */
export async function rewindTwoSteps(store: Store): Promise<void> {
  const lastPeriod = Math.floor(store.now().getTime() / PERIOD_MS);

  await store.prisma.twoStep.updateMany({ where: { lastPeriod: { gt: lastPeriod + 1 } }, data: { lastPeriod } });
}

/** The period whose code this is: the present one, or one beside it, for a phone whose clock is a little off. */
async function periodOf(store: Store, secret: string, token: string): Promise<number | undefined> {
  const { Secret, TOTP } = await import('otpauth');
  const timestamp = store.now().getTime();
  const offset = /^\d{6}$/.test(token)
    ? TOTP.validate({ token, secret: Secret.fromBase32(secret), timestamp, window: 1 })
    : null;

  return offset === null ? undefined : Math.floor(timestamp / PERIOD_MS) + offset;
}

function newRecoveryCodes(): { codes: string[]; recoveryHashes: string[] } {
  const codes = Array.from({ length: LIMITS.signIn.recoveryCodes }, () =>
    encodeBase32(randomBytes(RECOVERY_CODE_BYTES)),
  );

  return { codes: codes.map((code) => code.replace(/(.{4})(?=.)/g, '$1-')), recoveryHashes: codes.map(hashOfToken) };
}

function bare(code: string): string {
  return code.replace(/[\s-]/g, '').toUpperCase();
}

function wrongCode(): Problem {
  return new Problem('wrong_code', "The code is wrong. Check the phone's clock, or use a recovery code.");
}
