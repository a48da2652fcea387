import { bitsOfParty, bitsOfText } from '../../queue/search/summary.js';
import type { Fragment, Sql } from '../../store/store.js';

/** A long word is ruled out as surely by this many of its bits as by all. */
const MOST_BITS = 96;

/** What a search asks of a document's text, said for its row and for the summary of its block. */
export interface TextCondition {
  /** On `document_search as search`. */
  row: Fragment;
  /** On `search_blocks as summary`. It holds for every block that has such a row, and may hold for others. */
  block: Fragment;
  /** An index finds its few rows sooner than the summaries could be read. */
  isRare: boolean;
}

export function joined(sql: Sql, operator: 'and' | 'or', conditions: TextCondition[]): TextCondition {
  const join = (side: 'row' | 'block'): Fragment =>
    sql`(${conditions.map((each) => each[side]).reduce((before, next) => sql`${before} ${sql.unsafe(operator)} ${next}`)})`;

  const isRare = conditions[operator === 'and' ? 'some' : 'every']((each) => each.isRare);

  return { row: join('row'), block: join('block'), isRare };
}

/** For a block in which one text may contain all these parts. */
export function mayContain(sql: Sql, parts: string[]): Fragment {
  const bits = parts.flatMap((part) => bitsOfText(part.toWellFormed())).slice(0, MOST_BITS);

  return sql`not exists (select from unnest(${bits}::int[]) as bit where get_bit(summary.bits, bit) = 0)`;
}

/** For a block that may have one of these parties. */
export function mayName(sql: Sql, parties: string[]): Fragment {
  const bits = parties.map(bitsOfParty);
  const column = (index: 0 | 1 | 2): Fragment => sql`${bits.map((ofParty) => ofParty[index])}::int[]`;

  return sql`exists (
    select from unnest(${column(0)}, ${column(1)}, ${column(2)}) as party (a, b, c)
    where get_bit(summary.bits, a) = 1 and get_bit(summary.bits, b) = 1 and get_bit(summary.bits, c) = 1
  )`;
}
