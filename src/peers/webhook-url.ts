import { Problem } from '../base/problem.js';
import { hostOf, refusalOfHost } from '../outbound/address-guard.js';
import type { AddressGuard } from '../p2p/transport/guarded-lookup.js';

/** Tells the user of a bad URL at once. It is not the protection: `guard` is applied again to every connection. */
export async function checkWebhookUrl(text: string, guard: AddressGuard): Promise<void> {
  const url = URL.canParse(text) ? new URL(text) : undefined;

  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw new Problem('invalid_webhook_url', 'A webhook URL starts with https:// or http://.');
  }

  if (url.username !== '' || url.password !== '') {
    throw new Problem('invalid_webhook_url', 'A webhook URL cannot hold a password. Verify the signature instead.');
  }

  const refusal = await refusalOfHost(hostOf(url), guard);
  if (refusal) throw refusal;
}
