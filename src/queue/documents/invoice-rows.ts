import { hash } from 'node:crypto';
import { splitTaxId, taxIdsMatch, taxKeyOf } from '../../base/tax-id.js';
import { searchable } from '../../base/text.js';
import type { Invoice } from '../../invoice/invoice.js';
import { REASON_CODES } from '../../invoice/unreadable.js';
import type { Part } from '../../store/statements.js';
import { numberOf } from './search-rows.js';

/** An amount that the column `total` can hold. Any other is shown as it was read, but no search by amount finds it. */
export const DECIMAL = /^[+-]?(\d{1,18}(\.\d{0,30})?|\.\d{1,30})$/;

export const NO_INVOICE_CODES = [...REASON_CODES, 'invoice_status', 'status_refused'] as const;

/** Why a document has no invoices: none could be read from it, or it is a status document. */
export interface NoInvoiceReason {
  code: (typeof NO_INVOICE_CODES)[number];
  message: string;
}

/** In a statement about `documents`: it carries an invoice's status, and that status has been applied. */
export const IS_STATUS_MESSAGE = "coalesce(no_invoice_reason ->> 'code' = 'invoice_status', false)";

export type InvoiceName = Pick<Invoice, 'kind' | 'sellerTaxId' | 'sellerName' | 'series' | 'number' | 'issueDate'>;

/** The result of reading a document: its invoices, or the reason that it has none. */
export interface Findings {
  invoices: Invoice[];
  reason: NoInvoiceReason | null;
}

export const NOT_AN_INVOICE: NoInvoiceReason = {
  code: 'not_an_invoice',
  message: 'It is not Facturae, Verifactu, UBL, CII or a Factur-X PDF.',
};

/** `NOT_AN_INVOICE` is by far the commonest reason, so it is stored without its message to save space. */
export function storedReason(reason: NoInvoiceReason | null): Partial<NoInvoiceReason> | null {
  return reason === NOT_AN_INVOICE ? { code: reason.code } : reason;
}

/** A hash that is the same for two copies of an invoice, and differs for the record that cancels the invoice. */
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
  /** For an inbound document: the receiving company, and the peer's tax id, which the seller's should match. */
  received?: { companyId: string; peerTaxId: string | null };
}

/** Finds an invoice's earlier copy within one commit, whose rows cannot see each other in the table. */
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
      cancels: invoice.kind === 'cancellation' ? (identityOf({ ...invoice, kind: 'invoice' }) ?? '') : undefined,
      copy_in_commit: received && identity && findCopy(received.companyId + identity, seller.country, id),
      peer_tax_id: isAnotherSeller ? peerTaxId : undefined,
    };
  });
}

/** The columns of `invoices` that `recordsOf` fills, with their types. */
const READ_COLUMNS = {
  index: 'int',
  facts: 'json',
  number: 'text',
  parties: 'text',
  issue_date: 'date',
  total: 'numeric',
  seller_tax_key: 'text',
  seller_country: 'text',
  buyer_tax_key: 'text',
  buyer_country: 'text',
  identity: 'text',
  cancels: 'text',
  peer_tax_id: 'text',
};

const NAMES = Object.keys(READ_COLUMNS);
const TYPES = Object.entries(READ_COLUMNS).map(([name, type]) => `${name} ${type}`);

/** The document that first brought an invoice, in an earlier commit or in this one. */
const FIRST_COPY = `coalesce(
  (
    select document_id from invoices as earlier
    where earlier.company_id = document.company_id and earlier.identity = invoice.identity and inbound
      and coalesce(earlier.seller_country = invoice.seller_country, true)
    order by earlier.position limit 1
  ),
  invoice.copy_in_commit
)`;

/**
 * The part that stores the invoices of the documents in the step `source`, given in the order of the batch. `source`
 * has the inputs, `id`, `tenant_id`, `company_id` and `position`. Inbound invoices are compared with those received
 * before, so their tenants' event locks must be held.
 */
export function storeInvoices(
  source: string,
  direction: 'inbound' | 'outbound',
  documents: InvoiceSource[],
): Part<unknown> {
  if (documents.every(({ invoices }) => invoices.length === 0)) return {};

  const findCopy = copyFinder();
  const rows = documents.map((document) => recordsOf(document, findCopy));

  return {
    inputs: { invoice_rows: { type: 'json', of: (_, rank) => rows[rank] } },
    steps: {
      listed: `
        insert into invoices (document_id, tenant_id, company_id, position, inbound, duplicate_of, ${NAMES.join()})
        select document.id, document.tenant_id, document.company_id, document.position,
          ${direction === 'inbound' ? `true, ${FIRST_COPY}` : 'false, null'}, invoice.${NAMES.join(', invoice.')}
        from ${source} as document
        cross join lateral json_to_recordset(invoice_rows) as invoice (${TYPES.join()}, copy_in_commit text)`,
    },
  };
}
