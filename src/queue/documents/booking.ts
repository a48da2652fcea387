// A business system marks each received document that it has entered, so that it enters none twice and misses none.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { Problem } from '../../base/problem.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { statement } from '../../store/statements.js';
import type { Queryable, Store } from '../../store/store.js';
import { getDocument, type Document } from './documents.js';
import { NO_TERMS, searchTermsOf, storeSearchTerms } from './search-rows.js';

/** Documents with these reasons hold nothing to book. */
const UNBOOKABLE = ['invoice_status', 'status_refused', 'discarded'];

/**
 * In a statement about `documents`: it is not yet booked. The first two lines are an index's condition. One that has not been
 * read may turn out to be a status message, and one that came back after a restore may have been booked before it.
 */
export const AWAITS_BOOKING = `
  documents.status = 'received' and documents.booked_at is null
  and coalesce(documents.no_invoice_reason ->> 'code', '') <> all('{${UNBOOKABLE.join()}}')
  and (documents.no_invoice_reason is not null or (select true from invoices where document_id = documents.id limit 1))
  and (documents.recovered_at is null or documents.reviewed_at is not null)`;

/** Repeating it changes nothing. Another reference is refused, since the document has then been entered twice. */
export function bookDocument(
  store: Store,
  tenantId: string,
  id: string,
  reference: string | undefined,
  audit: AuditRecord,
): Promise<Document> {
  return changeBooking(store, tenantId, id, audit, (document) => {
    requireBookable(document);

    if (reference !== undefined && document.reference !== null && document.reference !== reference) {
      throw new Problem(
        'already_booked',
        `This document was booked as "${document.reference}" at ${String(document.bookedAt)}. Check that it has not been entered twice. To correct the reference, undo the booking first.`,
        { facts: { value: document.reference } },
      );
    }

    return { isBooked: true, reference: reference ?? document.reference };
  });
}

export function unbookDocument(store: Store, tenantId: string, id: string, audit: AuditRecord): Promise<Document> {
  return changeBooking(store, tenantId, id, audit, (document) => {
    if (document.bookedAt === null) requireBookable(document);

    return { isBooked: false, reference: null };
  });
}

/** `decide` sees the document under the tenant's event lock, so two programs cannot both book it. */
async function changeBooking(
  store: Store,
  tenantId: string,
  id: string,
  audit: AuditRecord,
  decide: (document: Document) => { isBooked: boolean; reference: string | null },
): Promise<Document> {
  const change = async (sql: Queryable): Promise<Document> => {
    await lock(sql, 'events', [tenantId]);

    const document = await getDocument({ sql }, tenantId, id);
    const { isBooked, reference } = decide(document);
    const terms = searchTermsOf({ filename: document.filename, reference }, document.invoices ?? []);

    const booked = sql`
      update documents set reference = ${reference}, booked_at = case when ${isBooked} then coalesce(booked_at, now()) end
      from input where id = ${id} returning input.*, id, tenant_id, position`;

    await statement(
      sql,
      [document],
      [{ steps: { booked } }, storeSearchTerms('booked', [terms ?? NO_TERMS], 'replace')],
    );
    await audit.statement(sql);

    return getDocument({ sql }, tenantId, id);
  };

  return whenUnlocked(store, tenantId, () => store.sql.begin(change));
}

function requireBookable({ direction, invoices, noInvoiceReason }: Document): void {
  const refusal = (reason: string, message: string): Problem =>
    new Problem('not_bookable', message, { facts: { reason } });
  const code = noInvoiceReason?.code ?? '';

  if (direction === 'outbound')
    throw refusal('outbound', 'Only a received document is booked. A sent one takes its "reference" when it is sent.');
  if (invoices === null) throw refusal('unread', 'This document is still being read. Try again in a moment.');
  if (UNBOOKABLE.includes(code)) throw refusal(code, `This document holds nothing to book (${code}).`);
}
