import type postgres from 'postgres';

/** Postgres's `unknown`, which a cast resolves. A custom type for `bytea` itself would turn off its binary results. */
const UNKNOWN_OID = 705;

const HEX_PREFIX = '\\x';

/**
 * The driver sends bytes as a string of hex digits, which outlives the young generation while its statement waits. For
 * bodies that garbage would double a process's growth, so their digits wait in a buffer.
 */
export const LARGE_BYTEA: postgres.PostgresType<Buffer[]> = {
  to: UNKNOWN_OID,
  serialize(parts) {
    const text = Buffer.allocUnsafe(parts.reduce((length, part) => length + 2 * part.length, HEX_PREFIX.length));

    let filled = text.write(HEX_PREFIX, 'latin1');
    for (const part of parts) filled += text.write(part.toString('hex'), filled, 'latin1');

    return text;
  },
};

/** The parts, joined, as one parameter. The pool must have `LARGE_BYTEA` among its types. */
export function largeBytea(sql: postgres.ISql, parts: Buffer[]): postgres.PendingQuery<postgres.Row[]> {
  return sql`${sql.typed(parts, UNKNOWN_OID)}::bytea`;
}
