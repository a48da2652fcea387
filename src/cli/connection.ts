import { setFlagsFromString } from 'node:v8';
import { messageOf } from '../base/errors.js';
import type { Valija, ValijaOptions } from '../client/valija.js';
import { CommandError } from './exit-codes.js';
import type { Invocation } from './invocation.js';
import { TolerantClient } from './older-gateways.js';
import { trustingFetch } from './trusting-fetch.js';
import { readVariable } from './variables.js';

/** Enough to survive a dropped connection, and few enough to report quickly that the gateway is not running. */
const RETRIES = 2;

const LOOPBACK_URL = /^https?:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$)/i;

type ClientOptions = Pick<ValijaOptions, 'retries' | 'onRetry' | 'fetch'>;

/** Imported only when a default is needed, because reading the gateway's settings loads much of the network code. */
const ownGateway = (): Promise<typeof import('./own-gateway.js')> => import('./own-gateway.js');

export async function tenantClient(invocation: Invocation, options: ClientOptions = {}): Promise<Valija> {
  const apiKey = readVariable(invocation, 'api-key', { secret: true });

  if (apiKey === undefined) {
    throw new CommandError(
      'Set VALIJA_API_KEY, or give --api-key. The first start printed a key, and "valija keys issue" makes another.',
    );
  }

  const url = readVariable(invocation, 'url') ?? (await ownGateway()).defaultUrl();

  return clientOf(url, apiKey, { fetch: await fetchFor(url, invocation), ...options });
}

export async function operatorClient(invocation: Invocation): Promise<Valija> {
  const url = readVariable(invocation, 'url');
  const token = readVariable(invocation, 'admin-token', { secret: true });

  // Never send this machine's admin token to a remote VALIJA_URL, which may be somebody else's gateway.
  if (token === undefined && url !== undefined && !LOOPBACK_URL.test(url))
    throw new CommandError(`Set VALIJA_ADMIN_TOKEN to the token of ${url}.`);

  const chosenUrl = url ?? (await ownGateway()).defaultUrl();
  const chosenToken = token ?? (await ownGateway()).keptAdminToken(readVariable(invocation, 'data-dir'));

  return clientOf(chosenUrl, chosenToken, { fetch: await fetchFor(chosenUrl, invocation) });
}

/** Undefined, which means Node's own `fetch`, unless the URL is HTTPS and `VALIJA_CA` is set. */
async function fetchFor(url: string, invocation: Invocation): Promise<ClientOptions['fetch']> {
  const text = /^https:/i.test(url) ? readVariable(invocation, 'ca', { secret: true }) : undefined;
  if (text === undefined) return undefined;

  const { contextTrusting, parseAuthorities } = await import('../outbound/authorities.js');

  try {
    return trustingFetch(contextTrusting(parseAuthorities(text)));
  } catch (error) {
    throw new CommandError(`VALIJA_CA has a bad value. ${messageOf(error)}`);
  }
}

export function clientOf(url: string, apiKey: string, options: ClientOptions = {}): Valija {
  if (!URL.canParse(url) || !/^https?:/i.test(url))
    throw new CommandError('VALIJA_URL (--url) must be like http://127.0.0.1:8480 or https://valija.example.');

  // The HTTP parser of `fetch` is WebAssembly, and optimising it costs more than a command's few requests.
  for (const flag of ['--no-wasm-tier-up', '--no-wasm-dynamic-tiering']) setFlagsFromString(flag);

  try {
    return new TolerantClient({ url, apiKey, retries: RETRIES, ...options });
  } catch (error) {
    throw new CommandError(messageOf(error));
  }
}
