import { hash } from 'node:crypto';
import { splitTaxId, taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import { searchable } from '../../base/text.js';
import { REASON_CODES, type Invoice } from '../../invoice/invoice.js';
import { records } from '../../store/records.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { numberOf } from './search-rows.js';

/** An amount that the column `total` can hold. Any other is shown as it was read, and found by no range. */
export const DECIMAL = /^[+-]?(\d{1,18}(\.\d{0,30})?|\.\d{1,30})$/;

export const NO_INVOICE_CODES = [...REASON_CODES, 'invoice_status', 'status_refused'] as const;

/** Why a document has no invoices: it cannot be read as one, or it is about one. */
export interface NoInvoiceReason {
  code: (typeof NO_INVOICE_CODES)[number];
  message: string;
}

export type InvoiceName = Pick<Invoice, 'kind' | 'sellerTaxId' | 'sellerName' | 'series' | 'number' | 'issueDate'>;

/** What reading a document came to. */
export interface Findings {
  invoices: Invoice[];
  reason: NoInvoiceReason | null;
}

export const NOT_AN_INVOICE: NoInvoiceReason = {
  code: 'not_an_invoice',
  message: 'It is not Facturae, Verifactu, UBL, CII or a Factur-X PDF.',
};

/** The reason of nearly every document that is no invoice is stored without its message. */
export function storedReason(reason: NoInvoiceReason | null): Partial<NoInvoiceReason> | null {
  return reason === NOT_AN_INVOICE ? { code: reason.code } : reason;
}

/** What two copies of one invoice have in common. The record that cancels an invoice is not a copy of it. */
export function identityOf(invoice: InvoiceName): string | null {
  const { kind, sellerTaxId, sellerName, series, number, issueDate } = invoice;
  if (number === null) return null;

  const seller = taxKeyOf(sellerTaxId) ?? searchable(sellerName ?? '');
  const parts = [kind === 'cancellation', seller, series?.toUpperCase(), number.toUpperCase(), issueDate];

  return hash('sha256', JSON.stringify(parts), 'base64').slice(0, 22);
}

export interface InvoiceSource {
  id: string;
  invoices: Invoice[];
  /** Of an inbound document: who got it, and the tax id that its seller should have. */
  received?: { companyId: string; peerTaxId: string | null };
}

/** Remembers the invoices of one commit, which cannot see each other in the table. */
function copyFinder(): (key: string, country: string | undefined, documentId: string) => string | undefined {
  const firsts = new Map<string, Map<string | undefined, string>>();

  return (key, country, documentId) => {
    const byCountry = firsts.get(key) ?? new Map<string | undefined, string>();
    const first = [...byCountry].find(([other]) => !country || !other || other === country)?.[1];

    if (!byCountry.has(country)) firsts.set(key, byCountry.set(country, documentId));

    return first;
  };
}

function recordsOf({ id, invoices, received }: InvoiceSource, findCopy: ReturnType<typeof copyFinder>): object[] {
  const peerTaxId = received?.peerTaxId ?? null;

  return invoices.map((invoice, index) => {
    const identity = identityOf(invoice);
    const { issueDate, total, sellerTaxId } = invoice;
    const seller = splitTaxId(sellerTaxId ?? '');
    const buyer = splitTaxId(invoice.buyerTaxId ?? '');
    const isAnotherSeller = sellerTaxId !== null && peerTaxId !== null && !taxIdsMatch(sellerTaxId, peerTaxId);

    return {
      document_id: id,
      index,
      facts: invoice,
      number: searchable(numberOf(invoice)),
      parties: searchable(`${invoice.sellerName ?? ''} ${invoice.buyerName ?? ''}`),
      issue_date: issueDate ?? undefined,
      total: DECIMAL.test(total ?? '') ? total : undefined,
      seller_tax_key: seller.number || undefined,
      seller_country: seller.country,
      buyer_tax_key: buyer.number || undefined,
      buyer_country: buyer.country,
      identity,
      copy_in_commit: received && identity && findCopy(received.companyId + identity, seller.country, id),
      peer_tax_id: isAnotherSeller ? peerTaxId : undefined,
    };
  });
}

/**
 * Steps of a `with`, each with its comma, that store the invoices of the documents in the step
 * `source (id, tenant_id, company_id, position)`. Inbound ones are compared with those received before, for which the
 * tenants' event locks must be held.
 */
export function storeInvoices(
  sql: Queryable,
  source: string,
  direction: 'inbound' | 'outbound',
  documents: InvoiceSource[],
): Fragment {
  const findCopy = copyFinder();
  const input = documents.flatMap((document) => recordsOf(document, findCopy));
  if (input.length === 0) return sql``;

  const columns = sql`
    document_id, index, tenant_id, company_id, position, facts, number, parties, issue_date, total, seller_tax_key,
    seller_country, buyer_tax_key, buyer_country, identity, peer_tax_id`;

  // Looking documents up in an object stands in for a join, which the fixed plans would make a loop within a loop.
  return sql`
    read as (
      select * from (
        select input.*, document.* from ${records(sql, input)} as input (
          document_id text, index int, facts json, number text, parties text, issue_date date, total numeric,
          seller_tax_key text, seller_country text, buyer_tax_key text, buyer_country text, identity text,
          peer_tax_id text, copy_in_commit text
        )
        cross join lateral (
          select found ->> 0 as tenant_id, found ->> 1 as company_id, (found ->> 2)::bigint as position
          from (
            select (
              select jsonb_object_agg(id, jsonb_build_array(tenant_id, company_id, position)) from ${sql(source)}
            ) -> input.document_id as found offset 0
          ) as lookup
        ) as document
      ) as placed
      where position is not null
    ),
    listed as (
      insert into invoices (${columns}, inbound, duplicate_of)
      select ${columns}, ${direction === 'inbound' ? sql`true, ${firstCopy(sql)}` : sql`false, null`} from read
    ),`;
}

/** In a statement about `read`: the document that first brought its invoice, in an earlier commit or in this one. */
function firstCopy(sql: Queryable): Fragment {
  return sql`coalesce(
    (
      select document_id from invoices as earlier
      where earlier.company_id = read.company_id and earlier.identity = read.identity and inbound
        and coalesce(earlier.seller_country = read.seller_country, true)
      order by position limit 1
    ),
    copy_in_commit
  )`;
}
