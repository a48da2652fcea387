import { firstIdAt } from '../../../../base/ids.js';
import { LIMITS } from '../../../../base/limits.js';
import { matchStatuses } from '../../../../queue/invoices/unmatched-statuses.js';
import { Allowance } from '../../../../queue/ledger/allowance.js';
import { findSentEntries, type SentEntry } from '../../../../queue/ledger/entries.js';
import { isStopped, type Alarm, type Difference, type Reason, type Round } from '../../../../queue/ledger/ledgers.js';
import { minus, NOTHING, plus, rangesOf, type Sum } from '../../../../queue/ledger/sums.js';
import { raiseAlarm } from '../../../../queue/ledger/tokens.js';
import { requeueAll } from '../../../../queue/outbox/requeue.js';
import type { Ask } from '../questions.js';
import type { Partners } from './partners.js';
import { Recalling } from './recalling.js';
import { findDifferences, type DifferingEntry } from './walk.js';

const WALK_LIMITS = { differences: LIMITS.healing.examined, queries: 10_000 };
const DOCUMENTS_PER_STEP = 500;

/** These pass by themselves or by a user's decision, and healing then goes on. */
const PASSING: Reason[] = ['needs_approval', 'stopped', 'rate_limited', 'over_quota', 'resend_failed'];

/** One pass over what this company has sent to its partner: find what differs, take back, send again. Call its steps in order. */
export class HealingRound {
  readonly #partners: Partners;
  readonly #ask: Ask;
  readonly #entries = new Map<string, DifferingEntry>();
  readonly #unhealed = new Map<string, Reason>();
  #toRecall: string[] = [];
  #toResend: SentEntry[] = [];
  #queued = 0;
  #stayedBehind = NOTHING;
  #isComplete = true;
  #mayHeal: Promise<boolean> | undefined;

  constructor(partners: Partners, ask: Ask) {
    this.#partners = partners;
    this.#ask = ask;
  }

  /** As things stand. */
  get tally(): Round {
    const differences = [...this.#unhealed]
      .slice(0, LIMITS.healing.listed)
      .map(([key, reason]) => this.#differenceOf(key, reason));

    return {
      found: this.#entries.size,
      healing: this.#toRecall.length + this.#toResend.length + this.#queued,
      differing: this.#unhealed.size,
      differences,
    };
  }

  /** What the partner's sum will exceed ours by, once all that can be healed is. */
  get gap(): Sum {
    return [...this.#unhealed.keys()].reduce((sum, key) => {
      const { ours = NOTHING, theirs = NOTHING } = this.#entries.get(key) ?? {};

      return plus(sum, minus(theirs, ours));
    }, this.#stayedBehind);
  }

  /** Whether it stopped at its limits, and has healed enough for another round to get further. */
  get hasMore(): boolean {
    return !this.#isComplete && this.#entries.size > this.#unhealed.size;
  }

  /** Whether nothing is left that a later round could heal. */
  get isFinal(): boolean {
    return (
      this.#isComplete &&
      this.tally.healing === 0 &&
      ![...this.#unhealed.values()].some((reason) => PASSING.includes(reason))
    );
  }

  get hasResends(): boolean {
    return this.#toResend.length > 0;
  }

  /** `retriesFailed`: a resend that has failed lately is tried again. */
  async find(retriesFailed: boolean): Promise<void> {
    const { queue, ref, turn, setup } = this.#partners;

    const { entries, stayedBehind, isComplete } = await findDifferences({
      ours: (prefix, length) => turn(() => rangesOf(queue.store, ref, 'outbound', { prefix, length })),
      theirs: async (prefix, length) => (await this.#ask('ranges', { prefix, length })).ranges ?? undefined,
      firstOwnId: firstIdAt('doc', setup.company.createdAt),
      limits: WALK_LIMITS,
    });
    this.#stayedBehind = stayedBehind;
    this.#isComplete = isComplete;

    for (let start = 0; start < entries.length; start += DOCUMENTS_PER_STEP) {
      const some = entries.slice(start, start + DOCUMENTS_PER_STEP);
      const documents = await turn(() =>
        findSentEntries(
          queue.store,
          ref,
          some.map(({ key }) => key),
        ),
      );

      for (const entry of some) this.#sort(entry, documents.get(entry.key), retriesFailed);
    }
  }

  async takeBack(): Promise<void> {
    const { queue, ref, turn } = this.#partners;
    if (this.#toRecall.length === 0) return;

    const recalling = new Recalling(this.#partners, this.#ask, () => this.#isExplained('rolled_back'));
    for (const [key, reason] of await recalling.recall(this.#toRecall)) this.#unhealed.set(key, reason);

    this.#toRecall = [];
    await turn(() => matchStatuses(queue, ref.tenantId));
  }

  /** Queues what the partner has lost, in its first order. */
  async resend(isWelcome: boolean): Promise<void> {
    const { queue, ref, turn } = this.#partners;
    const lost = this.#toResend.sort((first, second) => Number(first.position) - Number(second.position));
    const mayHeal = (await this.#isExplained('partner_rolled_back')) && isWelcome;

    while (lost.length > 0) {
      await turn(async () => {
        const allowance = await Allowance.of(queue.store, ref);

        const allowed = lost.splice(0, DOCUMENTS_PER_STEP).filter(({ key, deliveredAt, size }) => {
          const bar = mayHeal ? allowance.take(deliveredAt ?? new Date(0), size) : 'stopped';
          if (bar) this.#unhealed.set(key, bar);

          return !bar;
        });

        await allowance.commit();
        await requeueAll(queue, ref.tenantId, 'delivered', allowed);
        this.#queued += allowed.length;
      });
    }
  }

  #sort(entry: DifferingEntry, document: SentEntry | undefined, retriesFailed: boolean): void {
    const { key, ours, theirs } = entry;
    const status = document?.status;

    // The partner has it, and its receipt is on its way or has just come.
    if (!ours && (status === 'queued' || status === 'delivered')) return;

    this.#entries.set(key, entry);

    if (ours && theirs) this.#unhealed.set(key, 'other_content');
    else if (status === 'cancelled') this.#unhealed.set(key, 'cancelled');
    else if (theirs) this.#toRecall.push(key);
    else if (status === 'queued') this.#queued++;
    else if (!document || document.isErased) this.#unhealed.set(key, 'content_erased');
    else if (document.hasFailedAgain && !retriesFailed) this.#unhealed.set(key, 'resend_failed');
    else if (document.resends >= LIMITS.healing.perDay.resendsOfOne) this.#unhealed.set(key, 'rate_limited');
    else this.#toResend.push(document);
  }

  /** A loss that no new beginning explains may be a clone's, whose copies must not both be healed. It raises the alarm. */
  #isExplained(alarm: Alarm): Promise<boolean> {
    this.#mayHeal ??= this.#partners
      .change((ledger) => (ledger.mayHeal || isStopped(ledger) ? { set: {} } : raiseAlarm(ledger, alarm)))
      .then((ledger) => !isStopped(ledger));

    return this.#mayHeal;
  }

  #differenceOf(documentId: string, reason: Reason): Difference {
    const { ours, theirs } = this.#entries.get(documentId) ?? {};
    const missingAt = ours ? 'receiver' : 'sender';

    return { documentId, missingAt: ours && theirs ? null : missingAt, reason };
  }
}
