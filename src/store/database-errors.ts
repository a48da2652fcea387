/** SQLSTATE classes: connection, insufficient resources, operator intervention, system error. A read-only standby; a held lock. */
const UNAVAILABLE_STATE = /^(08|53|57|58)[0-9A-Z]{3}$|^25006$|^55P03$/;

/** What the drivers and the operating system call a connection that is gone, or was never made. */
const UNAVAILABLE_CODE =
  /^(CONNECTION_|CONNECT_TIMEOUT|QUERY_TIMEOUT|QUEUE_TIMEOUT|ECONN|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN|P100[128]|P1017|P202[48]|P2037)/;

/** Connection errors to which the `pg` driver gives no code, so they are recognised by their message. */
const UNAVAILABLE_MESSAGE =
  /Connection terminated|timeout exceeded when trying to connect|Query read timeout|not queryable/;

/** SQLSTATE classes: cardinality, data, constraint, rollback, program limit, raised by a function. */
const ROW_STATE = /^(21|22|23|40|54|P0)[0-9A-Z]{3}$/;

const DISK_FULL_STATE = '53100';

export function isUnavailable(error: unknown): boolean {
  if (codesOf(error).some((code) => UNAVAILABLE_STATE.test(code) || UNAVAILABLE_CODE.test(code))) return true;

  return error instanceof Error && UNAVAILABLE_MESSAGE.test(error.message);
}

export function isDiskFull(error: unknown): boolean {
  return codesOf(error).includes(DISK_FULL_STATE);
}

/** True if the statement was certainly rolled back and a single row may be to blame, so a batch can be split. */
export function isRowError(error: unknown): boolean {
  return codesOf(error).some((code) => ROW_STATE.test(code));
}

/** True if the statement was rolled back because a lock was not free in time, so it can be tried again. */
export function isLockTimeout(error: unknown): boolean {
  return codesOf(error).includes('55P03');
}

/** The database user lacks a right. */
export function isForbidden(error: unknown): boolean {
  return codesOf(error).includes('42501');
}

export function isUniqueViolation(error: unknown): boolean {
  return codesOf(error).some((code) => code === '23505' || code === 'P2002');
}

/** A row that the statement was to change or refer to does not exist. */
export function isMissingRow(error: unknown): boolean {
  return codesOf(error).some((code) => ['23503', 'P2003', 'P2025'].includes(code));
}

/** The transaction was rolled back to let another go on, so it can be tried again. */
export function isDeadlock(error: unknown): boolean {
  return codesOf(error).some((code) => code === '40P01' || code === 'P2034');
}

/** Collects codes from every layer, because Prisma wraps the driver's error, which wraps the server's. */
export function codesOf(error: unknown): string[] {
  if (typeof error !== 'object' || error === null) return [];

  const { code, originalCode, cause, meta, driverAdapterError } = error as Record<string, unknown>;
  const own = [code, originalCode].filter((value) => typeof value === 'string');

  return [...own, ...[cause, meta, driverAdapterError].flatMap(codesOf)];
}
