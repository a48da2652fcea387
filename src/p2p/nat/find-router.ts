import { messageOf } from '../../base/errors.js';
import { ConnectionFailedError } from '../errors.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { follow, sharedAbortController, withDeadline } from '../transport/timing.js';
import { defaultGateway, NatPmpRouter } from './nat-pmp.js';
import type { Router } from './router.js';
import { searchUpnpGateway } from './upnp-search.js';
import { UpnpRouter } from './upnp.js';

export interface FoundRouter {
  router: Router;
  externalIp: string | null;
}

export interface FindOptions {
  guard: AddressGuard;
  timeoutMs: number;
  signal?: AbortSignal;
  /** A protocol not to try, for example because the router answers it but maps no port. */
  skip?: Router['protocol'];
}

/** Searches by UPnP and NAT-PMP at once, and returns the first router to report its external address. Maps nothing. */
export async function findRouter({ guard, timeoutMs, signal, skip }: FindOptions): Promise<FoundRouter> {
  const decided = sharedAbortController();
  const unfollow = follow(signal, decided);

  const search = (who: string, locate: (signal: AbortSignal) => Promise<Router>): Promise<FoundRouter> =>
    withDeadline(who, timeoutMs, decided.signal, async (signal) => {
      const router = await locate(signal);

      return { router, externalIp: await router.externalIp(signal) };
    });

  const byUpnp = async (signal: AbortSignal): Promise<Router> => new UpnpRouter(await searchUpnpGateway(guard, signal));

  const byNatPmp = async (signal: AbortSignal): Promise<Router> => {
    const ip = await defaultGateway(signal);
    if (ip === undefined) throw new ConnectionFailedError('There is no default gateway to ask for NAT-PMP.');

    const forbidden = guard(ip);
    if (forbidden) throw forbidden;

    return new NatPmpRouter(ip);
  };

  try {
    return await Promise.any([
      ...(skip === 'upnp' ? [] : [search('A UPnP router', byUpnp)]),
      ...(skip === 'nat-pmp' ? [] : [search('A NAT-PMP router', byNatPmp)]),
    ]);
  } catch (error) {
    signal?.throwIfAborted();

    throw new ConnectionFailedError((error as AggregateError).errors.map(messageOf).join(' '), { cause: error });
  } finally {
    decided.abort();
    unfollow();
  }
}
