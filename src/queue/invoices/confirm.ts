import type { AuditRecord } from '../../accounts/audit-record.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { taxKeyOf } from '../../base/tax-id.js';
import type { Fragment, Store } from '../../store/store.js';
import { getDocument } from '../documents/documents.js';
import { reassess, storedInvoices, type StoredInvoice } from './review.js';

export interface InvoiceRef {
  tenantId: string;
  documentId: string;
  index: number;
}

/**
 * Records that a received invoice really is from its seller. With `recordsTaxId` its issuer's tax id also becomes that
 * of the peer, whose other invoices are then verified.
 */
export async function confirmSeller(
  store: Store,
  ref: InvoiceRef,
  recordsTaxId: boolean,
  audit: AuditRecord,
): Promise<void> {
  const { sql } = store;
  const invoice = await receivedInvoice(store, ref);
  const taxId = recordsTaxId ? taxIdToRecord(invoice) : undefined;

  await reassess(
    store,
    ref.tenantId,
    [{ ...invoice, trust: 'confirmed', peerTaxId: taxId ?? invoice.peerTaxId }],
    () => ({
      recorded:
        taxId === undefined
          ? undefined
          : sql`
            update peers set tax_id = ${taxId}, tax_key = ${taxKeyOf(taxId)}, tax_id_claimed = false
            where id = ${invoice.peerId} and (tax_id is null or tax_id_claimed)`,
      audited: audit.statement(sql),
    }),
  );
}

/** For a document that a user has uploaded, after the same bytes came in another way. */
export async function vouchFor(store: Store, tenantId: string, documentId: string): Promise<void> {
  const { reportSql: sql } = store;

  for (;;) {
    const doubted = await storedInvoices(sql, sql`document_id = ${documentId} and trust = 'unverified'`);
    if (doubted.length === 0) return;

    await reassess(
      store,
      tenantId,
      doubted.map((invoice) => ({ ...invoice, trust: 'confirmed' })),
    );
  }
}

/** Adds an invoice's accounts to those known for its seller, or takes that back. The seller's other invoices follow. */
export async function setAccountsConfirmed(
  store: Store,
  ref: InvoiceRef,
  confirmed: boolean,
  audit: AuditRecord,
): Promise<void> {
  const { sql } = store;
  const invoice = await receivedInvoice(store, ref);
  const { companyId, sellerKey } = invoice;

  const given = (): Fragment => sql`select unnest(${invoice.accounts ?? []}::text[])`;
  const accounts = (): Fragment =>
    confirmed
      ? sql`confirmed_accounts || array(${given()} except select unnest(accounts || confirmed_accounts))`
      : sql`array(select unnest(confirmed_accounts) except ${given()})`;

  await reassess(store, ref.tenantId, [invoice], () => ({
    changed: sql`
      with changed as (
        update sellers set confirmed_accounts = ${accounts()} where company_id = ${companyId} and key = ${sellerKey}
        returning company_id, key, tenant_id
      )
      insert into invoice_reviews select company_id, key, nextval('positions'), tenant_id from changed`,
    audited: audit.statement(sql),
  }));
}

async function receivedInvoice(store: Store, { tenantId, documentId, index }: InvoiceRef): Promise<StoredInvoice> {
  const { reportSql: sql } = store;
  await getDocument(store, tenantId, documentId);

  const [invoice] = await storedInvoices(
    sql,
    sql`document_id = ${documentId} and index = ${index} and tenant_id = ${tenantId}`,
  );
  if (invoice?.details) return invoice;

  throw new Problem(
    'not_a_received_invoice',
    invoice
      ? 'An earlier release stored this invoice, and it has not been read again, so it has nothing to confirm.'
      : 'This document has no received invoice at that index.',
  );
}

function taxIdToRecord(invoice: StoredInvoice): string | undefined {
  const { facts, details, peerId, peerTaxId, isPeerTaxIdClaimed, companyTaxId } = invoice;
  if (peerId === null) throw new Problem('unknown_recipient', 'Its sender is not a peer. Confirm only this invoice.');

  const isOwnSale = details?.isSelfBilled === true && taxKeyOf(facts.sellerTaxId) === taxKeyOf(companyTaxId);
  const taxId = isOwnSale ? facts.buyerTaxId : facts.sellerTaxId;

  if (taxId === null || taxId.length > LIMITS.taxIdLength) {
    throw new Problem(
      'invalid_request',
      'This invoice has no tax id of its issuer that a peer can have. Confirm only the invoice.',
    );
  }

  if (peerTaxId === null) return taxId;
  if (taxKeyOf(peerTaxId) === taxKeyOf(taxId)) return isPeerTaxIdClaimed ? peerTaxId : undefined;

  throw new Problem(
    'invalid_request',
    `The peer has the tax id ${peerTaxId}. Change the peer, or confirm only this invoice.`,
  );
}
