import type { Figure } from './figures.js';

export interface Goal {
  bound: 'at least' | 'at most' | 'under';
  limit: number;
}

export interface Target extends Goal {
  name: string;
  /** `×` for a ratio of two medians. */
  unit: string;
  verdict: 'met' | 'missed' | 'skipped';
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

export const atLeast = (limit: number): Goal => ({ bound: 'at least', limit });
export const atMost = (limit: number): Goal => ({ bound: 'at most', limit });
export const under = (limit: number): Goal => ({ bound: 'under', limit });

/** A figure is missing when its contender was skipped. */
export function ratioTarget(name: string, goal: Goal, measured?: Figure, baseline?: Figure): Target {
  if (!measured || !baseline) return { name, ...goal, unit: '×', verdict: 'skipped' };

  const value = measured.median / baseline.median;

  return { name, ...goal, unit: '×', verdict: judge(value, goal), value, measured, baseline };
}

export function absoluteTarget(name: string, goal: Goal, measured: Figure): Target {
  const value = measured.median;

  return { name, ...goal, unit: measured.unit, verdict: judge(value, goal), value, measured };
}

function judge(value: number, { bound, limit }: Goal): Target['verdict'] {
  const isMet = { 'at least': value >= limit, 'at most': value <= limit, under: value < limit }[bound];

  return isMet ? 'met' : 'missed';
}
