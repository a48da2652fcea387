// Works the stale rows out: in the background, and before anything reads the register. So the path of a document pays
// only for a note, and a user still sees what was done a moment ago.
import { hash } from 'node:crypto';
import type { AccessScope } from '../../accounts/access-scope.js';
import { todayOf } from '../../accounts/tenants.js';
import { found, Problem } from '../../base/problem.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { Calendar } from './lines.js';
import { closedPeriodsOf, loadRelated } from './load.js';
import { markStale } from './stale.js';
import { idOf, type InvoiceRef } from './row.js';
import { deleteRows, insertRows } from './store-rows.js';
import { workOut } from './work-out.js';

/** Raised whenever the same invoices would give other rows. Every tenant's register is then worked out again. */
const VERSION = 1;

const STALE_PER_COMMIT = 500;
const MARKED_PER_STATEMENT = 100_000;

/** How long a request works on the register before it answers with what there is. */
const READER_MS = 2000;

interface State extends Omit<Calendar, 'today'> {
  registerRules: string;
  registerDay: string;
  hasStale: boolean;
}

export interface Standing extends Calendar {
  /** Some invoices are not yet counted as they are now. */
  isBehind: boolean;
}

/** For a reader. */
export async function updateRegister(store: Store, access: AccessScope, forMs = READER_MS): Promise<Standing> {
  const endsAtMs = performance.now() + forMs;

  const state = found((await stateOf(store.reportSql, access))[0], 'tenant');
  const { timeZone, answerDays, holidays, worklistFrom } = state;
  const today = todayOf(store, state);
  let isBehind = state.hasStale || state.registerDay !== today || state.registerRules !== rulesOf(state);

  // A batch that is not full has taken all that was marked when the reader came. More may be marked all the time.
  while (isBehind && performance.now() < endsAtMs)
    isBehind = (await withRegister(store, access, (sql) => workSomeOut(store, sql, access))) === STALE_PER_COMMIT;

  return { timeZone, answerDays, holidays, worklistFrom, today, isBehind };
}

/** For what must not rest on outdated rows, such as a payment or a book. */
export async function requireUpToDate(store: Store, tenantId: string, companyId: string): Promise<Calendar> {
  const standing = await updateRegister(store, { tenantId, companyIds: [companyId] }, 5 * READER_MS);
  if (standing.isBehind) throw stillCounting();

  return standing;
}

export function stillCounting(): Problem {
  return new Problem('still_counting', "This company's invoices are still being counted. Try again in a minute.", {
    retryAfterSeconds: 10,
  });
}

/** For maintenance. Tenants take turns, and one that fails stops no other. A new day is left to its first reader, since few rows turn on it. */
export async function updateRegisters(store: Store, signal: AbortSignal): Promise<void> {
  const failures: unknown[] = [];

  for (let isBehind = true; isBehind && !signal.aborted;) {
    const tenants = await store.reportSql<{ id: string }[]>`
      select id from tenants left join register_states on tenant_id = id
      where deleted_at is null and (
        (select true from register_stale where tenant_id = tenants.id limit 1)
        or starts_with(rules, ${`${VERSION} `}) is not true and (select true from invoices where tenant_id = tenants.id limit 1)
      )`;

    isBehind = false;

    for (const { id: tenantId } of tenants) {
      const access = { tenantId, companyIds: undefined };
      const count = await withRegister(store, access, (sql) => workSomeOut(store, sql, access)).catch(
        (error: unknown) => {
          failures.push(error);
        },
      );

      // Fewer wait for the next round, so that steady traffic is worked out in full batches.
      if (count === STALE_PER_COMMIT) isBehind = true;
    }
  }

  if (failures.length > 0) throw failures[0];
}

/** Runs `change` in a transaction that holds the tenant's register lock. */
export function withRegister<Result>(
  store: Store,
  { tenantId }: { tenantId: string },
  change: (sql: Queryable) => Promise<Result>,
): Promise<Result> {
  const commit = async (sql: Queryable): Promise<{ result: Result }> => {
    await lock(sql, 'register', [tenantId]);

    return { result: await change(sql) };
  };

  return whenUnlocked(store, `register ${tenantId}`, async () => (await store.reportSql.begin(commit)).result);
}

/** Inside `withRegister`: works out what has been marked since `requireUpToDate`. The rows then stay as they are. */
export async function finishUpdate(store: Store, sql: Queryable, tenantId: string, companyId: string): Promise<void> {
  if ((await workSomeOut(store, sql, { tenantId, companyIds: [companyId] })) === STALE_PER_COMMIT)
    throw stillCounting();
}

function staleOf(sql: Queryable, { tenantId, companyIds }: AccessScope): Fragment {
  return sql`
    register_stale where tenant_id = ${tenantId} ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}
    order by company_id, position`;
}

function stateOf(sql: Queryable, access: AccessScope): Promise<State[]> {
  return sql<State[]>`
    select time_zone, answer_days, holidays, worklist_from, coalesce(rules, '') as register_rules, coalesce(day, '') as register_day,
      (select true from ${staleOf(sql, access)} limit 1) is not null as has_stale
    from tenants left join register_states on tenant_id = id where id = ${access.tenantId} and deleted_at is null`;
}

function rulesOf({ timeZone, answerDays, holidays, worklistFrom }: State): string {
  return `${VERSION} ${hash('sha256', JSON.stringify([timeZone, answerDays, holidays, worklistFrom]), 'base64')}`;
}

/** Resolves to how many stale rows it has dealt with. A change that commits meanwhile marks its row again. */
async function workSomeOut(store: Store, sql: Queryable, access: AccessScope): Promise<number> {
  const { tenantId } = access;
  const [state] = await stateOf(sql, access);
  if (!state) return 0;

  const calendar = { ...state, today: todayOf(store, state) };
  await markOutdated(sql, tenantId, calendar);

  const marked = await sql<InvoiceRef[]>`
    delete from register_stale where ctid = any(array(select ctid from ${staleOf(sql, access)} limit ${STALE_PER_COMMIT}))
    returning document_id, index`;
  if (marked.length === 0) return 0;

  const copies = await loadRelated(sql, marked);
  const rows = workOut(copies, await closedPeriodsOf(sql, tenantId, copies), calendar);
  const replaced = new Map([...marked, ...rows].map((ref) => [idOf(ref), ref]));

  await inOneCommit(sql, {
    deleted: deleteRows(sql, [...replaced.values()]),
    inserted: insertRows(sql, tenantId, rows),
  });

  return marked.length;
}

/** Marks the rows that a new day has outdated, or all of them if a setting has changed or the clock has gone back. */
async function markOutdated(sql: Queryable, tenantId: string, state: State & Calendar): Promise<void> {
  const { today, registerDay, registerRules } = state;
  const rules = rulesOf(state);
  if (rules === registerRules && today === registerDay) return;

  if (rules === registerRules && today > registerDay) {
    await sql`${sql.unsafe(markStale('register_rows'))} where tenant_id = ${tenantId} and turns_after < ${today}::text::date`;
  } else {
    await markAll(sql, tenantId);
  }

  await sql`
    insert into register_states (tenant_id, rules, day) values (${tenantId}, ${rules}, ${today})
    on conflict (tenant_id) do update set rules = excluded.rules, day = excluded.day`;
}

/** In several statements, so that none times out. */
async function markAll(sql: Queryable, tenantId: string): Promise<void> {
  for (let after: string | undefined = '0'; after !== undefined;) {
    const following: Fragment = sql`tenant_id = ${tenantId} and position > ${after}`;
    const [last] = await sql<{ position: string }[]>`
      select position from invoices where ${following} order by position offset ${MARKED_PER_STATEMENT} limit 1`;

    await sql`${sql.unsafe(markStale('invoices'))} where ${following} ${last ? sql`and position <= ${last.position}` : sql``}`;
    after = last?.position;
  }
}
