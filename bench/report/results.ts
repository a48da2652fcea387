import type { Figure } from './figures.js';

export interface Goal {
  bound: 'at least' | 'at most' | 'under';
  limit: number;
  /** A better value that is hoped for. Missing it is no miss. */
  aim?: number;
}

export interface Target extends Partial<Goal> {
  name: string;
  /** `×` for a ratio of two medians. */
  unit: string;
  /** `measured` is for a figure that has no goal. */
  verdict: 'aim met' | 'met' | 'missed' | 'measured' | 'skipped';
  value?: number;
  measured?: Figure;
  baseline?: Figure;
}

export interface Table {
  title: string;
  rows: Record<string, string | number | Figure>[];
}

export interface Findings {
  targets: Target[];
  tables: Table[];
  notes: string[];
}

export interface ScenarioResult extends Findings {
  scenario: string;
  seconds: number;
  /** Why it did not finish. */
  error?: string;
}

export const atLeast = (limit: number, aim?: number): Goal => ({ bound: 'at least', limit, aim });
export const atMost = (limit: number, aim?: number): Goal => ({ bound: 'at most', limit, aim });
export const under = (limit: number, aim?: number): Goal => ({ bound: 'under', limit, aim });
export const NO_GOAL = undefined;

/** For a scenario that cannot run here. */
export function skipped(reason: string): Findings {
  return { targets: [], tables: [], notes: [`Skipped: ${reason}.`] };
}

/** A figure is missing when its contender was skipped. */
export function ratioTarget(name: string, goal: Goal | undefined, measured?: Figure, baseline?: Figure): Target {
  if (!measured || !baseline) return { name, ...goal, unit: '×', verdict: 'skipped' };

  const value = measured.median / baseline.median;

  return { name, ...goal, unit: '×', verdict: judge(value, goal), value, measured, baseline };
}

export function absoluteTarget(name: string, goal: Goal | undefined, measured: Figure): Target {
  const value = measured.median;

  return { name, ...goal, unit: measured.unit, verdict: judge(value, goal), value, measured };
}

function judge(value: number, goal: Goal | undefined): Target['verdict'] {
  if (!goal) return 'measured';

  const meets = (limit: number): boolean =>
    ({ 'at least': value >= limit, 'at most': value <= limit, under: value < limit })[goal.bound];
  if (!meets(goal.limit)) return 'missed';

  return goal.aim !== undefined && meets(goal.aim) ? 'aim met' : 'met';
}
