import type { SecureContext } from 'node:tls';
import type { Agent, RequestInit } from 'undici';
import type { Fetch } from '../client/exchange.js';

/** For a gateway whose certificate is from a private authority, which Node's own `fetch` cannot be told of. */
export function trustingFetch(secureContext: SecureContext | undefined): Fetch {
  let dispatcher: Agent | undefined;

  return async (url, init) => {
    const undici = await import('undici');
    dispatcher ??= new undici.Agent({ connect: { secureContext } });

    return undici.fetch(url, { ...(init as RequestInit), dispatcher });
  };
}
