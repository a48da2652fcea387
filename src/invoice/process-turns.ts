import { FairQueue } from '../base/fair-queue.js';
import type { ReaderLimits } from './limits.js';
import { senderOf, type Owner, type ReadRequest } from './read-request.js';

/** Stands in the queue for the quick processes as if it were one tenant. */
const ALL_SUSPECTS = 'all suspects';

/**
 * Decides whose document a process reads next: tenants take turns, and so do the partners within each.
 *
 * A document is a suspect if it is bulky, or if its sender has lately cost a process. Suspects still get a quick try,
 * since most are ordinary, but they all share one turn. However many there are, they hold one quick process at most.
 */
export class ProcessTurns {
  readonly #limits: ReaderLimits;
  /** Lets one document of each owner into `#quick`, where a tenant's partners therefore alternate. */
  readonly #owners = new FairQueue(Infinity, 1);
  readonly #quick: FairQueue;
  readonly #suspects = new SingleFile();
  readonly #slow = new SingleFile();
  readonly #suspectedUntil = new Map<string, number>();

  constructor(limits: ReaderLimits) {
    this.#limits = limits;
    this.#quick = new FairQueue(limits.quickProcesses, limits.quickProcesses);
  }

  quick<Result extends object>(
    { owner, size }: Pick<ReadRequest, 'owner' | 'size'>,
    task: (isSuspect: boolean) => Promise<Result>,
  ): Promise<Result> {
    // Asked again when the turn comes, because the sender may meanwhile have cost a process in another tenant.
    const isSuspect = (): boolean => size > this.#limits.bulkyBytes || this.#isSuspected(owner);
    const inOwnTurn = (): Promise<Result | null> =>
      this.#quick.run(lineOf(owner), async () => (isSuspect() ? null : task(false)));
    const inSharedTurn = (): Promise<Result> =>
      this.#suspects.run(owner, () => this.#quick.run(ALL_SUSPECTS, () => task(true)));

    return this.#owners.run(`${owner.tenantId} ${senderOf(owner)}`, async () => {
      const result = isSuspect() ? null : await inOwnTurn();

      return result ?? inSharedTurn();
    });
  }

  slow<Result>(owner: Owner, task: () => Promise<Result>): Promise<Result> {
    return this.#slow.run(owner, task);
  }

  /** Makes suspects of the documents of this owner's sender, in every tenant. */
  suspect(owner: Owner): void {
    const now = performance.now();

    for (const [sender, until] of this.#suspectedUntil) {
      if (until <= now) this.#suspectedUntil.delete(sender);
    }

    this.#suspectedUntil.set(senderOf(owner), now + this.#limits.suspicionMs);
  }

  #isSuspected(owner: Owner): boolean {
    return (this.#suspectedUntil.get(senderOf(owner)) ?? 0) > performance.now();
  }
}

/** Runs one task at a time. A round has one turn for a tenant with many partners, and one for a partner of many tenants. */
class SingleFile {
  readonly #senders = new FairQueue(Infinity, 1);
  readonly #tenants = new FairQueue(1, 1);

  run<Result>(owner: Owner, task: () => Promise<Result>): Promise<Result> {
    return this.#senders.run(senderOf(owner), () => this.#tenants.run(lineOf(owner), task));
  }
}

/** A tenant's outbound documents queue apart from its partners', because a POST is waiting for each. */
function lineOf({ tenantId, partner }: Owner): string {
  return `${tenantId} ${partner === undefined ? 'outbound' : 'inbound'}`;
}
