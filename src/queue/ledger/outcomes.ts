import { isStopped, type Ledger, type LedgerChange, type LedgerEvent, type Outcome, type Round } from './ledgers.js';
import type { Direction } from './sums.js';

export const NO_DIFFERENCE: Round = { found: 0, healing: 0, differing: 0, differences: [] };

function outcomeOf(ledger: Ledger, direction: Direction): Outcome | null {
  return direction === 'outbound' ? ledger.sent : ledger.received;
}

/** Records a round of a comparison. Both sides do so alike, and so raise the same events. */
export function recordRound(ledger: Ledger, direction: Direction, round: Round, at: Date): LedgerChange {
  const before = outcomeOf(ledger, direction) ?? NO_DIFFERENCE;
  const { healing, differing, differences } = round;
  const found = Math.max(round.found, before.found);
  const events: LedgerEvent[] = [];

  if (healing === 0 && found > differing) {
    events.push({ type: 'peer.reconciled', details: { direction, documents: found - differing } });
  }

  // While an alarm stops the healing, the alarm is the news.
  const hasDiverged =
    !isStopped(ledger) && differing > 0 && (differing > before.differing || hasNewReason(before, round));
  if (hasDiverged) {
    const reportedBy = direction === 'outbound' ? 'this_gateway' : 'partner';

    events.push({
      type: 'peer.diverged',
      details: { reason: 'differences', reportedBy, direction, documents: differing },
    });
  }

  const outcome = {
    comparedAt: at.toISOString(),
    found: healing > 0 ? found : differing,
    healing,
    differing,
    differences,
  };
  const other = outcomeOf(ledger, direction === 'outbound' ? 'inbound' : 'outbound');
  const isAmiss = isStopped(ledger) || differing + (other?.differing ?? 0) > 0;

  return {
    set: {
      [direction === 'outbound' ? 'sent' : 'received']: outcome,
      needsAttention: hasDiverged || (ledger.needsAttention && isAmiss),
    },
    events,
  };
}

/** Records that a round has begun to heal so many documents. What it cannot heal is known only at its end. */
export function recordHealing(
  ledger: Ledger,
  direction: Direction,
  { found, healing }: Pick<Round, 'found' | 'healing'>,
  at: Date,
): LedgerChange {
  return recordRound(ledger, direction, { ...(outcomeOf(ledger, direction) ?? NO_DIFFERENCE), found, healing }, at);
}

/** Makes one change of several, each of which sees what those before it have set. */
export function inTurn(ledger: Ledger, ...steps: ((ledger: Ledger) => LedgerChange)[]): LedgerChange {
  const all: Required<LedgerChange> = { set: {}, events: [] };

  for (const step of steps) {
    const { set, events = [] } = step({ ...ledger, ...all.set });

    Object.assign(all.set, set);
    all.events.push(...events);
  }

  return all;
}

function hasNewReason(before: Round, { differences }: Round): boolean {
  const known = new Set(before.differences.map(({ reason }) => reason));

  return differences.some(({ reason }) => !known.has(reason));
}
