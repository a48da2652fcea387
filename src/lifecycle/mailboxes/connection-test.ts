import { ImapFolder, MailServerError, readMailHeaders, UnreadableMail, type MailAccount } from '../../mail/index.js';
import { MAILBOX_FULL, mergedStatus } from '../../queue/mailboxes/mailbox-lanes.js';
import type { Mailbox } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';

/** How far back the latest mail is looked for. */
const SEARCHED_UIDS = 200;

export interface MailboxTest {
  ok: boolean;
  /** `code` names the step that failed. */
  error: { code: string; message: string } | null;
  seenAuthservId: string | null;
}

/** Signs in and opens the folder, as a worker would, and looks at the headers of its latest mail. */
export async function testMailbox(
  { sql }: Store,
  account: MailAccount,
  mailbox: Mailbox,
  deadlineMs: number,
): Promise<MailboxTest> {
  const signal = AbortSignal.timeout(deadlineMs);
  let folder: ImapFolder | undefined;

  try {
    folder = await ImapFolder.open(account, { folder: mailbox.folder, signal });

    const seenAuthservId = await latestAuthservId(folder);
    await sql`update mailboxes set ${mergedStatus(sql, { seenAuthservId })} where id = ${mailbox.id}`;

    const error = (await folder.quota())?.isFull ? MAILBOX_FULL : null;

    return { ok: error === null, error, seenAuthservId: seenAuthservId ?? null };
  } catch (cause) {
    const failure = signal.aborted ? new MailServerError('connect', `No answer within ${deadlineMs / 1000} s.`) : cause;
    if (!(failure instanceof MailServerError)) throw failure;

    return { ok: false, error: { code: failure.code, message: failure.message }, seenAuthservId: null };
  } finally {
    folder?.close();
  }
}

async function latestAuthservId(folder: ImapFolder): Promise<string | undefined> {
  const latest = (await folder.list(Math.max(0, folder.uidNext - SEARCHED_UIDS))).at(-1);
  const headers = latest && (await folder.fetchHeaders(latest.uid));

  try {
    return headers && (await readMailHeaders(headers)).authservId;
  } catch (error) {
    if (error instanceof UnreadableMail) return undefined;

    throw error;
  }
}
