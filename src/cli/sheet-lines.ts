// Lays an invoice's sheet out for a terminal. The invoice's own text is indented, so it cannot pass for a heading.
import type { Block, Fact, Sheet, TableBlock } from '../invoice/paper/blocks.js';
import { wrap } from '../invoice/paper/wrap.js';

const TEXT_WIDTH = 76;
const DESCRIPTION_WIDTH = 44;
const FIGURE_WIDTH = 28;

export function sheetLines({ title, mark, blocks }: Sheet): string[] {
  return [
    title,
    ...(mark === null ? [] : [mark]),
    ...blocks.flatMap((block) => [
      '',
      ...(block.title === null ? [] : [block.title]),
      ...blockLines(block).map((line) => `  ${line}`.trimEnd()),
    ]),
  ];
}

function blockLines(block: Block): string[] {
  if (block.type === 'table') return tableLines(block);
  if (block.type === 'texts') return block.texts.flatMap((text) => wrapped(text, TEXT_WIDTH));
  if (block.type !== 'parties') return factLines(block.facts, block.type === 'totals');

  const facts = block.parties.map(({ role, name, details }) => ({
    label: role,
    value: [...(name === null ? [] : [name]), ...details].join('\n'),
  }));

  return factLines(facts, false);
}

function wrapped(text: string, width: number): string[] {
  return wrap(text, width, () => 1);
}

function factLines(facts: Fact[], isRight: boolean): string[] {
  return grid(
    facts.map(({ label, value }) => [[label], wrapped(value, TEXT_WIDTH - 20)]),
    isRight,
  );
}

function tableLines({ headings, rows }: TableBlock): string[] {
  const wrappedRows = [{ cells: headings, details: [] }, ...rows].map(
    ({ cells: [first = '', ...figures], details }) => [
      [
        ...wrapped(first, DESCRIPTION_WIDTH),
        ...details.flatMap((detail) => wrapped(detail, DESCRIPTION_WIDTH - 2)).map((line) => `  ${line}`),
      ],
      ...figures.map((figure) => wrapped(figure, FIGURE_WIDTH)),
    ],
  );

  return grid(wrappedRows, true);
}

/** Aligns cells of several lines. `isRight` is for every column but the first. */
function grid(rows: string[][][], isRight: boolean): string[] {
  const widths: number[] = [];

  for (const row of rows) {
    for (const [column, lines] of row.entries())
      widths[column] = lines.reduce((most, line) => Math.max(most, line.length), widths[column] ?? 0);
  }

  const padded = (text: string, column: number): string =>
    isRight && column > 0 ? text.padStart(widths[column] ?? 0) : text.padEnd(widths[column] ?? 0);

  return rows.flatMap((row) =>
    Array.from({ length: Math.max(...row.map(({ length }) => length)) }, (_, line) =>
      row.map((lines, column) => padded(lines[line] ?? '', column)).join('  '),
    ),
  );
}
