import type { AuditRecord } from '../../accounts/audit-record.js';
import { groupBy } from '../../base/group-by.js';
import { Problem } from '../../base/problem.js';
import { READER_VERSION } from '../../invoice/invoice.js';
import { mayBeInvoice } from '../../invoice/sniff.js';
import { REASON_CODES } from '../../invoice/unreadable.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { CHUNK_BYTES, unpackChunk, wholeBody } from '../documents/bodies.js';
import { getDocument, getKeptDocument, type Document } from '../documents/documents.js';
import { NOT_AN_INVOICE, storedReason, storeInvoices, type Findings } from '../documents/invoice-rows.js';
import { searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import { documentEvents, raiseEvents, type Raised } from '../events/raise.js';
import { compareWithHistory } from './history-warnings.js';
import type { Trust } from './own-warnings.js';
import { provenanceColumns, type Provenance } from '../documents/provenance.js';

const DOCUMENTS_PER_PAGE = 100;
const INVOICES_PER_COMMIT = 1000;

interface StoredDocument extends Provenance {
  id: string;
  tenantId: string;
  companyId: string;
  isInbound: boolean;
  filename: string | null;
  reference: string | null;
  size: number;
  readerVersion: number;
  reasonCode: string | null;
  isTyped: boolean;
  /** One for each invoice that it has so far. */
  trusts: (Trust | null)[];
  /** Its first chunk. Null if retention has erased it. */
  bytes: Buffer | null;
  compressed: boolean;
}

interface Reread {
  document: StoredDocument;
  findings: Findings;
}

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
  const { store } = queue;
  const { invoices } = await getKeptDocument(store, tenantId, id);

  if (invoices === null)
    throw new Problem('not_retryable', 'This document is being read for the first time. Wait for that.');

  const [document] = await storedDocuments(store.reportSql, store.reportSql`id = ${id}`);
  const findings = document?.trusts.length === 0 && (await read(queue, document));

  if (findings && findings.reason?.code !== document.reasonCode) await commit(queue, [{ document, findings }], audit);

  return getDocument(store, tenantId, id);
}

/**
 * Reads the next page of the documents that an older reader has read, and returns whether more are left. It raises no
 * event. Statuses stay, and so does an earlier reading that found more invoices, or whose content has been erased.
 */
export async function rereadHistory(queue: QueueContext, signal: AbortSignal): Promise<boolean> {
  const { reportSql: sql, log } = queue.store;

  const [progress] = await sql<{ after: string }[]>`
    select reread_after as after from deployment where reread_version < ${READER_VERSION}`;
  if (!progress) return false;

  const page = await storedDocuments(sql, sql`id > ${progress.after}`);
  const outdated = page.filter(({ readerVersion }) => readerVersion < READER_VERSION);

  for (const documents of groupBy(outdated, ({ tenantId, isInbound }) => `${tenantId} ${String(isInbound)}`).values()) {
    const batch: Reread[] = [];

    for (const document of documents) {
      const findings = await read(queue, document);
      if (signal.aborted) return false;

      if (findings && findings.invoices.length >= document.trusts.length) batch.push({ document, findings });

      const invoices = batch.reduce((sum, each) => sum + each.findings.invoices.length, 0);
      if (invoices >= INVOICES_PER_COMMIT) await commit(queue, batch.splice(0));
    }

    await commit(queue, batch);
  }

  const last = page.at(-1);

  await (last
    ? sql`update deployment set reread_after = ${last.id} where reread_version < ${READER_VERSION}`
    : sql`update deployment set reread_version = ${READER_VERSION}, reread_after = ''`);
  if (!last && progress.after !== '') log.info('Every stored document has been read by this version');

  return last !== undefined;
}

function storedDocuments(sql: Queryable, condition: Fragment): Promise<StoredDocument[]> {
  return sql<StoredDocument[]>`
    select id, documents.tenant_id, company_id, status = 'received' as is_inbound, filename, reference, size, reader_version,
      no_invoice_reason ->> 'code' as reason_code, chunk.bytes, chunk.compressed,
      to_json(array(select trust from invoices where document_id = documents.id order by index)) as trusts,
      exists (select from typed_invoices where document_id = documents.id) as is_typed, ${provenanceColumns(sql)}
    from (select * from documents where ${condition} order by id limit ${DOCUMENTS_PER_PAGE}) as documents
    left join lateral (select bytes, compressed from body_chunks where document_id = documents.id and index = 0) as chunk on true
    order by id`;
}

/** Undefined if there is nothing to read: it has been erased, discarded or typed, is a status, or is waiting for its first reading. */
async function read({ store, reader }: QueueContext, document: StoredDocument): Promise<Findings | undefined> {
  const { id, tenantId, size, reasonCode, trusts, bytes, compressed } = document;
  const wasRead = trusts.length > 0 || REASON_CODES.some((code) => code === reasonCode);
  if (bytes === null || !wasRead || document.isTyped) return undefined;

  const head = unpackChunk({ bytes, compressed });
  if (!mayBeInvoice(head, size)) return { invoices: [], reason: NOT_AN_INVOICE };

  const load = async (): Promise<Buffer> =>
    size <= CHUNK_BYTES ? head : wholeBody(store, { tenantId, documentId: id }, size);

  return reader.read({ owner: { tenantId, partner: 'history' }, size, load });
}

/** The documents are of one tenant and one direction. With `audit`, a user asked for it, and is told by an event. */
async function commit({ store, signals }: QueueContext, batch: Reread[], audit?: AuditRecord): Promise<void> {
  const { sql } = store;
  const [{ document: first } = { document: undefined }] = batch;
  if (!first) return;

  const { tenantId, isInbound } = first;
  const withInvoices = batch.filter(({ findings }) => findings.invoices.length > 0).map(({ document }) => document.id);

  const parts = (): Part<Reread>[] => [
    STORE_REASONS,
    storeInvoices(
      'read',
      batch.map(({ document, findings }) => ({ findings, received: isInbound ? document : undefined })),
      'replace',
    ),
    storeSearchTerms(
      'read',
      batch.map(({ document, findings }) => searchTermsOf(document, findings.invoices)),
      'replace',
    ),
    raiseEvents(sql, documentEvents('document.read', `read where ${String(audit !== undefined)} and reason is null`)),
  ];

  const { stored } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      lock: lock(sql, 'events', [tenantId]),
      audited: audit?.statement(sql),
      stored: statement<Reread, Raised>(sql, batch, parts()),
      compared: compareWithHistory(sql, isInbound ? withInvoices : []),
    }),
  );

  signals.wake(onlyRow(stored).calledLanes);
}

/** Its step `read` has the documents that nobody else has read, or erased, since they were loaded. */
const STORE_REASONS: Part<Reread> = {
  inputs: {
    of_document: { type: 'text', of: ({ document }) => document.id },
    old_version: { type: 'int', of: ({ document }) => document.readerVersion },
    old_code: { type: 'text', of: ({ document }) => document.reasonCode },
    reason: { type: 'jsonb', of: ({ findings }) => storedReason(findings.reason) },
  },
  steps: {
    read: `
      update documents set no_invoice_reason = reason, reader_version = ${READER_VERSION}
      from (select *, (select ctid from documents where id = of_document) as address from input offset 0) as given
      where documents.ctid = address and reader_version = old_version and body_erased_at is null
        and no_invoice_reason ->> 'code' is not distinct from old_code
      returning given.*, id, tenant_id, company_id, peer_id, test, position`,
  },
};
