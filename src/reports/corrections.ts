import { searchable } from '../base/text.js';
import type { Invoice, InvoiceFacts } from '../invoice/invoice.js';
import { numberOf } from '../queue/documents/search-rows.js';
import type { Fragment, Store } from '../store/store.js';

const MOST_LINKS = 100;

export interface InvoiceLink extends Pick<Invoice, 'series' | 'number' | 'issueDate'> {
  documentId: string;
  index: number;
}

export interface CorrectionLinks {
  /** The invoices that this one corrects. */
  originals: InvoiceLink[];
  /** The invoices that correct this one. */
  correctives: InvoiceLink[];
}

interface Row {
  documentId: string;
  index: number;
  facts: Invoice;
  preceding: InvoiceFacts['corrects'] | null;
}

/** Only invoices of the same company, direction and seller are linked. */
export async function correctionLinksOf(
  { reportSql: sql }: Store,
  documentId: string,
  index: number,
): Promise<CorrectionLinks> {
  const columns = sql`document_id, index, facts, case when corrects is not null then details -> 'corrects' end as preceding`;

  const [own] = await sql<
    (Row & { companyId: string; inbound: boolean; sellerTaxKey: string | null; corrects: string[] | null })[]
  >`
    select ${columns}, company_id, inbound, seller_tax_key, corrects from invoices
    where document_id = ${documentId} and index = ${index} and not (select test from documents where id = document_id)`;
  if (!own) return { originals: [], correctives: [] };

  const others = (condition: Fragment): Promise<Row[]> => sql<Row[]>`
    select ${columns} from invoices
    where company_id = ${own.companyId} and inbound = ${own.inbound} and seller_tax_key is not distinct from ${own.sellerTaxKey}
      and (document_id, index) <> (${documentId}, ${index}) and ${condition}
      and (select status <> 'cancelled' and not test from documents where id = document_id)
    order by position + 0, index limit ${MOST_LINKS}`;

  const written = own.preceding?.map(({ number }) => number) ?? [];
  const originals = own.corrects
    ? await others(sql`(number = any(${own.corrects}) or facts ->> 'number' = any(${written}))`)
    : [];
  const correctives = await others(sql`corrects && ${spellingsOf(own.facts)}::text[]`);

  return {
    originals: originals.filter((original) => isCorrectedBy(original, own)).map(linkTo),
    correctives: correctives.filter((corrective) => isCorrectedBy(own, corrective)).map(linkTo),
  };
}

/** A corrective may name its original with the series or without it. */
function spellingsOf({ series, number }: Invoice): string[] {
  return [numberOf({ series, number }), numberOf({ series: null, number })].map(searchable);
}

function isCorrectedBy({ facts }: Row, { facts: corrective, preceding }: Row): boolean {
  const isEarlier =
    facts.issueDate === null || corrective.issueDate === null || facts.issueDate <= corrective.issueDate;

  return (preceding ?? []).some(
    (named) =>
      spellingsOf(facts).includes(searchable(numberOf(named))) &&
      (named.issueDate === null ? isEarlier : named.issueDate === facts.issueDate),
  );
}

function linkTo({ documentId, index, facts: { series, number, issueDate } }: Row): InvoiceLink {
  return { documentId, index, series, number, issueDate };
}
