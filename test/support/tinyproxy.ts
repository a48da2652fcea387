import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import type { ServerFiles } from './server-files.js';

export const PROXY_PASSWORD = 'proxy-s3cret';

export interface Tinyproxy {
  /** Each request so far, such as `CONNECT 127.0.0.1:8443`. */
  requests: string[];
  stop(): Promise<void>;
}

/**
 * Runs the `tinyproxy` on the PATH until the test ends, on a port from `freePort`. It takes the user `valija`, and
 * refuses CONNECT to any port but those of these URLs.
 */
export async function startTinyproxy(
  files: ServerFiles,
  port: number,
  allowedUrls: string[],
  moreLines: string[] = [],
): Promise<Tinyproxy> {
  const lines = [
    ...['Listen 127.0.0.1', `Port ${port}`, 'LogLevel Info', `BasicAuth valija ${PROXY_PASSWORD}`],
    // With no such line at all, every port would be allowed.
    `ConnectPort ${port}`,
    ...allowedUrls.map((url) => `ConnectPort ${new URL(url).port}`),
    ...moreLines,
  ];

  const child = spawn('tinyproxy', ['-d', '-c', files.write(`tinyproxy-${port}.conf`, `${lines.join('\n')}\n`)], {
    ...files.account,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const requests: string[] = [];

  const stop = async (): Promise<void> => {
    if (child.kill('SIGKILL')) await once(child, 'close');
  };
  onTestFinished(stop);

  await new Promise<void>((resolve, reject) => {
    let lastLine = '';

    createInterface({ input: child.stdout }).on('line', (line) => {
      lastLine = line;
      requests.push(...(/Request \(.*\): (\w+ \S+)/.exec(line)?.slice(1) ?? []));
      if (line.includes('Accepting connections')) resolve();
    });
    child.once('error', reject);
    child.once('close', () => reject(new Error(`tinyproxy did not start: ${lastLine}`)));
  });

  return { requests, stop };
}
