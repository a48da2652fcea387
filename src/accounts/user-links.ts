import { newId } from '../base/ids.js';
import { invalidField, Problem } from '../base/problem.js';
import type { Prisma, User, UserLink } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import type { AuditRecord } from './audit-record.js';
import { translateFirstNames, type Language } from './first-names.js';
import { hashPassword } from './passwords.js';
import { hashOfToken, newToken } from './tokens.js';
import { requireCode } from './two-step.js';
import { isInvited, lockUsers, normalEmail, ownerEmails, type FullUser } from './users.js';

const VALID_MS = 7 * 24 * 60 * 60 * 1000;
const REQUESTED_VALID_MS = 60 * 60 * 1000;

export const LINK_PURPOSES = ['first_owner', 'another_owner', 'invitation', 'reset'] as const;

/**
 * Whom a link is for. The operator's links name no user, so their holder gives an e-mail address: that of a new owner
 * or, with `resetsOwner`, that of an owner who exists.
 */
export type LinkTarget = Pick<UserLink, 'tenantId'> & Partial<Pick<UserLink, 'userId' | 'resetsOwner'>>;

export interface IssuedLink {
  url: string;
  expiresAt: string;
}

export interface LinkFacts {
  purpose: (typeof LINK_PURPOSES)[number];
  tenantName: string;
  /** Null if the link names no user. */
  email: string | null;
  name: string | null;
  /** The addresses among which the holder of the operator's reset link chooses. Empty for other links. */
  owners: string[];
  /** Whether using the link takes a code of the user's two-step sign-in. */
  needsCode: boolean;
}

export interface Redemption {
  token: string;
  password: string;
  /** Only for a link that names no user. */
  email?: string;
  name?: string;
  language?: Language;
  code?: string;
}

/** Makes a one-time link. It replaces the user's earlier link or, with no user, the operator's for that tenant. */
export async function issueLink(
  store: Store,
  publicUrl: string,
  { tenantId, userId = null, resetsOwner }: LinkTarget,
  audit: AuditRecord | undefined,
): Promise<IssuedLink> {
  const { prisma } = store;
  const token = newToken('vl');
  const expiresAt = new Date(store.now().getTime() + VALID_MS);

  await prisma.$transaction([
    prisma.userLink.deleteMany({ where: { tenantId, userId } }),
    prisma.userLink.create({ data: { hash: hashOfToken(token), tenantId, userId, resetsOwner, expiresAt } }),
    ...(audit ? [audit.write()] : []),
  ]);

  return { url: urlOf(publicUrl, token), expiresAt: expiresAt.toISOString() };
}

/** For a forgotten password. Any stranger can ask for it, so it replaces no link that the user may be about to open. */
export async function issueRequestedLink(store: Store, publicUrl: string, { id, tenantId }: User): Promise<string> {
  const token = newToken('vl');
  const expiresAt = new Date(store.now().getTime() + REQUESTED_VALID_MS);

  await store.prisma.userLink.create({
    data: { hash: hashOfToken(token), tenantId, userId: id, requested: true, expiresAt },
  });

  return urlOf(publicUrl, token);
}

/** The token goes in the URL's fragment, which browsers do not send, so it stays out of proxy logs. */
function urlOf(publicUrl: string, token: string): string {
  return `${publicUrl}/welcome#${token}`;
}

export async function readLink(store: Store, token: string): Promise<LinkFacts> {
  const where = { hash: hashOfToken(token), expiresAt: { gt: store.now() } };
  const link = await store.prisma.userLink.findFirst({
    where,
    include: { user: { include: { identity: true, twoStep: true } }, tenant: true },
  });
  if (!link) throw invalidLink();

  const { user, tenant, resetsOwner } = link;
  const facts = {
    tenantName: tenant.name,
    email: user?.email ?? null,
    name: user?.name ?? null,
    owners: [],
    needsCode: Boolean(user?.twoStep),
  };
  if (user) return { ...facts, purpose: isInvited(user) ? 'invitation' : 'reset' };

  const owners = await ownerEmails(store.prisma, tenant.id);
  if (resetsOwner) return { ...facts, purpose: 'reset', owners };

  return { ...facts, purpose: owners.length === 0 ? 'first_owner' : 'another_owner' };
}

/**
 * Sets the password, signs the user out everywhere, voids any other link of theirs, and unties them from the provider.
 * A user's link may come by mail, so it does not replace their second step. The operator's link turns that off.
 */
export async function redeemLink(store: Store, redemption: Redemption, audit: AuditRecord): Promise<User> {
  const { token, password, email, name, language } = redemption;
  const where = { hash: hashOfToken(token), expiresAt: { gt: store.now() } };

  const link = await store.prisma.userLink.findFirst({ where });
  if (!link) throw invalidLink();

  const { tenantId, userId } = link;
  if (userId === null && email === undefined)
    throw invalidField({ field: 'email', rule: 'required' }, '"email" is required, because this link names no user.');

  if (userId !== null) await requireCode(store, userId, redemption.code);

  const changes = { name, passwordHash: await hashPassword(password, store.passwordCost) };

  return audit.commit(async (transaction) => {
    await lockUsers(transaction, tenantId);
    if ((await transaction.userLink.deleteMany({ where })).count === 0) throw invalidLink();

    const isFirstUser = (await transaction.user.count({ where: { tenantId } })) === 0;
    if (isFirstUser && language) await translateFirstNames(transaction, tenantId, language);

    const user = await (userId === null
      ? saveOwner(transaction, link, normalEmail(email ?? ''), changes)
      : transaction.user.update({ where: { id: userId }, data: changes }));

    await transaction.signIn.deleteMany({ where: { userId: user.id } });
    await transaction.userLink.deleteMany({ where: { userId: user.id } });
    await transaction.identity.deleteMany({ where: { id: user.id } });
    if (userId === null) await transaction.twoStep.deleteMany({ where: { id: user.id } });
    audit.isBy(user);

    return user;
  });
}

async function saveOwner(
  transaction: Prisma.TransactionClient,
  { tenantId, resetsOwner }: UserLink,
  email: string,
  changes: { name: string | undefined; passwordHash: string },
): Promise<User> {
  if (resetsOwner) {
    const [user] = await transaction.user.updateManyAndReturn({
      where: { tenantId, email, role: 'owner' },
      data: changes,
    });
    if (user) return user;

    throw invalidField(
      { field: 'email', rule: 'not_allowed' },
      `${email} is not an owner of this tenant. Check "email": the link still works.`,
    );
  }

  const owner = { ...changes, role: 'owner', companyIds: [] };

  return transaction.user.upsert({
    where: { email_tenantId: { email, tenantId } },
    create: { ...owner, id: newId('usr'), tenantId, email },
    update: owner,
  });
}

function invalidLink(): Problem {
  return new Problem('invalid_link', 'This link has been used or replaced, or has expired. Ask for a new one.');
}

/** By user id: when each invitation expires that is unused and still works. */
export async function invitationEnds(store: Store, users: FullUser[]): Promise<Map<string | null, Date>> {
  const invitedIds = users.filter(isInvited).map(({ id }) => id);
  const links = await store.prisma.userLink.findMany({
    where: { userId: { in: invitedIds }, expiresAt: { gt: store.now() } },
  });

  return new Map(links.map(({ userId, expiresAt }) => [userId, expiresAt]));
}

/** After the clock was set back: no link is valid longer than its full length from now. */
export async function shortenLinks(store: Store): Promise<void> {
  for (const requested of [false, true]) {
    const expiresAt = new Date(store.now().getTime() + (requested ? REQUESTED_VALID_MS : VALID_MS));

    await store.prisma.userLink.updateMany({ where: { requested, expiresAt: { gt: expiresAt } }, data: { expiresAt } });
  }
}
