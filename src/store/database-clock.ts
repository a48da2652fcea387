/** A difference from the database's clock that is smaller than this may be only the query's round trip. */
const TOLERANCE_MS = 2000;

/** The database's time, as a process can tell it without asking. Stored times are compared with that clock alone. */
export class DatabaseClock {
  /** How far the database's clock is ahead of this machine's. */
  offsetMs = 0;

  now(): Date {
    return new Date(Date.now() + this.offsetMs);
  }

  /** Takes the answer to a query that was sent at `askedAtMs`, by this machine's clock. */
  set(databaseTime: Date, askedAtMs: number): void {
    const offsetMs = databaseTime.getTime() - Date.now();
    const roundTripMs = Math.abs(Date.now() - askedAtMs);

    if (roundTripMs < TOLERANCE_MS) this.offsetMs = Math.abs(offsetMs) < TOLERANCE_MS ? 0 : offsetMs;
  }
}
