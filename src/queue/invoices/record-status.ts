import type { AuditRecord } from '../../accounts/audit-record.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import type { Document } from '../documents/documents.js';
import type { ShownInvoice, StatusSource } from '../documents/invoices.js';
import { changesSoFar, recordStatusChanges, TOO_MANY_CHANGES, type StatusChange } from '../documents/status-changes.js';
import { faultOf, type Particulars, type Verdict } from '../documents/status-document.js';

/** A change of status that has been checked, and is still to be stored. */
export interface PlannedChange extends Verdict, Particulars {
  tenantId: string;
  documentId: string;
  index: number;
  invoice: ShownInvoice;
  /** After the previous change's time, even if the clock went back. */
  at: string;
}

export function isSameVerdict(one: Verdict, other: Omit<Verdict, 'status'> & { status: string }): boolean {
  return one.status === other.status && one.reason === other.reason && one.paidOn === other.paidOn;
}

/** The caller has made sure that this is no repeat. `given` is needed when the document has several invoices. */
export async function planChange(
  { sql }: Store,
  tenantId: string,
  document: Document,
  given: number | undefined,
  said: Verdict & Particulars,
): Promise<PlannedChange> {
  const fault = faultOf(said);
  if (fault !== undefined) throw new Problem('invalid_request', fault);

  const invoice = invoiceAt(document, given);
  const index = given ?? 0;
  const [stored] = await sql<{ at: Date; changes: number }[]>`
    select greatest(now(), status_at + interval '1 millisecond') as at, ${changesSoFar(sql)} as changes
    from invoices as invoice where document_id = ${document.id} and index = ${index}`;

  if (!stored) throw new Problem('not_a_received_invoice', 'This document has just lost its invoice.');
  if (stored.changes >= LIMITS.statusChangesPerInvoice) throw new Problem('limit_reached', TOO_MANY_CHANGES);

  return { ...said, tenantId, documentId: document.id, index, invoice, at: stored.at.toISOString() };
}

/** Records a status that no document carries. `alongside` commits with it. Resolves to false if it was dropped. */
export async function recordStatus(
  { store, signals }: QueueContext,
  change: PlannedChange & Pick<StatusChange, 'afterChanges'>,
  source: Exclude<StatusSource, 'message'>,
  { audit, alongside }: { audit?: AuditRecord; alongside?: (sql: Queryable) => Fragment } = {},
): Promise<boolean> {
  const { sql } = store;
  const statusDocumentId = newId('sta');
  const isRecorded = sql`exists (select from invoice_status_changes where status_document_id = ${statusDocumentId})`;

  const { changed, outcome } = await whenUnlocked(store, change.tenantId, () =>
    inOneCommit(sql, {
      lock: lock(sql, 'events', [change.tenantId]),
      changed: recordStatusChanges(sql, [{ ...change, source, statusDocumentId }]),
      alongside: alongside?.(sql),
      audited: audit?.statement(sql, isRecorded),
      outcome: sql`select where ${isRecorded}`,
    }),
  );

  signals.wake(onlyRow(changed).calledLanes);

  return outcome.length > 0;
}

export function invoiceAt({ invoices, noInvoiceReason }: Document, index: number | undefined): ShownInvoice {
  if (invoices === null) {
    throw new Problem('not_a_received_invoice', 'This document has not been read yet. Wait for its document.received.');
  }

  if (noInvoiceReason) {
    throw new Problem('not_a_received_invoice', `No invoice was read from this document. ${noInvoiceReason.message}`);
  }

  const invoice = index === undefined && invoices.length > 1 ? undefined : invoices[index ?? 0];
  if (invoice) return invoice;

  throw new Problem(
    'invalid_request',
    `Set "index" to the invoice's place in this document, from 0 to ${invoices.length - 1}.`,
  );
}
