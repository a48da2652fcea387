import { setTimeout as delay } from 'node:timers/promises';
import type postgres from 'postgres';
import { StartupError } from '../base/startup-error.js';
import { APPLICATION_NAME, isMember } from './connection/session.js';

/** The connections of a process that has just ended can outlast it by a moment. */
const PATIENCE = { tries: 10, pauseMs: 100 };

/**
 * Refuses to migrate under a running process, whose statements would then fail or write incomplete rows. A process of
 * this version joins only after the migration, so every member is older. Release 0.1.0, which had one migration, took no
 * member's lock, and is known by its name.
 */
export async function refuseOlderProcesses(transaction: postgres.ISql, appliedMigrations: number): Promise<void> {
  for (let tries = 1; ; tries++) {
    await transaction`select pg_stat_clear_snapshot()`;

    const hosts = await transaction<{ host: string }[]>`
      select distinct coalesce(host(client_addr), 'the database''s machine') as host from pg_stat_activity
      where ${isMember(transaction, transaction`pid`)}
        or ${appliedMigrations === 1} and datname = current_database() and usename = current_user
          and application_name = ${APPLICATION_NAME} and not ${isMember(transaction, transaction`pid`, 'of any schema')}`;
    if (hosts.length === 0) return;

    if (tries === PATIENCE.tries) {
      throw new StartupError(
        `An older Valija is running on this database, from ${hosts.map(({ host }) => host).join(', ')}. Stop all its ` +
          'processes, and start this version again. Nothing was migrated.',
      );
    }

    await delay(PATIENCE.pauseMs);
  }
}
