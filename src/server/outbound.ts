import { Outbound } from '../outbound/outbound.js';
import type { Settings } from './settings.js';

export function outboundOf({ webhookAllow, ca = [], webhookCa = [], ...settings }: Settings): Outbound {
  const { proxyUrl: server, noProxy: direct, proxyResolves: resolves } = settings;

  return new Outbound({
    allowedNetworks: webhookAllow,
    authorities: [...ca, ...webhookCa],
    proxy: server && { server, direct, resolves },
  });
}
