import pg from 'pg';
import { APPLICATION_NAME, notSetUp, setUpSession, type DatabaseServer, type Session } from './session.js';
import type { AuthMethod, DatabaseUrl } from './url.js';

type Options = Pick<pg.PoolConfig, 'max' | 'connectionTimeoutMillis' | 'query_timeout'>;

/** A pool of pg, for Prisma or BullMQ, whose every connection has the session. */
export function pgPool(server: DatabaseServer, session: Session, options: Options): pg.Pool {
  const { url, encryption } = server;

  class Client extends pg.Client {
    constructor() {
      super({
        host: url.host,
        port: url.port,
        user: url.user,
        password: url.password,
        database: url.database,
        ssl: encryption.ssl,
        sslnegotiation: url.tls.negotiation,
        // pg fails on a certificate that cannot be bound to, where `prefer` would go on.
        enableChannelBinding: url.channelBinding === 'require',
        connectionTimeoutMillis: url.connectSeconds * 1000,
        keepAlive: url.keepAliveSeconds > 0,
        keepAliveInitialDelayMillis: url.keepAliveSeconds * 1000,
        query_timeout: options.query_timeout,
      });

      guardLogin(this.connection, url);
    }

    /** Replaces pg's own, which adds PGOPTIONS. The other driver does not read that variable. */
    getStartupConf(): Record<string, string> {
      const { user, database, startupOptions } = url;

      return { user, database, application_name: APPLICATION_NAME, ...(startupOptions && { options: startupOptions }) };
    }
  }

  const pool = new pg.Pool({
    ...options,
    Client,
    // oxlint-disable-next-line typescript/no-misused-promises -- pg-pool awaits it, though its types do not say so
    onConnect: (client) => setUpSession((statement) => lastValueOf(client, statement), session, url),
  });

  // A rollback queued behind a stalled statement can time out before it is sent. The connection's next user would then
  // write inside the abandoned transaction, and never be committed.
  pool.on('release', (_error, client) => {
    if (client.getTransactionStatus() !== 'I') void client.end();
  });

  return pool;
}

async function lastValueOf(client: pg.ClientBase, text: string): Promise<string | undefined> {
  // For several statements, pg returns a list of results.
  const results = [await client.query<[string]>({ text, rowMode: 'array' })].flat();

  return results.at(-1)?.rows.at(-1)?.[0];
}

/**
 * Enforces `require_auth` and `channel_binding=require`, which pg does not know. These listeners run before pg's own, so
 * a server that asks in a forbidden way is sent no password.
 */
function guardLogin(connection: pg.Connection, { authMethods, channelBinding }: DatabaseUrl): void {
  const refuse = (reason: string): void => void connection.stream.destroy(notSetUp(reason));
  let completed: AuthMethod = 'none';

  const check = (method: AuthMethod, isBound = false): void => {
    if (!authMethods.includes(method)) refuse(`the server logs in by "${method}", which require_auth forbids`);
    if (channelBinding === 'require' && !isBound) refuse('the server logs in without the required channel_binding');
  };

  connection.on('authenticationCleartextPassword', () => check((completed = 'password')));
  connection.on('authenticationMD5Password', () => check((completed = 'md5')));
  connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) =>
    check('scram-sha-256', mechanisms.includes('SCRAM-SHA-256-PLUS') && 'encrypted' in connection.stream),
  );
  connection.on('authenticationSASLFinal', () => (completed = 'scram-sha-256'));
  connection.once('readyForQuery', () => completed === 'none' && check('none'));
}
