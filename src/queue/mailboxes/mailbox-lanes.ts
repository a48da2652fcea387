import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import type { Lease } from '../lanes/lanes.js';

/** What a mailbox's worker last saw. */
export interface MailboxStatus {
  /** The lane's epoch when the folder was last opened. */
  openedIn?: number;
  /** When it last found that no mail was left to take in. */
  checkedAt?: string;
  quota?: { usedBytes: number | null; limitBytes: number | null; isFull: boolean } | null;
  /** The name on the latest mail's Authentication-Results. It is only a suggestion, since a sender can forge it. */
  seenAuthservId?: string;
}

export const MAILBOX_FULL = {
  code: 'mailbox_full',
  message: 'The mailbox is full, so its server refuses new mail. Valija deletes nothing: make room in it.',
};

type LaneEpoch = Pick<Lease, 'laneId' | 'epoch'>;

/** Ends the mailboxes' runs and their backoff, so that they connect again at once. */
export async function restartMailboxes(queue: QueueContext, ids: string[]): Promise<void> {
  if (ids.length === 0) return;

  const restarted = await queue.store.reportSql<LaneEpoch[]>`
    update lanes set epoch = epoch + 1, owner = null, retry_at = null, reconnect_at = now()
    where id in (select id from lanes where id = any(${ids}) and not paused order by id for no key update)
    returning id as lane_id, epoch`;

  for (const lane of restarted) startAgain(queue, lane);
}

/** After the commit that has raised the lane's epoch. */
export function startAgain({ signals, jobs }: QueueContext, { laneId, epoch }: LaneEpoch): void {
  signals.revoke(laneId, epoch);
  jobs.scheduleLane(laneId);
}

/** For a `set` in a statement about `mailboxes`. */
export function mergedStatus(sql: Queryable, status: MailboxStatus): Fragment {
  return sql`status = coalesce(status, '{}') || ${JSON.stringify(status)}::text::jsonb`;
}

/**
 * The statement for the commit that retires a company, to follow the one that does so. It removes the company's mailboxes
 * with their secrets, and moves what waits for it to the tray. The sweep ends the mailboxes' runs.
 */
export function closeMailOfRetired(sql: Queryable, companyId: string): Fragment {
  return sql`
    with retired as (select id, tenant_id from companies where id = ${companyId} and retired_at is not null),
    no_lanes as (
      delete from lanes where id in (select id from mailboxes where (company_id, tenant_id) in (select * from retired))
      returning id
    ),
    no_mailboxes as (delete from mailboxes where id in (select id from no_lanes))
    update mail_attachments
    set company_id = null, is_sale = false,
      state = case state when 'waiting' then 'tray' else 'left' end,
      cause = case state when 'pending' then 'not_fetched' else cause end
    where (company_id, tenant_id) in (select * from retired) and state in ('pending', 'waiting', 'left')`;
}
