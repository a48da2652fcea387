// The receiver's part in a comparison. Every answer is about what this one partner has delivered, and nothing else.
import { setTimeout as delay } from 'node:timers/promises';
import { ProtocolError } from '../../../../p2p/errors.js';
import { isStopped, openLedger, type Alarm, type Ledger, type LedgerChange } from '../../../../queue/ledger/ledgers.js';
import { inTurn, NO_DIFFERENCE, recordHealing, recordRound } from '../../../../queue/ledger/outcomes.js';
import { isCheapToSum, isSameSum, rangesOf, totalOf } from '../../../../queue/ledger/sums.js';
import { notePartnerAlarm, renewTokens, type Renewal } from '../../../../queue/ledger/tokens.js';
import type { Answerers, Question, Reply } from '../questions.js';
import type { Comparison } from './comparison.js';
import { giveChunk, giveDocuments } from './giving.js';
import type { Partners } from './partners.js';

/** A sum that took longer than this is followed by a rest as long, so that no partner keeps a connection busy. */
const SLOW_SUM_MS = 50;

/** Meetings and reports are commits, and may raise events. After a burst, a session gets one in this time. */
const WRITES = { burst: 8, everyMs: 500 };

/** For one session. */
export function ledgerAnswers(comparison: Comparison): Answerers {
  const { partners } = comparison;
  let paidUntilMs = 0;

  const paced = async <Result>(write: () => Promise<Result>): Promise<Result> => {
    paidUntilMs = Math.max(paidUntilMs, performance.now()) + WRITES.everyMs;

    const waitMs = paidUntilMs - performance.now() - WRITES.burst * WRITES.everyMs;
    if (waitMs > 0) await delay(waitMs, undefined, { ref: false });

    return write();
  };

  // Nothing is handed over before our own meeting has shown whether the partner is a clone.
  const onceMet = <Result>(give: () => Promise<Result>): Promise<Result> =>
    comparison.met.then(() => partners.turn(give));

  return {
    meet: (question) => paced(() => meet(comparison, question)),
    ranges: (question) => partners.turn(() => sumRanges(partners, question)),
    recall: (question) => onceMet(() => giveDocuments(partners, question)),
    chunk: (question) => onceMet(() => giveChunk(partners, question)),
    offer: () => answerOffer(comparison),
    report: (question) => paced(() => takeReport(comparison, question)),
  };
}

async function meet(comparison: Comparison, question: Question<'meet'>): Promise<Reply<'meet'>> {
  const { queue, ref, turn } = comparison.partners;
  const sum = await turn(() => totalOf(queue.store, ref, 'inbound'));
  const agrees = question.expected !== null && isSameSum(question.expected, sum);
  let renewal!: Renewal;

  await changeWithAlarm(comparison, question.alarm, (ledger) => {
    const { tokens, ...renewed } = renewTokens(ledger, question);
    const { set, events } = agrees
      ? recordRound(ledger, 'inbound', NO_DIFFERENCE, queue.store.now())
      : { set: {}, events: [] };
    renewal = renewed;

    return { set: { ...set, tokens }, events };
  });

  if (question.isRequested) comparison.startAgain();

  return { ...renewal, sum };
}

async function sumRanges({ queue, ref }: Partners, question: Question<'ranges'>): Promise<Reply<'ranges'>> {
  if (!isCheapToSum(question.prefix, question.length))
    throw new ProtocolError('The peer asked for ranges that are too fine.');

  const startedAtMs = performance.now();
  const ranges = await rangesOf(queue.store, ref, 'inbound', question);
  const tookMs = performance.now() - startedAtMs;
  if (tookMs > SLOW_SUM_MS) await delay(tookMs);

  return { ranges: ranges ?? null };
}

/** Lost documents may come once we have taken back our own, since those carry the statuses that we had given them. */
async function answerOffer(comparison: Comparison): Promise<Reply<'offer'>> {
  const { queue, ref, turn } = comparison.partners;
  if (!comparison.hasRecalled) return { reply: 'wait' };

  return { reply: isStopped(await turn(() => openLedger(queue.store, ref))) ? 'stopped' : 'send' };
}

async function takeReport(
  comparison: Comparison,
  { alarm, begun, round }: Question<'report'>,
): Promise<Reply<'report'>> {
  const { store } = comparison.partners.queue;

  await changeWithAlarm(comparison, alarm, (ledger) => {
    if (!round) return begun ? recordHealing(ledger, 'inbound', begun, store.now()) : { set: {} };

    const differences = round.differences.map(({ documentId, missingAt, reason }) => ({
      documentId,
      missingAt,
      reason,
    }));

    return recordRound(ledger, 'inbound', { ...round, differences }, store.now());
  });

  return {};
}

/** Notes the partner's alarm too. When that has been lifted, our own healing can go on. */
async function changeWithAlarm(
  comparison: Comparison,
  alarm: Alarm | null,
  decide: (ledger: Ledger) => LedgerChange,
): Promise<void> {
  const before: Pick<Ledger, 'partnerAlarm'> = { partnerAlarm: null };

  await comparison.partners.change((ledger) => {
    before.partnerAlarm = ledger.partnerAlarm;

    return inTurn(ledger, (first) => notePartnerAlarm(first, alarm), decide);
  });

  if (before.partnerAlarm !== null && alarm === null) comparison.startAgain();
}
