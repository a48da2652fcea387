// Finds, makes or connects the user for a person whom the provider has just vouched for.
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { Problem, requireRoom } from '../../base/problem.js';
import type { Person } from '../../sign-in/person.js';
import type { Prisma, User } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import type { AuditRecord } from '../audit-record.js';
import { lapsedBy } from '../callers.js';
import { requireCode } from '../two-step.js';
import { lockUsers, requireAnOwner } from '../users.js';
import type { Vouched } from './asking.js';
import { applyGroups, applyLabels, emailOf } from './identities.js';
import { getEnabledProvider, type Provider } from './provider.js';
import { grantOf } from './rules.js';

export const REFUSALS = {
  no_group: 'None of your groups gives access to Valija. Ask an owner, or whoever runs the provider.',
  no_email: 'The provider gave no e-mail address for you. Ask whoever runs it to add one.',
  email_taken:
    'Another user has your e-mail address. If that is you, sign in with its password and connect it in your ' +
    'account settings. Otherwise ask an owner to delete that user.',
  not_recent: `You signed in over ${LIMITS.signIn.flowMinutes} minutes ago. Sign out, sign in again, and then connect.`,
  connected_elsewhere: 'That person is connected to another user. Ask an owner to delete that user first.',
} as const;

export type Refusal = keyof typeof REFUSALS;

/** The person's user, made if need be. `code` is for a directory's user who has two-step sign-in. */
export async function admit(
  store: Store,
  provider: Provider,
  vouched: Vouched,
  code: string | undefined,
  audit: AuditRecord,
): Promise<User> {
  const { person } = vouched;
  const known = await userOf(store.prisma, provider, person);
  if (known && provider.kind === 'ldap') await requireCode(store, known.id, code);

  return tie(store, provider, vouched, audit, async (transaction) => {
    const found = await placeOf(transaction, provider, person);
    if (typeof found === 'string') throw refused(found);
    if ('id' in found) return found;

    const { tenantId } = provider;
    await transaction.user.deleteMany({ where: { tenantId, email: found.email } });
    requireRoom(await transaction.user.count({ where: { tenantId } }), LIMITS.usersPerTenant, 'users');

    return transaction.user.create({
      data: { id: newId('usr'), tenantId, email: found.email, role: 'viewer', companyIds: [] },
    });
  });
}

/** Ties a signed-in user to the person. The user's password is erased, so that being removed there ends all access. */
export function connect(
  store: Store,
  provider: Provider,
  vouched: Vouched,
  userId: string,
  audit: AuditRecord,
): Promise<User> {
  return tie(store, provider, vouched, audit, async (transaction) => {
    const known = await userOf(transaction, provider, vouched.person);
    if (known && known.id !== userId) throw refused('connected_elsewhere');

    return transaction.user.findUniqueOrThrow({ where: { id: userId } });
  });
}

/** What `admit` would refuse the person for. */
export async function refusalOf({ prisma }: Store, provider: Provider, person: Person): Promise<Refusal | null> {
  const found = grantOf(provider, person.groups) ? await placeOf(prisma, provider, person) : 'no_group';

  return typeof found === 'string' ? found : null;
}

/** The person's user, or the address for a new one. */
async function placeOf(
  prisma: Prisma.TransactionClient,
  provider: Provider,
  person: Person,
): Promise<User | { email: string } | Refusal> {
  const known = await userOf(prisma, provider, person);
  if (known) return known;

  const email = emailOf(person);
  if (email === undefined) return 'no_email';

  const holder = await prisma.user.findUnique({ where: { email_tenantId: { email, tenantId: provider.tenantId } } });
  if (!holder) return { email };

  const holderIs = async (where: Prisma.UserWhereInput): Promise<boolean> =>
    (await prisma.user.count({ where: { id: holder.id, ...where } })) > 0;

  // Even a verified address is weaker proof than owners and users with a second step ask for, or than the provider's own id.
  if (person.isEmailVerified && (await holderIs({ role: { not: 'owner' }, identity: null, twoStep: null })))
    return holder;

  // Nobody can sign in as such a user, as after a change of provider. It is replaced, so the address takes nothing over.
  return (await holderIs({ passwordHash: null, identity: null, links: { none: {} } })) ? { email } : 'email_taken';
}

function userOf(prisma: Prisma.TransactionClient, { id }: Provider, { subject }: Person): Promise<User | null> {
  return prisma.user.findFirst({ where: { identity: { providerId: id, subject } } });
}

async function tie(
  store: Store,
  asked: Provider,
  { person, refreshToken }: Vouched,
  audit: AuditRecord,
  chooseUser: (transaction: Prisma.TransactionClient) => Promise<User>,
): Promise<User> {
  const { tenantId } = asked;
  const { subject, groups } = person;

  return audit.commit(async (transaction) => {
    await lockUsers(transaction, tenantId);

    const provider = await getEnabledProvider(transaction, tenantId);
    if (provider.id !== asked.id) throw new Problem('start_again', 'The provider has just been replaced. Start again.');

    const grant = grantOf(provider, groups);

    if (!grant) {
      store.log.info(
        { tenantId, email: person.email, groups },
        'A sign-in was refused, since no rule matches its groups',
      );

      throw refused('no_group');
    }

    const user = await chooseUser(transaction);
    const { id } = user;
    const where = { id, providerId: provider.id, subject };

    const before = await transaction.identity.findFirst({ where });
    if (!before) await dropOtherWaysIn(transaction, provider, user);

    // A browser whose sign-in has lapsed must not be let back in by a sign-in elsewhere.
    if (before && before.confirmedAt <= lapsedBy(store.now()))
      await transaction.signIn.deleteMany({ where: { userId: id } });

    const data = {
      ...{ ...where, tenantId, groups, ended: null, confirmedAt: store.now(), askedAt: store.now() },
      sealedRefreshToken: refreshToken === undefined ? undefined : store.vault.seal(id, refreshToken),
    };

    await transaction.identity.upsert({ where: { id }, create: data, update: data });
    await applyGroups(transaction, provider, user, groups);
    const labelled = await applyLabels(transaction, user, person);

    audit.isBy(labelled);
    audit.notes({ ...grant, ...(user.passwordHash !== null && { passwordErased: true }) });

    return labelled;
  });
}

async function dropOtherWaysIn(transaction: Prisma.TransactionClient, provider: Provider, { id }: User): Promise<void> {
  await transaction.user.update({ where: { id }, data: { passwordHash: null } });
  await requireAnOwner(transaction, provider.tenantId);

  await transaction.identity.deleteMany({ where: { id } });
  await transaction.signIn.deleteMany({ where: { userId: id } });
  await transaction.userLink.deleteMany({ where: { userId: id } });

  // An OpenID provider asks for its own second step.
  if (provider.kind === 'oidc') await transaction.twoStep.deleteMany({ where: { id } });
}

export function refused(reason: Refusal): Problem {
  return new Problem('sign_in_refused', REFUSALS[reason], { facts: { reason } });
}
