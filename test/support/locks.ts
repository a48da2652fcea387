import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import type { Deployment } from './deployment.js';

/** Locks a table. `reached` resolves once the gateway waits for it. */
export async function locked(site: Deployment, table: string) {
  const client = new pg.Client(site.databaseUrl);
  await client.connect();
  await client.query(`begin; lock table ${table}`);
  onTestFinished(() => client.end());

  const waiting = `
    from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'
      and pid in (select pid from pg_locks where relation = '${table}'::regclass and not granted)`;
  const waiters = async () => (await site.sql(`select ${waiting}`)).length;

  return {
    waiters,
    reached: () => expect.poll(waiters).toBeGreaterThan(0),
    failWaiters: () => site.sql(`select pg_terminate_backend(pid, 60000) ${waiting}`),
    release: () => client.query('rollback'),
  };
}

/** An open transaction that has run this statement. */
export async function holding(site: Deployment, statement: string) {
  const client = new pg.Client(site.databaseUrl);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`begin; ${statement}`);

  const blocked = `select from pg_stat_activity where ${client.processID} = any(pg_blocking_pids(pid))`;

  return {
    query: (text: string) => client.query(text),
    blocks: () => expect.poll(() => site.sql(blocked)).not.toEqual([]),
    commit: () => client.query('commit'),
  };
}
