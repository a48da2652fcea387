import type { FairQueue } from '../../../../base/fair-queue.js';
import { Problem } from '../../../../base/problem.js';
import { MailServerError, type ImapFolder, type ListedMail } from '../../../../mail/index.js';
import { noteLaneWorks } from '../../../../queue/lanes/leases.js';
import type { MailboxCursor } from '../../../../queue/mailboxes/cursor.js';
import type { MailProblem, Whereabouts } from '../../../../queue/mailboxes/record-mail.js';
import { claimWanted, finishWanted } from '../../../../queue/mailboxes/refetch.js';
import { isDiskFull, isLockTimeout, isUnavailable } from '../../../../store/database-errors.js';
import type { Mailbox } from '../../../../store/generated/client.js';
import type { LaneRun } from '../../../lane-run.js';
import { setAside, takeIn, type Taken } from './intake.js';
import type { Intake } from './staged-attachments.js';

/** After this many runs that began with the same mail and did not get past it, that mail is set aside. */
const MAX_TRIES = 4;
const FAILED: MailProblem = {
  code: 'failed',
  message: "Taking it in failed again and again. The gateway's log says why.",
};

/** IMAP searches by days, in the server's own time zone. */
const SEARCH_MARGIN_MS = 24 * 60 * 60 * 1000;
const LARGE_MAIL_BYTES = 1024 * 1024;

/** What all of a worker's mailboxes share, which bounds its memory. No small mail waits for another mailbox's server. */
export interface Turns {
  /** For fetching a large mail, and holding it until it is stored. */
  largeMail: FairQueue;
  /** For unpacking and storing any mail. */
  intake: FairQueue;
}

interface Parts {
  intake: Intake;
  turns: Turns;
  run: LaneRun;
  mailbox: Mailbox;
  folder: ImapFolder;
  cursor: MailboxCursor;
}

/** Reads an open folder, one mail at a time and in the order of their UIDs. */
export class FolderReader {
  /** It has got past a mail, or has found none to take in. */
  hasWorked = false;

  readonly #parts: Parts;
  #seenAuthservId: string | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** It ends only by throwing. */
  async read(): Promise<never> {
    const { folder, intake } = this.#parts;

    for (;;) {
      await this.#takeOlderMail();
      await this.#takeNewMail();

      // One at a time, so that new mail never waits behind many.
      if (await this.#fetchOneAgain()) continue;

      await this.#noteChecked();
      await folder.waitForMail(intake.queue.timings.mailboxPollMs);
    }
  }

  /** Of what the folder had when it was first opened, takes what arrived since the chosen time. */
  async #takeOlderMail(): Promise<void> {
    const { folder, cursor, mailbox } = this.#parts;
    const sinceMs = mailbox.since.getTime() - mailbox.since.getMilliseconds();

    while (cursor.lastUid < cursor.firstNewUid - 1) {
      const listed = await folder.list(cursor.lastUid, { since: new Date(sinceMs - SEARCH_MARGIN_MS) });
      const older = listed.filter(({ uid }) => uid < cursor.firstNewUid);

      for (const mail of older) if ((mail.receivedAt?.getTime() ?? sinceMs) >= sinceMs) await this.#takeNext(mail);

      await cursor.advance(older.at(-1)?.uid ?? cursor.firstNewUid - 1);
    }
  }

  async #takeNewMail(): Promise<void> {
    const { folder, cursor } = this.#parts;

    for (;;) {
      const listed = await folder.list(cursor.lastUid);
      if (listed.length === 0) return;

      for (const mail of listed) await this.#takeNext(mail);
    }
  }

  /** A mail that fails ends the run, and is the first of the next. So only a run's first mail needs its tries counted. */
  async #takeNext(mail: ListedMail): Promise<void> {
    const { cursor, run } = this.#parts;
    const tries = this.hasWorked ? 0 : await cursor.countTry();

    try {
      await (tries > MAX_TRIES ? this.#giveUp(mail) : this.#take(mail));
    } catch (error) {
      if (tries > 0 && (run.signal.aborted || isGatewayTrouble(error))) await cursor.takeTryBack();

      throw error;
    }

    await cursor.advance(mail.uid);
    await this.#noteWorks();
  }

  async #take(mail: ListedMail): Promise<Taken | undefined> {
    const { intake, turns, mailbox, folder, run } = this.#parts;
    const isSmall = mail.size > 0 && mail.size <= LARGE_MAIL_BYTES;
    const endTurn = isSmall ? undefined : await turns.largeMail.take(mailbox.tenantId, run.signal);

    try {
      const fetched = await folder.fetch(mail);
      const taken = await turns.intake.run(mailbox.tenantId, () => takeIn(intake, this.#whereaboutsOf(mail), fetched));
      this.#seenAuthservId = taken?.authservId ?? this.#seenAuthservId;

      return taken;
    } finally {
      endTurn?.();
    }
  }

  async #giveUp(mail: ListedMail): Promise<void> {
    const { intake, folder, mailbox } = this.#parts;
    const { store } = intake.queue;

    // The fault may be that the server hangs up on this mail. It is then recorded without its sender.
    const headers = await folder.fetchHeaders(mail.uid).catch((error: unknown) => {
      if (error instanceof MailServerError) return undefined;

      throw error;
    });

    await setAside(store, this.#whereaboutsOf(mail), FAILED, headers);
    store.log.warn({ mailboxId: mailbox.id, uid: mail.uid }, 'A mail that keeps failing has been set aside');
  }

  async #fetchOneAgain(): Promise<boolean> {
    const { intake, folder, mailbox } = this.#parts;
    const { store } = intake.queue;

    const wanted = await claimWanted(store, mailbox);
    if (!wanted) return false;

    const [listed] = wanted.uidValidity === folder.uidValidity ? await folder.list(wanted.uid - 1, { limit: 1 }) : [];
    const taken = listed?.uid === wanted.uid ? await this.#take(listed) : undefined;
    await finishWanted(store, wanted, taken?.mailId);

    return true;
  }

  async #noteChecked(): Promise<void> {
    const { folder, cursor, intake } = this.#parts;
    const quota = await folder.quota();

    await cursor.note({
      checkedAt: intake.queue.store.now().toISOString(),
      seenAuthservId: this.#seenAuthservId,
      quota: quota
        ? { usedBytes: quota.bytes?.used ?? null, limitBytes: quota.bytes?.limit ?? null, isFull: quota.isFull }
        : null,
    });
    await this.#noteWorks();
  }

  /** Not as soon as the folder opens: a full storage quota must stay shown, and must back off further each time. */
  async #noteWorks(): Promise<void> {
    const { intake, run } = this.#parts;

    if (!this.hasWorked) await noteLaneWorks(intake.queue.store, run.lease);
    this.hasWorked = true;
  }

  #whereaboutsOf({ uid, receivedAt }: ListedMail): Whereabouts {
    return {
      mailbox: this.#parts.mailbox,
      uidValidity: this.#parts.folder.uidValidity,
      uid,
      arrivedAt: receivedAt ?? null,
    };
  }
}

/** What would stop any mail, such as a full quota. */
function isGatewayTrouble(error: unknown): boolean {
  return error instanceof Problem || isUnavailable(error) || isDiskFull(error) || isLockTimeout(error);
}
