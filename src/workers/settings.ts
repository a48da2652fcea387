import type { ConnectionLimits, NetworkTimers, Timeouts } from '../p2p/limits.js';
import type { NetworkConfig } from '../p2p/network/config.js';
import type { TcpAddress } from '../p2p/transport/address.js';
import type { MailSettings } from '../peers/mail/mailer.js';

export interface WorkerSettings extends MailSettings {
  version: string;
  listen: TcpAddress[];
  /** The company that answers a caller who names none: a Device ID or `none`. By default, a sole tenant's oldest. */
  defaultCompany: string | undefined;
  network: NetworkConfig;
  maxDocumentBytes: number;
  frameBufferBytes: number;
  sendBytesPerSecond: number | undefined;
  receiveBytesPerSecond: number | undefined;
  connectionLimits: ConnectionLimits;
  timeouts: Partial<Timeouts>;
  networkTimers: Partial<NetworkTimers> | undefined;
  /** Without it, links in webhook calls use the URL that a gateway process recorded. */
  publicUrl: string | undefined;
  webhookTimeoutSeconds: number;
  webhookRetrySeconds: number[];
}

export function canDiscover({ localDiscovery, discoveryServers }: NetworkConfig): boolean {
  return localDiscovery || discoveryServers.length > 0;
}
