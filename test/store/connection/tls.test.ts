import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { inspectDatabase, memberSession } from '../../../src/store/connection/database.js';
import { postgresJsPool } from '../../../src/store/connection/postgres-js-pool.js';
import { createEmptyDatabase, query } from '../../support/database.js';
import { carry, gateway, pair } from '../../support/fixtures.js';
import { startPostgres } from '../../support/postgres-server.js';
import { hasCommand, requires } from '../../support/requires.js';
import { ServerFiles } from '../../support/server-files.js';
import { DRIVERS, expectCancelling, withQuery } from './drivers.js';

const IS_ENCRYPTED = 'select ssl from pg_stat_ssl where pid = pg_backend_pid()';
/** The same server, by an address that its certificate does not have. */
const OTHER_NAME = '[::ffff:127.0.0.1]';
const RULES = `
  local all all scram-sha-256
  hostssl all by_certificate all cert
  host all by_password all password
  host all trusted all trust
  hostnossl all tls_only all reject
  hostssl all plain_only all reject
  host all all all scram-sha-256`;

describe.runIf(requires('TLS to Postgres', hasCommand('openssl'), 'openssl is not installed'))('with TLS', () => {
  let files, server, withoutTls;

  const startWithTls = ({ cert, key }, settings = {}, bundled = false) =>
    startPostgres({
      bundled,
      settings: { fsync: 'off', ssl: 'on', ssl_cert_file: cert, ssl_key_file: key, ...settings },
    });

  beforeAll(async () => {
    files = await ServerFiles.create();
    files.certificate('ours');
    files.certificate('another');
    files.certificate('by_certificate', { issuer: 'ours', password: 'secret' });

    withoutTls = await createEmptyDatabase();
    server = await startWithTls(files.certificate('server', { issuer: 'ours' }), {
      ssl_ca_file: files.pathOf('ours.crt'),
      hba_file: files.write('hba.conf', `${RULES}\n`),
      unix_socket_directories: files.directory,
    });

    for (const user of ['by_certificate', 'by_password', 'trusted', 'tls_only', 'plain_only'])
      await query(server.url, `create user ${user} superuser password '${new URL(server.url).password}'`);

    return async () => {
      await server.stop();
      files.remove();
    };
  });

  /** `on` changes where the URL points; the files that it names are those of `files`. */
  function urlOf(parameters, on?) {
    const base = { 'a server without TLS': withoutTls, 'another name': server.url.replace('127.0.0.1', OTHER_NAME) };

    return `${(base[on] ?? server.url).split('?')[0]}?${parameters.replace(/\w+\.(crt|key|conf)/g, (name) => files.pathOf(name))}`;
  }

  test.each([
    ['', 'its name', true, ''],
    ['', 'a server without TLS', false, ''],
    ['user=plain_only', 'its name', false, ''],
    ['sslmode=disable', 'its name', false, ''],
    ['sslmode=allow', 'its name', false, 'not encrypted'],
    ['sslmode=allow&user=tls_only', 'its name', true, 'certificate is not checked'],
    ['sslmode=prefer', 'its name', true, 'certificate is not checked'],
    ['sslmode=prefer', 'a server without TLS', false, 'not encrypted'],
    ['sslmode=prefer&user=plain_only', 'its name', false, 'not encrypted'],
    ['sslmode=require', 'its name', true, 'certificate is not checked'],
    ['sslmode=require&channel_binding=require&require_auth=scram-sha-256', 'its name', true, 'not checked'],
    ['sslmode=verify-ca&sslrootcert=ours.crt', 'another name', true, 'The name in'],
    ['sslmode=verify-full&sslrootcert=ours.crt', 'its name', true, ''],
    // Release 0.1.0 checked these in full.
    ['sslmode=allow&sslrootcert=ours.crt', 'its name', true, ''],
    ['sslmode=require&sslrootcert=ours.crt', 'its name', true, ''],
    [
      'user=by_certificate&sslrootcert=ours.crt&sslcert=by_certificate.crt&sslkey=by_certificate.key&sslpassword=secret',
      'its name',
      true,
      '',
    ],
  ])('?%s to %s connects both drivers alike', async (parameters, on, ssl, warning) => {
    const database = await inspectDatabase(urlOf(parameters, on));

    expect(database.warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
    for (const run of Object.values(DRIVERS)) expect(await run(database, IS_ENCRYPTED)).toEqual({ ssl });
  });

  test.each([
    ['sslmode=disable&user=tls_only', 'its name', 'pg_hba.conf'],
    ['sslmode=require', 'a server without TLS', 'does not support SSL'],
    ['sslmode=require&sslrootcert=another.crt', 'its name', 'certificate'],
    ['sslrootcert=ours.crt', 'a server without TLS', 'does not support SSL'],
    ['sslmode=verify-ca', 'its name', 'certificate'],
    ['sslmode=verify-ca&sslrootcert=another.crt', 'its name', 'certificate'],
    ['sslmode=verify-full&sslrootcert=ours.crt', 'another name', 'does not match'],
    ['sslmode=verify-full', 'its name', 'certificate'],
    ['ssl=true', 'its name', 'certificate'],
    ['sslrootcert=missing.crt', 'its name', 'sslrootcert cannot be read'],
    ['sslrootcert=hba.conf', 'its name', 'not a PEM file'],
    ['sslcert=by_certificate.crt&sslkey=server.key', 'its name', 'do not go together'],
    ['password=wrong', 'a server without TLS', 'cannot be used: password authentication failed'],
    ['target_session_attrs=standby', 'its name', 'target_session_attrs'],
  ])('?%s to %s is refused', async (parameters, on, cause) => {
    await expect(inspectDatabase(urlOf(parameters, on))).rejects.toThrow(cause);
  });

  describe.each(Object.entries(DRIVERS))('%s', (_, run) => {
    test.each([
      ['by_password', { authMethods: ['scram-sha-256'] }, /require_auth|method requirement/],
      ['trusted', { authMethods: ['scram-sha-256'] }, /require_auth|method requirement/],
      ['by_password', { channelBinding: 'require' }, 'channel_binding'],
      ['trusted', { channelBinding: 'require' }, 'channel_binding'],
      ['plain_only', { channelBinding: 'require' }, 'channel_binding'],
    ])('does not log in as %s with %j', async (user, demands, cause) => {
      const database = await inspectDatabase(urlOf(`user=${user}`));

      await expect(run({ ...database, url: { ...database.url, ...demands } }, 'select')).rejects.toThrow(cause);
    });

    test('connects to a socket directory, without TLS', async () => {
      const url = urlOf('sslmode=require').replace('127.0.0.1', encodeURIComponent(files.directory));

      expect(await run(await inspectDatabase(url), 'select inet_client_addr() as from')).toEqual({ from: null });
    });
  });

  async function expectCancellingAt(url, directUrl) {
    const database = await inspectDatabase(url);
    const sql = postgresJsPool(database, memberSession(database), { max: 1 });

    await expectCancelling(sql, directUrl).finally(() => sql.end({ timeout: 0 }));
  }

  test('a statement is cancelled over TLS, without it, and through a socket', async () => {
    const socket = urlOf('').replace('127.0.0.1', encodeURIComponent(files.directory));

    for (const url of [urlOf('sslmode=verify-full&sslrootcert=ours.crt'), server.url, socket])
      await expectCancellingAt(url, server.url);
  });

  test('sslnegotiation=direct works with Postgres 17', async () => {
    const own = await startWithTls(files.certificate('direct', { issuer: 'ours' }), {}, true);
    onTestFinished(() => own.stop());
    const url = withQuery(own.url, { sslnegotiation: 'direct', sslrootcert: files.pathOf('ours.crt') });
    const database = await inspectDatabase(url);

    for (const run of Object.values(DRIVERS)) expect(await run(database, IS_ENCRYPTED)).toEqual({ ssl: true });
    await expectCancellingAt(url, own.url);
  });

  test('a certificate that passed the full check at the start must go on passing it', async () => {
    const own = await startWithTls(files.certificate('changing', { issuer: 'ours' }));
    onTestFinished(() => own.stop());
    const url = withQuery(own.url, { sslmode: 'require', sslrootcert: files.pathOf('ours.crt') });
    const database = await inspectDatabase(url);

    files.certificate('changing', { issuer: 'ours', address: '192.0.2.1' });
    await query(own.url, 'select pg_reload_conf()');

    for (const run of Object.values(DRIVERS))
      await expect.poll(() => run(database, 'select').catch(String)).toContain('does not match');
  });

  test("a gateway runs on a URL with libpq's and Prisma's parameters, and all its connections are encrypted", async () => {
    const databaseUrl = await server.createDatabase();
    const DATABASE_URL = withQuery(databaseUrl, {
      sslmode: 'require',
      schema: 'public',
      connection_limit: '5',
      options: '-c statement_timeout=1min',
      application_name: 'billing',
    });
    const site = await gateway({ DATABASE_URL }, { databaseUrl });
    const { sender, receiver } = await pair(site, site);
    await carry(sender, receiver, 'x');

    const bullMq = 'select count(*)::int from bullmq.meta';
    await expect.poll(() => site.sql(bullMq)).not.toEqual([{ count: 0 }]);
    expect(site.main.queue.jobs.trouble).toBeUndefined();
    expect(
      await site.sql(`
        select distinct ssl from pg_stat_ssl join pg_stat_activity using (pid)
        where datname = current_database() and application_name <> ''`),
    ).toEqual([{ ssl: true }]);
    expect(site.main.output).toMatch(/certificate is not checked[^]*whatever DATABASE_URL says: connection_limit/);
  });
});
