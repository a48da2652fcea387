import { setTimeout as delay } from 'node:timers/promises';
import { Problem } from '../../../base/problem.js';
import { P2pError, RefusalError } from '../../../p2p/errors.js';
import { FrameBudget } from '../../../p2p/session/frame-budget.js';
import { openSession, type HeardCaller } from '../../../p2p/session/greeting.js';
import { RateLimiter } from '../../../p2p/session/rate-limiter.js';
import type { Session } from '../../../p2p/session/session.js';
import type { Link, SessionOptions } from '../../../p2p/session/types.js';
import { FEATURES } from '../../../p2p/wire/frame.js';
import { addressesToDial } from '../../../peers/pairing/told-cards.js';
import { savePeerCertificate } from '../../../peers/peers.js';
import { isUnavailable } from '../../../store/database-errors.js';
import type { LaneRun } from '../../lane-run.js';
import { canDiscover } from '../../settings.js';
import { guardOf } from './allowed-networks.js';
import type { Zcatp2pContext } from './context.js';
import { ledgerAnswers } from './ledger/answers.js';
import { Comparison } from './ledger/comparison.js';
import type { Acquaintance } from './pairing/acquaintance.js';
import { answerWith, type Answerers } from './questions.js';
import { carrierOf } from './session-carrier.js';
import { sessionErrorOf } from './session-errors.js';
import { SessionReceiver } from './session-receiver.js';
import { takeLaneForSession } from './session-rows.js';
import { setupByPeerId, type SessionSetup } from './session-setup.js';

/** A session that sent nothing counts as a success once it has lasted this long. */
const STABLE_MS = 10_000;

/** How long a plain peer's replaced session must be silent before it is closed. */
const QUIET_MS = 2000;

/** What goes on in a session beside the documents. */
interface Talks {
  comparison: Comparison;
  acquaintance: Acquaintance;
}

/** Turns a trusted link, dialled or answered, into a session that holds its lane and works in both directions. */
export class PeerSessions {
  readonly #context: Zcatp2pContext;
  readonly #frameBudget: FrameBudget;
  readonly #sendLimiters: RateLimiter[];
  readonly #receiveLimiters: RateLimiter[];
  readonly #open = new Set<Session>();

  constructor(context: Zcatp2pContext) {
    const { settings } = context;

    this.#context = context;
    this.#frameBudget = new FrameBudget(settings.frameBufferBytes);
    this.#sendLimiters = limitersFor(settings.sendBytesPerSecond);
    this.#receiveLimiters = limitersFor(settings.receiveBytesPerSecond);
  }

  async open(link: Link, setup: SessionSetup, heard?: HeardCaller): Promise<void> {
    const { host, inbox, metrics, settings, traffic, acquaintances } = this.#context;

    const receiver = new SessionReceiver(inbox, link, setup);
    const comparison = new Comparison(this.#context, link, setup);
    const acquaintance = acquaintances.begin(link, setup);
    const answerers: Answerers = {
      ...ledgerAnswers(comparison),
      ...acquaintance.answerers,
      resume: (question) => receiver.resume(question),
    };

    const options: SessionOptions = {
      onMessage: (message) => receiver.receive(message),
      onQuery: (name, question) => this.#answer(answerers, name, question),
      card: () => acquaintance.callingCard(),
      features: FEATURES,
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
    const session = await openSession(link, options, host.stopping, heard).catch(async (error: unknown) => {
      await acquaintance.noteRefusal(error);
      throw error;
    });

    const labels = { transport: link.transport };
    this.#open.add(session);
    metrics.sessions.inc(labels);
    traffic.watch(setup.peer.id, session);

    void session.closed.then(() => {
      this.#open.delete(session);
      metrics.sessions.dec(labels);
    });

    try {
      await this.#giveLaneTo(session, setup, { comparison, acquaintance });
    } catch (error) {
      void session.close(new RefusalError('unavailable', 'The gateway cannot take a session right now.'));
      throw error;
    }
  }

  /** Ends a lane's run after a failed dial or a session. The peer is dialled again later, unless it cannot be found. */
  backOff(run: LaneRun, cause: unknown, madeProgress = false): Promise<void> {
    const { outbox, settings } = this.#context;
    const error = sessionErrorOf(cause);
    const reconnects = error.code !== 'no_address' || canDiscover(settings.network);

    return outbox.backOff(run, { error, cause, madeProgress, reconnects });
  }

  destroyAll(): void {
    for (const session of this.#open) session.destroy();
  }

  /** The peer learns only that it gets no answer, so the cause is logged here. */
  #answer(answerers: Answerers, name: string, question: Buffer): Promise<Buffer> {
    return answerWith(answerers, name, question).catch((error: unknown) => {
      const isExpected =
        error instanceof P2pError ||
        error instanceof Problem ||
        isUnavailable(error) ||
        this.#context.host.stopping.aborted;
      this.#context.queue.store.log[isExpected ? 'debug' : 'warn']({ err: error }, "A peer's query was not answered");

      throw error;
    });
  }

  async #giveLaneTo(session: Session, setup: SessionSetup, talks: Talks): Promise<void> {
    const { peer } = setup;
    const { queue, host } = this.#context;
    if (session.extended) await savePeerCertificate(queue.store, peer.tenantId, session.link.remote);

    const lease = await takeLaneForSession(queue, host.workerId, session, peer);

    if (lease) host.run(lease, (run) => this.#deliver(session, setup, talks, run));
    else void session.close(new RefusalError('duplicate_session', 'Another session is in use.'));
  }

  /** Pairing changes a peer during a session. Under new settings the old setup stays, since it can then take no lane. */
  async #refreshed(setup: SessionSetup): Promise<SessionSetup> {
    const fresh = await setupByPeerId(this.#context.queue.store, this.#context.companies, setup.peer.id);

    return fresh?.peer.revision === setup.peer.revision ? fresh : setup;
  }

  async #deliver(session: Session, setup: SessionSetup, talks: Talks, run: LaneRun): Promise<void> {
    const { host, network, outbox, comparisons, acquaintances } = this.#context;
    const { stopping } = host;
    const delivery = outbox.deliverOver(carrierOf(session), run);
    const comparing = comparisons.keepUp(talks.comparison, session, delivery);
    const telling = acquaintances.keepUp(talks.acquaintance, session);

    // Look for a better link, such as a direct one in place of a relay. It opens a new session, which takes the lane
    // and sends again whatever this session left unacknowledged.
    network.improve(session, {
      addresses: addressesToDial(setup.peer, false),
      guard: guardOf(setup),
      onLink: async (link) => this.open(link, await this.#refreshed(setup)),
      signal: run.signal,
    });

    await delivery.sendUntil('closed');
    if (run.signal.aborted && !session.extended) await waitUntilQuiet(session, stopping);

    await session.close(stopping.aborted ? 'shutting down' : 'starting again');
    await Promise.all([delivery.recorded(), comparing, telling]);

    const lastedMs = performance.now() - session.connectedAtMs;
    const madeProgress = delivery.sent === 0 ? lastedMs >= STABLE_MS : delivery.hasAdvanced;

    await this.backOff(run, delivery.failure ?? (await session.closed), madeProgress);
  }
}

/**
 * Delays closing a replaced session until it is silent. A plain peer may be using two connections on purpose, and may
 * not resend the documents that a closed connection loses.
 */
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
