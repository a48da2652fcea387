import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { Problem } from '../base/problem.js';
import type { AddressGuard } from '../p2p/transport/guarded-lookup.js';
import { hostOf } from './address-guard.js';

/** Tells the user of a bad URL at once. It is not the protection: `guard` is applied again to every connection. */
export async function checkWebhookUrl(text: string, guard: AddressGuard): Promise<void> {
  const url = URL.canParse(text) ? new URL(text) : undefined;

  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw new Problem('invalid_webhook_url', 'A webhook URL starts with https:// or http://.');
  }

  if (url.username !== '' || url.password !== '') {
    throw new Problem('invalid_webhook_url', 'A webhook URL cannot hold a password. Verify the signature instead.');
  }

  const host = hostOf(url);

  // A name that does not resolve yet is accepted. Its calls will fail, and show that error.
  const addresses = isIP(host) === 0 ? await lookup(host, { all: true }).catch(() => []) : [{ address: host }];
  const refusals = addresses.map(({ address }) => guard(address));

  if (refusals[0] && refusals.every(Boolean)) throw refusals[0];
}
