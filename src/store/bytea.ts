import type postgres from 'postgres';

/**
 * Large values are sent as Postgres's type `unknown` and cast to `bytea` in SQL. Registering a custom type for `bytea`
 * itself would turn off the driver's binary results for it.
 */
const UNKNOWN_OID = 705;

const HEX_PREFIX = '\\x';

/**
 * By default the driver turns bytes into a hex string, which lives long enough to reach V8's old generation while its
 * statement waits. For document bodies that garbage would double the process's memory growth, so this type writes the
 * hex digits into a Buffer instead.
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
