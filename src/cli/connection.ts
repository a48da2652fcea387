import { setFlagsFromString } from 'node:v8';
import { messageOf } from '../base/errors.js';
import type { Valija, ValijaOptions } from '../client/valija.js';
import { CommandError } from './exit-codes.js';
import type { Invocation } from './invocation.js';
import { TolerantClient } from './older-gateways.js';
import { readVariable } from './variables.js';

/** Enough to survive a dropped connection, and few enough to report quickly that the gateway is not running. */
const RETRIES = 2;

const LOOPBACK_URL = /^https?:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$)/i;

type ClientOptions = Pick<ValijaOptions, 'retries' | 'onRetry'>;

/** Imported only when a default is needed, because reading the gateway's settings loads much of the network code. */
const ownGateway = (): Promise<typeof import('./own-gateway.js')> => import('./own-gateway.js');

export async function tenantClient(invocation: Invocation, options: ClientOptions = {}): Promise<Valija> {
  const apiKey = readVariable(invocation, 'api-key', { secret: true });

  if (apiKey === undefined) {
    throw new CommandError(
      'Set VALIJA_API_KEY, or give --api-key. The first start printed a key, and "valija keys issue" makes another.',
    );
  }

  return clientOf(readVariable(invocation, 'url') ?? (await ownGateway()).defaultUrl(), apiKey, options);
}

export async function operatorClient(invocation: Invocation): Promise<Valija> {
  const url = readVariable(invocation, 'url');
  const token = readVariable(invocation, 'admin-token', { secret: true });

  // Never send this machine's admin token to a remote VALIJA_URL, which may be somebody else's gateway.
  if (token === undefined && url !== undefined && !LOOPBACK_URL.test(url))
    throw new CommandError(`Set VALIJA_ADMIN_TOKEN to the token of ${url}.`);

  return clientOf(
    url ?? (await ownGateway()).defaultUrl(),
    token ?? (await ownGateway()).keptAdminToken(readVariable(invocation, 'data-dir')),
  );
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
