// Healing hands out history, to a partner that may be lying about what it lacks. This bounds how old and how much.
import { LIMITS } from '../../base/limits.js';
import { isRecent } from '../../store/clock.js';
import { onlyRow } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { Reason } from './ledgers.js';
import type { LedgerRef } from './sums.js';

export const DAY_MS = 24 * 60 * 60 * 1000;

/** What a partner may still be given. `take` what is to be given, and `commit` before giving it. */
export class Allowance {
  readonly #store: Store;
  readonly #ref: LedgerRef;
  readonly #left: Left;
  readonly #taken = { documents: 0, bytes: 0 };

  private constructor(store: Store, ref: LedgerRef, left: Left) {
    this.#store = store;
    this.#ref = ref;
    this.#left = left;
  }

  static async of(store: Store, ref: LedgerRef): Promise<Allowance> {
    const { sql } = store;
    const { documents, bytes } = LIMITS.healing.perDay;

    const rows = await sql<Left[]>`
      select ${documents} - ${today(sql, sql`given_documents`)}::float8 as documents,
        ${bytes}::float8 - ${today(sql, sql`given_bytes`)} as bytes,
        alarm is not null or partner_alarm is not null as is_stopped,
        case when approved_until > now() then 'epoch' else now() - make_interval(days => ${LIMITS.healing.days}) end as since
      from ledgers where company_id = ${ref.companyId} and device_id = ${ref.deviceId}`;

    return new Allowance(store, ref, onlyRow(rows));
  }

  /** Why nothing of a document that was delivered at this time may be given, whatever its size. */
  barTo(deliveredAt: Date): Reason | undefined {
    if (this.#left.isStopped) return 'stopped';

    return deliveredAt < this.#left.since ? 'needs_approval' : undefined;
  }

  /** Counts a document, or with 0 for `documents` a further piece of one. Returns why not, if it may not be given. */
  take(deliveredAt: Date, bytes: number, documents = 1): Reason | undefined {
    const isSpent =
      this.#taken.documents + documents > this.#left.documents || this.#taken.bytes + bytes > this.#left.bytes;
    const bar = this.barTo(deliveredAt) ?? (isSpent ? 'rate_limited' : undefined);

    if (!bar) {
      this.#taken.documents += documents;
      this.#taken.bytes += bytes;
    }

    return bar;
  }

  async commit(): Promise<void> {
    const { sql } = this.#store;
    const { documents, bytes } = this.#taken;
    if (documents + bytes === 0) return;

    await sql`
      update ledgers
      set given_documents = ${today(sql, sql`given_documents`)} + ${documents},
        given_bytes = ${today(sql, sql`given_bytes`)} + ${bytes},
        given_since = case when ${isRecent(sql, sql`given_since`, DAY_MS)} then given_since else now() end
      where company_id = ${this.#ref.companyId} and device_id = ${this.#ref.deviceId}`;
  }
}

interface Left {
  documents: number;
  bytes: number;
  isStopped: boolean;
  /** Older documents need an approval. */
  since: Date;
}

function today(sql: Queryable, count: Fragment): Fragment {
  return sql`(case when ${isRecent(sql, sql`given_since`, DAY_MS)} then ${count} else 0 end)`;
}
