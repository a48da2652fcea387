import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, type LookupFunction, type Socket } from 'node:net';
import type { SecureContext } from 'node:tls';
import { untilAborted } from '../base/deferred.js';
import type { AddressGuard } from '../p2p/transport/guarded-lookup.js';
import { hostOf } from './address-guard.js';
import { explained, OutboundError } from './errors.js';
import { OUTBOUND_LIMITS } from './limits.js';
import type { HttpProxy } from './proxy.js';
import { portOf } from './proxy-settings.js';
import { heard, secure } from './sockets.js';

/** The steps of connecting, each with the code of its failure. The proxy's own failures are part of `dial`. */
export const DIAL_STEPS = {
  dns: 'unknown_host',
  guard: 'address_not_allowed',
  dial: 'unreachable',
  tls: 'tls_failed',
} as const;

export type DialStep = keyof typeof DIAL_STEPS;

const LOOKED_UP_HERE = 'This gateway looks a name up itself, to check its address before the proxy connects to it.';
const LEAVE_TO_PROXY = 'If only the proxy can look it up, the operator can list it in VALIJA_PROXY_RESOLVES.';

export interface DialOptions {
  guard: AddressGuard;
  /** The guard must see an address, even of a name that the operator leaves to the proxy. */
  needsAddress?: boolean;
  proxy: HttpProxy | undefined;
  /** Told of each step that has worked, for a connection test. */
  onStep?: (step: DialStep, detail: string) => void;
}

/** A byte stream to a server's port. */
export interface Passage {
  socket: Socket;
  /** The server's address. It is unknown if the proxy looked the name up. */
  ip: string | undefined;
  isProxied: boolean;
}

/** A socket to the URL's origin, which for HTTPS is secured from end to end. Rejects with an `OutboundError`. */
export async function dial(url: URL, secureContext: SecureContext | undefined, options: DialOptions): Promise<Socket> {
  const host = hostOf(url);
  const signal = AbortSignal.timeout(OUTBOUND_LIMITS.connectMs);

  const { socket } = await openPassage(host, portOf(url), options, signal);
  if (url.protocol !== 'https:') return socket;

  const tls = await during('tls', secure(socket, host, secureContext, signal), signal);
  options.onStep?.('tls', 'Its certificate is trusted.');

  return tls;
}

/**
 * The host is looked up once, and the socket or the proxy is given only addresses that the guard has allowed. So neither
 * a name that changes its address, nor one that the proxy would resolve otherwise, leads anywhere else.
 */
export async function openPassage(
  host: string,
  port: number,
  options: DialOptions,
  signal: AbortSignal,
): Promise<Passage> {
  const { needsAddress, onStep } = options;
  const proxy = options.proxy?.isBypassed(host) ? undefined : options.proxy;

  if (proxy?.looksUp(host) && !needsAddress) {
    const socket = await proxy.tunnel(host, port, signal);
    onStep?.('dial', `The proxy has looked it up, and it answers on port ${port}.`);

    return { socket, ip: undefined, isProxied: true };
  }

  const hint = proxy && (needsAddress ? LOOKED_UP_HERE : `${LOOKED_UP_HERE} ${LEAVE_TO_PROXY}`);
  const allowed = await allowedAddresses(host, options, hint, signal);
  const direct = allowed.filter(({ address }) => proxy?.isBypassed(address) ?? true);

  const passage =
    proxy && direct.length === 0
      ? await throughProxy(proxy, allowed, port, signal)
      : await during('dial', directly(host, direct, port, signal), signal);
  onStep?.('dial', `${String(passage.ip)} answers on port ${port}${passage.isProxied ? ', through the proxy' : ''}.`);

  return passage;
}

/** At least one. `hint` is added to a failure to look the host up. */
async function allowedAddresses(
  host: string,
  { guard, onStep }: DialOptions,
  hint: string | undefined,
  signal: AbortSignal,
): Promise<LookupAddress[]> {
  const found = await during('dns', untilAborted(lookup(host, { all: true }), signal), signal, hint);
  onStep?.('dns', `It is at ${listed(found)}.`);

  const allowed = found.filter(({ address }) => !guard(address));

  if (allowed.length === 0) {
    const cause = guard(found[0]?.address ?? '');

    throw new OutboundError(DIAL_STEPS.guard, cause?.message ?? 'It has no address.', { cause });
  }

  onStep?.('guard', `${listed(allowed)} may be called.`);

  return allowed;
}

async function directly(host: string, addresses: LookupAddress[], port: number, signal: AbortSignal): Promise<Passage> {
  const [first] = addresses;
  const fixedLookup: LookupFunction = (_host, { all }, callback) =>
    process.nextTick(() => (all || !first ? callback(null, addresses) : callback(null, first.address, first.family)));
  const socket = heard(connect({ host, port, lookup: fixedLookup, noDelay: true }));

  try {
    await once(socket, 'connect', { signal });

    return { socket, ip: socket.remoteAddress, isProxied: false };
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** Tries the addresses in turn while the proxy cannot reach them. IPv4 goes first, since many proxies have no IPv6. */
async function throughProxy(
  proxy: HttpProxy,
  addresses: LookupAddress[],
  port: number,
  signal: AbortSignal,
): Promise<Passage> {
  const tried = addresses.toSorted((one, other) => one.family - other.family).slice(0, OUTBOUND_LIMITS.proxyAddresses);
  let firstFailure: unknown;

  for (const { address } of tried) {
    try {
      return { socket: await proxy.tunnel(address, port, signal), ip: address, isProxied: true };
    } catch (error) {
      firstFailure ??= error;
      if (signal.aborted || !(error instanceof OutboundError) || error.code !== 'unreachable') break;
    }
  }

  throw firstFailure;
}

/** Gives a failure of `work` the code of its step. */
async function during<Value>(step: DialStep, work: Promise<Value>, signal: AbortSignal, hint = ''): Promise<Value> {
  try {
    return await work;
  } catch (cause) {
    const message = signal.aborted ? `No answer within ${OUTBOUND_LIMITS.connectMs / 1000} s.` : explained(cause);

    throw new OutboundError(DIAL_STEPS[step], hint ? `${message.replace(/\.$/, '')}. ${hint}` : message, { cause });
  }
}

function listed(addresses: LookupAddress[]): string {
  return addresses.map(({ address }) => address).join(', ');
}
