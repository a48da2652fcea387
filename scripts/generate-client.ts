// Writes docs/openapi.json and src/client/schema.ts from the routes of a throwaway gateway.
import { randomBytes } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { pino } from 'pino';
import { readSettings } from '../src/server/read-settings.js';
import { start } from '../src/server/start.js';
import { freePort } from '../test/support/free-port.js';
import { startPostgres } from '../test/support/postgres-server.js';
import { generatedFiles } from './generate-client.render.js';

const postgres = await startPostgres();

try {
  const environment = {
    DATABASE_URL: postgres.url,
    VALIJA_ROLE: 'gateway',
    VALIJA_HTTP_ADDRESS: `127.0.0.1:${await freePort()}`,
    VALIJA_MASTER_KEY: randomBytes(32).toString('base64'),
    VALIJA_ADMIN_TOKEN: randomBytes(24).toString('hex'),
  };
  const gateway = await start(readSettings([], environment, { envFile: '' }), pino({ level: 'error' }));

  try {
    for (const [path, text] of await generatedFiles(gateway.url)) await writeFile(path, text);
  } finally {
    await gateway.stop();
  }
} finally {
  await postgres.stop();
}
