import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, isIP, type LookupFunction, type Socket } from 'node:net';
import { connect as connectTls, type SecureContext } from 'node:tls';
import { untilAborted } from '../base/deferred.js';
import type { AddressGuard } from '../p2p/transport/guarded-lookup.js';
import { hostOf } from './address-guard.js';
import { explained, OutboundError } from './errors.js';
import { OUTBOUND_LIMITS } from './limits.js';

/** The steps of connecting, each with the code of its failure. */
export const DIAL_STEPS = {
  dns: 'unknown_host',
  guard: 'address_not_allowed',
  dial: 'unreachable',
  tls: 'tls_failed',
} as const;

export type DialStep = keyof typeof DIAL_STEPS;

export interface DialOptions {
  guard: AddressGuard;
  secureContext: SecureContext | undefined;
  /** Told of each step that has worked, for a connection test. */
  onStep?: (step: DialStep, detail: string) => void;
}

/** Connects only to addresses that the guard has seen. Rejects with an `OutboundError`. */
export async function dial(url: URL, { guard, secureContext, onStep }: DialOptions): Promise<Socket> {
  const host = hostOf(url);
  const isHttps = url.protocol === 'https:';
  const port = Number(url.port || (isHttps ? 443 : 80));
  const signal = AbortSignal.timeout(OUTBOUND_LIMITS.connectMs);

  let step: DialStep = 'dns';
  let socket: Socket | undefined;

  try {
    const found = await untilAborted(lookup(host, { all: true }), signal);
    onStep?.(step, `It is at ${listed(found)}.`);

    step = 'guard';
    const allowed = found.filter(({ address }) => !guard(address));
    const [first] = allowed;
    if (!first) throw guard(found[0]?.address ?? '') ?? new Error('It has no address.');
    onStep?.(step, `${listed(allowed)} may be called.`);

    step = 'dial';
    const fixedLookup: LookupFunction = (_host, { all }, callback) =>
      process.nextTick(() => (all ? callback(null, allowed) : callback(null, first.address, first.family)));
    socket = heard(connect({ host, port, lookup: fixedLookup, noDelay: true }));
    await once(socket, 'connect', { signal });
    onStep?.(step, `${String(socket.remoteAddress)} answers on port ${port}.`);
    if (!isHttps) return socket;

    step = 'tls';
    const servername = isIP(host) === 0 ? host : undefined;
    socket = heard(connectTls({ socket, host, servername, secureContext, ALPNProtocols: ['http/1.1'] }));
    await once(socket, 'secureConnect', { signal });
    onStep?.(step, 'Its certificate is trusted.');

    return socket;
  } catch (error) {
    socket?.destroy();

    const message = signal.aborted ? `No answer within ${OUTBOUND_LIMITS.connectMs / 1000} s.` : explained(error);

    throw new OutboundError(DIAL_STEPS[step], message, { cause: error });
  }
}

/** A socket that fails between its uses is destroyed, and its next user sees that. Unheard, the error would end the process. */
function heard(socket: Socket): Socket {
  return socket.on('error', () => undefined);
}

function listed(addresses: LookupAddress[]): string {
  return addresses.map(({ address }) => address).join(', ');
}
