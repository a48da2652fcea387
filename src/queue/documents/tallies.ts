import type { AccessScope } from '../../accounts/access-scope.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import type { Part } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { IS_STATUS_MESSAGE } from './invoice-rows.js';

/** The model `Tally` in prisma/schema.prisma says what each of these counts. */
const COLUMNS = [
  ...['queued', 'failed', 'bytes', 'sent', 'received', 'filed', 'delivered', 'failures', 'bounced'],
  ...['within_second', 'within_minute', 'within_hour', 'within_day', 'delivery_ms'],
] as const;

type Column = (typeof COLUMNS)[number];

/** For each count that changes, the SQL for what one row adds to it. Never a user's text. */
export type Changes = Partial<Record<Column, string>>;

/** Counts a delivery with the interval that it `took`, in the rows where `isCounted`. Both are SQL. */
export function deliveryCounts(took: string, isCounted = 'true'): Changes {
  const within = (interval: string): string => `(${isCounted} and ${took} < '${interval}')::int`;

  return {
    delivered: `${isCounted}::int`,
    within_second: within('1 second'),
    within_minute: within('1 minute'),
    within_hour: within('1 hour'),
    within_day: within('1 day'),
    delivery_ms: `${isCounted}::int * greatest(0, date_part('epoch', ${took}) * 1000)`,
  };
}

/** The part that counts the rows of the step `source`, which has `tenant_id`, `company_id` and `no_invoice_reason`. */
export function tally(
  source: string,
  changes: Changes,
  others: Record<string, string> = {},
  groups: string[] = [],
): Part<unknown> {
  const values = [...Object.values(changes).map((change) => `sum(${change})`), ...Object.values(others)];

  return {
    steps: {
      counted: `
        insert into tally_changes (tenant_id, position, company_id, of_statuses, ${Object.keys({ ...changes, ...others }).join()})
        select tenant_id, nextval('positions'), company_id, ${IS_STATUS_MESSAGE}, ${values.join()} from ${source}
        group by ${['tenant_id', 'company_id', IS_STATUS_MESSAGE, ...groups].join()}`,
    },
  };
}

/**
 * Like `tally`, for the step `fresh` of new documents. It also records between which positions they lie, under the
 * time that they carry, so that `positionsBetween` is right whatever the clock does.
 */
export function tallyNew(changes: Changes): Part<unknown> {
  const period = { at: 'min(at)', first_position: 'min(position)', last_position: 'max(position)' };

  return tally('fresh', changes, period, ["date_bin('1 hour', at, timestamptz 'epoch')"]);
}

/**
 * A received document counts before it is read. This part moves those rows of the step `source` that have proved to be
 * status messages to their own counts. `source` has the columns of `documents`.
 */
export function recountStatusMessages(source: string): Part<unknown> {
  return {
    steps: {
      recounted: `
        insert into tally_changes (tenant_id, position, company_id, at, of_statuses, received, bytes)
        select tenant_id, nextval('positions'), company_id, created_at, sign = 1, sign, sign * size
        from ${source}, unnest(array[-1, 1]) as sign where ${IS_STATUS_MESSAGE}`,
    },
  };
}

/** Exclusive bounds of the positions of all the documents that were created in a period, and perhaps of some others. */
export async function positionsBetween(
  sql: Queryable,
  { tenantId, companyIds }: AccessScope,
  from: Date | undefined,
  to: Date | undefined,
): Promise<{ after: string; before: string }> {
  const isInPeriod = (hour: Fragment): Fragment => sql`
    ${hour} >= ${hourOf(sql, sql`${from ?? null}::timestamptz`)} ${to ? sql`and ${hour} <= ${hourOf(sql, sql`${to}::timestamptz`)}` : sql``}`;

  const [bounds] = await sql<[{ after: string; before: string }]>`
    select coalesce(min(first_position) - 1, 0) as after, coalesce(max(last_position) + 1, 0) as before from (
      select first_position, last_position from tallies
      where tenant_id = ${tenantId} and company_id = any(${companyIds ?? ['']}) and ${isInPeriod(sql`hour`)}
      union all
      select first_position, last_position from tally_changes where tenant_id = ${tenantId} and ${isInPeriod(hourOf(sql))}
    ) as hours`;

  return bounds;
}

/** The table `counts`, whose rows are to be summed: the counts of all time or, with `since`, those of each hour. */
export function talliesOf(sql: Queryable, { tenantId, companyIds }: AccessScope, since?: Date): Fragment {
  const columns = sql.unsafe(COLUMNS.join());

  return sql`(
    select hour, of_statuses, ${columns} from tallies
    where tenant_id = ${tenantId} and company_id = any(${companyIds ?? ['']})
      and ${since ? sql`hour >= ${since} and hour > 'epoch'` : sql`hour = 'epoch'`}
    union all
    select ${hourOf(sql)}, of_statuses, ${columns} from tally_changes
    where tenant_id = ${tenantId} ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}
      ${since ? sql`and ${hourOf(sql)} >= ${since}` : sql``}
  ) as counts`;
}

/** Adds each change to its company and its tenant, for its hour and for all time. */
export async function mergeTallies(store: Store): Promise<void> {
  const { reportSql: sql } = store;
  const each = (write: (column: Column) => string): Fragment => sql.unsafe(COLUMNS.map(write).join());

  await whenUnlocked(store, 'tallies', () =>
    sql.batch([
      lock(sql, 'tallies', ['']),
      sql`
      with merged as (delete from tally_changes returning *, ${hourOf(sql)} as hour)
      insert into tallies (tenant_id, of_statuses, company_id, hour, first_position, last_position, ${each((column) => column)})
      select tenant_id, of_statuses, coalesce(company_id, ''), coalesce(hour, 'epoch'), min(first_position), max(last_position),
        ${each((column) => `sum(${column})`)}
      from merged group by tenant_id, of_statuses, cube (company_id, hour)
      on conflict (tenant_id, company_id, hour, of_statuses) do update
      set first_position = least(tallies.first_position, excluded.first_position),
        last_position = greatest(tallies.last_position, excluded.last_position),
        ${each((column) => `${column} = tallies.${column} + excluded.${column}`)}`,
    ]),
  );
}

/** The first hour of 1970 stands for all time. So a time before its end, or none, counts as the second hour. */
function hourOf(sql: Queryable, time: Fragment = sql`at`): Fragment {
  return sql`date_bin('1 hour', greatest(${time}, '1970-01-01T01:00Z'), timestamptz 'epoch')`;
}
