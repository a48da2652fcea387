import type { Budget } from '../../base/budget.js';
import { deferred } from '../../base/deferred.js';
import { asError } from '../../base/errors.js';
import { ConnectionFailedError } from '../errors.js';
import { compareDeviceIds } from '../identity/device-id.js';
import type { Session } from '../session/session.js';
import type { Link } from '../session/types.js';
import type { AddressGuard } from '../transport/guarded-lookup.js';
import { bothGuards } from '../transport/link-local.js';
import { pause, repeatUntil, withDeadline } from '../transport/timing.js';
import { upgradeToLink } from '../transport/tls-upgrade.js';
import type { Punch } from '../wire/control.js';
import { dialThroughHole, openPunchPort, type PunchCall } from './punch-dial.js';
import type { MappedSocket } from './stun-client.js';
import type { StunServer } from './stun-servers.js';

/** An offer is repeated, because the peer may not be listening for one in the first moments of a session. */
const REOFFER_MS = 1000;
const REST_BETWEEN_ANSWERS_MS = 1000;

export interface PuncherOptions extends PunchCall {
  stunServers: StunServer[];
  /** Applies to the peer's address, not to STUN servers. */
  peerGuard: AddressGuard | undefined;
  /** Limits concurrent punches across all sessions. */
  punches: Budget;
}

/** One session's part in TCP hole punching. The lower Device ID offers and is the TLS client; the other answers. */
export class Puncher {
  readonly offers: boolean;

  readonly #session: Session;
  readonly #options: PuncherOptions;
  #round = 0;

  constructor(session: Session, options: PuncherOptions) {
    this.offers = compareDeviceIds(session.link.local.deviceId, session.deviceId) < 0;
    this.#session = session;
    this.#options = options;
  }

  offer(): Promise<Link> {
    const round = ++this.#round;

    return this.#withPort(this.#options.signal, async (own) => {
      const answer = await this.#exchange({ round, isAnswer: false, ip: own.mapped.host, port: own.mapped.port });
      if (answer.port === 0) throw new ConnectionFailedError('The peer declined to punch a hole.');

      return answer;
    });
  }

  /** Answers offers, one at a time, until the signal aborts. */
  answerOffers(onLink: (link: Link) => Promise<void>, onError: (error: Error) => void): void {
    const { signal } = this.#options;
    let isBusy = false;

    const onPunch = (offer: Punch): void => {
      if (offer.isAnswer || isBusy || offer.round === this.#round) return;

      isBusy = true;
      this.#round = offer.round;

      void this.#answer(offer)
        .then(onLink)
        .catch((error: unknown) => onError(asError(error)))
        .then(() => pause(REST_BETWEEN_ANSWERS_MS, signal))
        .then(() => (isBusy = false));
    };

    this.#session.on('punch', onPunch);
    signal.addEventListener('abort', () => this.#session.off('punch', onPunch), { once: true });
  }

  async #answer(offer: Punch): Promise<Link> {
    const { timers, signal } = this.#options;
    const progress = { hasAnswered: false };

    const answer = (ip: string, port: number): void => {
      if (!progress.hasAnswered && !signal.aborted) this.#session.sendPunch({ ...offer, isAnswer: true, ip, port });
      progress.hasAnswered = true;
    };

    try {
      // The deadline includes the wait for a slot in `punches`, because the peer's offer goes stale.
      return await withDeadline('The punched hole', 2 * timers.punchMs + timers.requestMs, signal, (signal) =>
        this.#withPort(signal, (own) => {
          answer(own.mapped.host, own.mapped.port);

          return Promise.resolve(offer);
        }),
      );
    } finally {
      answer('', 0);
    }
  }

  async #exchange(offer: Punch): Promise<Punch> {
    const { timers, signal } = this.#options;
    const answered = deferred<Punch>();

    const onPunch = (punch: Punch): void => {
      if (punch.isAnswer && punch.round === offer.round) answered.resolve(punch);
    };

    this.#session.on('punch', onPunch);

    try {
      return await withDeadline('The peer, offered a hole,', timers.punchMs, signal, (signal) =>
        repeatUntil(answered.promise, REOFFER_MS, signal, () => this.#session.sendPunch(offer)),
      );
    } finally {
      this.#session.off('punch', onPunch);
    }
  }

  /** Opens a port, calls `agree` to exchange its external address for the peer's, and dials the peer from it. */
  async #withPort(signal: AbortSignal, agree: (own: MappedSocket) => Promise<Punch>): Promise<Link> {
    const { stunServers, guard, peerGuard, timers, punches } = this.#options;
    const release = await punches.reserve(1, signal);
    let own: MappedSocket | undefined;

    try {
      own = await openPunchPort(stunServers, { guard, timers, signal });

      const { ip: host, port } = await agree(own);
      const socket = await dialThroughHole(
        own,
        { host, port },
        { guard: bothGuards(guard, peerGuard), timers, signal },
      );

      return await withDeadline('The peer, through the hole,', timers.requestMs, signal, (signal) =>
        upgradeToLink(socket, {
          identity: this.#session.link.local,
          deviceId: this.#session.deviceId,
          isServer: !this.offers,
          direction: this.offers ? 'outbound' : 'inbound',
          transport: 'punched',
          signal,
        }),
      );
    } finally {
      own?.socket.destroy();
      release();
    }
  }
}
