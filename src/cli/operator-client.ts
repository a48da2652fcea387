import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../p2p/errors.js';
import { formatHostPort } from '../p2p/transport/address.js';
import { ADMIN_TOKEN_FILE } from './secrets.js';
import { defaultDataDir, type Settings } from './settings.js';

const TIMEOUT_MS = 40_000;
const LOOPBACK_FOR: Partial<Record<string, string>> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

export interface OperatorClient {
  url: string;
  call<Answer>(method: string, path: string, body?: object): Promise<Answer>;
}

/** Calls the gateway that these settings describe, as its operator. */
export function operatorClient({
  httpAddress,
  publicUrl,
  role,
  adminToken,
  dataDir,
  tlsCert,
}: Settings): OperatorClient {
  const own = `http${tlsCert === undefined ? '' : 's'}://${formatHostPort(LOOPBACK_FOR[httpAddress.host] ?? httpAddress.host, httpAddress.port)}`;

  // A worker serves no API, and a certificate is for the public name.
  const url = role === 'worker' || tlsCert !== undefined ? (publicUrl ?? own) : own;

  return {
    url,

    async call<Answer>(method: string, path: string, body?: object): Promise<Answer> {
      const token = adminToken ?? (await readFile(join(dataDir ?? defaultDataDir(), ADMIN_TOKEN_FILE), 'utf8')).trim();

      const response = await fetch(url + path, {
        method,
        headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
        body: JSON.stringify(body),
        signal: AbortSignal.timeout(TIMEOUT_MS),
      }).catch((error: unknown) => {
        throw new Error(messageOf((error as Error).cause ?? error), { cause: error });
      });

      if (response.status === 401) throw new Error('The gateway there has another admin token.');

      const answer: unknown = await response.json();
      if (!response.ok) throw new Error((answer as { detail?: string }).detail ?? `HTTP ${response.status}`);

      return answer as Answer;
    },
  };
}
