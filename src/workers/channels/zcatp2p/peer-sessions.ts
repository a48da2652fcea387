import { setTimeout as delay } from 'node:timers/promises';
import { RefusalError } from '../../../p2p/errors.js';
import type { Network } from '../../../p2p/network/network.js';
import { FrameBudget } from '../../../p2p/session/frame-budget.js';
import { openSession } from '../../../p2p/session/greeting.js';
import { RateLimiter } from '../../../p2p/session/rate-limiter.js';
import { DIRECT_RANK, rankOf } from '../../../p2p/session/rivalry.js';
import type { Session } from '../../../p2p/session/session.js';
import type { Link } from '../../../p2p/session/types.js';
import { formatHostPort } from '../../../p2p/transport/address.js';
import { savePeerCertificate } from '../../../peers/peers.js';
import type { QueueContext } from '../../../queue/context.js';
import { laneDelayMs } from '../../../queue/lanes/backoff.js';
import { backOffLane, releaseLane, takeOverLane, type LaneTakeover } from '../../../queue/lanes/leases.js';
import type { LaneHost } from '../../lane-host.js';
import type { LaneRun } from '../../lane-run.js';
import type { WorkerMetrics } from '../../metrics.js';
import { canDiscover, type WorkerSettings } from '../../settings.js';
import { Delivery, openOutbox, type Outbox } from '../delivery.js';
import { Reception, type Inbox } from '../reception.js';
import { guardOf } from './allowed-networks.js';
import { deliveryErrorOf } from './session-errors.js';
import type { SessionSetup } from './session-setup.js';
import type { TrafficMeter } from './traffic.js';

/** A session that sent nothing counts as a success once it has lasted this long. */
const STABLE_MS = 10_000;

/** How long a plain peer's replaced session must be silent before it is closed. */
const QUIET_MS = 2000;

export interface WorkerParts {
  queue: QueueContext;
  host: LaneHost;
  inbox: Inbox;
  metrics: WorkerMetrics;
  settings: WorkerSettings;
  network: Network;
  traffic: TrafficMeter;
}

/** Turns a trusted link, dialled or answered, into a session that holds its lane and works in both directions. */
export class PeerSessions {
  readonly #parts: WorkerParts;
  readonly #outbox: Outbox;
  readonly #frameBudget: FrameBudget;
  readonly #sendLimiters: RateLimiter[];
  readonly #receiveLimiters: RateLimiter[];
  readonly #open = new Set<Session>();

  constructor(parts: WorkerParts) {
    const { queue, metrics, host, settings } = parts;

    this.#parts = parts;
    this.#outbox = openOutbox(queue, metrics, host.stopping);
    this.#frameBudget = new FrameBudget(settings.frameBufferBytes);
    this.#sendLimiters = limitersFor(settings.sendBytesPerSecond);
    this.#receiveLimiters = limitersFor(settings.receiveBytesPerSecond);
  }

  async open(link: Link, setup: SessionSetup): Promise<void> {
    const { host, inbox, metrics, settings, traffic } = this.#parts;
    const reception = new Reception(inbox, setup);

    const options = {
      onMessage: reception.receive.bind(reception),
      deviceName: setup.company.name,
      clientVersion: settings.version,
      compression: setup.peer.compression,
      sharedKey: setup.sharedKey,
      maxMessageBytes: settings.maxDocumentBytes,
      frameBudget: this.#frameBudget,
      sendLimiters: [...limitersFor(setup.peer.sendBytesPerSecond), ...this.#sendLimiters],
      receiveLimiters: [...limitersFor(setup.peer.receiveBytesPerSecond), ...this.#receiveLimiters],
      timeouts: settings.timeouts,
    };
    const session = await openSession(link, options, host.stopping);

    const labels = { transport: link.transport };
    this.#open.add(session);
    metrics.sessions.inc(labels);
    traffic.watch(setup.peer.id, session);

    void session.closed.then(() => {
      this.#open.delete(session);
      metrics.sessions.dec(labels);
    });

    try {
      await this.#giveLaneTo(session, setup);
    } catch (error) {
      void session.close(new RefusalError('unavailable', 'The gateway cannot take a session right now.'));
      throw error;
    }
  }

  /** Ends a lane's run after a failure. */
  async backOff(run: LaneRun, cause: unknown, failuresBefore = run.lease.failures): Promise<void> {
    const { queue, settings } = this.#parts;
    if (run.signal.aborted) return releaseLane(queue.store, run.lease);

    const error = deliveryErrorOf(cause);
    const failures = failuresBefore + 1;
    const level = ['internal_error', 'gateway_unavailable'].includes(error.code) ? 'warn' : 'debug';
    queue.store.log[level]({ err: cause, peerId: run.lease.laneId }, 'A peer will be tried again');

    run.clearWake();
    await backOffLane(queue, run.lease, {
      failures,
      error,
      retryMs: laneDelayMs(queue.timings, failures, error.code),
      reconnectMs:
        error.code === 'no_address' && !canDiscover(settings.network)
          ? undefined
          : laneDelayMs(queue.timings, failures),
    });
  }

  destroyAll(): void {
    for (const session of this.#open) session.destroy();
  }

  async #giveLaneTo(session: Session, setup: SessionSetup): Promise<void> {
    const { peer } = setup;
    const { queue, host } = this.#parts;
    if (session.extended) await savePeerCertificate(queue.store, peer.tenantId, session.link.remote);

    const lease = await takeOverLane(queue, {
      laneId: peer.id,
      workerId: host.workerId,
      revision: peer.revision,
      ...standingOf(session),
      transport: session.link.transport,
      remoteAddress: remoteAddressOf(session.link),
    });

    if (lease) host.run(lease, (run) => this.#deliver(session, setup, run));
    else void session.close(new RefusalError('duplicate_session', 'Another session is in use.'));
  }

  async #deliver(session: Session, setup: SessionSetup, run: LaneRun): Promise<void> {
    const {
      host: { stopping },
      network,
    } = this.#parts;
    const delivery = new Delivery(this.#outbox, run, session);

    // A better link becomes a session like any other. What was unacknowledged on this one is sent again on it.
    network.improve(session, {
      addresses: setup.peer.addresses,
      guard: guardOf(setup),
      onLink: (link) => this.open(link, setup),
      signal: run.signal,
    });

    await delivery.sendUntilEnd();
    if (run.signal.aborted && !session.extended) await waitUntilQuiet(session, stopping);

    await session.close(stopping.aborted ? 'shutting down' : 'starting again');
    await delivery.settled();

    const lastedMs = Date.now() - session.connectedAt.getTime();
    const worked = delivery.sent === 0 ? lastedMs >= STABLE_MS : delivery.answered > 0;

    await this.backOff(run, delivery.failure ?? (await session.closed), worked ? 0 : run.lease.failures);
  }
}

/** A plain peer knows no rule for two sessions, so one that it dialled is never refused, nor displaced by one of ours. */
function standingOf(session: Session): Pick<LaneTakeover, 'rank' | 'yieldsAbove' | 'atAnyAge'> {
  const rank = rankOf(session);

  if (session.extended) return { rank, yieldsAbove: rank, atAnyAge: false };
  if (session.link.direction === 'inbound') return { rank, yieldsAbove: DIRECT_RANK + 1, atAnyAge: false };

  // Except that a direct one does displace a relayed one.
  return { rank, yieldsAbove: rank >= DIRECT_RANK ? DIRECT_RANK - 1 : -1, atAnyAge: true };
}

function remoteAddressOf({ remoteIp, remotePort }: Link): string | null {
  return remoteIp === undefined ? null : formatHostPort(remoteIp, remotePort ?? 0);
}

/** A plain peer may be using two connections on purpose, and may not resend what a closed one loses. */
async function waitUntilQuiet(session: Session, stopping: AbortSignal): Promise<void> {
  let heard: number;

  do {
    heard = session.bytesReceived;
    if (stopping.aborted || session.closing.aborted) return;

    await delay(QUIET_MS);
  } while (session.bytesReceived > heard || session.isReceiving);
}

function limitersFor(bytesPerSecond: number | null | undefined): RateLimiter[] {
  return typeof bytesPerSecond === 'number' ? [new RateLimiter(bytesPerSecond)] : [];
}
