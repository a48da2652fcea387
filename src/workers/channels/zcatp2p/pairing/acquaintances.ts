import { LIMITS } from '../../../../base/limits.js';
import { TokenBuckets } from '../../../../base/token-buckets.js';
import type { Session } from '../../../../p2p/session/session.js';
import type { Link } from '../../../../p2p/session/types.js';
import { answerLookup, takeLookups } from '../../../../peers/pairing/party-lookups.js';
import type { QueueContext } from '../../../../queue/context.js';
import { cardLookup } from '../../../../reports/pairing/own-cards.js';
import type { SessionSetup } from '../session-setup.js';
import { Acquaintance, type AcquaintanceParts } from './acquaintance.js';
import { askForParties } from './asking.js';

/** The acquaintances of a worker's open sessions. */
export class Acquaintances {
  readonly #parts: AcquaintanceParts;
  readonly #running = new Map<Acquaintance, Session>();
  readonly #regularLook: NodeJS.Timeout;
  #promptedLook: NodeJS.Timeout | undefined;

  constructor(queue: QueueContext) {
    this.#parts = { queue, cardFor: cardLookup(queue.store), queries: new TokenBuckets(LIMITS.pairingQueries) };
    this.#regularLook = setInterval(() => this.updateSoon(), queue.timings.cardsMs).unref();
  }

  stop(): void {
    clearInterval(this.#regularLook);
    clearTimeout(this.#promptedLook);
  }

  begin(link: Link, setup: SessionSetup): Acquaintance {
    return new Acquaintance(this.#parts, link, setup);
  }

  /** For the session that holds the peer's lane. Resolves after it has begun to close. */
  async keepUp(acquaintance: Acquaintance, session: Session): Promise<void> {
    this.#running.set(acquaintance, session);
    await acquaintance.run(session);
    this.#running.delete(acquaintance);
  }

  /** It waits a moment, so that a run of changes, such as sixty members joining, is told to each peer as a few. */
  updateSoon(): void {
    this.#promptedLook ??= setTimeout(() => {
      this.#promptedLook = undefined;
      for (const acquaintance of this.#running.keys()) acquaintance.update();
    }, this.#parts.queue.timings.firstRetryMs).unref();
  }

  /** Puts the API's waiting questions to those introducers whose sessions are here. */
  async answerLookups(): Promise<void> {
    const { store, timings } = this.#parts.queue;
    const sessions = new Map(
      [...this.#running].flatMap(([{ setup }, session]) => (setup.peer.introducer ? [[setup.peer.id, session]] : [])),
    );
    if (sessions.size === 0) return;

    const lookups = await takeLookups(store, [...sessions.keys()]);

    await Promise.all(
      lookups.map(async ({ id, peerId, question }) => {
        const session = sessions.get(peerId);

        if (session)
          await answerLookup(store, id, await askForParties(session, question, AbortSignal.timeout(timings.answerMs)));
      }),
    );
  }
}
