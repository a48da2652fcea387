import type { AuditRecord } from '../../accounts/audit-record.js';
import { Problem } from '../../base/problem.js';
import type { Reading } from '../../invoice/invoice.js';
import { REASON_CODES } from '../../invoice/unreadable.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement } from '../../store/statements.js';
import type { QueueContext } from '../context.js';
import { documentEvents, raiseEvents, type Raised } from '../events/raise.js';
import { currentPeer } from '../../peers/recorded-peer.js';
import { wholeBody } from './bodies.js';
import { documentById, getDocument, getKeptDocument, type Document } from './documents.js';
import { storedReason, storeInvoices } from './invoice-rows.js';
import { searchTermsOf, storeSearchTerms } from './search-rows.js';

/**
 * Reads a document from which no invoice could be read. If it has invoices this time, they are stored and
 * `document.read` is raised. A document that has its invoices, or is a status, is returned as it is.
 */
export async function readAgain(
  queue: QueueContext,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<Document> {
  const { store, reader } = queue;
  const document = await getKeptDocument(store, tenantId, id);
  const { size, invoices, noInvoiceReason } = document;

  if (invoices === null)
    throw new Problem('not_retryable', 'This document is being read for the first time. Wait for that.');
  if (!REASON_CODES.some((code) => code === noInvoiceReason?.code)) return document;

  const load = (): Promise<Buffer> => wholeBody(store, { tenantId, documentId: id }, size);
  const reading = await reader.read({ owner: { tenantId }, size, load });
  if (reading.reason?.code !== noInvoiceReason?.code) await storeReading(queue, tenantId, document, reading, audit);

  return getDocument(store, tenantId, id);
}

async function storeReading(
  { store, signals }: QueueContext,
  tenantId: string,
  { id, companyId, direction, filename }: Document,
  { invoices, reason }: Reading,
  audit: AuditRecord,
): Promise<void> {
  const { sql } = store;

  const [{ peerTaxId }] = await sql<[{ peerTaxId: string | null }]>`
    select ${currentPeer(sql, 'documents', 'tax_id')} as peer_tax_id from ${documentById(sql, id)}`;
  const received = direction === 'inbound' ? { companyId, peerTaxId } : undefined;

  // Another request may have stored the invoices meanwhile. This one then changes nothing.
  const isUnread = sql`(select no_invoice_reason is not null from documents where id = ${id})`;

  const explain = {
    inputs: { reason: { type: 'jsonb', of: () => storedReason(reason) } },
    steps: {
      read: sql`
        update documents set no_invoice_reason = input.reason from input where id = ${id} and ${isUnread}
        returning input.*, id, tenant_id, company_id, position`,
    },
  };

  const { stored } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      lock: lock(sql, 'events', [tenantId]),
      audited: audit.statement(sql),
      unlisted: sql`delete from document_search where document_id = ${id} and ${isUnread}`,
      stored: statement<unknown, Raised>(
        sql,
        [id],
        [
          explain,
          storeInvoices('read', direction, [{ id, invoices, received }]),
          storeSearchTerms('read', [searchTermsOf(filename, invoices)]),
          raiseEvents(sql, documentEvents('document.read', 'read where reason is null')),
        ],
      ),
    }),
  );

  signals.wake(onlyRow(stored).calledLanes);
}
