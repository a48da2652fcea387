// Uploads and mail are read before their commit, since their invoices decide whose they are and which way they went.
// So one commit stores all that an inbox and its publishing would, and nobody waits for an ack meanwhile.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { noteRefusal, storageQuotaReached, usageLookup } from '../../accounts/usage.js';
import { found } from '../../base/problem.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import type { RecordedTaxIds } from '../documents/provenance.js';
import { vouchFor } from '../invoices/confirm.js';
import { compareIssued, compareWithHistory } from '../invoices/history-warnings.js';
import { fileStatement, sameBytes, type Origin } from './file-statement.js';
import { isIssuedBy } from './sorting.js';
import { dropFile, type StagedFile } from './staged-file.js';

export interface Filing {
  companyId: string;
  origin: Origin;
  /** For a file in which no tax id is the company's. Default: `inbound`. */
  direction?: 'inbound' | 'outbound';
  /** Written if the file is stored. */
  audit?: AuditRecord;
  /** Commits with the filing. `documentId` is the SQL for the new document's id, or that of the earlier one. */
  alongside?: (sql: Queryable, documentId: Fragment) => Fragment;
}

export interface Filed {
  documentId: string;
  /** False if the company had these bytes already. */
  isNew: boolean;
}

interface Recipient extends RecordedTaxIds {
  maxStorageBytes: number | null;
  isKnown: boolean;
}

/** Files a document with no transport: `filed` if the company issued it, and otherwise `received`. It uses the file up. */
export async function fileDocument(queue: QueueContext, file: StagedFile, filing: Filing): Promise<Filed> {
  try {
    const documentId = await commit(queue, file, filing);
    const isNew = documentId === file.id;

    if (!isNew && filing.origin.proof === 'uploader') await vouchFor(queue.store, file.tenantId, documentId);

    return { documentId, isNew };
  } finally {
    dropFile(queue.store, file);
  }
}

async function commit({ store, signals }: QueueContext, file: StagedFile, filing: Filing): Promise<string> {
  const { sql } = store;
  const { id, tenantId, findings } = file;
  const { companyId, origin, audit, alongside } = filing;

  const recipient = await recipientOf(store, file, filing);
  if (!recipient.isKnown) await requireStorage(store, file, recipient.maxStorageBytes);

  const isIssued = isIssuedBy(findings, recipient.companyTaxId) ?? filing.direction === 'outbound';
  const placed = { ...file, companyId, origin, isIssued, provenance: { ...recipient, proof: origin.proof } };
  const compare = isIssued ? compareIssued : compareWithHistory;

  const { filed } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      companyLock: lock(sql, isIssued ? 'outbox' : 'inbox', [companyId]),
      eventLock: lock(sql, 'events', [tenantId]),
      filed: fileStatement(sql, placed),
      compared: compare(sql, findings.invoices.length > 0 ? [id] : []),
      alongside: alongside?.(sql, sameBytes(sql, companyId, file)),
      audited: audit?.statement(sql, sql`exists (select from documents where id = ${id})`),
    }),
  );
  const { documentId, calledLanes } = onlyRow(filed);

  signals.wake(calledLanes);

  return found(documentId, 'company');
}

async function recipientOf({ sql }: Store, file: StagedFile, { companyId, origin }: Filing): Promise<Recipient> {
  const [recipient] = await sql<Recipient[]>`
    select tax_id as company_tax_id, ${sameBytes(sql, companyId, file)} is not null as is_known,
      (select tax_id from peers where id = ${origin.peerId ?? ''}) as peer_tax_id,
      (select tax_id_claimed from peers where id = ${origin.peerId ?? ''}) as is_peer_tax_id_claimed,
      (select max_storage_bytes::float8 from tenants where id = company.tenant_id) as max_storage_bytes
    from (select * from companies where id = ${companyId} offset 0) as company
    where tenant_id = ${file.tenantId} and retired_at is null`;

  return found(recipient, 'company');
}

export async function requireStorage(
  store: Store,
  { tenantId, body }: StagedFile,
  maxBytes: number | null,
): Promise<void> {
  if (maxBytes === null || (await usageLookup(store)(tenantId)).storageBytes + body.size <= maxBytes) return;

  await noteRefusal(store, tenantId, body.size);

  throw storageQuotaReached(maxBytes);
}
