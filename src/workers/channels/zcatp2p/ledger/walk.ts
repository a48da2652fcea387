// Finds where two ledgers differ, by descending only into those ranges of ids whose sums differ.
import { ProtocolError } from '../../../../p2p/errors.js';
import { COARSE, isSameSum, NOTHING, plus, WHOLE_ID, type Range, type Sum } from '../../../../queue/ledger/sums.js';

/** A range is listed entry by entry if it has no more than `few`, or if one side lacks it and it has no more than `page`. */
const LISTED = { few: 24, page: 2048 };

/** Undefined if there are too many ranges. */
export type ListRanges = (prefix: string, length: number) => Promise<Range[] | undefined>;

export interface WalkOptions {
  ours: ListRanges;
  theirs: ListRanges;
  /** Lower ids were given before the company came here. Their documents stayed behind, and count as held. */
  firstOwnId: string;
  /** A partner could invent differences for ever, so the walk stops after so many differences or queries. */
  limits: { differences: number; queries: number };
}

export interface DifferingEntry {
  key: string;
  ours: Sum | undefined;
  theirs: Sum | undefined;
}

export interface Walked {
  /** In the order of their ids. */
  entries: DifferingEntry[];
  stayedBehind: Sum;
  isComplete: boolean;
}

export async function findDifferences({ ours, theirs, firstOwnId, limits }: WalkOptions): Promise<Walked> {
  const walked: Walked = { entries: [], stayedBehind: NOTHING, isComplete: true };
  let queries = 0;

  async function descend(prefix: string, length: number): Promise<void> {
    walked.isComplete &&= walked.entries.length < limits.differences && queries++ < limits.queries;
    if (!walked.isComplete) return;

    // Ours first: the partner stored each of them before we got its receipt, so none can seem lost by being new.
    const here = await ours(prefix, length);
    const there = here && (await theirs(prefix, length));

    if (!here || !there) {
      if (length === prefix.length + 1) throw new ProtocolError('The peer has more ranges than there are characters.');

      return descend(prefix, prefix.length + 1);
    }

    for (const pair of pairUp(here, there)) {
      const { key } = pair;
      const isEntry = key.length < length || length === WHOLE_ID;
      const isEarlier = key < firstOwnId && (isEntry || !firstOwnId.startsWith(key));

      if (!key.startsWith(prefix) || key.length > length)
        throw new ProtocolError('The peer gave a range that was not asked for.');

      if (!pair.ours && pair.theirs && isEarlier) walked.stayedBehind = plus(walked.stayedBehind, pair.theirs);
      else if (isEntry) walked.entries.push(pair);
      else await descend(key, nextLength(pair));
    }
  }

  await descend('', COARSE);

  return walked;
}

/** The ranges whose sums differ, in order. */
function pairUp(here: Range[], there: Range[]): DifferingEntry[] {
  const ours = new Map(here.map((range) => [range.prefix, range]));
  const theirs = new Map(there.map((range) => [range.prefix, range]));

  return [...new Set([...ours.keys(), ...theirs.keys()])]
    .sort()
    .map((key) => ({ key, ours: ours.get(key), theirs: theirs.get(key) }))
    .filter((pair) => !isSameSum(pair.ours ?? NOTHING, pair.theirs ?? NOTHING));
}

function nextLength({ key, ours, theirs }: DifferingEntry): number {
  const count = Math.max(ours?.count ?? 0, theirs?.count ?? 0);

  return count <= (ours && theirs ? LISTED.few : LISTED.page) ? WHOLE_ID : key.length + 1;
}
