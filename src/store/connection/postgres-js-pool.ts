import postgres from 'postgres';
import { sessionHook } from './postgres-js-hook.js';
import { APPLICATION_NAME, type DatabaseServer, type Session } from './session.js';

type Options = postgres.Options<Record<string, postgres.PostgresType>>;

/** A pool of postgres.js whose every connection has the session. */
export function postgresJsPool(server: DatabaseServer, session: Session, options: Options): postgres.Sql {
  return barePool(server, { ...options, ...sessionHook(server, session) });
}

/** A pool whose connections get no settings. It is only for finding out what the server is. */
export function barePool({ url, encryption }: DatabaseServer, options: Options): postgres.Sql {
  return postgres({
    host: [url.host],
    port: [url.port],
    user: url.user,
    password: url.password,
    database: url.database,
    ssl: encryption.ssl,
    sslnegotiation: url.tls.negotiation,
    channel_binding: url.channelBinding,
    require_auth: url.authMethods.join(),
    target_session_attrs: url.serverKind === 'any' ? undefined : url.serverKind,
    connect_timeout: url.connectSeconds,
    keep_alive: url.keepAliveSeconds,
    connection: { application_name: APPLICATION_NAME, ...(url.startupOptions && { options: url.startupOptions }) },
    onnotice: () => undefined,
    ...options,
  });
}
