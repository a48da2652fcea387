/** See `BatchLimits.gatherMs`. Under load, each step that gathers may delay a document by this much. */
export const GATHER_MS = 50;

/** Bounds one group commit. */
export const BATCH_LIMITS = { maxItems: 256, maxBytes: 2 * 1024 * 1024 };
