import { BLOCK_POSITIONS } from '../../queue/search/summary.js';
import type { Sql } from '../../store/store.js';
import type { TextCondition } from './text-condition.js';

/** More invoices than this make an amount common, so scanning documents newest first soon finds a page. */
const MAX_INVOICES = 1000;

/** Only this many amounts of a query are looked up. Any further ones are just words. */
const MAX_LOOKUPS = 4;

const CURRENCY = '[€$£]|eur|euros?|usd|gbp';

/** Thousands and decimals as English writes them, and as Spanish does. */
const NOTATIONS = [
  /^(\d{1,18}|[1-9]\d{0,2}(?:,\d{3}){1,5})(?:\.(\d{1,10}))?$/,
  /^(\d{1,18}|[1-9]\d{0,2}(?:\.\d{3}){1,5})(?:[,'’](\d{1,10}))?$/,
];

export function isAmount(text: string): boolean {
  return totalsMeantBy(text).length > 0;
}

export function isCurrency(word: string): boolean {
  return new RegExp(`^(${CURRENCY})$`, 'i').test(word);
}

/**
 * The totals that a person may mean by this text: none if it is no amount, and both 1210 and 1.21 for "1.210". With no
 * sign it also means the negative amount, since people look for a credit note by its figure.
 */
function totalsMeantBy(typed: string): string[] {
  const text = typed
    .replace(new RegExp(`(?<=^[-−]?)(${CURRENCY})|(${CURRENCY})$|\\s(?=\\d{3}(?!\\d))`, 'gi'), '')
    .trim();
  const figure = text.replace(/^[-−]/, '');

  const amounts = NOTATIONS.flatMap((notation) => {
    const [, whole, decimals = '0'] = notation.exec(figure) ?? [];

    return whole === undefined ? [] : `${whole.replace(/\D/g, '')}.${decimals}`;
  });

  return [...new Set(amounts)].flatMap((amount) => (figure === text ? [amount, `-${amount}`] : `-${amount}`));
}

/**
 * For each of these texts that is some invoice's total, the condition that finds it. The
 * documents are looked up beforehand, so that the planner can join them by `or` to what a text index finds.
 */
export async function totalConditions(
  sql: Sql,
  tenantId: string,
  texts: string[],
): Promise<Map<string, TextCondition>> {
  const conditions = new Map<string, TextCondition>();

  for (const text of [...new Set(texts)].filter(isAmount).slice(0, MAX_LOOKUPS)) {
    const withTotal = sql`
      from invoices where tenant_id = ${tenantId} and total = any(${totalsMeantBy(text)}::text[]::numeric[])`;
    const found = await sql<{ id: string; block: string }[]>`
      select document_id as id, position / ${BLOCK_POSITIONS}::int as block ${withTotal} limit ${MAX_INVOICES + 1}`;

    if (found.length > MAX_INVOICES)
      conditions.set(text, {
        row: sql`search.document_id in (select document_id ${withTotal})`,
        block: sql`true`,
        isRare: false,
      });
    else if (found.length > 0)
      conditions.set(text, {
        row: sql`search.document_id = any(${found.map(({ id }) => id)}::text[])`,
        block: sql`summary.block = any(${found.map(({ block }) => block)}::bigint[])`,
        isRare: true,
      });
  }

  return conditions;
}
