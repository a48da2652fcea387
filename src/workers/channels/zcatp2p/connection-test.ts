import { untilAborted } from '../../../base/deferred.js';
import { ConnectionTimedOutError } from '../../../p2p/errors.js';
import type { Link } from '../../../p2p/session/types.js';
import { passed, PEER_REMOVED, type PeerStep } from '../../../peers/connection-tests.js';
import { peerStatuses } from '../../../reports/peer-status.js';
import { explainDialStep, explainFailure } from './connection-test-steps.js';
import type { Zcatp2pContext } from './context.js';
import type { Dialling } from './dialling.js';
import type { PeerSessions } from './peer-sessions.js';
import { setupByPeerId, type SessionSetup } from './session-setup.js';

const HANG_UP_MS = 1000;
const SESSION = { kind: 'session', target: null, code: null } as const;

/** Tries to reach a peer as a delivery would, and reports each lookup, each dial and the session. */
export class SessionTester {
  readonly #context: Zcatp2pContext;
  readonly #sessions: PeerSessions;
  readonly #dialling: Dialling;

  constructor(context: Zcatp2pContext, sessions: PeerSessions, dialling: Dialling) {
    this.#context = context;
    this.#sessions = sessions;
    this.#dialling = dialling;
  }

  async test(peerId: string): Promise<PeerStep[]> {
    const setup = await setupByPeerId(this.#context.queue.store, this.#context.companies, peerId);

    if (!setup) return [PEER_REMOVED];

    const { testDeadlineMs } = this.#context.queue.timings;
    const deadline = new AbortController();
    const timer = setTimeout(() => {
      deadline.abort(new ConnectionTimedOutError(`Nothing answered within ${testDeadlineMs / 1000} s.`));
    }, testDeadlineMs);

    const steps: PeerStep[] = [];

    try {
      await this.#connect(setup, steps, deadline.signal);
    } finally {
      clearTimeout(timer);
    }

    return steps;
  }

  /** The last step is the verdict. */
  async #connect(setup: SessionSetup, steps: PeerStep[], signal: AbortSignal): Promise<void> {
    let link: Link | undefined;
    let failure: unknown;

    try {
      link = await this.#dialling.linkTo(setup, {
        signal,
        hasFailed: true,
        ignoreBackoff: true,
        onStep: (step) => steps.push(explainDialStep(step, signal)),
      });
    } catch (error) {
      failure = error;
    }

    const statuses = await peerStatuses(this.#context.queue.store, [setup.peer]).catch((error: unknown) => {
      link?.stream.destroy();
      throw error;
    });
    const status = statuses.get(setup.peer.id);

    // Sending HELLO would replace the open session, so the test hangs up before that.
    if (status?.connected) {
      if (link) hangUp(link);
      steps.push({
        ...SESSION,
        ...passed('Check the session', `One is open, over ${status.transport ?? ''}.`),
        target: status.transport,
      });
    } else if (link) {
      steps.push(await this.#greet(link, setup, signal));
    } else {
      steps.push({ ...SESSION, ...explainFailure('Reach the peer', failure) });
    }
  }

  async #greet(link: Link, setup: SessionSetup, signal: AbortSignal): Promise<PeerStep> {
    try {
      await untilAborted(this.#sessions.open(link, setup), signal);

      return {
        ...SESSION,
        ...passed('Open a session', `The peer accepts this company, over ${link.transport}.`),
        target: link.transport,
      };
    } catch (error) {
      return { ...SESSION, ...explainFailure('Open a session', error) };
    }
  }
}

/** Ends the stream before dropping it, because through a relay the other side would not notice a dropped connection. */
export function hangUp({ stream }: Link): void {
  stream.on('error', () => stream.destroy());
  stream.end().resume();
  setTimeout(() => stream.destroy(), HANG_UP_MS).unref();
}
