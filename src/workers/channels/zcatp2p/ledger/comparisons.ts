import { FairQueue } from '../../../../base/fair-queue.js';
import type { Session } from '../../../../p2p/session/session.js';
import type { LedgerRef } from '../../../../queue/ledger/sums.js';
import type { Store } from '../../../../store/store.js';
import type { Delivery } from '../../delivery.js';

/** However many sessions open at once, their comparisons use no more connections than this. The rest are for documents. */
const STEPS_AT_ONCE = 2;

/** What this file needs of a `Comparison`. */
interface Comparing {
  ref: LedgerRef;
  run(session: Session, delivery: Delivery): Promise<void>;
  startIfDue(requestedAt: Date | undefined): void;
}

/** The comparisons of a worker's open sessions. */
export class Comparisons {
  /** Every step of a comparison that uses the database takes a turn here, under its peer's id. */
  readonly turns = new FairQueue(STEPS_AT_ONCE, 1);

  readonly #store: Store;
  readonly #running = new Set<Comparing>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Compares now, and again when that is due, if the peer can. Resolves after the session has begun to close. */
  async keepUp(comparison: Comparing, session: Session, delivery: Delivery): Promise<void> {
    if (!session.features.has('ledger')) return;

    this.#running.add(comparison);
    await comparison.run(session, delivery);
    this.#running.delete(comparison);
  }

  /** Starts those that a user has asked for, and those whose time has come. */
  async startDue(): Promise<void> {
    if (this.#running.size === 0) return;

    const rows = await this.#store.sql<(LedgerRef & { requestedAt: Date })[]>`
      select company_id, device_id, requested_at from ledgers where requested_at is not null`;
    const requests = new Map(rows.map(({ companyId, deviceId, requestedAt }) => [companyId + deviceId, requestedAt]));

    for (const each of this.#running) each.startIfDue(requests.get(each.ref.companyId + each.ref.deviceId));
  }
}
