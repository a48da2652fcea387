import type { Options } from '../bench.js';
import { showFigure, showNumber } from './figures.js';
import type { Hardware } from './machine.js';
import type { ScenarioResult, Table, Target } from './results.js';

export interface Report {
  startedAt: string;
  hardware: Hardware;
  versions: Record<string, string>;
  options: Options;
  results: ScenarioResult[];
}

/** The details come first, so that the targets are what stays on the screen. */
export function showReport({ hardware, versions, options, results }: Report): string {
  const targets = {
    title: `Targets: medians, with the lowest and highest of ${options.rounds} rounds`,
    rows: results.flatMap((result) => result.targets.map(targetRow)),
  };
  const tables = [...results.flatMap((result) => result.tables), targets].filter(({ rows }) => rows.length > 0);

  const closing = [
    ...results.flatMap(({ scenario, notes }) => notes.map((note) => `${scenario}: ${note}`)),
    ...results.flatMap(({ scenario, error }) => (error === undefined ? [] : `${scenario} FAILED: ${error}`)),
    `${hardware.cores} cores of ${hardware.processor}, ${hardware.memoryGigabytes} GB, ${hardware.system}`,
    Object.entries(versions)
      .map(([name, version]) => `${name} ${version}`)
      .join(', '),
  ];

  return `\n${[...tables.map(showTable), closing.join('\n')].join('\n\n')}\n`;
}

function targetRow(target: Target): Table['rows'][number] {
  const { name, bound, limit, aim, unit, value, verdict, measured, baseline } = target;

  return {
    target: name,
    goal: bound === undefined ? '' : `${bound} ${limit} ${unit}`,
    aim: aim === undefined ? '' : `${aim} ${unit}`,
    result: value === undefined ? '' : `${showNumber(value)} ${unit}`,
    verdict: verdict === 'missed' ? 'MISSED' : verdict,
    measured: measured ?? '',
    against: baseline ?? '',
  };
}

function showTable({ title, rows }: Table): string {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const lines = [columns, ...rows.map((row) => columns.map((column) => showCell(row[column] ?? '')))];
  const widths = columns.map((_, index) => Math.max(...lines.map((cells) => cells[index]?.length ?? 0)));

  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );

  const padded = lines.map((cells) => cells.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join('  '));

  return [title, ...padded.map((line) => line.trimEnd())].join('\n');
}

function showCell(cell: Table['rows'][number][string]): string {
  if (typeof cell === 'string') return cell;

  return typeof cell === 'number' ? showNumber(cell) : showFigure(cell);
}
