import { splitTaxId } from '../../base/tax-id.js';
import { searchable } from '../../base/text.js';
import type { Invoice } from '../../invoice/invoice.js';
import type { Fragment, Queryable } from '../../store/store.js';

/** Of a name and of a tax id. Together they must fit an index entry, at three bytes a character. */
const INDEXED_LENGTH = 400;

/** What a document is found by, without case or accents. */
export interface SearchTerms {
  /** Its file name and its invoices' numbers. */
  text: string;
  /** Each seller and buyer, as a name and a tax id. Nothing when it has none. */
  parties: string[] | undefined;
}

/** Nothing when there is nothing to find. */
export function searchTermsOf(filename: string | null, invoices: Invoice[]): SearchTerms | undefined {
  const text = searchable([...new Set([filename, ...invoices.map(numberOf)])].filter(Boolean).join(' '));
  if (invoices.length === 0) return text === '' ? undefined : { text, parties: undefined };

  const parties = new Set<string>();

  for (const { sellerName, sellerTaxId, buyerName, buyerTaxId } of invoices) {
    parties.add(partyOf(sellerName, sellerTaxId)).add(partyOf(buyerName, buyerTaxId));
  }

  return { text, parties: [...parties] };
}

/**
 * Steps of a `with`, each with its comma, that store the rows of `source (id, tenant_id, position, text, parties)`.
 * Two commits may both add one party. That does no harm, and neither waits for the other.
 */
export function storeSearchTerms(sql: Queryable, source: Fragment, hasParties: boolean): Fragment {
  const insert = sql`
    insert into document_search (document_id, tenant_id, position, text, parties)
    select id, tenant_id, position, text, coalesce(parties, '{}')
    from (${source}) as source (id, tenant_id, position, text, parties) where text is not null`;
  if (!hasParties) return sql`searchable as (${insert}),`;

  return sql`
    searchable as (${insert} returning tenant_id, position, parties),
    new_parties as (
      insert into parties (tenant_id, text, position)
      select * from (
        select tenant_id, text, min(position) from searchable, unnest(parties) as text group by tenant_id, text offset 0
      ) as named
      where (select true from parties where tenant_id = named.tenant_id and text = named.text limit 1) is null
    ),`;
}

/** People join a series and a number in many ways, so both are searched without what separates their parts. */
export function withoutSeparators(text: string): string {
  return text.replace(/[\s./-]/g, '');
}

export function numberOf({ series, number }: Invoice): string {
  return withoutSeparators((series ?? '') + (number ?? ''));
}

function partyOf(name: string | null, taxId: string | null): string {
  const { country = '', number } = splitTaxId(taxId ?? '');
  const indexed = (text: string): string => searchable(text).slice(0, INDEXED_LENGTH).toWellFormed();

  return `${indexed(name ?? '')} ${indexed(country + number)}`;
}
