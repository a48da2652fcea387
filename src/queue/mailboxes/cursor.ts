import type { Mailbox } from '../../store/generated/client.js';
import type { Fragment, Store } from '../../store/store.js';
import type { Lease } from '../lanes/lanes.js';
import { mergedStatus, type MailboxStatus } from './mailbox-lanes.js';

/** Another worker has the mailbox, or a user has changed or removed it. */
export class LeaseEnded extends Error {
  override readonly name = 'LeaseEnded';
}

/** How far a mailbox has been taken in. Every change needs the lease, and throws `LeaseEnded` without it. */
export class MailboxCursor {
  lastUid: number;
  /** Mail below this UID was in the folder when it was first opened. */
  firstNewUid: number;

  readonly #store: Store;
  readonly #lease: Lease;

  private constructor(store: Store, lease: Lease, { lastUid, firstNewUid }: Mailbox) {
    this.#store = store;
    this.#lease = lease;
    this.lastUid = Number(lastUid);
    this.firstNewUid = Number(firstNewUid);
  }

  /** Under another UIDVALIDITY it starts again from the first mail. Those that are known are then recognised. */
  static async open(
    store: Store,
    lease: Lease,
    mailbox: Mailbox,
    { uidValidity, uidNext }: { uidValidity: number; uidNext: number },
  ): Promise<MailboxCursor> {
    if (mailbox.uidValidity === BigInt(uidValidity)) return new MailboxCursor(store, lease, mailbox);

    const cursor = new MailboxCursor(store, lease, { ...mailbox, lastUid: 0n, firstNewUid: BigInt(uidNext) });
    await cursor.#set(store.sql`uid_validity = ${uidValidity}, last_uid = 0, first_new_uid = ${uidNext}, tries = 0`);

    return cursor;
  }

  /** Only once all of every mail up to `uid` is committed. */
  async advance(uid: number): Promise<void> {
    await this.#set(this.#store.sql`last_uid = ${uid}, tries = 0`);
    this.lastUid = uid;
  }

  /** Counts a try of the next mail before it is made, since that mail may end the process. Returns the count. */
  countTry(): Promise<number> {
    return this.#set(this.#store.sql`tries = tries + 1`);
  }

  /** For a try that ended through no fault of the mail. That may be the end of the lease, so it needs none. */
  async takeTryBack(): Promise<void> {
    await this.#store.sql`update mailboxes set tries = greatest(tries - 1, 0) where id = ${this.#lease.laneId}`;
  }

  async note(status: MailboxStatus): Promise<void> {
    await this.#set(mergedStatus(this.#store.sql, status));
  }

  async #set(assignments: Fragment): Promise<number> {
    const { laneId, epoch } = this.#lease;

    const [mailbox] = await this.#store.sql<{ tries: number }[]>`
      update mailboxes set ${assignments}
      where id = (select id from lanes where id = ${laneId} and epoch = ${epoch} for share) returning tries`;
    if (!mailbox) throw new LeaseEnded();

    return mailbox.tries;
  }
}
