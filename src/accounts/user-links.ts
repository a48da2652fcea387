import { newId } from '../base/ids.js';
import { invalidField, Problem } from '../base/problem.js';
import type { User } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { AuditRecord } from './audit-record.js';
import { hashPassword } from './passwords.js';
import { hashOfToken, newToken } from './tokens.js';
import { normalEmail } from './users.js';

const VALID_MS = 7 * 24 * 60 * 60 * 1000;

export interface IssuedLink {
  url: string;
  expiresAt: string;
}

export interface Redemption {
  token: string;
  password: string;
  /** Only for a new owner's link, which belongs to no user yet. */
  email?: string;
  name?: string;
}

/** Makes a one-time link for a user or, with no `userId`, for a new owner. Their earlier link stops working. */
export async function issueLink(
  store: Store,
  publicUrl: string,
  tenantId: string,
  userId: string | null,
  audit: AuditRecord | undefined,
): Promise<IssuedLink> {
  const { prisma } = store;
  const token = newToken('vl');
  const expiresAt = new Date(store.now().getTime() + VALID_MS);

  await prisma.$transaction([
    prisma.userLink.deleteMany({ where: { tenantId, userId } }),
    prisma.userLink.create({ data: { hash: hashOfToken(token), tenantId, userId, expiresAt } }),
    ...(audit ? [audit.write()] : []),
  ]);

  // The token goes in the URL's fragment, which browsers do not send, so it stays out of proxy logs.
  return { url: `${publicUrl}/welcome#${token}`, expiresAt: expiresAt.toISOString() };
}

/** Whom a link is for. A new owner's link has no `email` or `name`: they are given when it is redeemed. */
export async function readLink(
  store: Store,
  token: string,
): Promise<{ email: string | null; name: string | null; tenantName: string }> {
  const where = { hash: hashOfToken(token), expiresAt: { gt: store.now() } };
  const link = await store.prisma.userLink.findFirst({ where, include: { user: true, tenant: true } });
  if (!link) throw invalidLink();

  return { email: link.user?.email ?? null, name: link.user?.name ?? null, tenantName: link.tenant.name };
}

/** Sets the password, and signs the user out everywhere. */
export async function redeemLink(
  store: Store,
  { token, password, email, name }: Redemption,
  audit: AuditRecord,
): Promise<User> {
  const { prisma } = store;
  const where = { hash: hashOfToken(token), expiresAt: { gt: store.now() } };

  const link = await prisma.userLink.findFirst({ where });
  if (!link) throw invalidLink();

  const { tenantId, userId } = link;
  if (userId === null && email === undefined)
    throw invalidField({ field: 'email', rule: 'required' }, '"email" is required for a new owner.');

  const passwordHash = await hashPassword(password, store.passwordCost);

  return audit.commit(async (transaction) => {
    if ((await transaction.userLink.deleteMany({ where })).count === 0) throw invalidLink();

    const saveOwner = (address: string): Promise<User> => {
      const owner = { name, passwordHash, role: 'owner', companyIds: [] };

      return transaction.user.upsert({
        where: { email_tenantId: { email: address, tenantId } },
        create: { ...owner, id: newId('usr'), tenantId, email: address },
        update: owner,
      });
    };

    const user = await (userId === null
      ? saveOwner(normalEmail(email ?? ''))
      : transaction.user.update({ where: { id: userId }, data: { name, passwordHash } }));
    await transaction.signIn.deleteMany({ where: { userId: user.id } });
    audit.isBy(user);

    return user;
  });
}

function invalidLink(): Problem {
  return new Problem('invalid_link', 'This link has been used or replaced, or has expired. Ask for a new one.');
}

/** After the clock was set back: no link is valid longer than its full length from now. */
export async function shortenLinks(store: Store): Promise<void> {
  const expiresAt = new Date(store.now().getTime() + VALID_MS);

  await store.prisma.userLink.updateMany({ where: { expiresAt: { gt: expiresAt } }, data: { expiresAt } });
}
