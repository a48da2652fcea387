/** How long the queue's background work waits. A gateway runs with the defaults; tests pass shorter ones to `start`. */
export const DEFAULT_TIMINGS = {
  /** How often a worker renews its leases. */
  heartbeatMs: 2000,
  /** How long its leases outlast a worker's last heartbeat. A transaction that idles this long is ended too. */
  leaseMs: 8000,
  /** How often a worker looks in Postgres for work that no job or signal has told it about. */
  sweepMs: 2000,
  /** How often expired documents are failed, those with an overdue proof are queued again, and counts are merged. */
  expiryMs: 5000,
  /** How often retention, the purge of deleted tenants and the other clean-ups run. */
  cleanupMs: 60_000,
  /** How often a process checks that BullMQ takes a job, and how long it waits for the answer. */
  jobsCheckMs: 10_000,
  /** The wait after the first failure of a lane, or of BullMQ. It doubles with each further one. */
  firstRetryMs: 1000,
  /**
   * The wait before connecting to a new peer. Whoever pairs two companies adds both sides in a row, and connecting at
   * once would show the first side to the second as a stranger.
   */
  firstConnectMs: 2000,
  /** How often a mailbox that has told of no new mail is looked at all the same. */
  mailboxPollMs: 60_000,
  /** How long a mail waits for its invoices' PDFs. It then goes with those that it has. */
  readingCopiesMs: 20_000,
  /** How often a worker looks whose worklist is to be mailed. */
  worklistMailsMs: 60_000,
  /** The wait after a worklist could not be mailed. */
  worklistRetryMs: 5 * 60_000,
  /** The least time between two worklists to one user, whatever the clock says. */
  worklistGapMs: 60 * 60_000,
  /** How often a tenant's provider is asked whether its users still belong. */
  recheckMs: 5 * 60_000,
  /** How often the ledgers are compared again while a session lasts. */
  compareMs: 24 * 60 * 60 * 1000,
  /** How often a worker looks whether its companies have something new to tell their peers, such as an address. */
  cardsMs: 30_000,
  /** How long a request waits for an inviter's or an introducer's answer. */
  answerMs: 10_000,
  /** How long a connection test waits for a worker to take it. */
  testPickupMs: 5000,
  /** How long a worker tries before it reports the steps that a connection test got through. */
  testDeadlineMs: 20_000,
};

export type Timings = typeof DEFAULT_TIMINGS;
