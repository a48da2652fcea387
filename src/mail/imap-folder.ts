import type { ImapFlow, MailboxObject, SearchObject } from 'imapflow';
import { Signal } from '../base/deferred.js';
import type { MailAccount } from './account.js';
import { MailServerError, wordsOf } from './errors.js';
import { headerBlockOf } from './headers.js';
import { ImapSession, refusalOf } from './imap-session.js';
import { MAIL_LIMITS } from './limits.js';

const POLL_MS = 60_000;
const MAX_UID = 2 ** 32 - 1;

export interface FolderOptions {
  /** `INBOX` by default. */
  folder?: string;
  /** Of a larger mail, only the headers are fetched. */
  maxMailBytes?: number;
  /** How often a server without IDLE is asked for news, and IDLE is renewed on others. */
  pollMs?: number;
  /** Holds for the connection's whole life: it closes the connection, and what is under way rejects with its reason. */
  signal?: AbortSignal;
}

export interface ListedMail {
  uid: number;
  /** As the server reports it. Microsoft's servers only estimate. */
  size: number;
  /** When the server got it, to the second. */
  receivedAt?: Date;
}

export type FetchedMail =
  | { kind: 'whole'; bytes: Buffer }
  /** For `readMailHeaders`. */
  | { kind: 'too_large'; headers: Buffer }
  /** Somebody deleted or moved it since it was listed. */
  | { kind: 'gone' }
  /** It is there, but the server does not hand it over, for now or for good. Other mails can still be fetched. */
  | { kind: 'withheld'; words: string };

export interface Quota {
  bytes?: { used: number; limit: number };
  mails?: { used: number; limit: number };
  /** At 99 % of either limit. A server refuses the mail that would cross a limit, so the limit is seldom reached. */
  isFull: boolean;
}

/**
 * One folder of a mailbox, opened read-only: nothing here can delete, move or flag a mail. Make one call at a time.
 * After a `MailServerError` the connection is closed.
 */
export class ImapFolder {
  /** UIDs that were noted under another value mean nothing. */
  readonly uidValidity: number;
  /** Every mail that arrives after the opening has at least this UID. */
  readonly uidNext: number;
  readonly #path: string;
  readonly #session: ImapSession;
  readonly #client: ImapFlow;
  readonly #maxMailBytes: number;
  readonly #changed = new Signal();
  #hasNews = false;

  private constructor(session: ImapSession, mailbox: MailboxObject, maxMailBytes: number) {
    this.uidValidity = Number(mailbox.uidValidity);
    this.uidNext = mailbox.uidNext || 1;
    this.#path = mailbox.path;
    this.#session = session;
    this.#client = session.client;
    this.#maxMailBytes = maxMailBytes;

    this.#client.on('close', () => this.#changed.notify());
    this.#client.on('exists', () => {
      this.#hasNews = true;
      this.#changed.notify();
    });
  }

  static async open(account: MailAccount, options: FolderOptions = {}): Promise<ImapFolder> {
    const { folder = 'INBOX', maxMailBytes = MAIL_LIMITS.mailBytes, pollMs = POLL_MS, signal } = options;
    const session = await ImapSession.open(account, { maxMailBytes, pollMs, signal });

    const mailbox = await session.run(async () => {
      const opened = await session.client.mailboxOpen(folder, { readOnly: true }).catch((error: unknown) => {
        const words = refusalOf(error);

        throw words === undefined ? error : new MailServerError('folder', `Cannot open ${folder}: ${words}`);
      });

      if (Number(opened.uidValidity) <= MAX_UID) return opened;
      throw new MailServerError('folder', `The server gives ${folder} no valid UIDVALIDITY.`);
    });

    return new ImapFolder(session, mailbox, maxMailBytes);
  }

  get isOpen(): boolean {
    return this.#client.usable;
  }

  /** The next mails after a UID, lowest first. Empty only if there are none. `since` may be rounded down to a day. */
  list(afterUid: number, options: { since?: Date; limit?: number } = {}): Promise<ListedMail[]> {
    const { since, limit = MAIL_LIMITS.pageMails } = options;

    return this.#session.run(async () => {
      await this.#client.noop();
      this.#hasNews = false;
      if (afterUid >= MAX_UID) return [];

      // "n:*" finds the last mail even if its UID is below n.
      const found = await this.#search({ uid: `${afterUid + 1}:*`, ...(since && { since }) });
      const uids = found.filter((uid) => uid > afterUid).slice(0, Math.min(limit, MAIL_LIMITS.pageMails));

      return uids.length === 0 ? [] : this.#describe(uids);
    });
  }

  fetch({ uid, size }: ListedMail): Promise<FetchedMail> {
    const isTooLarge = size > this.#maxMailBytes;
    const maxLength = isTooLarge ? MAIL_LIMITS.headerBytes : this.#maxMailBytes + 1;

    return this.#session.run<FetchedMail>(async () => {
      let bytes: Buffer | undefined;
      let words: string | undefined;

      try {
        for await (const row of this.#client.fetch(String(uid), { source: { maxLength } }, { uid: true })) {
          if (row.uid === uid) bytes ??= row.source;
        }
      } catch (error) {
        words = refusalOf(error);
        if (words === undefined) throw error;
      }

      if (words !== undefined || !bytes?.length) return this.#explainMissing(uid, words);
      if (isTooLarge || bytes.length > this.#maxMailBytes) return { kind: 'too_large', headers: headerBlockOf(bytes) };

      return { kind: 'whole', bytes };
    }, maxLength);
  }

  /** For `readMailHeaders`. Nothing if the mail is gone or withheld. */
  async fetchHeaders(uid: number): Promise<Buffer | undefined> {
    const fetched = await this.fetch({ uid, size: Infinity });

    return fetched.kind === 'too_large' ? fetched.headers : undefined;
  }

  /** Waits until mail has arrived since the last `list`, or for `maxWaitMs`. It says which, and either way: list. */
  async waitForMail(maxWaitMs: number): Promise<boolean> {
    if (!this.#hasNews && this.isOpen) {
      const timer = setTimeout(() => this.#changed.notify(), maxWaitMs);

      // A failure of IDLE closes the connection, which the NOOP below reports, or leaves the waiting to the timer.
      void Promise.allSettled([this.#client.idle()]);
      await this.#changed.wait();
      clearTimeout(timer);
    }

    // This ends IDLE, and notices a connection that has died in silence.
    await this.#session.run(() => this.#client.noop());

    return this.#hasNews;
  }

  /** Nothing if the server reports no limit. */
  async quota(): Promise<Quota | undefined> {
    const answer = await this.#session.run(() => this.#client.getQuota(this.#path));
    if (!answer) return undefined;

    const [bytes, mails] = [answer.storage, answer.message].map((resource) =>
      resource?.limit ? { used: resource.usage ?? 0, limit: resource.limit } : undefined,
    );
    const isFull = [bytes, mails].some((share) => share && share.used >= share.limit * 0.99);

    return bytes || mails ? { bytes, mails, isFull } : undefined;
  }

  /** At once, since a reader has nothing to finish. */
  close(): void {
    this.#client.close();
  }

  async #search(query: SearchObject): Promise<number[]> {
    const uids = await this.#client.search(query, { uid: true });
    if (!uids) throw new Error('The server refused to search the folder.');

    return uids;
  }

  async #describe(uids: number[]): Promise<ListedMail[]> {
    const listed = new Map<number, ListedMail>(uids.map((uid) => [uid, { uid, size: 0 }]));
    const wanted = { size: true, internalDate: true };

    try {
      for await (const { uid, size, internalDate } of this.#client.fetch(uids.join(','), wanted, { uid: true })) {
        const receivedAt = internalDate instanceof Date ? internalDate : undefined;
        if (size !== undefined && listed.has(uid)) listed.set(uid, { uid, size, receivedAt });
      }
    } catch (error) {
      // One damaged mail must not hide the others. `fetch` keeps to its cap without a size, and reports the damage.
      if (refusalOf(error) === undefined) throw error;
    }

    return [...listed.values()];
  }

  async #explainMissing(uid: number, words = 'The server sent nothing for this mail.'): Promise<FetchedMail> {
    await this.#client.noop();
    const isThere = (await this.#search({ uid: String(uid) })).includes(uid);

    return isThere ? { kind: 'withheld', words: wordsOf(words) } : { kind: 'gone' };
  }
}
