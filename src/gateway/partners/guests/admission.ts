import type { FastifyRequest } from 'fastify';
import { FairQueue } from '../../../base/fair-queue.js';
import { subscriberOf } from '../../../base/networks.js';
import { Problem } from '../../../base/problem.js';
import type { OpenLink } from '../../../peers/guests/open-link.js';
import type { ClientLimits } from '../../limits/client-limits.js';
import { Places } from '../../limits/places.js';

const MINUTE_MS = 60_000;
const WHOLE_PROCESS = '';

type GuestLimits = ClientLimits['guests'];

/** A guest link that works, or an open invitation. `documentId` is null only for a link that takes uploads. */
interface Admitted {
  id: string;
  tenantId: string;
  documentId?: string | null;
}

/** Bounds what guests may ask of one listener. It counts in memory, so that a GET writes nothing. */
export class GuestAdmission {
  readonly #ofAddress: MinuteCounts;
  readonly #deadLinks: MinuteCounts;
  readonly #ofLink: MinuteCounts;
  readonly #requests: LinkPlaces;
  readonly #uploads: LinkPlaces;
  readonly #readings: FairQueue;

  constructor({ perMinute, requests, uploads, readings }: GuestLimits) {
    this.#ofAddress = new MinuteCounts(perMinute.address, 'One IP address', 'requests for guest links');
    this.#deadLinks = new MinuteCounts(perMinute.deadLinks, 'One IP address', 'requests for links that do not work');
    this.#ofLink = new MinuteCounts(perMinute.link, 'One guest link', 'requests');
    this.#requests = linkPlaces(requests, 'requests');
    this.#uploads = linkPlaces(uploads, 'uploads');

    // There is no total, so that no tenant's guests wait for another's long invoices.
    this.#readings = new FairQueue(Infinity, readings);
  }

  /** An address that has been guessing is refused before `find` is called, so a right guess tells it nothing either. */
  async admit<Link extends Admitted>(
    request: FastifyRequest,
    find: () => Promise<Link | undefined>,
  ): Promise<Link | undefined> {
    const address = subscriberOf(request.ip);

    this.#deadLinks.requireRoom(address);
    this.#ofAddress.take(address);

    const link = await find();

    if (link) {
      this.#ofLink.take(link.id);
      this.#requests(request, link);
      if (request.method === 'POST' && link.documentId === null) this.#uploads(request, link);
    } else {
      this.#deadLinks.take(address);
    }

    return link;
  }

  /** Runs a task that reads a document, in its tenant's turn and only if the guest is still there. */
  async inTurn<Result>({ open }: FastifyRequest, { tenantId }: OpenLink, task: () => Promise<Result>): Promise<Result> {
    const endTurn = await open.waitForTurn((signal) => this.#readings.take(tenantId, signal));

    return task().finally(endTurn);
  }
}

type LinkPlaces = (request: FastifyRequest, link: Admitted) => void;

function linkPlaces(most: GuestLimits['requests'], what: string): LinkPlaces {
  const ofLink = new Places(most.link, 'One guest link', what);
  const ofTenant = new Places(most.tenant, "One tenant's guests", what);
  const ofProcess = new Places(most.process, "This gateway's guests", what);

  return ({ open }, { id, tenantId }) => {
    open.hold(ofLink.take(id));
    open.hold(ofTenant.take(tenantId));
    open.hold(ofProcess.take(WHOLE_PROCESS));
  };
}

/** Counts what each holder does in a minute, and then forgets all holders. No change of the clock affects it. */
class MinuteCounts {
  readonly #counts = new Map<string, number>();
  readonly #most: number;
  readonly #refusal: string;
  #endsAt = 0;

  constructor(most: number, who: string, what: string) {
    this.#most = most;
    this.#refusal = `${who} may make ${most} ${what} a minute.`;
  }

  requireRoom(holder: string): void {
    const now = performance.now();

    if (now >= this.#endsAt) {
      this.#counts.clear();
      this.#endsAt = now + MINUTE_MS;
    }

    if ((this.#counts.get(holder) ?? 0) < this.#most) return;

    throw new Problem('rate_limited', this.#refusal, { retryAfterSeconds: Math.ceil((this.#endsAt - now) / 1000) });
  }

  take(holder: string): void {
    this.requireRoom(holder);
    this.#counts.set(holder, (this.#counts.get(holder) ?? 0) + 1);
  }
}
