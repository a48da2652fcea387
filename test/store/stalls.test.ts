import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { pino } from 'pino';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openStore } from '../../src/store/store.js';
import { Vault } from '../../src/store/vault.js';
import { createTestDatabase, query } from '../support/database.js';

test('a write after a transaction that stalled past its own rollback is committed', async () => {
  const url = await createTestDatabase();
  const { prisma, close } = await openStore(url, new Vault(randomBytes(32)), pino({ level: 'silent' }));
  await prisma.tenant.create({ data: { id: 'first', name: 'As it was' } });

  const blocker = new pg.Client(url);
  await blocker.connect();
  await blocker.query('begin; select from tenants for update');

  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => (vi.useRealTimers(), close()));

  let outcome;
  prisma.$transaction([prisma.tenant.updateMany({ data: { name: 'Stalled' } }), prisma.tenant.count()]).then(
    () => (outcome = 'committed'),
    () => (outcome = 'failed'),
  );

  const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  await expect.poll(() => query(url, waiting)).toHaveLength(1);
  await expect.poll(() => vi.advanceTimersByTimeAsync(30_000).then(() => outcome)).toBe('failed');
  vi.useRealTimers();

  await blocker.end();
  await prisma.tenant.createMany({ data: { id: 'second', name: 'Later' } });

  expect(await query(url, 'select name from tenants order by id')).toEqual([{ name: 'As it was' }, { name: 'Later' }]);
});
