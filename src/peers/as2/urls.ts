import { isIP } from 'node:net';
import { isPublicIp } from '../../base/networks.js';
import { invalidField, Problem } from '../../base/problem.js';
import { hostOf, isLocalName } from '../../outbound/address-guard.js';
import type { AddressGuard } from '../../p2p/transport/guarded-lookup.js';
import { checkWebhookUrl } from '../webhook-url.js';

export const AS2_PATH = '/as2';

/** Where partners post a company's messages and asynchronous MDNs. `base` is where strangers reach the gateway. */
export function as2UrlOf(base: string, urlToken: string): string {
  return `${base}${AS2_PATH}/${urlToken}`;
}

/** Whether a partner on the Internet could not reach it, going by its host alone. */
export function isLocalUrl(url: string): boolean {
  const host = hostOf(new URL(url));

  return isIP(host) === 0 ? isLocalName(host) : !isPublicIp(host);
}

export function readPartnerUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const field = 'as2.url';

  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw invalidField({ field, rule: 'malformed' }, `"${field}" must start with https:// or http://.`);
  }

  if (url.username !== '' || url.password !== '') {
    const message = `"${field}" cannot hold a password. Give "as2.username" and "as2.password".`;

    throw invalidField({ field, rule: 'malformed' }, message);
  }

  return url;
}

/** Tells the user of a forbidden address at once. It is not the protection: `guard` is applied to every connection. */
export async function checkPartnerUrl(text: string, guard: AddressGuard): Promise<void> {
  await checkWebhookUrl(readPartnerUrl(text).href, guard).catch((error: unknown) => {
    throw error instanceof Problem
      ? invalidField({ field: 'as2.url', rule: 'not_allowed' }, `as2.url: ${error.message}`)
      : error;
  });
}

/** The URL for an asynchronous MDN, if it is on the partner's own host. The port may differ, as OpenAS2's does. */
export function mdnUrlOf(asked: string, partnerUrl: string): URL | undefined {
  const url = URL.canParse(asked) ? new URL(asked) : undefined;

  return url && ['http:', 'https:'].includes(url.protocol) && url.hostname === new URL(partnerUrl).hostname
    ? url
    : undefined;
}
