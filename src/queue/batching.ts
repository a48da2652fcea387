/** See `BatchLimits.gatherMs`. Under load, it is what a document may wait before it is sent. */
export const GATHER_MS = 50;

/** Bounds one group commit. */
export const BATCH_LIMITS = { maxItems: 256, maxBytes: 2 * 1024 * 1024 };
