import { randomBytes } from 'node:crypto';
import { pino } from 'pino';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { backUp } from '../../../src/lifecycle/backup/back-up.js';
import { openBackup } from '../../../src/lifecycle/backup/backup-file.js';
import { restore } from '../../../src/lifecycle/backup/restore.js';
import { inspectDatabase } from '../../../src/store/connection/database.js';
import { isUnavailable } from '../../../src/store/database-errors.js';
import { openStore } from '../../../src/store/store.js';
import { Vault } from '../../../src/store/vault.js';
import { createEmptyDatabase, createTestDatabase, query } from '../../support/database.js';
import { carry, gateway, pair } from '../../support/fixtures.js';
import { throughPgBouncer } from '../../support/pgbouncer.js';
import { hasCommand, requires } from '../../support/requires.js';
import { ServerFiles } from '../../support/server-files.js';
import { DRIVERS, expectCancelling, withQuery } from './drivers.js';

const SETTINGS = `
  select current_setting('synchronous_commit') as commit, current_setting('timezone') as zone,
    current_setting('transaction_isolation') as isolation, current_setting('work_mem') as memory,
    current_setting('enable_seqscan') as scans, current_setting('plan_cache_mode') as plans`;
const OTHERS = 'from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()';

const files = await ServerFiles.create();
afterAll(() => files.remove());

/** Its defaults are all that Valija cannot work with. */
async function carelessDatabase(create = createTestDatabase) {
  const url = await create();
  const defaults = [
    'synchronous_commit = off',
    "timezone = 'Asia/Tokyo'",
    "datestyle = 'German'",
    "default_transaction_isolation = 'serializable'",
  ];
  await query(url, defaults.map((each) => `alter database ${new URL(url).pathname.slice(1)} set ${each}`).join(';'));

  return url;
}

async function storeAt(url) {
  const store = await openStore(url, new Vault(randomBytes(32)), pino({ level: 'silent' }));
  onTestFinished(() => store.close());

  return store;
}

/** Asks often enough at once to reach every connection of every pool, also as its very first statement. */
async function expectSettingsInEveryPool({ sql, reportSql, controlSql, prisma }) {
  const common = { commit: 'on', zone: 'UTC', isolation: 'read committed', memory: '5MB', scans: 'on', plans: 'auto' };
  const pools = [
    [() => sql.unsafe(SETTINGS), { ...common, scans: 'off', plans: 'force_generic_plan' }],
    [() => reportSql.unsafe(SETTINGS), { ...common, plans: 'force_custom_plan' }],
    [() => controlSql.unsafe(SETTINGS), common],
    [() => prisma.$queryRawUnsafe(SETTINGS), common],
  ];

  for (const [ask, expected] of pools) {
    const answers = await Promise.allSettled(Array.from({ length: 16 }, ask));

    // A statement may meet a connection whose end the driver has not noticed yet.
    for (const { value, reason } of answers)
      expect(value?.[0] ?? isUnavailable(reason)).toEqual(value ? expected : true);
    await expect.poll(async () => (await ask())[0]).toEqual(expected);
  }
}

async function expectSettingsToSurviveReconnecting(directUrl, url) {
  const store = await storeAt(
    withQuery(url, { options: '-c work_mem=5120 -c timezone=CET -c synchronous_commit=off' }),
  );
  let listens = 0;
  await store.sql.listen(
    'test',
    () => undefined,
    () => listens++,
  );

  await expectSettingsInEveryPool(store);
  await query(directUrl, `select pg_terminate_backend(pid, 60000) ${OTHERS}`);
  await expectSettingsInEveryPool(store);

  await expect.poll(() => listens).toBe(2);
  expect(store.database.warnings).toEqual([expect.stringContaining('timezone, synchronous_commit')]);
}

test('every connection of every pool has its settings, also after reconnecting', async () => {
  const url = await carelessDatabase();

  await expectSettingsToSurviveReconnecting(url, url);
});

test("the operator's own level of synchronous_commit is kept", async () => {
  const url = withQuery(await carelessDatabase(), { options: '--synchronous-commit=remote_apply' });
  const database = await inspectDatabase(url);

  for (const run of Object.values(DRIVERS))
    expect(await run(database, SETTINGS)).toMatchObject({ commit: 'remote_apply' });
});

test('a setting reaches the server as text, and one that the server does not know is refused by name', async () => {
  const url = await createTestDatabase();
  const text = String.raw`ñ'); \' "x"`;
  const database = await inspectDatabase(withQuery(url, { 'app.note': text }));

  await expect(inspectDatabase(withQuery(url, { sslmod: 'require' }))).rejects.toThrow('parameter "sslmod"');

  for (const run of Object.values(DRIVERS)) {
    expect(await run(database, "select current_setting('app.note') as text")).toEqual({ text });
    await expect(run({ ...database, settings: { work_mem: 'lots' } }, 'select')).rejects.toThrow('"work_mem"');
  }
});

function tlsOfPooler(mode) {
  files.certificate('authority');
  const { cert, key } = files.certificate('pooler', { issuer: 'authority' });

  return { client_tls_sslmode: mode, client_tls_cert_file: cert, client_tls_key_file: key };
}

const hasPrograms = ['pgbouncer', 'openssl'].every(hasCommand);

describe.runIf(requires('PgBouncer', hasPrograms, 'it needs pgbouncer and openssl'))('behind PgBouncer', () => {
  test('every connection of every pool has its settings, also after reconnecting', async () => {
    const url = await carelessDatabase();

    await expectSettingsToSurviveReconnecting(url, await throughPgBouncer(files, url));
  });

  test.each([
    ['that is stock', {}],
    ['that ignores start-up parameters', { ignore_startup_parameters: 'options,synchronous_commit,jit' }],
  ])('%s, a gateway migrates, commits synchronously, runs jobs and is backed up', async (_, settings) => {
    const databaseUrl = await carelessDatabase(createEmptyDatabase);
    const DATABASE_URL = await throughPgBouncer(files, databaseUrl, settings);
    const site = await gateway({ DATABASE_URL }, { databaseUrl });
    for (const table of ['documents', 'companies', 'workers'])
      await site.sql(`alter table ${table} add check (current_setting('synchronous_commit') = 'on') not valid`);

    const { sender, receiver } = await pair(site, site);
    await carry(sender, receiver, 'x');
    await expect.poll(() => site.sql('select from bullmq.meta')).not.toEqual([]);
    expect(site.main.queue.jobs.trouble).toBeUndefined();

    const path = files.pathOf(`${randomBytes(4).toString('hex')}.zip`);
    await backUp(await inspectDatabase(DATABASE_URL), path, 'test');
    await site.main.stop();

    const file = await openBackup(path, Buffer.from(site.env.VALIJA_MASTER_KEY, 'base64'));
    onTestFinished(() => file.close());
    await restore(await inspectDatabase(withQuery(DATABASE_URL, { schema: 'copy' })), file);
    expect(await site.sql('select from copy.documents')).toHaveLength(2);
  });

  test.each(['disable', 'verify-full'])('a statement is cancelled with sslmode=%s', async (sslmode) => {
    const directUrl = await createTestDatabase();
    const url = await throughPgBouncer(files, directUrl, tlsOfPooler('allow'));
    const { reportSql } = await storeAt(withQuery(url, { sslmode, sslrootcert: files.pathOf('authority.crt') }));

    await expectCancelling(reportSql, directUrl);
  });

  test('sslmode=allow turns to TLS when the pooler demands it', async () => {
    const url = await throughPgBouncer(files, await createTestDatabase(), tlsOfPooler('require'));

    expect((await inspectDatabase(withQuery(url, { sslmode: 'allow' }))).encryption.level).toBe('unchecked');
  });

  test.each([
    { pool_mode: 'transaction' },
    { pool_mode: 'transaction', server_round_robin: 1 },
    { pool_mode: 'transaction', server_reset_query_always: 1 },
    { pool_mode: 'statement' },
  ])('with %j the start is refused by name, before anything is set', async (settings) => {
    const url = await throughPgBouncer(files, await carelessDatabase(), settings);
    const fromTwoBackends = () => Promise.all([1, 2].map(() => query(url, `${SETTINGS} from pg_sleep(0.1)`)));
    const before = await fromTwoBackends();

    await expect(storeAt(url)).rejects.toThrow(/DATABASE_URL.*transaction or statement mode.*pool_mode = session/);
    expect(await fromTwoBackends()).toEqual(before);
  });

  test('a pool that is too small is named', async () => {
    const url = await throughPgBouncer(files, await createTestDatabase(), { default_pool_size: 1 });

    await expect(storeAt(withQuery(url, { connect_timeout: '1' }))).rejects.toThrow('pool may be too small');
  });

  describe.each(Object.entries(DRIVERS))('%s runs nothing on a new connection', (_, run) => {
    /** As if the pooler had been changed after the start. */
    async function behindChangedPooler(settings) {
      const directUrl = await carelessDatabase();
      const database = await inspectDatabase(directUrl);
      const { port } = new URL(await throughPgBouncer(files, directUrl, settings));

      return { ...database, url: { ...database.url, port: Number(port) } };
    }

    test('that loses its settings', async () => {
      const database = await behindChangedPooler({ pool_mode: 'transaction', server_reset_query_always: 1 });

      const error = await run(database, 'select').catch((thrown) => thrown);
      expect([error.message, isUnavailable(error)]).toEqual([
        expect.stringMatching(/not keep.*synchronous_commit/),
        true,
      ]);
    });

    test("that has another client's settings", async () => {
      const database = await behindChangedPooler({ server_reset_query: '', default_pool_size: 1 });
      await run(database, 'select');

      await expect(run(database, 'select')).rejects.toThrow('server_reset_query');
    });
  });
});
