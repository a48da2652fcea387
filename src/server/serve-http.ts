import { hostname } from 'node:os';
import type { Service } from '../base/service.js';
import type { GatewayContext, GatewaySettings } from '../gateway/context.js';
import { CLIENT_LIMITS, type ClientLimits } from '../gateway/limits/client-limits.js';
import { startGateway, startPartnerListener } from '../gateway/server.js';
import { formatHostPort } from '../p2p/transport/address.js';
import { rangeOf } from '../p2p/transport/link-local.js';
import { Mailer } from '../peers/mail/mailer.js';
import { recordUrls } from '../store/deployment.js';
import type { Settings } from './settings.js';
import { VERSION } from './version.js';

type Serving = Omit<GatewayContext, 'settings' | 'mailer' | 'publicUrl' | 'partnerUrl'> &
  Pick<GatewaySettings, 'deploymentId' | 'adminToken'>;

interface Urls {
  /** Where the listeners are bound. */
  url: string;
  partnerUrl: string | undefined;
  /** Where clients reach the first. */
  publicUrl: string;
}

/** Starts the HTTP listeners, and adds each to `services` as soon as it runs. */
export async function serveHttp(
  settings: Settings,
  { deploymentId, adminToken, ...parts }: Serving,
  services: Service[],
  clientLimits: Partial<ClientLimits> | undefined,
): Promise<Urls> {
  const { store } = parts.queue;
  const { httpAddress, partnerAddress, trustedProxies = [], tlsCert: cert, tlsKey: key } = settings;
  const tls = cert !== undefined && key !== undefined ? { cert, key } : undefined;
  const servesApi = settings.role !== 'worker';
  const givenPartnerUrl = settings.partnerUrl ?? settings.publicUrl;

  let url = '';
  let partnerUrl: string | undefined;

  const context: GatewayContext = {
    ...parts,
    mailer: new Mailer(store, { ...settings, outbound: parts.outbound }, parts.queue.timings.firstRetryMs),
    publicUrl: () => settings.publicUrl ?? url,
    partnerUrl: () => givenPartnerUrl ?? partnerUrl ?? url,
    settings: {
      ...httpAddress,
      ...{ servesApi, deploymentId, adminToken, tls, trustedProxies },
      version: VERSION,
      isPartnerUrlSet: givenPartnerUrl !== undefined,
      clientLimits: { ...CLIENT_LIMITS, ...clientLimits },
      maxDocumentBytes: settings.maxDocumentBytes,
      hasPublicUrl: settings.publicUrl !== undefined,
    },
  };

  const urlOf = (host: string, listener: Service & { port: number }): string => {
    services.push(listener);

    if (!tls && trustedProxies.length === 0 && host !== 'localhost' && rangeOf(host) !== 'loopback') {
      store.log.warn(
        'Serving plain HTTP beyond loopback: keys and documents can be read on the way. Set VALIJA_TLS_CERT, or VALIJA_TRUSTED_PROXIES behind a proxy',
      );
    }

    return `http${tls ? 's' : ''}://${formatHostPort(['0.0.0.0', '::'].includes(host) ? hostname() : host, listener.port)}`;
  };

  url = urlOf(httpAddress.host, await startGateway(context));
  if (servesApi && partnerAddress)
    partnerUrl = urlOf(partnerAddress.host, await startPartnerListener(context, partnerAddress));
  if (servesApi) await recordUrls(store, { publicUrl: context.publicUrl(), partnerUrl: givenPartnerUrl ?? '' });

  return { url, partnerUrl, publicUrl: context.publicUrl() };
}
