// The parts of a sheet. They hold finished text, so the PDF, the terminal and the dashboard only have to place it.
import type { Labels } from './labels.js';

export interface Fact {
  label: string;
  value: string;
}

export interface PartyBox {
  role: string;
  name: string | null;
  details: string[];
}

/** A table's row. The first cell is text, with `details` in small print below it. The others are aligned right. */
export interface Row {
  cells: string[];
  details: string[];
}

export interface TableBlock {
  type: 'table';
  headings: string[];
  rows: Row[];
}

export type Content =
  | { type: 'facts'; facts: Fact[] }
  | { type: 'parties'; parties: PartyBox[] }
  | TableBlock
  /** The last is the one that the reader looks for. */
  | { type: 'totals'; facts: Fact[] }
  | { type: 'texts'; texts: string[] };

export type BlockName = keyof Labels['titles'] | 'head' | 'parties' | 'totals';

export type Block = Content & { name: BlockName; title: string | null };

export interface Sheet {
  title: string;
  /** Says that it is a proforma or a copy. */
  mark: string | null;
  blocks: Block[];
}

type Text = string | null;

/** Control characters but the line break, and those that reorder text, which could make an account look like another. */
const MISLEADING = /[^\P{Cc}\n]|\p{Bidi_Control}/gu;

export function plain(text: string): string {
  return text
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replaceAll('\t', ' ')
    .replace(MISLEADING, '\uFFFD');
}

/** Like the functions below, it leaves out what the invoice does not state. */
export function textsOf(texts: Text[]): string[] {
  return texts.flatMap((text) => (text ? [plain(text)] : []));
}

export function phrase(texts: Text[], separator = ' '): Text {
  return texts.filter(Boolean).join(separator) || null;
}

export function factsOf(pairs: [label: string, value: Text][]): Fact[] {
  return pairs.flatMap(([label, value]) => (value ? [{ label, value: plain(value) }] : []));
}

export function tableOf(headings: string[], rows: { cells: Text[]; details?: Text[] }[]): TableBlock {
  const isUsed = headings.map((_, column) => column === 0 || rows.some(({ cells }) => cells[column]));
  const used = <Value>(values: Value[]): Value[] => values.filter((_, column) => isUsed[column]);

  return {
    type: 'table',
    headings: used(headings),
    rows: rows.map(({ cells, details = [] }) => ({
      cells: used(cells).map((cell) => plain(cell ?? '')),
      details: textsOf(details),
    })),
  };
}

export function isEmpty(content: Content): boolean {
  if (content.type === 'table') return content.rows.length === 0;
  if (content.type === 'texts') return content.texts.length === 0;

  return (content.type === 'parties' ? content.parties : content.facts).length === 0;
}
