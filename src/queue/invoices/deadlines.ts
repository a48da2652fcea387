// By when a status must reach the invoice's sender. It is worked out when it is shown, so it follows the tenant's settings.
import { zoneNamed } from '../../base/calendar/time-zone.js';
import { lastDayToReport } from '../../base/calendar/working-days.js';
import type { Fragment, Queryable } from '../../store/store.js';

export interface Deadline {
  /** Null unless a message from here carries the status. */
  reportBy: string | null;
  /** The message was delivered after that day, or that day is over and it has not been delivered. */
  reportedLate: boolean;
}

export const NO_DEADLINE: Deadline = { reportBy: null, reportedLate: false };

export interface DeadlineFacts {
  effectiveOn: string;
  deliveredAt: string | null;
  now: string;
  timeZone: string;
  holidays: string[];
}

/** In a statement about `invoice_status_changes as change`: its `DeadlineFacts`, or null if it has no deadline. */
export function deadlineFacts(sql: Queryable): Fragment {
  return sql`
    case when change.effective_on is not null and change.source = 'message' then (
      select json_build_object(
        'effectiveOn', change.effective_on, 'deliveredAt', delivered_at, 'now', now(), 'timeZone', time_zone,
        'holidays', array(select day from unnest(holidays) as day where day > change.effective_on::text order by day limit 30)
      )
      from (select status, delivered_at from documents where id = change.status_document_id offset 0) as message,
        (select time_zone, holidays from tenants where id = change.tenant_id offset 0) as tenant
      where message.status <> 'received'
    ) end`;
}

export function deadlineOf({ effectiveOn, deliveredAt, now, timeZone, holidays }: DeadlineFacts): Deadline {
  const reportBy = lastDayToReport(effectiveOn, holidays);

  return { reportBy, reportedLate: zoneNamed(timeZone).dayAt(new Date(deliveredAt ?? now)) > reportBy };
}
