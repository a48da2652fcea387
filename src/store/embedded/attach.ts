import path from 'node:path';
import postgres from 'postgres';
import { StartupError } from '../../base/startup-error.js';
import { connectionUrl, pathsIn } from './cluster.js';
import { readIfPresent } from './files.js';
import { startEmbeddedPostgres, type EmbeddedOptions, type EmbeddedPostgres } from './server.js';

const PORT_LINE = 3;

/** Connects to the Postgres that a gateway is running in the data directory, or starts it. Never creates a database. */
export async function attachToEmbeddedPostgres(options: EmbeddedOptions): Promise<EmbeddedPostgres> {
  const { directory, passwordFile } = pathsIn(options.dataDir);

  if ((await readIfPresent(path.join(directory, 'PG_VERSION'))) === undefined) {
    throw new StartupError(
      `There is no database in ${options.dataDir}. Set VALIJA_DATA_DIR or DATABASE_URL as for "valija serve".`,
    );
  }

  const port = Number((await readIfPresent(path.join(directory, 'postmaster.pid')))?.split('\n')[PORT_LINE]);
  const url = connectionUrl({ password: (await readIfPresent(passwordFile))?.trim() ?? '' }, port);

  return port > 0 && (await answers(url)) ? { url, stop: () => Promise.resolve() } : startEmbeddedPostgres(options);
}

/** Whether the server accepts a query. postmaster.pid proves nothing, since a killed server leaves it behind. */
async function answers(url: string): Promise<boolean> {
  const sql = postgres(url, { max: 1, connect_timeout: 5 });

  return sql`select`
    .then(
      () => true,
      () => false,
    )
    .finally(() => sql.end({ timeout: 0 }));
}
