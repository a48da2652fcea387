// Tells a restore from a clone. At each meeting a company gives its partner a new token, and is shown the last one that
// the partner got. A company that does not know that token has been rolled back, or another copy of it gave the token.
import { randomUUID } from 'node:crypto';
import type { Alarm, Ledger, LedgerChange } from './ledgers.js';

/** Tokens may be lost on their way, and two sessions may store theirs in either order. So several stay valid. */
const KEPT = 16;

/** What a company has last been given by its partner. Null before their first meeting, and after a new beginning. */
export interface Shown {
  beginning: string | null;
  token: string | null;
}

export interface Renewal {
  beginning: string;
  token: string;
  /** Whether the token that was shown is one that this company gave. */
  knows: boolean;
}

/** The tokens after a meeting, newest first. The one shown stays, however many answers are lost. */
export function renewTokens({ beginning, tokens }: Ledger, shown: Shown): Renewal & { tokens: string[] } {
  const numbers = tokens.map(numberOf);
  const token = `${Math.max(0, ...numbers) + 1}.${randomUUID()}`;
  const confirmed = tokens.filter((each) => each === shown.token);

  // A token from before all that are kept shows that the partner was rolled back, which its own token will tell.
  const isForgotten = tokens.length === KEPT && numberOf(shown.token ?? '') < Math.min(...numbers);
  const knows = shown.token === null || shown.beginning !== beginning || confirmed.length > 0 || isForgotten;

  return { beginning, token, knows, tokens: [...new Set([token, ...confirmed, ...tokens])].slice(0, KEPT) };
}

/** What the partner's answer means. */
export function judgeRenewal(ledger: Ledger, { beginning, token, knows }: Renewal): LedgerChange {
  const { partnerBeginning, abandoned, alarm } = ledger;

  if (abandoned.includes(beginning)) return raiseAlarm(ledger, 'partner_cloned');

  if (beginning !== partnerBeginning) {
    return {
      set: {
        partnerBeginning: beginning,
        partnerToken: token,
        abandoned: [...(partnerBeginning === null ? [] : [partnerBeginning]), ...abandoned].slice(0, KEPT),
        // Any copy of a clone could announce a beginning, so that alarm waits for a user here.
        alarm: alarm === 'partner_cloned' ? alarm : null,
        mayHeal: true,
      },
    };
  }

  if (knows) return { set: { partnerToken: token } };

  // A rollback forgets once. To forget again, two copies must be taking turns.
  const isAgain = alarm === 'partner_rolled_back' || alarm === 'partner_cloned';
  const { set, events } = raiseAlarm(ledger, isAgain ? 'partner_cloned' : 'partner_rolled_back');

  return { set: { ...set, partnerToken: token }, events };
}

export function raiseAlarm({ alarm: before }: Ledger, alarm: Alarm): LedgerChange {
  if (alarm === before) return { set: {} };

  return {
    set: { alarm, needsAttention: true },
    events: [
      { type: 'peer.diverged', details: { reason: alarm, reportedBy: 'this_gateway', direction: null, documents: 0 } },
    ],
  };
}

/** How a partner's alarm reads from this side. */
export const AS_SEEN_HERE = {
  rolled_back: 'partner_rolled_back',
  partner_rolled_back: 'rolled_back',
  partner_cloned: 'cloned',
} as const;

/** Takes note of the alarm that the partner has, or no longer has. */
export function notePartnerAlarm(ledger: Ledger, partnerAlarm: Alarm | null): LedgerChange {
  if (partnerAlarm === ledger.partnerAlarm) return { set: {} };
  if (partnerAlarm === null) return { set: { partnerAlarm } };

  const details = { reason: AS_SEEN_HERE[partnerAlarm], reportedBy: 'partner', direction: null, documents: 0 };

  return { set: { partnerAlarm, needsAttention: true }, events: [{ type: 'peer.diverged', details }] };
}

/** After a user's decision: announces this company's present history as the true one, and takes the partner's next as such. */
export function newBeginning(): Partial<Ledger> {
  return {
    ...{ beginning: randomUUID(), tokens: [], alarm: null, mayHeal: true },
    ...{ partnerBeginning: null, partnerToken: null, abandoned: [] },
  };
}

function numberOf(token: string): number {
  return Number.parseInt(token, 10) || 0;
}
