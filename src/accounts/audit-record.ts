import postgres from 'postgres';
import { newId } from '../base/ids.js';
import type { AuditEntry, Prisma, User } from '../store/generated/client.js';
import type { Fragment, Queryable, Store } from '../store/store.js';
import type { Subject } from './audit-subjects.js';
import type { Actor } from './callers.js';
import type { Author } from './former-names.js';

export interface AuditFacts extends Pick<AuditEntry, 'tenantId' | 'tenantName' | 'action' | 'path' | 'ip'> {
  /** A `peer` is another company, which has used an invitation or is an introducer. Its name is its Device ID. A `provider` signs users in. */
  actor: Actor | Author | { type: 'peer' | 'provider'; id: null; name: string };
  subject: Subject | undefined;
  changes: Prisma.InputJsonObject | undefined;
  /** True if the request creates one thing, and false if it creates none or many. */
  createsOne: boolean;
}

/**
 * The audit entry that one request is to leave. A function that makes a change takes it, and adds it to its own commit:
 * with `commit` or `write` for Prisma, and with `statement` for postgres.js.
 *
 * It is stored once, however often it is added. So a change of several commits adds it to each that may be the first,
 * and a commit that is tried again needs no care.
 */
export class AuditRecord {
  readonly #store: Store;
  readonly #facts: AuditFacts;
  #createdId: string | undefined;
  #stamp: Pick<AuditEntry, 'id' | 'at'> | undefined;

  constructor(store: Store, facts: AuditFacts) {
    this.#store = store;
    this.#facts = { ...facts };
  }

  /** Call it before the commit that creates `subject`. A request that creates many, such as an import, ignores it. */
  creates(subject: Subject): void {
    if (!this.#facts.createsOne) return;

    this.#createdId = subject.id;
    this.#facts.subject = subject;
    if (subject.type === 'tenant') Object.assign(this.#facts, { tenantId: subject.id, tenantName: subject.name });
  }

  /** For a request that finds that what it was to create is there already. */
  finds(subject: Subject): void {
    this.#createdId = undefined;
    this.#facts.subject = subject;
  }

  /** Adds to the entry's `changes` what the request's body does not tell. Call it before the first commit. */
  notes(fields: Prisma.InputJsonObject): void {
    this.#facts.changes = { ...this.#facts.changes, ...fields };
  }

  /** For a request that comes with no credentials, and then proves to be this user's. */
  isBy({ id, email, tenantId }: User): void {
    const user = { type: 'user', id, name: email } as const;

    Object.assign(this.#facts, { tenantId, actor: user, subject: user });
  }

  /** Runs `change` and writes the entry in one transaction. If `change` throws, neither stays. */
  commit<Result>(change: (transaction: Prisma.TransactionClient) => Promise<Result>): Promise<Result> {
    return this.#store.prisma.$transaction(async (transaction) => {
      const result = await change(transaction);
      await this.write(transaction);

      return result;
    });
  }

  /** Writes the entry: in `transaction`, as an item of `$transaction([…])`, or else in a commit of its own. */
  write(transaction: Prisma.TransactionClient = this.#store.prisma): Prisma.PrismaPromise<unknown> {
    return transaction.auditEntry.createMany({ data: this.#row(), skipDuplicates: true });
  }

  /**
   * The statement that writes the entry, for a batch or as a step of a `with`. A commit that may change nothing, and
   * leave the request to be refused, says in `onlyIf` how to tell.
   */
  statement(sql: Queryable, onlyIf: Fragment = sql`true`): Fragment {
    const columns = Object.entries(this.#row()).map(([name, value]) => [postgres.fromCamel(name), value]);
    const json = JSON.stringify(Object.fromEntries(columns));

    return sql`
      insert into audit_entries select * from json_populate_record(null::audit_entries, ${json}::text::json)
      where ${onlyIf} on conflict do nothing`;
  }

  #row(): Prisma.AuditEntryCreateManyInput {
    const { actor, subject, tenantId, tenantName, action, path, changes, ip } = this.#facts;

    // Stamped at its first commit and not when the request came, so that the log has the order of the changes.
    this.#stamp ??= { id: newId('aud'), at: new Date() };

    return {
      ...this.#stamp,
      ...{ tenantId, tenantName, action, path, changes, ip },
      actorType: actor.type,
      actorId: actor.id,
      actorName: actor.name,
      subjectType: subject?.type,
      subjectId: subject?.id,
      subjectName: subject?.name,
      createdId: this.#createdId,
    };
  }
}
