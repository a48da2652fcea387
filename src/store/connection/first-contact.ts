import type postgres from 'postgres';
import { messageOf } from '../../base/errors.js';
import { codesOf, isUnavailable } from '../database-errors.js';
import { encryptionsFor } from './encryption.js';
import { barePool } from './postgres-js-pool.js';
import { answerWithin, type DatabaseServer } from './session.js';
import type { DatabaseUrl } from './url.js';

const WRONG_PASSWORD = '28P01';
/** These count as an outage elsewhere. Here they may be PgBouncer's refusal, and a TLS handshake that was cut off. */
const REFUSALS = ['08P01', 'ECONNRESET'];
const TURNS = 6;

/**
 * Connects with the first encryption that works. All later connections of the process use that one, so both drivers
 * agree, and nobody can talk them down to a weaker one. The caller ends `sql`, which is a single bare connection.
 */
export async function makeFirstContact(url: DatabaseUrl): Promise<{ server: DatabaseServer; sql: postgres.Sql }> {
  const failures: unknown[] = [];

  for (const encryption of await encryptionsFor(url.tls)) {
    const server = { url, encryption };
    const sql = probe(server);

    try {
      await backendOf(sql);

      return { server, sql };
    } catch (error) {
      await sql.end({ timeout: 0 });
      failures.push(error);

      if (!mayBeTheEncryption(error)) break;
    }
  }

  // A server without TLS is worth a mention only if that was the last obstacle.
  const causes = failures.filter((error) => error === failures.at(-1) || !codesOf(error).includes('SSL_NOT_SUPPORTED'));

  throw new Error([...new Set(causes.map((error) => causeOf(error, url)))].join('; then '), { cause: failures.at(-1) });
}

/**
 * Refuses a pooler that moves a client from backend to backend. Settings, prepared statements and LISTEN would be lost,
 * and other clients would get them, so this is found out before anything is set.
 *
 * Two clients take turns. A pooler that reuses the latest free backend gives both the same one, and a pooler that goes
 * round gives one of them another.
 */
export async function requireSessionMode(server: DatabaseServer, first: postgres.Sql): Promise<void> {
  const { pid, isDirect } = await backendOf(first);
  if (isDirect) return;

  const second = probe(server);

  try {
    const secondPid = (await backendOf(second)).pid;
    let keepsBackends = secondPid !== pid;

    for (let turn = 0; keepsBackends && turn < TURNS; turn++) {
      const [sql, expected] = turn % 3 === 2 ? [second, secondPid] : [first, pid];
      keepsBackends = (await backendOf(sql)).pid === expected;
    }

    if (!keepsBackends) {
      throw new Error(
        'it is behind a pooler in transaction or statement mode, and Valija needs session mode. Set pool_mode = ' +
          "session for this database, or use the pooler's session port, or connect to Postgres directly",
      );
    }
  } finally {
    await second.end({ timeout: 0 });
  }
}

function probe(server: DatabaseServer): postgres.Sql {
  return barePool(server, { max: 1, fetch_types: false });
}

/** A pooler gives its clients process ids of its own making, where Postgres gives the backend's. */
async function backendOf(sql: postgres.Sql): Promise<{ pid: number; isDirect: boolean }> {
  // Twice the time to connect, since the statement may have to connect first.
  const seconds = 2 * sql.options.connect_timeout;
  const rows = await answerWithin(seconds, sql.unsafe<[{ pid: number }]>('select pg_backend_pid() as pid'));

  return { pid: rows[0].pid, isDirect: rows[0].pid === rows.state.pid };
}

function mayBeTheEncryption(error: unknown): boolean {
  const codes = codesOf(error);

  return codes.some((code) => REFUSALS.includes(code)) || !(isUnavailable(error) || codes.includes(WRONG_PASSWORD));
}

/** postgres.js hangs up on a server of the wrong kind, and does not say why. */
function causeOf(error: unknown, { serverKind }: DatabaseUrl): string {
  const isWrongKind = serverKind !== 'any' && codesOf(error).includes('CONNECTION_DESTROYED');

  return isWrongKind ? `the server is not ${serverKind}, as target_session_attrs demands` : messageOf(error);
}
