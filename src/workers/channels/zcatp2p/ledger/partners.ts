import type { Link } from '../../../../p2p/session/types.js';
import type { QueueContext } from '../../../../queue/context.js';
import type { Ledger, LedgerChange } from '../../../../queue/ledger/ledgers.js';
import type { LedgerRef } from '../../../../queue/ledger/sums.js';
import type { Outbox } from '../../outbox.js';
import type { SessionSetup } from '../session-setup.js';

/** One company and its partner, as the parts of a comparison see them. */
export interface Partners {
  queue: QueueContext;
  outbox: Outbox;
  link: Link;
  setup: SessionSetup;
  ref: LedgerRef;
  /** Runs a step that uses the database when it is this peer's turn. Never wait for the partner inside it. */
  turn: <Result>(step: () => Promise<Result>) => Promise<Result>;
  /** `changeLedger`, in a turn. */
  change: (decide: (ledger: Ledger) => LedgerChange) => Promise<Ledger>;
}
