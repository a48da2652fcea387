export const EXIT = { ok: 0, failed: 1, usage: 2, unavailable: 3, refused: 4, stillQueued: 5 } as const;

export const EXIT_MEANINGS: Record<keyof typeof EXIT, string> = {
  ok: 'Done',
  failed: 'It failed, or the gateway refused it',
  usage: 'The command was given wrongly',
  unavailable: 'The gateway cannot be reached or is busy: try again later',
  refused: 'The key is unknown, or may not do this',
  stillQueued: 'The wait ended before a document was delivered, a ledger compared or a pairing complete',
};

/** A failure that its message explains, so it is shown without a stack. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly code: 'usage' | 'failed' = 'usage',
  ) {
    super(message);
  }
}
