import { userInfo } from 'node:os';
import { expect, test } from 'vitest';
import { readDatabaseUrl } from '../../../src/store/connection/url.js';

const read = (text, environment = {}) => readDatabaseUrl(text, environment);

test.each([
  ['postgres://', { host: 'localhost', port: 5432, user: userInfo().username, database: userInfo().username }],
  ['postgresql://ana@db:6432', { host: 'db', port: 6432, user: 'ana', password: undefined, database: 'ana' }],
  ['postgres://a%40b:p%2F%3F%23%C3%B1+@db/my%20db/', { user: 'a@b', password: 'p/?#ñ+', database: 'my db' }],
  ['postgres://ana@firm:p@ss:50%@db/x', { user: 'ana@firm', password: 'p@ss:50%', host: 'db' }],
  ['postgres://[2001:db8::1]:6432/x', { host: '2001:db8::1', port: 6432 }],
  ['postgres://[fe80::1%25eth0]/x', { host: 'fe80::1%eth0', port: 5432 }],
  ['postgres://%2Frun%2Fpostgresql:5433/x', { host: '/run/postgresql', port: 5433 }],
  ['postgres://ana@/x?host=/run/postgresql&sslmode=require', { host: '/run/postgresql', tls: { mode: 'disable' } }],
  [
    'postgres://a:b@c:1/d?user=e&password=f&host=g&port=2&dbname=h',
    { user: 'e', password: 'f', host: 'g', port: 2, database: 'h' },
  ],
  ['postgres://db/x?host=&sslmode=&schema=', { host: 'db', tls: { mode: undefined }, schema: undefined }],
  ['postgres://db?connect_timeout=20&keepalives_idle=7', { connectSeconds: 20, keepAliveSeconds: 7 }],
  ['postgres://db?connect_timeout=-1&keepalives=0', { connectSeconds: 0, keepAliveSeconds: 0 }],
  ['postgres://db?require_auth=!password,!md5,!none', { authMethods: ['gss', 'sspi', 'scram-sha-256'] }],
  ['postgres://db?ssl=true', { tls: { mode: 'verify-full' } }],
  ['postgres://db?ssl=true&sslmode=no-verify', { tls: { mode: 'require' } }],
  ['postgres://db?sslrootcert=/ca.pem', { tls: { mode: 'require', files: { sslrootcert: '/ca.pem' } } }],
  ['postgres://db?sslrootcert=system', { tls: { mode: 'verify-full', files: { sslrootcert: undefined } } }],
  ['postgres://db?sslnegotiation=direct', { tls: { mode: 'require', negotiation: 'direct' } }],
])('%s is read', (text, expected) => {
  expect(read(text)).toMatchObject(expected);
});

test("only the server's own settings are kept for the server", () => {
  const options = String.raw`-c work_mem=1MB -cTimeZone=UTC --search-path=a,\ b endpoint=one\ two -c lock_timeout=1`;
  const { settings, startupOptions, ignored, schema } = read(
    `postgres://db?lock_timeout=2&options=${encodeURIComponent(options)}` +
      '&schema=s&connection_limit=5&pgbouncer=true&max=3&gssencmode=disable',
  );

  expect({ settings, startupOptions, ignored, schema }).toEqual({
    settings: { work_mem: '1MB', timezone: 'UTC', search_path: 'a, b', lock_timeout: '2' },
    startupOptions: String.raw`endpoint=one\ two`,
    ignored: ['connection_limit', 'pgbouncer', 'max'],
    schema: 's',
  });
});

test("libpq's variables stand in for what the URL leaves out", () => {
  const environment = { PGHOST: 'h', PGPORT: '1', PGUSER: 'u', PGPASSWORD: 'p', PGSSLMODE: 'verify-full' };

  expect(read('postgres:///x', environment)).toMatchObject({
    host: 'h',
    port: 1,
    user: 'u',
    password: 'p',
    tls: { mode: 'verify-full' },
  });
  expect(read('postgres://a@b:2/x?ssl=false', environment)).toMatchObject({
    host: 'b',
    port: 2,
    user: 'a',
    tls: { mode: 'disable' },
  });
});

test.each([
  ['mysql://a:hunter2@db', 'postgres://'],
  ['postgres://a:hunter2@one:5432,two:5432/x', 'several hosts'],
  ['postgres:///x?host=one,two', 'several hosts'],
  ['postgres://a:hunter2/x@db/x', 'port'],
  ['postgres://a:1?hunter2@db/x', '%3F'],
  ['postgres://::1/x', 'brackets'],
  ['postgres://db:65536', 'port'],
  ['postgres://a:hunter2%00@db', 'password contains %00'],
  ['postgres://db?sslmode=required', 'sslmode to be one of disable, allow'],
  ['postgres://db?sslmode=require&sslrootcert=system', 'verify-full'],
  ['postgres://db?sslmode=prefer&sslnegotiation=direct', 'sslnegotiation'],
  ['postgres://db?connect_timeout=soon', 'connect_timeout'],
  ['postgres://db?require_auth=md5,!password', 'require_auth'],
  ['postgres://db?options=-c', 'name=value'],
  ['postgres://db?schema=bullmq', 'jobs'],
  ['postgres://db?schema=a%22b', 'double quote'],
  [`postgres://db?schema=${'ñ'.repeat(32)}`, '63 bytes'],
  ['postgres://db?sslcrl=/crl.pem', 'cannot honour its parameter sslcrl'],
  ['postgres://db?gssencmode=require', 'cannot honour its parameter gssencmode'],
  ['postgres://db?sslaccept=strict', 'cannot honour its parameter sslaccept'],
])('%s is refused by name, and its password is not shown', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
  expect(() => read(text)).not.toThrow('hunter2');
});
