// A ledger is the set of documents that one Device ID has delivered to another, each with a receipt. An entry is the
// sender's id of a document and its hash. The sender's entries are its documents, and the receiver's its duplicate keys.
// Ids begin with their time, so the entries of one commit share a prefix, and adding them to the sums changes two rows.
import type { Part } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';

/** The lengths of the prefixes whose sums are stored. In Valija's ids they stand for three days, and for a minute. */
export const COARSE = 9;
export const FINE = 12;

/** No id is longer, so ranges of this length are single entries. */
export const WHOLE_ID = 64;

export const MAX_RANGES = 4096;

/** Sorts after every character of an id. */
const LAST = '\x7f';

export type Direction = 'inbound' | 'outbound';

export interface LedgerRef {
  tenantId: string;
  companyId: string;
  /** The partner's. */
  deviceId: string;
}

export interface Sum {
  count: number;
  /** The XOR of the entries' digests, as 16 hexadecimal digits. */
  digest: string;
}

/** The entries whose ids start with `prefix`. */
export interface Range extends Sum {
  prefix: string;
}

export const NOTHING: Sum = { count: 0, digest: '0'.repeat(16) };

export function plus(first: Sum, second: Sum): Sum {
  const digest = BigInt(`0x${first.digest}`) ^ BigInt(`0x${second.digest}`);

  return { count: first.count + second.count, digest: digest.toString(16).padStart(16, '0') };
}

export function minus(first: Sum, second: Sum): Sum {
  return plus(first, { ...second, count: -second.count });
}

export function isSameSum(first: Sum, second: Sum): boolean {
  return first.count === second.count && first.digest === second.digest;
}

/**
 * The part that adds new entries to the sums. `entries` selects the tenant, the company, the partner's Device ID, the
 * id and the hash. The companies' inbox locks must be held for inbound ones, and the tenants' event locks for outbound.
 */
export function addToLedger(direction: Direction, entries: string): Pick<Part<unknown>, 'steps'> {
  return {
    steps: {
      entered: `
        select *, ledger_digest(id, sha256) as digest from (${entries}) as entry (tenant_id, company_id, device_id, id, sha256)
        offset 0`,
      summed: `
        insert into ledger_sums (company_id, device_id, inbound, depth, prefix, tenant_id, count, digest)
        select company_id, device_id, ${String(direction === 'inbound')}, depth, left(id, depth), tenant_id, count(*),
          bit_xor(digest)
        from entered, unnest(array[${COARSE}, ${FINE}]) as depth
        group by company_id, device_id, depth, left(id, depth), tenant_id
        on conflict (company_id, device_id, inbound, depth, prefix) do update
        set count = ledger_sums.count + excluded.count, digest = ledger_sums.digest # excluded.digest`,
    },
  };
}

/** The sum of a whole ledger. It reads a row for each three days of its history, and no entry. */
export async function totalOf({ sql }: Store, ref: LedgerRef, direction: Direction): Promise<Sum> {
  const [total] = await sql<
    Sum[]
  >`select ${sumColumns(sql)} from (${storedSums(sql, ref, direction, COARSE, '')}) as sums`;

  return total ?? NOTHING;
}

/** Whether `rangesOf` can answer this without reading much more than it returns. */
export function isCheapToSum(prefix: string, length: number): boolean {
  return length > prefix.length && (length <= FINE || length === WHOLE_ID || prefix.length >= FINE);
}

/** The sums of the entries under a prefix, by the first `length` characters of their ids. Undefined if there are too many. */
export async function rangesOf(
  { reportSql: sql }: Store,
  ref: LedgerRef,
  direction: Direction,
  { prefix, length }: { prefix: string; length: number },
): Promise<Range[] | undefined> {
  const rows =
    length <= FINE
      ? storedSums(sql, ref, direction, length <= COARSE ? COARSE : FINE, prefix)
      : entriesUnder(sql, ref, direction, prefix);

  const ranges = await sql<Range[]>`
    select left(prefix, ${length}) as prefix, ${sumColumns(sql)}
    from (${rows} limit ${length === WHOLE_ID ? MAX_RANGES + 1 : null}) as summed
    group by 1 order by 1 limit ${MAX_RANGES + 1}`;

  return ranges.length > MAX_RANGES ? undefined : [...ranges];
}

function sumColumns(sql: Queryable): Fragment {
  return sql`coalesce(sum(count), 0)::int as count, lpad(to_hex(coalesce(bit_xor(digest), 0)), 16, '0') as digest`;
}

function storedSums(sql: Queryable, ref: LedgerRef, direction: Direction, depth: number, prefix: string): Fragment {
  return sql`
    select prefix, count, digest from ledger_sums
    where company_id = ${ref.companyId} and device_id = ${ref.deviceId} and inbound = ${direction === 'inbound'}
      and depth = ${depth} and prefix >= ${prefix} and prefix < ${prefix + LAST}`;
}

/** No index has one partner's entries together. So they are found by their ids, in those minutes that have any. */
function entriesUnder(sql: Queryable, ref: LedgerRef, direction: Direction, prefix: string): Fragment {
  const start = sql`greatest(minute.prefix, ${prefix} collate "C")`;
  const isUnder = (id: Fragment): Fragment => sql`${id} >= ${start} and ${id} < ${start} || ${LAST}`;

  const received = sql`
    select key as id, sha256 from duplicate_keys
    where ${isUnder(sql`key`)} and company_id = ${ref.companyId} and namespace = ${ref.deviceId}`;
  const sent = sql`
    select coalesce(first_id, id) as id, sha256 from (
      (select * from documents where ${isUnder(sql`id`)} and first_id is null offset 0)
      union all
      (select * from documents where ${isUnder(sql`first_id`)} offset 0)
      offset 0
    ) as documents
    where company_id = ${ref.companyId} and peer_device_id = ${ref.deviceId} and receipt_signature is not null`;

  return sql`
    select entry.id as prefix, 1 as count, ledger_digest(entry.id, entry.sha256) as digest
    from (${storedSums(sql, ref, direction, FINE, prefix.slice(0, FINE))}) as minute
    cross join lateral (${direction === 'inbound' ? received : sent} offset 0) as entry
    where left(entry.id, ${FINE}) = minute.prefix`;
}
