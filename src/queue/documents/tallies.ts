import type { AccessScope } from '../../accounts/access-scope.js';
import { lock } from '../../store/locks.js';
import type { Part } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';

/** The model `Tally` in prisma/schema.prisma says what each of these counts. */
const COLUMNS = [
  ...['queued', 'failed', 'bytes', 'sent', 'received', 'delivered', 'failures'],
  ...['within_second', 'within_minute', 'within_hour', 'within_day', 'delivery_ms'],
] as const;

type Column = (typeof COLUMNS)[number];

/** For each count that changes, the SQL for what one row adds to it. Never a user's text. */
export type Changes = Partial<Record<Column, string>>;

/** The part that counts the rows of the step `source`, which has `tenant_id` and `company_id`. */
export function tally(source: string, changes: Changes): Part<unknown> {
  const sums = Object.values(changes).map((change) => `sum(${change})`);

  return {
    steps: {
      counted: `
        insert into tally_changes (tenant_id, position, company_id, ${Object.keys(changes).join()})
        select tenant_id, nextval('positions'), company_id, ${sums.join()} from ${source} group by tenant_id, company_id`,
    },
  };
}

/** The table `counts`, whose rows are to be summed: the counts of all time or, with `since`, those of each hour. */
export function talliesOf(sql: Queryable, { tenantId, companyIds }: AccessScope, since?: Date): Fragment {
  const columns = sql.unsafe(COLUMNS.join());

  return sql`(
    select hour, ${columns} from tallies
    where tenant_id = ${tenantId} and company_id = any(${companyIds ?? ['']})
      and ${since ? sql`hour >= ${since} and hour > 'epoch'` : sql`hour = 'epoch'`}
    union all
    select ${hourOfChange(sql)}, ${columns} from tally_changes
    where tenant_id = ${tenantId} ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}
      ${since ? sql`and ${hourOfChange(sql)} >= ${since}` : sql``}
  ) as counts`;
}

/** Adds each change to its company and its tenant, for its hour and for all time. */
export async function mergeTallies({ reportSql: sql }: Store): Promise<void> {
  const each = (write: (column: Column) => string): Fragment => sql.unsafe(COLUMNS.map(write).join());

  await sql.batch([
    lock(sql, 'tallies', ['']),
    sql`
      with merged as (delete from tally_changes returning *, ${hourOfChange(sql)} as hour)
      insert into tallies (tenant_id, company_id, hour, ${each((column) => column)})
      select tenant_id, coalesce(company_id, ''), coalesce(hour, 'epoch'), ${each((column) => `sum(${column})`)}
      from merged group by tenant_id, cube (company_id, hour)
      on conflict (tenant_id, company_id, hour) do update
      set ${each((column) => `${column} = tallies.${column} + excluded.${column}`)}`,
  ]);
}

function hourOfChange(sql: Queryable): Fragment {
  return sql`date_bin('1 hour', at, timestamptz 'epoch')`;
}
