import { Outbound } from '../outbound/outbound.js';
import type { Settings } from './settings.js';

export function outboundOf({ webhookAllow, ca = [], webhookCa = [] }: Settings): Outbound {
  return new Outbound({ allowedNetworks: webhookAllow, authorities: [...ca, ...webhookCa] });
}
