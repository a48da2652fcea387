import type { Invoice, InvoiceFacts } from '../../invoice/invoice.js';
import { currentPeer } from '../../peers/recorded-peer.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { documentById } from '../documents/documents.js';
import { compareWithHistory, noteFirstInvoices } from './history-warnings.js';
import { assessReceived, type Assessment, type Trust } from './own-warnings.js';
import { unpackFacts } from './stored-facts.js';
import { provenanceColumns, type Provenance } from '../documents/provenance.js';

const INVOICES_PER_COMMIT = 500;
const REVIEWS_PER_ROUND = 100;

/** A received invoice as it is stored, with the tax ids that are recorded now. */
export interface StoredInvoice extends Provenance {
  documentId: string;
  index: number;
  position: string;
  companyId: string;
  /** The current peer of its sender, if there is one. */
  peerId: string | null;
  facts: Invoice;
  details: Partial<InvoiceFacts> | null;
  trust: Trust | null;
  sellerKey: string | null;
  accounts: string[] | null;
}

interface Review {
  tenantId: string;
  companyId: string;
  sellerKey: string;
  through: string;
}

/** Works out the warnings anew that a changed tax id, or a change in a seller's known accounts, may have outdated. */
export async function reviewInvoices(store: Store, signal: AbortSignal): Promise<void> {
  const { reportSql: sql } = store;

  const reviews = await sql<Review[]>`
    select tenant_id, company_id, seller_key, max(position) as through from invoice_reviews
    group by tenant_id, company_id, seller_key order by min(position) limit ${REVIEWS_PER_ROUND}`;

  for (const { tenantId, companyId, sellerKey, through } of reviews) {
    const isConcerned = sellerKey === '' ? sql`warnings is not null` : sql`seller_key = ${sellerKey}`;
    let last: Pick<StoredInvoice, 'position' | 'index'> | undefined = { position: '0', index: 0 };

    while (last) {
      if (signal.aborted) return;

      const page: StoredInvoice[] = await storedInvoices(
        sql,
        sql`
          tenant_id = ${tenantId} and company_id = ${companyId} and ${isConcerned} and details is not null
          and position >= ${last.position} and (position, index) > (${last.position}, ${last.index})`,
      );

      if (page.length > 0) await reassess(store, tenantId, page);
      last = page[INVOICES_PER_COMMIT - 1];
    }

    await sql`
      delete from invoice_reviews where company_id = ${companyId} and seller_key = ${sellerKey} and position <= ${through}`;
  }
}

/** The first received invoices that meet a condition on `invoices`, in the order of their arrival. */
export function storedInvoices(sql: Queryable, condition: Fragment): Promise<StoredInvoice[]> {
  return sql<StoredInvoice[]>`
    select document_id, index, invoice.position, invoice.company_id, facts, details, trust, seller_key, accounts,
      ${currentPeer(sql, 'documents', 'id')} as peer_id, ${provenanceColumns(sql)}
    from (
      select * from invoices where inbound and ${condition} order by position, index limit ${INVOICES_PER_COMMIT}
    ) as invoice
    cross join lateral ${documentById(sql, sql`invoice.document_id`)}
    order by invoice.position, index`;
}

/** Stores the invoices' warnings as they are now, in one commit that starts with `changes`. */
export async function reassess(
  store: Store,
  tenantId: string,
  invoices: StoredInvoice[],
  changes: () => Record<string, Fragment | undefined> = () => ({}),
): Promise<void> {
  const { sql } = store;
  const assessed = invoices.map((stored) => ({
    stored,
    ...assessReceived({ invoice: stored.facts, facts: unpackFacts(stored.details ?? undefined) }, stored, stored.trust),
  }));

  await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      lock: lock(sql, 'events', [tenantId]),
      ...changes(),
      reassessed: statement(sql, assessed, [STORE_ASSESSMENTS, noteFirstInvoices('assessed')]),
      compared: compareWithHistory(sql, [...new Set(invoices.map(({ documentId }) => documentId))]),
    }),
  );
}

/** It leaves an invoice alone that a user has confirmed since it was loaded. */
const STORE_ASSESSMENTS: Part<Assessment & { stored: StoredInvoice }> = {
  inputs: {
    of_document: { type: 'text', of: ({ stored }) => stored.documentId },
    of_index: { type: 'int', of: ({ stored }) => stored.index },
    new_trust: { type: 'text', of: ({ trust }) => trust },
    new_seller_key: { type: 'text', of: ({ sellerKey }) => sellerKey },
    new_warnings: { type: 'jsonb', of: ({ warnings }) => warnings },
  },
  steps: {
    assessed: `
      update invoices
      set trust = new_trust, warnings = nullif(new_warnings, '{}'),
        seller_key = case trust when 'unverified' then new_seller_key else seller_key end
      from (
        select *, (select ctid from invoices where document_id = of_document and index = of_index) as address
        from input offset 0
      ) as given
      where invoices.ctid = address and (trust <> 'confirmed' or new_trust = 'confirmed')
      returning invoices.*`,
  },
};
