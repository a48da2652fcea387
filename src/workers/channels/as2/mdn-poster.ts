import { Counter } from 'prom-client';
import { FairQueue } from '../../../base/fair-queue.js';
import { deferOwedMdn, endOwedMdn, findPeersOwedMdns, takeOwedMdn, type DueMdn } from '../../../peers/as2/owed-mdns.js';
import { mdnUrlOf } from '../../../peers/as2/urls.js';
import type { QueueContext } from '../../../queue/context.js';
import { laneDelayMs } from '../../../queue/lanes/backoff.js';
import type { ChannelContext } from '../channel.js';
import { LinkError } from './dial.js';
import { CHANNEL_LIMITS } from './limits.js';
import { describeAnswer, isSuccess } from './link.js';
import type { Links } from './links.js';
import type { Partnership, Partnerships } from './partnerships.js';

interface Failure {
  cause: string;
  isHostDown: boolean;
}

/** Posts the asynchronous MDNs that are owed. Each partner's go one at a time, and wait for no other partner's. */
export class MdnPoster {
  readonly #queue: QueueContext;
  readonly #stopping: AbortSignal;
  readonly #partnerships: Partnerships;
  readonly #links: Links;
  readonly #posts: Counter<'outcome'>;
  readonly #turns = new FairQueue(CHANNEL_LIMITS.mdnPartners.total, CHANNEL_LIMITS.mdnPartners.perTenant);
  /** By peer. */
  readonly #running = new Map<string, Promise<void>>();
  #isLooking = false;
  #isNudged = false;

  constructor({ queue, host, registry }: ChannelContext, partnerships: Partnerships, links: Links) {
    this.#queue = queue;
    this.#stopping = host.stopping;
    this.#partnerships = partnerships;
    this.#links = links;

    this.#posts = new Counter({
      name: 'valija_as2_mdn_posts_total',
      help: 'Tries to post an asynchronous MDN.',
      labelNames: ['outcome'],
      registers: [registry],
    });
    for (const outcome of ['posted', 'retrying', 'given_up']) this.#posts.inc({ outcome }, 0);
  }

  /** Starts on every partner that is owed something now. It does not wait for the posting. */
  async look(): Promise<void> {
    this.#isNudged = true;
    if (this.#isLooking) return;

    this.#isLooking = true;

    try {
      while (this.#isNudged && !this.#stopping.aborted) {
        this.#isNudged = false;
        for (const { id, tenantId } of await findPeersOwedMdns(this.#queue.store)) this.#start(tenantId, id);
      }
    } finally {
      this.#isLooking = false;
    }
  }

  async finished(): Promise<void> {
    await Promise.all(this.#running.values());
  }

  #start(tenantId: string, peerId: string): void {
    if (this.#running.has(peerId)) return;

    const posting = this.#turns
      .run(tenantId, () => this.#postAll(peerId))
      .catch((error: unknown) =>
        this.#queue.store.log.warn({ err: error, peerId }, 'An owed MDN is left for the next sweep'),
      )
      .finally(() => this.#running.delete(peerId));

    this.#running.set(peerId, posting);
  }

  async #postAll(peerId: string): Promise<void> {
    const { store, timings } = this.#queue;

    while (!this.#stopping.aborted) {
      const mdn = await takeOwedMdn(store, peerId, timings.leaseMs);
      if (!mdn) return;

      // The peer may have got another host or channel since the MDN was asked for.
      const partnership = await this.#partnerships.byPeer(peerId);
      const url = partnership && mdnUrlOf(mdn.url, partnership.settings.url);

      if (url) await this.#record(mdn, await this.#post(partnership, url, mdn));
      else await this.#giveUp(mdn, "Its URL is no longer on the peer's host.");
    }
  }

  async #post(partnership: Partnership, url: URL, { headers, body }: DueMdn): Promise<Failure | undefined> {
    const request = { url, headers: { ...headers, ...this.#links.headersFor(partnership, url) }, body };

    try {
      const answer = await this.#links.use(partnership, url, (link) => link.request(request));

      return isSuccess(answer) ? undefined : { cause: describeAnswer(answer), isHostDown: false };
    } catch (error) {
      if (error instanceof LinkError) return { cause: error.message, isHostDown: true };

      throw error;
    }
  }

  async #record(mdn: DueMdn, failure: Failure | undefined): Promise<void> {
    const { store, timings } = this.#queue;
    const failures = mdn.failures + 1;

    if (!failure) {
      await endOwedMdn(store, mdn, 'posted');
      this.#posts.inc({ outcome: 'posted' });
    } else if (failures >= CHANNEL_LIMITS.mdnTries) {
      await this.#giveUp(mdn, failure.cause);
    } else {
      await deferOwedMdn(store, mdn, laneDelayMs(timings, failures), failure.isHostDown);
      this.#posts.inc({ outcome: 'retrying' });
      store.log.debug({ peerId: mdn.peerId, cause: failure.cause }, 'An MDN will be posted again');
    }
  }

  /** The partner can still have it, by sending the message again. */
  async #giveUp(mdn: DueMdn, cause: string): Promise<void> {
    const { store } = this.#queue;

    await endOwedMdn(store, mdn, 'given_up');
    this.#posts.inc({ outcome: 'given_up' });
    store.log.warn({ peerId: mdn.peerId, documentId: mdn.documentId, cause }, 'An asynchronous MDN was given up');
  }
}
