// A connection to a mail server as it is stored: the two columns that `mail_servers` and `mailboxes` share.
import { isDeepStrictEqual } from 'node:util';
import { invalidField, type Problem } from '../../base/problem.js';
import { problemOfServer, type Credentials, type MailServer } from '../../mail/index.js';
import { hostOf, refusalOfHost } from '../../outbound/address-guard.js';
import type { AddressGuard } from '../../p2p/transport/guarded-lookup.js';
import type { Vault } from '../../store/vault.js';

export const MAIL_SECURITIES = ['tls', 'starttls', 'none'] as const;
export const MAIL_LOGINS = ['password', 'oauth', 'none'] as const;

/** The column `connection`. It holds no secret, so it is also what the API shows. */
export interface MailConnection {
  host: string;
  port: number;
  security: (typeof MAIL_SECURITIES)[number];
  login: (typeof MAIL_LOGINS)[number];
  username: string | null;
  tokenUrl: string | null;
  clientId: string | null;
  scope: string | null;
}

/** What the column `sealed_credentials` holds. */
export interface MailSecrets {
  password?: string;
  clientSecret?: string;
  refreshToken?: string;
}

/** A request's fields. What is left out stays as it was. */
export type ConnectionFields = Partial<MailConnection> & { [Name in keyof MailSecrets]?: string | null };

/** A row of either table, from Prisma or from postgres.js. */
export interface ConnectionRow {
  id: string;
  connection: unknown;
  sealedCredentials: Uint8Array | null;
}

export interface ConnectionColumns {
  connection: Record<keyof MailConnection, string | number | null>;
  /** Left out if the stored secrets stay, so that storing the columns cannot undo a refresh token's rotation. */
  sealedCredentials?: Uint8Array<ArrayBuffer> | null;
}

/**
 * Checks a request's fields, and gives the columns to store. `row` is the row as it is now, or only the id of a new one.
 *
 * Any change to the connection drops the stored secrets, which must then be given again. Otherwise a user who may edit
 * the row, and may not read its password, could have that password sent to a server of their own.
 */
export async function connectionColumns(
  vault: Vault,
  guard: AddressGuard,
  row: ConnectionRow | { id: string },
  fields: ConnectionFields,
): Promise<ConnectionColumns> {
  const before = 'connection' in row ? row : undefined;
  const connection = changedConnection(before && shownConnection(before), fields);
  const isSame = before !== undefined && isDeepStrictEqual(connection, shownConnection(before));

  const kept = isSame ? openSecrets(vault, before) : {};
  const secrets = changedSecrets(connection, kept, fields);
  if (isSame && isDeepStrictEqual(secrets, kept)) return { connection };

  checkServer(serverOf(connection, secrets));
  await checkHost('host', connection.host, guard);
  if (connection.tokenUrl !== null) await checkHost('tokenUrl', hostOf(new URL(connection.tokenUrl)), guard);

  return {
    connection,
    sealedCredentials: connection.login === 'none' ? null : sealSecrets(vault, row.id, connection, secrets),
  };
}

export function shownConnection(row: Pick<ConnectionRow, 'connection'>): MailConnection {
  return row.connection as MailConnection;
}

/** None if they were sealed for another connection, as they can be after two changes at the same moment. */
export function openSecrets(vault: Vault, { id, connection, sealedCredentials }: ConnectionRow): MailSecrets {
  if (!sealedCredentials) return {};

  const { sealedFor, ...secrets } = JSON.parse(vault.open(id, sealedCredentials).toString()) as MailSecrets & {
    sealedFor: MailConnection;
  };

  return isDeepStrictEqual(sealedFor, connection) ? secrets : {};
}

export function sealSecrets(
  vault: Vault,
  id: string,
  sealedFor: MailConnection,
  secrets: MailSecrets,
): Uint8Array<ArrayBuffer> {
  return vault.seal(id, JSON.stringify({ ...secrets, sealedFor }));
}

export function serverOf(connection: MailConnection, secrets: MailSecrets): MailServer {
  const { host, port, security, username } = connection;

  return { host, port, security, username: username ?? '', credentials: credentialsOf(connection, secrets) };
}

function credentialsOf({ login, tokenUrl, clientId, scope }: MailConnection, secrets: MailSecrets): Credentials {
  if (login === 'none') return { kind: 'none' };
  if (login === 'password') return { kind: 'password', password: secrets.password ?? '' };

  return { kind: 'oauth', tokenUrl: tokenUrl ?? '', clientId: clientId ?? '', scope: scope ?? undefined, ...secrets };
}

function changedConnection(before: MailConnection | undefined, fields: ConnectionFields): MailConnection {
  const login = fields.login ?? impliedLogin(fields) ?? before?.login ?? 'none';
  const text = (name: 'host' | 'username' | 'tokenUrl' | 'clientId' | 'scope'): string | null =>
    (fields[name] === undefined ? before?.[name] : fields[name])?.trim() || null;

  return {
    host: required('host', text('host'))
      .replace(/^\[(.*)\]$/, '$1')
      .toLowerCase(),
    port: required('port', fields.port ?? before?.port),
    security: required('security', fields.security ?? before?.security),
    login,
    username: login === 'none' ? null : required('username', text('username')),
    tokenUrl: login === 'oauth' ? required('tokenUrl', text('tokenUrl')) : null,
    clientId: login === 'oauth' ? required('clientId', text('clientId')) : null,
    scope: login === 'oauth' ? text('scope') : null,
  };
}

function impliedLogin({ password, tokenUrl }: ConnectionFields): MailConnection['login'] | undefined {
  if (tokenUrl) return 'oauth';

  return password ? 'password' : undefined;
}

function changedSecrets({ login }: MailConnection, kept: MailSecrets, fields: ConnectionFields): MailSecrets {
  const names = { none: [], password: ['password'], oauth: ['clientSecret', 'refreshToken'] } as const;
  const secrets: MailSecrets = {};

  for (const name of names[login]) {
    const value = fields[name] === undefined ? kept[name] : fields[name];
    if (value) secrets[name] = value;
  }

  if (login === 'none' || Object.keys(secrets).length > 0) return secrets;

  throw invalidField(
    { field: login === 'password' ? 'password' : 'clientSecret', rule: 'required' },
    `Give ${login === 'password' ? '"password"' : '"clientSecret", "refreshToken" or both'}. ` +
      'Stored secrets are kept only while the rest of the connection stays the same.',
  );
}

function required<Value>(field: string, value: Value | null | undefined): Value {
  if (value === null || value === undefined) throw invalidField({ field, rule: 'required' }, `"${field}" is required.`);

  return value;
}

/** Each check adds one part of the description, so that the first to fail names the field at fault. */
function checkServer(server: MailServer): void {
  const anonymous: MailServer = { ...server, credentials: { kind: 'none' } };
  const checks = [
    [
      { field: 'host', rule: 'malformed' },
      { ...anonymous, security: 'tls' },
    ],
    [{ field: 'security', rule: 'not_allowed' }, anonymous],
    [{ field: server.credentials.kind === 'oauth' ? 'tokenUrl' : 'username', rule: 'malformed' }, server],
  ] as const;

  for (const [fault, described] of checks) {
    const problem = problemOfServer(described);
    if (problem !== undefined) throw invalidField(fault, problem);
  }

  if (server.credentials.kind !== 'oauth') return;

  const { username, password } = new URL(server.credentials.tokenUrl);
  if (username || password) throw notAllowed('tokenUrl', 'The token URL cannot hold a user or a password.');
}

async function checkHost(field: string, host: string, guard: AddressGuard): Promise<void> {
  const refusal = await refusalOfHost(host, guard);
  if (refusal) throw notAllowed(field, refusal.message);
}

function notAllowed(field: string, message: string): Problem {
  return invalidField({ field, rule: 'not_allowed' }, message);
}
