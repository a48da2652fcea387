import { createHash } from 'node:crypto';
import pg from 'pg';
import type postgres from 'postgres';
import { messageOf } from '../../base/errors.js';
import { StartupError } from '../../base/startup-error.js';
import { warningAbout } from './encryption.js';
import { makeFirstContact, requireSessionMode } from './first-contact.js';
import { APPLICATION_NAME, setUpSession, type Ask, type DatabaseServer, type Session } from './session.js';
import type { SessionSettings } from './url-parameters.js';
import { checkedSchema, readDatabaseUrl, type DatabaseUrl } from './url.js';

const MIN_POSTGRES_VERSION = 150_000;

/** What Valija's statements rely on, whatever the server's defaults and the URL say. */
const ESSENTIAL_SETTINGS: SessionSettings = {
  client_encoding: 'UTF8',
  datestyle: 'ISO',
  timezone: 'UTC',
  bytea_output: 'hex',
  // A statement must see what the previous holder of its lock committed.
  default_transaction_isolation: 'read committed',
  jit: 'off',
};

/** The database of DATABASE_URL, checked. Every pool of every driver is made from it. */
export interface Database extends DatabaseServer {
  /** Holds Valija's tables. It may be still to create. */
  schema: string;
  /** Ends a name that all schemas share, such as a NOTIFY channel's, to keep deployments apart. Empty for `public`. */
  nameSuffix: string;
  /** For every connection. */
  settings: SessionSettings;
  hasFsync: boolean;
  /** What the operator should hear about the URL. */
  warnings: string[];
}

interface ServerFacts {
  version: number;
  encoding: string;
  fsync: string;
  synchronousCommit: string;
  schema: string | null;
}

/** Reads the URL, and checks that the server behind it can keep the promises. It leaves no connection open. */
export async function inspectDatabase(text: string): Promise<Database> {
  try {
    const url = readDatabaseUrl(text);
    const { server, sql } = await makeFirstContact(url);

    try {
      await requireSessionMode(server, sql);

      return describe(server, await readFacts(sql, url));
    } finally {
      await sql.end({ timeout: 1 });
    }
  } catch (error) {
    const cause = messageOf(error).replace(/\.$/, '');

    throw new StartupError(`The database of DATABASE_URL cannot be used: ${cause}.`, { cause: error });
  }
}

/** The session of a gateway's or a worker's pool. */
export function memberSession({ settings, schema }: Database, own: SessionSettings = {}): Session {
  return { settings: { application_name: APPLICATION_NAME, ...settings, ...own }, memberOf: schema };
}

/** The session of a task that is no part of a running deployment, such as a migration. */
export function taskSession({ settings }: Database, task: string, own: SessionSettings): Session {
  return { settings: { application_name: `${APPLICATION_NAME}-${task}`, ...settings, ...own } };
}

/** The URL's settings are applied first, since they may choose the schema and the kind of commit. */
async function readFacts(sql: postgres.Sql, url: DatabaseUrl): Promise<ServerFacts> {
  const ask: Ask = async (statement) => {
    const results = await sql.unsafe(statement).values();

    // A row for one statement; for several, a list of rows for each.
    return results.flat(2).at(-1) as string | undefined;
  };
  await setUpSession(ask, { settings: { ...url.settings, ...ESSENTIAL_SETTINGS } }, url);

  const [facts] = await sql<[ServerFacts]>`
    select current_setting('server_version_num')::int as version, current_setting('server_encoding') as encoding,
      current_setting('fsync') as fsync, current_setting('synchronous_commit') as "synchronousCommit",
      current_schema() as schema`.simple();

  return facts;
}

function describe(server: DatabaseServer, facts: ServerFacts): Database {
  const { url, encryption } = server;
  const schema = url.schema ?? facts.schema;

  if (facts.version < MIN_POSTGRES_VERSION) throw new Error('Valija needs Postgres 15 or later');
  if (facts.encoding !== 'UTF8') throw new Error(`its encoding is ${facts.encoding}, and Valija needs UTF8`);
  if (schema === null)
    throw new Error('its search_path has no schema that exists and that the user may use. Add ?schema=NAME');

  // With `off`, a crash could lose an accepted document. Any other level is the operator's choice.
  const imposed = { ...ESSENTIAL_SETTINGS, ...(facts.synchronousCommit === 'off' && { synchronous_commit: 'on' }) };
  const overruled = Object.entries(imposed)
    .filter(([name, value]) => (url.settings[name] ?? value).toLowerCase() !== value.toLowerCase())
    .map(([name]) => name);
  const unused = [...url.ignored, ...overruled];

  return {
    ...server,
    schema: checkedSchema(schema),
    nameSuffix: schema === 'public' ? '' : `_${createHash('sha256').update(schema).digest('hex').slice(0, 16)}`,
    settings: {
      ...url.settings,
      synchronous_commit: facts.synchronousCommit,
      ...imposed,
      // No other schema, so that a table which is missing here is never found in another deployment's.
      search_path: pg.escapeIdentifier(schema),
    },
    hasFsync: facts.fsync === 'on',
    warnings: [
      warningAbout(encryption, url.tls.mode),
      unused.length > 0 ? `Valija chooses these itself, whatever DATABASE_URL says: ${unused.join(', ')}` : undefined,
    ].filter((warning) => warning !== undefined),
  };
}
