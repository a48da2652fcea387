import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';

const SENTINEL_PORT = 26_379;
const SENTINEL_URL =
  /^(?<scheme>rediss?)\+sentinel:\/\/(?<credentials>[^/]*@)?(?<hosts>[^/?]+)\/(?<name>[^/?]+)(?<rest>.*)$/;
const SENTINEL_EXAMPLE = 'redis+sentinel://:password@host1:26379,host2:26379/master-name';

/** What ioredis is given. It takes the credentials, the database and the query from `url`, unless `options` has them. */
export interface RedisTarget {
  url: string;
  options: RedisOptions;
}

/** Reads `redis://` and `rediss://`, and either with `+sentinel`. Throws if the text is none of them. */
export function readRedisUrl(text: string): RedisTarget {
  if (/^rediss?\+sentinel:/.test(text)) return readSentinelUrl(text);

  if (!/^rediss?:\/\//.test(text) || !URL.canParse(text)) {
    throw new Error(`Expected a URL that starts with redis:// or rediss://, or one like ${SENTINEL_EXAMPLE}.`);
  }

  const { protocol, hostname } = new URL(text);

  return { url: text, options: protocol === 'rediss:' ? { tls: tlsFor(hostname) } : {} };
}

function readSentinelUrl(text: string): RedisTarget {
  const { scheme, credentials = '', hosts = '', name = '', rest = '' } = SENTINEL_URL.exec(text)?.groups ?? {};
  const addresses = hosts.split(',').map((host) => `redis://${host}`);
  const url = `${String(scheme)}://${credentials}master${rest}`;

  if (scheme === undefined || ![url, ...addresses].every((each) => URL.canParse(each))) {
    throw new Error(`Expected the sentinels and the master's name, as in ${SENTINEL_EXAMPLE}.`);
  }

  const sentinels = addresses
    .map((address) => new URL(address))
    .map(({ hostname, port }) => ({ host: withoutBrackets(hostname), port: Number(port) || SENTINEL_PORT }));
  const tls = scheme === 'rediss' && { tls: {}, sentinelTLS: {}, enableTLSForSentinelMode: true };

  // With no retry, a round of the sentinels that finds no master fails with its cause.
  return { url, options: { sentinels, name: decodeURIComponent(name), sentinelRetryStrategy: () => null, ...tls } };
}

/** Node names the server (SNI) only when it is told to, and hosted Redis is often routed by that name. */
function tlsFor(hostname: string): RedisOptions['tls'] {
  return isIP(withoutBrackets(hostname)) === 0 ? { servername: hostname } : {};
}

function withoutBrackets(hostname: string): string {
  return hostname.replace(/^\[|\]$/g, '');
}
