import type { Budget } from '../../base/budget.js';
import { asError } from '../../base/errors.js';
import { Puncher } from '../nat/puncher.js';
import type { Session } from '../session/session.js';
import type { Link } from '../session/types.js';
import { formatHostPort } from '../transport/address.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { backoffMs, follow, pause, sharedAbortController } from '../transport/timing.js';
import { PeerDial, type DialledLink, type DialParts } from './dial.js';

/** Punching starts this much later, because the protocol prefers a direct address to a punched hole. */
const DIRECT_HEAD_START_MS = 500;

export interface ImproveOptions {
  /** The peer's configured addresses. */
  addresses: string[];
  guard?: AddressGuard;
  /** Opens a session on the link. If that rejects, the link is dropped and the search goes on. */
  onLink(link: DialledLink): Promise<unknown>;
  /** Called for each failed attempt. Failures are normal here. */
  onError?: (error: Error) => void;
  /** Ends the search before the session ends. */
  signal?: AbortSignal;
}

/** Looks for a direct way to the peer of a relayed session, and resolves when that session or the network ends. */
export async function improveSession(
  session: Session,
  options: ImproveOptions,
  parts: DialParts & { punches: Budget },
): Promise<void> {
  const { context, punches } = parts;
  const { addresses, guard } = options;
  const ended = sharedAbortController();
  const { signal } = ended;
  const unfollows = [session.closing, context.signal, options.signal].map((cause) => follow(cause, ended));
  let isHandingOver = false;

  const onError = (error: unknown): void => {
    if (!signal.aborted) options.onError?.(asError(error));
  };

  const handOver = async (link: DialledLink): Promise<void> => {
    if (isHandingOver || signal.aborted) return void link.stream.destroy();
    isHandingOver = true;

    try {
      await options.onLink(link);
    } catch (error) {
      link.stream.destroy();
      throw error;
    } finally {
      isHandingOver = false;
    }
  };

  const keepTrying = async (firstWaitMs: number, attempt: () => Promise<DialledLink>): Promise<void> => {
    await pause(firstWaitMs, signal);

    for (let attempts = 1; !signal.aborted; attempts++) {
      await attempt().then(handOver).catch(onError);
      await pause(backoffMs(context.timers.improveBackoff, attempts), signal);
    }
  };

  const direct = { identity: session.link.local, deviceId: session.deviceId, addresses, guard, directOnly: true };
  const searches = [keepTrying(0, () => new PeerDial(parts, direct).run(signal))];

  if (session.canPunch && !signal.aborted) {
    const puncher = new Puncher(session, { ...context, peerGuard: guard, punches, signal });

    if (!puncher.offers) {
      puncher.answerOffers((link) => handOver(punched(link)), onError);
    } else if (context.stunServers.length > 0) {
      searches.push(keepTrying(DIRECT_HEAD_START_MS, () => puncher.offer().then(punched)));
    }
  }

  await Promise.all(searches);
  for (const unfollow of unfollows) unfollow();
}

function punched(link: Link): DialledLink {
  return { ...link, address: `tcp://${formatHostPort(link.remoteIp ?? '', link.remotePort ?? 0)}`, source: 'punch' };
}
