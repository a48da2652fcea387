import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

import { StartupError } from '../../base/startup-error.js';
import { hasErrorCode } from './files.js';

/** Below every system's ephemeral range, so that no outgoing connection takes the port while the server restarts. */
const FIRST_PORT = 10_000;
const LAST_PORT = 19_999;
const ATTEMPTS = 200;

export async function choosePort(): Promise<number> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const port = randomInt(FIRST_PORT, LAST_PORT + 1);
    if (await isPortFree(port, '127.0.0.1')) return port;
  }

  throw new StartupError(`The embedded Postgres found no free loopback port from ${FIRST_PORT} to ${LAST_PORT}.`);
}

export async function isPortFree(port: number, host: string): Promise<boolean> {
  const probe = createServer((socket) => socket.destroy()).listen(port, host);

  try {
    await once(probe, 'listening');
  } catch (error) {
    if (hasErrorCode(error, 'EADDRINUSE', 'EACCES')) return false;
    throw error;
  }

  await once(probe.close(), 'close');
  return true;
}
