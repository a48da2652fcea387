import type { AccessScope } from '../accounts/access-scope.js';
import { talliesOf } from '../queue/documents/tallies.js';
import { isoTime } from '../store/records.js';
import type { Store } from '../store/store.js';

const HOUR_MS = 3_600_000;

export interface Hour {
  hour: string;
  sent: number;
  received: number;
  filed: number;
  delivered: number;
  failed: number;
  deliveredWithin: { second: number; minute: number; hour: number; day: number };
}

/** The hours in which anything happened, oldest first. Hours let a client add up the days of its own time zone. */
export async function listActivity(
  { reportSql: sql }: Store,
  access: AccessScope,
  days: number,
  statusMessages = true,
): Promise<Hour[]> {
  const since = new Date((Math.floor(Date.now() / HOUR_MS) - days * 24) * HOUR_MS);

  return sql<Hour[]>`
    select ${isoTime(sql, sql`hour`)} as hour, sum(sent)::float8 as sent, sum(received)::float8 as received,
      sum(filed)::float8 as filed, sum(delivered)::float8 as delivered, sum(failures)::float8 as failed,
      json_build_object(
        'second', sum(within_second), 'minute', sum(within_minute), 'hour', sum(within_hour), 'day', sum(within_day)
      ) as delivered_within
    from ${talliesOf(sql, access, since)} where ${statusMessages} or not of_statuses
    group by counts.hour having sum(sent + received + filed + delivered + failures) > 0 order by counts.hour`;
}
