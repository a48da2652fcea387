import type { HostedCompanies } from '../../../accounts/hosted-companies.js';
import { untilAborted } from '../../../base/deferred.js';
import { ConnectionTimedOutError } from '../../../p2p/errors.js';
import type { Link } from '../../../p2p/session/types.js';
import {
  answerConnectionTest,
  failed,
  passed,
  takeConnectionTests,
  type PeerStep,
} from '../../../peers/connection-tests.js';
import { peerStatuses } from '../../../reports/peer-status.js';
import { explainDialStep, explainFailure } from './connection-test-steps.js';
import type { Dialling } from './dialling.js';
import type { PeerSessions, WorkerParts } from './peer-sessions.js';
import { setupByPeerId, type SessionSetup } from './session-setup.js';

const TESTS_AT_ONCE = 16;
const HANG_UP_MS = 1000;
const SESSION = { kind: 'session', target: null, code: null } as const;

/** Carries out the connection tests that the API asks for. */
export class ConnectionTester {
  readonly #parts: WorkerParts;
  readonly #companies: HostedCompanies;
  readonly #sessions: PeerSessions;
  readonly #dialling: Dialling;
  #running = 0;
  #taking = false;

  constructor(parts: WorkerParts, companies: HostedCompanies, sessions: PeerSessions, dialling: Dialling) {
    this.#parts = parts;
    this.#companies = companies;
    this.#sessions = sessions;
    this.#dialling = dialling;
  }

  /** The API repeats its request until some worker has taken the test, so one that is missed here is not lost. */
  takeWaiting(): void {
    const { queue, host } = this.#parts;
    if (this.#taking || host.stopping.aborted) return;

    const complain = (error: unknown): void => queue.store.log.warn({ err: error }, 'A connection test broke off');

    const run = (peerId: string): void => {
      this.#running++;
      this.#test(peerId)
        .then((steps) => answerConnectionTest(queue.store, host.workerId, peerId, steps))
        .catch(complain)
        .finally(() => this.#running--);
    };

    this.#taking = true;
    takeConnectionTests(queue.store, host.workerId, TESTS_AT_ONCE - this.#running)
      .then((peerIds) => peerIds.forEach(run), complain)
      .finally(() => (this.#taking = false));
  }

  async #test(peerId: string): Promise<PeerStep[]> {
    const setup = await setupByPeerId(this.#parts.queue.store, this.#companies, peerId);

    if (!setup) return [unusable('peer_removed', 'It has been deleted.', 'Add it again.')];
    if (setup.peer.paused) return [unusable('paused', 'It is paused here.', 'Resume it.')];

    const { testDeadlineMs } = this.#parts.queue.timings;
    const deadline = new AbortController();
    const timer = setTimeout(() => {
      deadline.abort(new ConnectionTimedOutError(`Nothing answered within ${testDeadlineMs / 1000} s.`));
    }, testDeadlineMs);

    const steps: PeerStep[] = [];

    try {
      await this.#reach(setup, steps, deadline.signal);
    } finally {
      clearTimeout(timer);
    }

    return steps;
  }

  /** The last step is the verdict. */
  async #reach(setup: SessionSetup, steps: PeerStep[], signal: AbortSignal): Promise<void> {
    let link: Link | undefined;
    let failure: unknown;

    try {
      link = await this.#dialling.linkTo(setup, {
        signal,
        ignoreBackoff: true,
        onStep: (step) => steps.push(explainDialStep(step)),
      });
    } catch (error) {
      failure = error;
    }

    const statuses = await peerStatuses(this.#parts.queue.store, [setup.peer]).catch((error: unknown) => {
      link?.stream.destroy();
      throw error;
    });
    const status = statuses.get(setup.peer.id);

    // A HELLO would replace the open session, so the test stops short of one.
    if (status?.connected) {
      if (link) hangUp(link);
      steps.push({
        ...SESSION,
        ...passed('Check the session', `One is open, over ${status.transport ?? ''}. Documents flow both ways.`),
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

function unusable(code: string, detail: string, advice: string): PeerStep {
  return { ...failed('Read the peer', detail, advice), kind: 'peer', target: null, code };
}

/** Politely, because through a relay the other side would not notice a dropped connection. */
export function hangUp({ stream }: Link): void {
  stream.on('error', () => stream.destroy());
  stream.end().resume();
  setTimeout(() => stream.destroy(), HANG_UP_MS).unref();
}
