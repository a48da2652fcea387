import { FairQueue } from '../../base/fair-queue.js';
import { ProviderError } from '../../sign-in/errors.js';
import type { OidcClient } from '../../sign-in/oidc.js';
import type { Person } from '../../sign-in/person.js';
import type { Identity } from '../../store/generated/client.js';
import { AuditRecord } from '../audit-record.js';
import { lockUsers } from '../users.js';
import { directoryOf, openOidc, storable, type Asker } from './asking.js';
import { applyGroups, applyLabels, endAccess } from './identities.js';
import { findProvider, type Provider } from './provider.js';
import { noteTrouble } from './trouble.js';

/** The audit log's action for what a recheck changes. */
export const RECHECK_ACTION = 'recheckUser';

const ASKED_TOGETHER = { ldap: 25, oidc: 4 };

/** Asks each provider, again and again, whether its users still belong and which groups they are in. */
export class Rechecks {
  readonly #asker: Asker;
  readonly #everyMs: number;
  readonly #stopping: AbortSignal;
  /** By tenant. */
  readonly #running = new Map<string, Promise<void>>();
  /** By tenant: when its next round is due, on a clock that is never set. */
  readonly #dueAtMs = new Map<string, number>();
  /** Apart from those of people who are signing in, who should not wait for this. */
  readonly #directoryTurns = new FairQueue(4, 1);

  constructor(asker: Asker, everyMs: number, stopping: AbortSignal) {
    this.#asker = asker;
    this.#everyMs = everyMs;
    this.#stopping = stopping;
  }

  /** Starts on each tenant that is due and waits for none, so that a provider that hangs holds up only its own. */
  async startRound(): Promise<void> {
    const { reportSql: sql, log } = this.#asker.store;
    const tenants = await sql<{ tenantId: string }[]>`select tenant_id from sign_in_providers where enabled`;

    for (const [id, dueAtMs] of this.#dueAtMs) if (dueAtMs <= performance.now()) this.#dueAtMs.delete(id);

    for (const { tenantId } of tenants) {
      if (this.#running.has(tenantId) || this.#dueAtMs.has(tenantId)) continue;

      const run = this.#recheckTenant(tenantId).catch((error: unknown) => {
        if (!this.#stopping.aborted) log.warn({ err: error, tenantId }, "A provider's users could not be rechecked");
      });

      this.#dueAtMs.set(tenantId, performance.now() + this.#everyMs);
      this.#running.set(
        tenantId,
        run.finally(() => this.#running.delete(tenantId)),
      );
    }
  }

  async finished(): Promise<void> {
    await Promise.all(this.#running.values());
  }

  async #recheckTenant(tenantId: string): Promise<void> {
    const { store } = this.#asker;
    const provider = await findProvider(store.prisma, tenantId);
    const identities = provider ? await this.#identitiesInUse(provider) : [];
    if (!provider || identities.length === 0) return;

    try {
      const recheck = await this.#recheckerFor(provider);
      const errors: ProviderError[] = [];

      while (identities.length > 0 && !this.#stopping.aborted) {
        const some = identities.splice(0, ASKED_TOGETHER[provider.kind]);

        await store.prisma.identity.updateMany({
          where: { id: { in: some.map(({ id }) => id) } },
          data: { askedAt: store.now() },
        });
        errors.push(...(await recheck(some)));
      }

      await noteTrouble(store, provider, errors[0]);
    } catch (error) {
      if (error instanceof ProviderError) await noteTrouble(store, provider, error);

      throw error;
    }
  }

  /** Those who are signed in, get the worklist by mail, or hold a password link. Any other is asked after when they next sign in. */
  #identitiesInUse({ id, kind }: Provider): Promise<Identity[]> {
    const { store } = this.#asker;

    return store.prisma.identity.findMany({
      where: {
        providerId: id,
        ended: null,
        sealedRefreshToken: kind === 'oidc' ? { not: null } : undefined,
        user: {
          OR: [
            { signIns: { some: { expiresAt: { gt: store.now() } } } },
            { digest: { not: 'never' } },
            { links: { some: {} } },
          ],
        },
      },
      orderBy: { askedAt: 'asc' },
    });
  }

  /** Its result has the errors that concern single users, which must not keep the others from being confirmed. */
  async #recheckerFor(provider: Provider): Promise<(some: Identity[]) => Promise<ProviderError[]>> {
    if (provider.kind === 'oidc') {
      const client = await openOidc(this.#asker, provider);

      return (some) => errorsOf(some.map((identity) => this.#refresh(client, identity)));
    }

    return async (some) => {
      const subjects = some.map(({ subject }) => subject);
      const people = await this.#directoryTurns.run(provider.tenantId, () =>
        directoryOf(this.#asker, provider).find(subjects),
      );
      const errors: ProviderError[] = [];

      for (const [index, identity] of some.entries()) {
        errors.push(...(await errorsOf([this.#record(identity, people[index] ?? null)])));
      }

      return errors;
    };
  }

  async #refresh(client: OidcClient, identity: Identity): Promise<void> {
    const { prisma, vault } = this.#asker.store;
    const { id, confirmedAt, sealedRefreshToken } = identity;

    const person = await client.askAgain(
      vault.open(id, sealedRefreshToken ?? Buffer.of()).toString(),
      async (token) => {
        await prisma.identity.updateMany({
          where: { id, confirmedAt, ended: null },
          data: { sealedRefreshToken: vault.seal(id, token) },
        });
      },
    );

    await this.#record(identity, person?.subject === identity.subject ? person : null);
  }

  /** `confirmedAt` tells whether the user has signed in since we asked. What the provider said then is newer. */
  async #record({ id, tenantId, confirmedAt }: Identity, told: Person | null): Promise<void> {
    const { store } = this.#asker;
    const person = told && storable(told);

    await store.prisma.$transaction(async (transaction) => {
      await lockUsers(transaction, tenantId);

      const provider = await findProvider(transaction, tenantId);
      const user = await transaction.user.findFirst({ where: { id, identity: { confirmedAt, ended: null } } });
      if (!provider || !user) return;

      if (person) {
        await transaction.identity.update({ where: { id }, data: { groups: person.groups, confirmedAt: store.now() } });
        await applyLabels(transaction, user, person);
      }

      const change = await (person
        ? applyGroups(transaction, provider, user, person.groups)
        : endAccess(transaction, id, 'not_confirmed'));
      if (!change) return;

      await new AuditRecord(store, {
        ...{ tenantId, tenantName: null, action: RECHECK_ACTION, path: '', ip: '', createsOne: false },
        actor: { type: 'provider', id: null, name: provider.name },
        subject: { type: 'user', id, name: user.email },
        changes: { ...change },
      }).write(transaction);
    });
  }
}

async function errorsOf(work: Promise<void>[]): Promise<ProviderError[]> {
  return (await Promise.allSettled(work)).flatMap((result) => {
    if (result.status === 'fulfilled') return [];
    if (result.reason instanceof ProviderError) return [result.reason];

    throw result.reason;
  });
}
