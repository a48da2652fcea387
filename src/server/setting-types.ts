import { isIP } from 'node:net';
import { parseNetwork } from '../base/networks.js';
import { isSafeAddress } from '../mail/compose.js';
import { parseDeviceId } from '../p2p/identity/device-id.js';
import { NETWORK_LIMITS } from '../p2p/limits.js';
import { parseListenAddress, type TcpAddress } from '../p2p/transport/address.js';
import { readRedisUrl } from '../queue/jobs/redis-url.js';
import { readDatabaseUrl } from '../store/connection/url.js';
import { MASTER_KEY_BYTES } from '../store/vault.js';

const MIN_TOKEN_LENGTH = 8;

/** Reads a setting's text, or throws an error that says what is expected. */
export type Parse<Value> = (text: string) => Value;

export const anyText: Parse<string> = (text) => text;

export function integer(least: number, most: number): Parse<number> {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);

    throw new Error(`Expected a whole number from ${least} to ${most}.`);
  };
}

export function oneOf<const Value extends string>(...values: Value[]): Parse<Value> {
  return (text) => {
    const value = values.find((candidate) => candidate === text.toLowerCase());
    if (value === undefined) throw new Error(`Expected ${values.length > 1 ? 'one of: ' : ''}${values.join(', ')}.`);

    return value;
  };
}

export const boolean: Parse<boolean> = (text) => oneOf('true', 'false')(text) === 'true';

export function listOf<Value>(parse: Parse<Value>): Parse<Value[]> {
  return (text) =>
    text
      .split(',')
      .map((item) => item.trim())
      .filter((item) => item !== '')
      .map(parse);
}

/** A list of texts that `check` accepts. `none` empties what a preset would fill in. */
export function serversOf(check: Parse<unknown>): Parse<string[]> {
  return (text) => {
    const entries = text.toLowerCase() === 'none' ? [] : listOf(anyText)(text);
    if (entries.length > NETWORK_LIMITS.servers) throw new Error(`Expected at most ${NETWORK_LIMITS.servers} entries.`);

    for (const entry of entries) check(entry);

    return entries;
  };
}

export function url(...protocols: string[]): Parse<string> {
  return (text) => {
    if (URL.canParse(text) && protocols.some((protocol) => text.startsWith(`${protocol}://`)))
      return text.replace(/\/+$/, '');

    throw new Error(`Expected a URL that starts with ${protocols.map((protocol) => `${protocol}://`).join(' or ')}.`);
  };
}

export const hostAndPort: Parse<{ host: string; port: number }> = (text) => {
  const [, bracketed, bare = '', port] = /^(?:\[(.+)\]|([\w.-]*)):(\d{1,5})$/.exec(text) ?? [];

  if (port === undefined || Number(port) > 65535 || (bracketed !== undefined && isIP(bracketed) !== 6)) {
    throw new Error('Expected host:port, such as 127.0.0.1:8480 or [::1]:8480.');
  }

  return { host: bracketed ?? (bare || '0.0.0.0'), port: Number(port) };
};

export const listenAddresses: Parse<TcpAddress[]> = (text) =>
  text.toLowerCase() === 'none' ? [] : listOf(parseListenAddress)(text);

export const deviceIdOrNone: Parse<string> = (text) => (text.toLowerCase() === 'none' ? 'none' : parseDeviceId(text));

export const network: Parse<string> = (text) => {
  if (!parseNetwork(text)) throw new Error('Expected networks such as 10.0.0.0/8,127.0.0.1/32.');

  return text;
};

export const masterKey: Parse<Buffer> = (text) => {
  const key = Buffer.from(text, 'base64');
  if (key.length === MASTER_KEY_BYTES && /^[\w+/-]+=?$/.test(text)) return key;

  throw new Error(`Expected ${MASTER_KEY_BYTES} bytes in base64, as "openssl rand -base64 32" prints.`);
};

/** A name before the address is dropped, since each mail has its company's or its tenant's. */
export const senderAddress: Parse<string> = (text) => {
  const address = /^[^<>]*<(.*)>$/.exec(text)?.[1] ?? text;
  if (isSafeAddress(address)) return address.toLowerCase();

  throw new Error('Expected one e-mail address, such as invoices@firm.example.');
};

export const bearerToken: Parse<string> = (text) => {
  if (text.length >= MIN_TOKEN_LENGTH && /^[!-~]+$/.test(text)) return text;

  throw new Error(`Expected at least ${MIN_TOKEN_LENGTH} ASCII characters and no spaces.`);
};

export function databaseUrl(text: string): string {
  readDatabaseUrl(text);

  return text;
}

export function redisUrl(text: string): string {
  readRedisUrl(text);

  return text;
}
