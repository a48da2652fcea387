import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { Registry } from 'prom-client';
import type { Outbound } from '../outbound/outbound.js';
import type { Mailer } from '../peers/mail/mailer.js';
import type { ChannelEndpoint } from '../peers/channel-endpoint.js';
import type { QueueContext } from '../queue/context.js';
import type { ClientLimits } from './limits/client-limits.js';

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  TypeBoxTypeProvider
>;

export interface GatewaySettings {
  version: string;
  host: string;
  port: number;
  /** False for a worker, which serves only health and metrics. */
  servesApi: boolean;
  deploymentId: string;
  adminToken: string;
  /** PEM. Without it, HTTP is plain. */
  tls: { cert: string; key: string } | undefined;
  /** CIDRs whose `X-Forwarded-For` and `X-Forwarded-Proto` are believed. */
  trustedProxies: string[];
  /** False if `partnerUrl` is only the address that a listener is bound to. */
  isPartnerUrlSet: boolean;
  clientLimits: ClientLimits;
  maxDocumentBytes: number;
  /** Whether the operator has set the public URL. Without it, a link is of no use in a mail. */
  hasPublicUrl: boolean;
}

/** What routes are built from. */
export interface GatewayContext {
  queue: QueueContext;
  settings: GatewaySettings;
  registry: Registry;
  /** Of the channels whose peers call over HTTP. */
  endpoints: ChannelEndpoint[];
  mailer: Mailer;
  outbound: Outbound;
  /** Where clients reach this API, with no slash at the end. */
  publicUrl(): string;
  /** Likewise, where strangers reach guest links and AS2. */
  partnerUrl(): string;
  isReady(): boolean;
}
