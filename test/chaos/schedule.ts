// Which faults a run has, and in which order.
import { COMMON_RECIPES, type Recipe } from './faults.js';
import { PART_RECIPES } from './part-faults.js';
import type { Part } from './parts.js';
import { Random } from './random.js';
import { SIDE_NAMES, type Backend, type SideName } from './side.js';

const RECIPES = { ...COMMON_RECIPES, ...PART_RECIPES };
const HASTY_SHARE = 0.3;

export type FaultKind = keyof typeof RECIPES;

export interface Fault {
  kind: FaultKind;
  side: SideName;
  durationMs: number;
  /** The part of the fault's share of the documents that is accepted before it strikes; at most a half. */
  lead: number;
  /** This side posts lone documents while the fault strikes, and only the other a burst. */
  quietSide?: SideName;
  /** It does not wait for the recovery from the fault before it. */
  isHasty: boolean;
}

export function kindsFor(backend: Backend, parts: readonly Part[] = []): FaultKind[] {
  return (Object.keys(RECIPES) as FaultKind[]).filter((kind) => {
    const { needsRedis, part } = recipeOf(kind);

    return (backend === 'redis' || !needsRedis) && (part === undefined || parts.includes(part));
  });
}

/**
 * Kinds are dealt from a shuffled deck, so each occurs once before any occurs again. A restore copies all that the run
 * has stored so far, so only the decks 1, 2, 4, 8 and so on have restores, whose cost then grows only as the run does.
 */
export function scheduleOf(seed: number, count: number, kinds: FaultKind[]): Fault[] {
  const random = new Random(`${seed} faults`);
  const cheapKinds = kinds.filter((kind) => !recipeOf(kind).needsBackup);
  const deck: FaultKind[] = [];
  let decks = 0;

  return Array.from({ length: count }, (_, index) => {
    if (deck.length === 0) {
      const isWhole = Number.isInteger(Math.log2(++decks)) || cheapKinds.length === 0;

      deck.push(...random.shuffled(isWhole ? kinds : cheapKinds));
    }

    const kind = deck.pop()!;
    const { durationMs, side, mayBeHasty = false } = recipeOf(kind);

    return {
      kind,
      side: side ?? random.pick(SIDE_NAMES),
      quietSide: [...SIDE_NAMES, undefined][index % 3],
      durationMs: random.integer(...durationMs),
      lead: random.integer(15, 40) / 100,
      isHasty: mayBeHasty && random.fraction() < HASTY_SHARE,
    };
  });
}

export function describeFault({ kind, side, durationMs }: Fault): string {
  return `${kind}${recipeOf(kind).isShared ? '' : ` in the ${side}`} for ${(durationMs / 1000).toFixed(1)} s`;
}

export function recipeOf(kind: FaultKind): Recipe {
  return RECIPES[kind];
}
