import { userInfo } from 'node:os';
import { ONE_HOST_ONLY, parametersOf, splitOptions, type SessionSettings } from './url-parameters.js';

const DEFAULT_PORT = 5432;
const CONNECT_SECONDS = 5;
const KEEP_ALIVE_SECONDS = 60;
const MAX_SECONDS = 32_767;
const MAX_SCHEMA_BYTES = 63;

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
const CHANNEL_BINDINGS = ['disable', 'prefer', 'require'] as const;
const SERVER_KINDS = ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'] as const;
const AUTH_METHODS = ['password', 'md5', 'gss', 'sspi', 'scram-sha-256', 'none'] as const;

export type SslMode = (typeof SSL_MODES)[number];
export type AuthMethod = (typeof AUTH_METHODS)[number];

/** Node's drivers have these words for a mode. With `ssl=true` they check the certificate, so that is kept. */
const SSL_MODE_ALIASES = new Map<string, SslMode>([
  ['true', 'verify-full'],
  ['1', 'verify-full'],
  ['false', 'disable'],
  ['0', 'disable'],
  ['no-verify', 'require'],
]);

/** The parameters that are read here, and the variable that stands in for each when the URL leaves it out. */
const VARIABLES = {
  host: 'PGHOST',
  port: 'PGPORT',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  dbname: 'PGDATABASE',
  sslmode: 'PGSSLMODE',
  ssl: 'PGSSL',
  sslrootcert: 'PGSSLROOTCERT',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslpassword: undefined,
  sslnegotiation: 'PGSSLNEGOTIATION',
  channel_binding: 'PGCHANNELBINDING',
  require_auth: 'PGREQUIREAUTH',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  keepalives: undefined,
  keepalives_idle: undefined,
  keep_alive: undefined,
  options: undefined,
  schema: undefined,
};

/** What tunes the pools of Prisma, postgres.js and pg. Valija sizes and times its pools itself. */
const IGNORED = `
  connection_limit pool_timeout socket_timeout statement_cache_size max_connection_lifetime
  max_idle_connection_lifetime pgbouncer
  max min max_pipeline max_lifetime idle_timeout queue_timeout query_timeout cancel_timeout backoff scheduler prepare
  fetch_types infer debug publications slot uselibpqcompat fallback_application_name
`.split(/\s+/);

/** Parameters of libpq and Prisma that the drivers cannot honour. Some have values that ask for nothing, which pass. */
const UNSUPPORTED = `
  hostaddr passfile service servicefile replication requirepeer requiressl keepalives_interval keepalives_count
  sslcrl sslcrldir sslsni sslcompression sslcertmode sslkeylogfile ssl_min_protocol_version ssl_max_protocol_version
  gssencmode krbsrvname gsslib gssdelegation load_balance_hosts min_protocol_version max_protocol_version
  sslidentity sslaccept
`.split(/\s+/);
const HARMLESS = `
  gssencmode=disable gssencmode=prefer sslsni=1 sslcompression=0 sslcertmode=allow load_balance_hosts=disable
  sslaccept=accept_invalid_certs
`.split(/\s+/);

export interface TlsParameters {
  /** Undefined if nothing asks for TLS or forbids it. */
  mode: SslMode | undefined;
  /** Paths. Without `sslrootcert`, Node's own authorities are trusted. */
  files: Record<'sslrootcert' | 'sslcert' | 'sslkey', string | undefined>;
  keyPassword: string | undefined;
  negotiation: 'postgres' | 'direct';
}

export interface DatabaseUrl {
  /** A name, an address, or the directory of a Unix socket. */
  host: string;
  port: number;
  user: string;
  /** Without one, the drivers look in the password file. */
  password: string | undefined;
  database: string;
  schema: string | undefined;
  tls: TlsParameters;
  channelBinding: (typeof CHANNEL_BINDINGS)[number];
  /** The ways in which the server may have us log in. */
  authMethods: AuthMethod[];
  serverKind: (typeof SERVER_KINDS)[number];
  /** Zero for no limit. */
  connectSeconds: number;
  /** Zero for none. */
  keepAliveSeconds: number;
  /** From `options`, and from every parameter that is not known here. The server refuses a wrong name. */
  settings: SessionSettings;
  /** What is no setting in `options`, and so must be sent when connecting. */
  startupOptions: string;
  ignored: string[];
}

type Given = Partial<Record<keyof typeof VARIABLES, string>>;

/** Reads a URL with libpq's meaning, for every driver. docs/settings.md lists the differences. */
export function readDatabaseUrl(text: string, environment = process.env): DatabaseUrl {
  const own: Given = {};
  const settings: SessionSettings = {};
  const ignored: string[] = [];

  for (const [name, value] of parametersOf(text)) {
    if (Object.hasOwn(VARIABLES, name)) Object.assign(own, value === '' ? {} : { [name]: value });
    else if (IGNORED.includes(name)) ignored.push(name);
    else if (!UNSUPPORTED.includes(name)) settings[name.toLowerCase()] = value;
    else if (!HARMLESS.includes(`${name}=${value}`)) throw new Error(`Valija cannot honour its parameter ${name}.`);
  }

  const given = { ...givenIn(environment), ...own };
  const { host = 'localhost', user = userInfo().username } = given;
  if (host.includes(',')) throw new Error(ONE_HOST_ONLY);

  const options = splitOptions(given.options ?? '');
  const keepAliveSeconds = integer(given, 'keepalives_idle') ?? integer(given, 'keep_alive') ?? KEEP_ALIVE_SECONDS;

  return {
    host,
    port: integer(given, 'port', 1, 65_535) ?? DEFAULT_PORT,
    user,
    password: given.password,
    database: given.dbname ?? user,
    schema: given.schema === undefined ? undefined : checkedSchema(given.schema),
    tls: tlsOf({ ...given, sslmode: own.sslmode ?? own.ssl ?? given.sslmode ?? given.ssl }, host),
    channelBinding: oneOf('channel_binding', given.channel_binding ?? 'prefer', CHANNEL_BINDINGS),
    authMethods: authMethodsOf(given.require_auth),
    serverKind: oneOf('target_session_attrs', given.target_session_attrs ?? 'any', SERVER_KINDS),
    connectSeconds: Math.max(0, integer(given, 'connect_timeout', -MAX_SECONDS) ?? CONNECT_SECONDS),
    keepAliveSeconds: integer(given, 'keepalives') === 0 ? 0 : keepAliveSeconds,
    settings: { ...options.settings, ...settings },
    startupOptions: options.otherWords,
    ignored,
  };
}

/** Prisma writes the name between double quotes as it is, and Postgres would cut a longer one short. */
export function checkedSchema(schema: string): string {
  if (schema.includes('"') || Buffer.byteLength(schema) > MAX_SCHEMA_BYTES)
    throw new Error(`Expected a schema name of at most ${MAX_SCHEMA_BYTES} bytes, with no double quote.`);
  if (schema === 'bullmq') throw new Error('The schema bullmq is where jobs are kept. Give Valija another.');

  return schema;
}

function givenIn(environment: NodeJS.ProcessEnv): Given {
  const values = Object.entries(VARIABLES).map(([name, variable]) => [name, variable && environment[variable]]);

  return Object.fromEntries(values.filter(([, value]) => value)) as Given;
}

function tlsOf({ sslmode, sslrootcert, sslcert, sslkey, ...given }: Given, host: string): TlsParameters {
  const asked = sslmode && oneOf('sslmode', SSL_MODE_ALIASES.get(sslmode) ?? sslmode, SSL_MODES);
  const negotiation = oneOf('sslnegotiation', given.sslnegotiation ?? 'postgres', ['postgres', 'direct']);
  const usesSystemRoots = sslrootcert === 'system';
  const files = { sslrootcert: usesSystemRoots ? undefined : sslrootcert, sslcert, sslkey };
  const tls = { files, keyPassword: given.sslpassword, negotiation };

  // libpq never uses TLS on a Unix socket.
  if (asked === 'disable' || host.startsWith('/')) return { ...tls, mode: 'disable', negotiation: 'postgres' };

  if (usesSystemRoots && asked && asked !== 'verify-full')
    throw new Error('With sslrootcert=system, sslmode must be verify-full.');
  if (negotiation === 'direct' && (asked === 'allow' || asked === 'prefer'))
    throw new Error('With sslnegotiation=direct, sslmode must be require or stricter.');

  if (usesSystemRoots) return { ...tls, mode: 'verify-full' };
  if (asked) return { ...tls, mode: asked };

  return { ...tls, mode: negotiation === 'direct' || Object.values(files).some(Boolean) ? 'require' : undefined };
}

function authMethodsOf(list: string | undefined): AuthMethod[] {
  if (list === undefined) return [...AUTH_METHODS];

  const isNegated = list.startsWith('!');
  const wordFor = (method: AuthMethod): string => (isNegated ? `!${method}` : method);
  const words = list.split(',').map((word) => oneOf('require_auth', word.trim(), AUTH_METHODS.map(wordFor)));

  const methods = AUTH_METHODS.filter((method) => words.includes(wordFor(method)) !== isNegated);
  if (methods.length === 0) throw new Error('Its require_auth leaves no way to log in.');

  return methods;
}

function oneOf<const Value extends string>(name: string, text: string, values: readonly Value[]): Value {
  const value = values.find((candidate) => candidate === text);
  if (value === undefined) throw new Error(`Expected ${name} to be one of ${values.join(', ')}.`);

  return value;
}

function integer(given: Given, name: keyof Given, least = 0, most = MAX_SECONDS): number | undefined {
  const text = given[name];
  if (text === undefined) return undefined;

  const value = /^-?\d+$/.test(text) ? Number(text) : NaN;
  if (!(value >= least && value <= most)) throw new Error(`Expected ${name} to be a number from ${least} to ${most}.`);

  return value;
}
