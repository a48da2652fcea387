import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import type { ServerFiles } from './server-files.js';

/**
 * Runs the `pgbouncer` on the PATH in front of a database, until the test ends. Apart from `settings` it is stock: in
 * session mode, with a pool of 40. Resolves to the database's URL through it.
 */
export async function throughPgBouncer(
  files: ServerFiles,
  databaseUrl: string,
  settings: Record<string, string | number> = {},
): Promise<string> {
  const url = new URL(databaseUrl);
  const port = await unusedPort();

  const lines = Object.entries({
    listen_addr: '127.0.0.1',
    listen_port: port,
    unix_socket_dir: '',
    auth_type: 'scram-sha-256',
    auth_file: files.write(`users-${port}.txt`, `"${url.username}" "${url.password}"\n`),
    default_pool_size: 40,
    ...settings,
  }).map(([name, value]) => `${name} = ${value}`);
  const ini = ['[databases]', `* = host=${url.hostname} port=${url.port}`, '[pgbouncer]', ...lines, ''].join('\n');

  const child = spawn('pgbouncer', [files.write(`pgbouncer-${port}.ini`, ini)], {
    ...files.account,
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));

  await new Promise<void>((resolve, reject) => {
    let lastLine = '';

    createInterface({ input: child.stderr }).on('line', (line) => {
      lastLine = line;
      if (line.includes('process up')) resolve();
    });
    child.once('error', reject);
    child.once('close', () => reject(new Error(`pgbouncer did not start: ${lastLine}`)));
  });

  url.port = String(port);
  url.search = '';

  return url.href;
}

async function unusedPort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');

  return port;
}
