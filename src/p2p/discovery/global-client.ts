import { ConnectionFailedError, InvalidConfigurationError } from '../errors.js';
import type { Identity } from '../identity/certificate.js';
import type { DeviceId } from '../identity/device-id.js';
import { NETWORK_LIMITS } from '../limits.js';
import { readAnnouncedAddress } from '../transport/address.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import {
  listIn,
  parseHttpsServer,
  requestHttps,
  type HttpsAccess,
  type HttpsAnswer,
  type HttpsServer,
} from '../transport/https.js';
import { lacksHost, usableHints } from './hints.js';

export interface DiscoveryServer extends HttpsServer {
  announces: boolean;
  looksUp: boolean;
}

export interface ServerCall {
  guard: AddressGuard;
  https?: HttpsAccess;
  timeoutMs: number;
  signal?: AbortSignal;
}

/** A discovery server answered, but not with what was asked for. */
export class DiscoveryRefusedError extends ConnectionFailedError {
  readonly status: number;
  /** The server's `Retry-After`, uncapped. Callers must cap it before they wait. */
  readonly retryAfterMs: number;

  constructor(server: DiscoveryServer, answer: HttpsAnswer) {
    super(`${server.url} answered with status ${answer.status}.`);
    this.status = answer.status;
    this.retryAfterMs = waitIn(answer, 'retry-after') ?? 0;
  }
}

export function parseDiscoveryServer(text: string): DiscoveryServer {
  const { flags, ...server } = parseHttpsServer(text.trim(), 'discovery server', ['noannounce', 'nolookup']);

  if (flags.length === 2) {
    throw new InvalidConfigurationError(`${server.url} has both noannounce and nolookup, so it would never be used.`);
  }

  return { ...server, announces: !flags.includes('noannounce'), looksUp: !flags.includes('nolookup') };
}

/** Says which of the addresses were announced. */
export async function announce(
  server: DiscoveryServer,
  identity: Identity,
  addresses: string[],
  call: ServerCall,
): Promise<{ announced: string[]; reannounceAfterMs: number | undefined }> {
  const maxBytes = NETWORK_LIMITS.discoveryAnswerBytes;
  let announced = addresses;

  const json = ({ isProxied }: { isProxied: boolean }): unknown => {
    if (isProxied) announced = addressesWithHosts(server, addresses);

    return { addresses: announced };
  };

  const answer = await requestHttps(server, { ...call, identity, json, maxBytes });
  if (answer.status !== 200 && answer.status !== 204) throw new DiscoveryRefusedError(server, answer);

  return { announced, reannounceAfterMs: waitIn(answer, 'reannounce-after') };
}

/** Presents no certificate, so the server does not learn who is asking. An unknown device gives an empty list. */
export async function lookUp(
  server: DiscoveryServer,
  deviceId: DeviceId,
  call: ServerCall,
): Promise<{ addresses: string[]; retryAfterMs: number }> {
  const maxBytes = NETWORK_LIMITS.discoveryAnswerBytes;
  const answer = await requestHttps(server, { ...call, query: { device: deviceId }, maxBytes });

  if (answer.status === 404) return { addresses: [], retryAfterMs: waitIn(answer, 'retry-after') ?? 0 };
  if (answer.status !== 200) throw new DiscoveryRefusedError(server, answer);

  const origin = { ip: answer.serverIp, isDevice: false, guard: call.guard };

  return { addresses: usableHints(listIn(answer, 'addresses'), origin), retryAfterMs: 0 };
}

/** A server puts the caller's address in place of `0.0.0.0`, and through a proxy that would send peers to the proxy. */
function addressesWithHosts(server: DiscoveryServer, addresses: string[]): string[] {
  const whole = addresses.filter((text) => !lacksHost(readAnnouncedAddress(text)?.host ?? ''));
  if (whole.length > 0) return whole;

  throw new ConnectionFailedError(
    `Nothing is announced to ${server.url}: it is reached through a proxy, and would take the proxy's address for ours. ` +
      'Advertise an address, or use a STUN server or a relay.',
  );
}

/** Reads a header that holds seconds, or a date by the server's clock, as the milliseconds to wait. */
function waitIn(answer: HttpsAnswer, header: string): number | undefined {
  const value = answer.headers[header];
  if (typeof value !== 'string') return undefined;

  const answeredAt = Date.parse(answer.headers.date ?? '') || Date.now();
  const waitMs = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - answeredAt;

  return waitMs >= 0 ? waitMs : undefined;
}
