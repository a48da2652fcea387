import pg from 'pg';
import type postgres from 'postgres';
import { deferred } from '../../base/deferred.js';
import type { Encryption } from './encryption.js';
import type { SessionSettings } from './url-parameters.js';
import type { DatabaseUrl } from './url.js';

export const APPLICATION_NAME = 'valija';

/** A class of advisory locks, apart from those in `store/locks.ts`. Its locks are shared, so nobody waits for them. */
const MEMBER_LOCK_CLASS = 0x56_4c_00;

/** Set on each session that has been given settings, to recognise one that a pooler hands on with them. */
const IN_USE = 'valija.in_use';

/** Where the drivers connect, and how. */
export interface DatabaseServer {
  url: DatabaseUrl;
  encryption: Encryption;
}

/** What each connection of a pool must have before its first statement. */
export interface Session {
  settings: SessionSettings;
  /** Makes the connection count as part of the running deployment in this schema. See `isMember`. */
  memberOf?: string;
}

/** Runs SQL that has no parameters, and returns the one value of its last row, if there is a row. */
export type Ask = (statement: string) => Promise<string | undefined>;

/**
 * Gives a new connection its settings, and reads them back. They are not sent as start-up parameters, because a pooler
 * refuses those, or drops them without a word.
 */
export function setUpSession(ask: Ask, session: Session, url: DatabaseUrl): Promise<void> {
  return answerWithin(url.connectSeconds, applyAndCheck(ask, session));
}

/** Limits the wait for a first statement, which a pooler with no connection to spare holds after the login. */
export function answerWithin<Answer>(seconds: number, answer: Promise<Answer>): Promise<Answer> {
  const late = deferred<never>();
  const reason = `a new connection got no answer in ${seconds} s. If there is a pooler, its pool may be too small`;
  const timer = seconds > 0 ? setTimeout(() => late.reject(notSetUp(reason)), seconds * 1000) : undefined;

  return Promise.race([answer, late.promise]).finally(() => clearTimeout(timer));
}

/**
 * In SQL: whether a backend belongs to a gateway or a worker of the current schema. Its `application_name` would not
 * tell, since the URL may set that, and other programs may use the same.
 */
export function isMember(
  sql: postgres.ISql,
  pid: postgres.Fragment,
  scope?: 'of any schema',
): postgres.PendingQuery<postgres.Row[]> {
  return sql`${pid} in (
    select held.pid from pg_locks as held join pg_database on pg_database.oid = held.database
    where datname = current_database() and locktype = 'advisory' and objsubid = 2
      and classid = ${MEMBER_LOCK_CLASS}::int::oid and (${scope !== undefined} or objid = hashtext(current_schema())::oid)
  )`;
}

async function applyAndCheck(ask: Ask, { settings, memberOf }: Session): Promise<void> {
  const quote = pg.escapeLiteral;
  const names = Object.keys(settings);
  const listOf = (values: string[]): string => `to_json(array[${values.join(', ')}])::text`;

  // `set_config` returns a value as Postgres spells it, which is how it will be read back.
  const assignments = Object.entries(settings).map(([name, to]) => `set_config(${quote(name)}, ${quote(to)}, false)`);
  const applied = await ask(
    `select ${listOf(assignments)} where coalesce(current_setting('${IN_USE}', true), '') = ''`,
  );

  if (applied === undefined) {
    throw notSetUp(
      "a pooler handed on another client's session, settings and all. It must be in session mode, and reset each " +
        'session, as PgBouncer does with server_reset_query = DISCARD ALL',
    );
  }

  // A transaction of its own, since the settings must outlast the one that made them.
  const found = await ask(`
    set ${IN_USE} = 'on';
    ${memberOf === undefined ? '' : `select pg_advisory_lock_shared(${MEMBER_LOCK_CLASS}, hashtext(${quote(memberOf)}));`}
    select ${listOf(names.map((name) => `current_setting(${quote(name)}, true)`))}`);

  const [wanted, actual] = [applied, found ?? '[]'].map((list) => JSON.parse(list) as unknown[]);
  const lost = names.filter((_, index) => wanted?.[index] !== actual?.[index]);

  if (lost.length > 0) throw notSetUp(`the session did not keep ${lost.join(', ')}. A pooler must be in session mode`);
}

/** `isUnavailable` knows the code, so a request that meets this error is answered with 503. */
export function notSetUp(reason: string): Error {
  return Object.assign(new Error(reason), { code: 'CONNECTION_NOT_SET_UP' });
}
