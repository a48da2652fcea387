import { join } from 'node:path';
import { formatHostPort } from '../p2p/transport/address.js';
import { readText } from '../server/environment.js';
import { readSettings } from '../server/read-settings.js';
import { ADMIN_TOKEN_FILE } from '../server/secrets.js';
import { defaultDataDir, type Settings } from '../server/settings.js';
import { asUsage } from './variables.js';

const LOOPBACK_FOR: Partial<Record<string, string>> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

export function defaultUrl(): string {
  return ownUrl(readSettings([], process.env));
}

/** Where the gateway that these settings describe is reached from its own machine. */
export function ownUrl({ httpAddress: { host, port }, publicUrl, role, tlsCert }: Settings): string {
  const own = `http${tlsCert === undefined ? '' : 's'}://${formatHostPort(LOOPBACK_FOR[host] ?? host, port)}`;

  // Prefer the public URL for a worker, which serves no API, and with TLS, whose certificate is for the public name.
  return role === 'worker' || tlsCert !== undefined ? (publicUrl ?? own) : own;
}

export function keptAdminToken(dataDir = defaultDataDir()): string {
  return asUsage(() =>
    readText(join(dataDir, ADMIN_TOKEN_FILE), 'VALIJA_ADMIN_TOKEN is not set, and the generated one'),
  ).trim();
}
