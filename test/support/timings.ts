import type { Timings } from '../../src/queue/timings.js';

/**
 * What gateways run with in tests, so that no test waits long for background work. Leases keep their usual length,
 * since a busy machine would otherwise cost healthy workers theirs.
 */
export const TEST_TIMINGS: Partial<Timings> = {
  sweepMs: 1000,
  expiryMs: 1000,
  firstRetryMs: 250,
  // On a busy machine, printing would otherwise be cut short now and then.
  readingCopiesMs: 200_000,
};

/** For a test that waits for a dead worker's leases to end, and holds even if a live worker's end too. */
export const SHORT_LEASES: Partial<Timings> = { heartbeatMs: 500, leaseMs: 3000 };
