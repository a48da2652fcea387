import { quarterOf, type Period } from '../../base/calendar/quarters.js';
import { LIMITS } from '../../base/limits.js';
import { ROW_DOUBTS } from '../../books/book-rows.js';
import type { Side } from '../../books/choices.js';
import { LEFT_OUT_REASONS } from '../../queue/register/row.js';
import { OMISSIONS } from './contents.js';

/** What is not in the book, and probably should be. */
const MISSING = [
  'untyped',
  'waiting_mail',
  'no_date',
  'foreign_currency',
  'no_amounts',
  'number_reused',
  'unproved',
  'series_gap',
] as const;

/** What is in the book, and should be looked at. */
const DOUBTFUL = [
  'no_company_tax_id',
  'no_activity',
  'after_closing',
  'changed_after_closing',
  'warned',
  'rejected',
  'other_seller',
  ...ROW_DOUBTS,
  'reception_gap',
] as const;

/** The gravest come first. docs/books.md explains each. */
export const DOUBT_CODES = [
  ...new Set([...MISSING, ...DOUBTFUL, 'put_off' as const, ...OMISSIONS, ...LEFT_OUT_REASONS]),
];

export type DoubtCode = (typeof DOUBT_CODES)[number];

/** `left_out` is what is rightly not in the book, such as a copy. */
export const DOUBT_KINDS = ['missing', 'doubtful', 'left_out'] as const;

export interface DoubtItem {
  /** Null for a gap. `index` is null too for a document without an invoice. */
  documentId: string | null;
  index: number | null;
  side: Side | null;
  quarter: number | null;
  /** An invoice's series and number, a file's name, or the first number of a gap. */
  label: string;
  /** The other party, or the last number of a longer gap. */
  detail: string | null;
}

export interface Doubt {
  code: DoubtCode;
  kind: (typeof DOUBT_KINDS)[number];
  count: number;
  items: DoubtItem[];
}

export class Doubts {
  readonly #byCode = new Map<DoubtCode, Pick<Doubt, 'count' | 'items'>>();

  /** Only the first `listed` items of each code are kept. */
  constructor(readonly listed: number = LIMITS.book.listed) {}

  add(
    code: DoubtCode,
    item?: Partial<Omit<DoubtItem, 'quarter'>> & { label: string; period?: Period | null },
    count = 1,
  ): void {
    const doubt = this.#byCode.get(code) ?? { count: 0, items: [] };

    if (item && doubt.items.length < this.listed) {
      const { documentId = null, index = null, side = null, period, label, detail = null } = item;

      doubt.items.push({ documentId, index, side, quarter: period ? quarterOf(period).quarter : null, label, detail });
    }

    this.#byCode.set(code, { ...doubt, count: doubt.count + count });
  }

  has(code: DoubtCode): boolean {
    return this.#byCode.has(code);
  }

  list(): Doubt[] {
    return DOUBT_CODES.flatMap((code) => {
      const doubt = this.#byCode.get(code);
      const isAmong = (codes: readonly DoubtCode[]): boolean => codes.includes(code);

      return doubt?.count
        ? { code, kind: isAmong(MISSING) ? 'missing' : isAmong(DOUBTFUL) ? 'doubtful' : 'left_out', ...doubt }
        : [];
    });
  }
}
