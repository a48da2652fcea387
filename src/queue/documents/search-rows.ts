import { splitTaxId } from '../../base/tax-id.js';
import { firstUnits, searchable } from '../../base/text.js';
import type { Invoice } from '../../invoice/invoice.js';
import type { Part } from '../../store/statements.js';
import { BLOCK_POSITIONS } from '../search/summary.js';

/** How much of a party's name, and of its tax id, is searched. Both must fit an index entry, at 3 bytes a character. */
const INDEXED_LENGTH = 400;

/** What a document is found by, without case or accents. */
export interface SearchTerms {
  /** Its file name, its reference and its invoices' numbers. */
  text: string;
  /** Each seller and buyer, as a name and a tax id. Undefined for a document without invoices. */
  parties: string[] | undefined;
}

/** For replacing the terms of a document that has none left. */
export const NO_TERMS: SearchTerms = { text: '', parties: undefined };

/** Undefined for a document with no file name, reference or invoice. */
export function searchTermsOf(
  { filename, reference }: { filename: string | null; reference?: string | null },
  invoices: Invoice[],
): SearchTerms | undefined {
  const text = searchable([...new Set([filename, reference, ...invoices.map(numberOf)])].filter(Boolean).join(' '));
  if (invoices.length === 0) return text === '' ? undefined : { text, parties: undefined };

  const parties = new Set<string>();

  for (const { sellerName, sellerTaxId, buyerName, buyerTaxId } of invoices) {
    parties.add(partyOf(sellerName, sellerTaxId)).add(partyOf(buyerName, buyerTaxId));
  }

  return { text, parties: [...parties] };
}

/**
 * The part that makes the documents of the step `source` searchable, given their terms in the order of the batch.
 * `source` has the inputs, `id`, `tenant_id` and `position`.
 */
export function storeSearchTerms(source: string, terms: (SearchTerms | undefined)[], mode?: 'replace'): Part<unknown> {
  if (!terms.some(Boolean)) return {};

  const newRows = `
    insert into document_search (document_id, tenant_id, position, text, parties)
    select id, tenant_id, position, search_text, coalesce(search_parties, '{}') from ${source}
    where search_text is not null
    ${mode === 'replace' ? 'on conflict (document_id) do update set text = excluded.text, parties = excluded.parties' : ''}
    returning tenant_id, position, parties`;

  // Two concurrent commits may both add the same party. The extra row is harmless, and spares them a lock.
  const newParties = `
    insert into parties (tenant_id, text, position)
    select * from (
      select tenant_id, text, min(position) from searchable, unnest(parties) as text group by tenant_id, text offset 0
    ) as named
    where (select true from parties where tenant_id = named.tenant_id and text = named.text limit 1) is null`;

  const changes = `
    insert into search_changes (tenant_id, block, position)
    select tenant_id, position / ${BLOCK_POSITIONS}, nextval('positions') from searchable group by 1, 2`;

  return {
    inputs: {
      search_text: { type: 'text', of: (_, rank) => terms[rank]?.text },
      search_parties: { type: 'text[]', of: (_, rank) => terms[rank]?.parties },
    },
    steps: {
      searchable: newRows,
      changed_blocks: changes,
      ...(terms.some((each) => each?.parties) && { new_parties: newParties }),
    },
  };
}

/** People join a series and a number in many ways, so both are searched without what separates their parts. */
export function withoutSeparators(text: string): string {
  return text.replace(/[\s./-]/g, '');
}

export function numberOf({ series, number }: Pick<Invoice, 'series' | 'number'>): string {
  return withoutSeparators((series ?? '') + (number ?? ''));
}

function partyOf(name: string | null, taxId: string | null): string {
  const { country = '', number } = splitTaxId(taxId ?? '');
  const indexed = (text: string): string => firstUnits(searchable(text), INDEXED_LENGTH).toWellFormed();

  return `${indexed(name ?? '')} ${indexed(country + number)}`;
}
