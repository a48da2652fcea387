import { setTimeout as delay } from 'node:timers/promises';
import { deferred, Signal, untilAborted } from '../../../../base/deferred.js';
import { P2pError } from '../../../../p2p/errors.js';
import type { Session } from '../../../../p2p/session/session.js';
import type { Link } from '../../../../p2p/session/types.js';
import {
  changeLedger,
  isStopped,
  openLedger,
  type Ledger,
  type LedgerChange,
  type Round,
} from '../../../../queue/ledger/ledgers.js';
import { inTurn, NO_DIFFERENCE, recordHealing, recordRound } from '../../../../queue/ledger/outcomes.js';
import { isSameSum, NOTHING, plus, totalOf, type LedgerRef } from '../../../../queue/ledger/sums.js';
import { judgeRenewal } from '../../../../queue/ledger/tokens.js';
import { isUnavailable } from '../../../../store/database-errors.js';
import type { Delivery } from '../../delivery.js';
import type { Zcatp2pContext } from '../context.js';
import { askerOf, type Ask } from '../questions.js';
import type { SessionSetup } from '../session-setup.js';
import type { Partners } from './partners.js';
import { HealingRound } from './round.js';

/** Documents on their way look like differences, which costs queries. So a round waits for a lull, but no longer than this. */
const LULL_WAIT_MS = 30_000;
const LOOK_EVERY_MS = 100;

/** The wait after a comparison that failed, in sweeps. */
const SWEEPS_TO_RETRY = 5;

/** What a comparison has once its session holds the lane. */
interface Line {
  ask: Ask;
  delivery: Delivery;
  closing: AbortSignal;
}

/**
 * Compares what this company has sent with what its partner holds, for as long as one session lasts. The partner does
 * the same for the other direction. The sender leads because only it knows which documents are still on their way.
 */
export class Comparison {
  readonly ref: LedgerRef;
  readonly partners: Partners;

  readonly #context: Zcatp2pContext;
  readonly #met = deferred();
  readonly #changed = new Signal();
  #isWanted = true;
  #isRecalling = false;
  #dueAtMs = Infinity;
  #lastRequestMs: number | undefined;

  constructor(context: Zcatp2pContext, link: Link, setup: SessionSetup) {
    const { queue, outbox, comparisons } = context;
    const { id: peerId, tenantId, companyId, deviceId } = setup.peer;
    const ref = { tenantId, companyId, deviceId };
    const turn: Partners['turn'] = (step) => comparisons.turns.run(peerId, step);

    this.#context = context;
    this.ref = ref;
    this.partners = {
      queue,
      outbox,
      link,
      setup,
      ref,
      turn,
      change: (decide) => turn(() => changeLedger(queue, ref, decide)),
    };
  }

  /** Resolves when this session's partner has shown its token. */
  get met(): Promise<void> {
    return this.#met.promise;
  }

  /** Whether this side has taken back all that it can of what it had sent. */
  get hasRecalled(): boolean {
    return !this.#isWanted && !this.#isRecalling;
  }

  startAgain(): void {
    this.#isWanted = true;
    this.#changed.notify();
  }

  startIfDue(requestedAt: Date | undefined): void {
    const isNewRequest = requestedAt !== undefined && requestedAt.getTime() !== this.#lastRequestMs;
    if (!isNewRequest && performance.now() < this.#dueAtMs) return;

    this.#lastRequestMs = requestedAt?.getTime();
    this.#dueAtMs = Infinity;
    this.startAgain();
  }

  /** Never rejects. */
  async run(session: Session, delivery: Delivery): Promise<void> {
    const { queue, metrics } = this.#context;
    const { closing } = session;

    const ask = askerOf(session, (query, bytes) => {
      metrics.ledgerQueries.inc({ query });
      metrics.ledgerBytes.inc(bytes);
    });

    try {
      for (let isFirst = true; ; isFirst = false) {
        await this.#compareOnce({ ask, delivery, closing }, !isFirst);

        // A partner can ask for comparisons, and gets no more than one in this time.
        await delay(queue.timings.firstRetryMs, undefined, { signal: closing });
        while (!this.#isWanted) await untilAborted(this.#changed.wait(), closing);
      }
    } catch (error) {
      if (!closing.aborted) queue.store.log.warn({ err: error }, 'Ledgers are not compared again in this session');
    }
  }

  async #compareOnce(line: Line, isPrompted: boolean): Promise<void> {
    const { store, timings } = this.#context.queue;

    this.#isWanted = false;
    this.#isRecalling = true;
    this.#dueAtMs = performance.now() + timings.compareMs;

    try {
      const toExamine = await this.#meet(line, isPrompted);
      if (toExamine) await this.#examine(line, toExamine);
    } catch (error) {
      const isExpected = line.closing.aborted || error instanceof P2pError || isUnavailable(error);
      store.log[isExpected ? 'debug' : 'warn'](
        { err: error, peerId: this.partners.setup.peer.id },
        'Ledgers will be compared again',
      );

      this.#dueAtMs = performance.now() + SWEEPS_TO_RETRY * timings.sweepMs;
    } finally {
      this.#isRecalling = false;
    }
  }

  /** The one round trip that renews the partner's token and compares the sums. Returns the row if there is more to do. */
  async #meet({ ask }: Line, isPrompted: boolean): Promise<Ledger | undefined> {
    const { queue, ref, turn, change } = this.partners;
    const { store, timings } = queue;

    const [before, ours] = await turn(
      async () => [await openLedger(store, ref), await totalOf(store, ref, 'outbound')] as const,
    );
    const { partnerBeginning: beginning, partnerToken: token, alarm, requestedAt, sent } = before;
    const expected = plus(ours, before.gap ?? NOTHING);
    const wasClean = (sent?.found ?? 0) === 0;
    this.#lastRequestMs = requestedAt?.getTime();

    const answer = await ask('meet', {
      beginning,
      token,
      alarm,
      expected: wasClean ? expected : null,
      isRequested: requestedAt !== null,
    });
    const isAsExpected = isSameSum(answer.sum, expected);

    const agrees = isAsExpected && wasClean;
    const agree = (ledger: Ledger): LedgerChange =>
      this.#recorded(ledger, before, NO_DIFFERENCE, { mayHeal: isStopped(ledger) && ledger.mayHeal });
    const answerIs = { outdated: false };

    const after = await change((ledger) => {
      // If another session or a user has come in between, the answer is to a question that no longer stands.
      answerIs.outdated = ledger.partnerToken !== token || ledger.beginning !== before.beginning;
      if (answerIs.outdated) return { set: {} };

      return inTurn(ledger, (first) => judgeRenewal(first, answer), ...(agrees ? [agree] : []));
    });

    if (answerIs.outdated) {
      this.startAgain();

      return undefined;
    }

    this.#met.resolve();
    if (after.alarm !== alarm) await ask('report', { alarm: after.alarm });
    if (agrees) return undefined;

    // The same differences as before are not looked at in every session.
    const isFresh = sent?.healing === 0 && store.now().getTime() - Date.parse(sent.comparedAt) < timings.compareMs;
    const hasNews = isPrompted || requestedAt !== null || after.partnerBeginning !== beginning || after.alarm !== alarm;

    return isAsExpected && isFresh && !hasNews ? undefined : before;
  }

  /** Heals in rounds, until one finds nothing more on its way. */
  async #examine(line: Line, asked: Ledger): Promise<void> {
    const { ask, delivery } = line;
    let answered = -1;

    for (let isFirst = true; await this.#waitForLull(line, answered); isFirst = false) {
      const round = new HealingRound(this.partners, ask);
      answered = delivery.answered;

      await round.find(isFirst && asked.requestedAt !== null);
      if (round.tally.healing > 0) await this.#reportBegun(line, round.tally);

      await round.takeBack();
      this.#isRecalling = false;

      if (round.hasResends) {
        const reply = await this.#offer(line);
        if (reply === 'wait') return;

        await round.resend(reply === 'send');
      }

      await this.#report(line, asked, round);

      if (round.tally.healing > 0) continue;
      if (!round.hasMore) return;

      answered = -1;
    }
  }

  /** Waits until more than `answered` documents have been answered, and the lane is quiet. False if a new comparison is wanted. */
  async #waitForLull({ delivery, closing }: Line, answered: number): Promise<boolean> {
    const givesUpAtMs = performance.now() + LULL_WAIT_MS;

    while (delivery.answered <= answered || (!delivery.isIdle && performance.now() < givesUpAtMs)) {
      if (this.#isWanted && answered >= 0) return false;

      await delay(LOOK_EVERY_MS, undefined, { signal: closing });
    }

    return true;
  }

  /** `wait` only if a new comparison is wanted here: the partner may be waiting for that one. */
  async #offer({ ask, closing }: Line): Promise<'send' | 'wait' | 'stopped'> {
    for (;;) {
      const { reply } = await ask('offer', {});
      if (reply !== 'wait' || this.#isWanted) return reply;

      await delay(LOOK_EVERY_MS, undefined, { signal: closing });
    }
  }

  async #reportBegun({ ask }: Line, { found, healing }: Round): Promise<void> {
    const { queue, change } = this.partners;
    const begun = { found, healing };

    const { alarm } = await change((ledger) => recordHealing(ledger, 'outbound', begun, queue.store.now()));
    await ask('report', { alarm, begun });
  }

  async #report({ ask }: Line, asked: Ledger, round: HealingRound): Promise<void> {
    const { tally, gap, isFinal } = round;

    const { alarm } = await this.partners.change((ledger) => {
      const isOver = isFinal && ledger.beginning === asked.beginning;

      return this.#recorded(ledger, asked, tally, { gap, mayHeal: ledger.mayHeal && !isOver });
    });

    await ask('report', { alarm, round: tally });
  }

  /** Records a round, which fulfils the request that `asked` had. */
  #recorded(ledger: Ledger, asked: Ledger, round: Round, more: Partial<Ledger>): LedgerChange {
    const { set, events } = recordRound(ledger, 'outbound', round, this.#context.queue.store.now());
    const isFulfilled = ledger.requestedAt?.getTime() === asked.requestedAt?.getTime();

    return { set: { ...set, ...more, ...(isFulfilled && { requestedAt: null }) }, events };
  }
}
