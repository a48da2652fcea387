import { SHARED_SERVER_VARIABLE } from './database.js';
import { startPostgres } from './postgres-server.js';

/** Starts the Postgres that the whole run shares. The test processes start later, and inherit the variable. */
export default async function setup(): Promise<() => Promise<void>> {
  const server = await startPostgres();
  process.env[SHARED_SERVER_VARIABLE] = server.url;

  return () => server.stop();
}
