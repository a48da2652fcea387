import type { Fragment, Queryable, Store } from '../store/store.js';
import { found } from '../store/problem.js';
import type { DeliveryError } from './lanes.js';

export const OUTBOUND_STATUSES = ['queued', 'delivered', 'failed', 'cancelled'] as const;
export const STATUSES = [...OUTBOUND_STATUSES, 'received'] as const;

export type Status = (typeof STATUSES)[number];

/** A document as the API and webhooks show it. */
export interface Document {
  id: string;
  direction: 'outbound' | 'inbound';
  status: Status;
  companyId: string;
  peerDeviceId: string;
  contentType: string;
  filename: string | null;
  size: number;
  sha256: string;
  createdAt: string;
  deliveredAt: string | null;
  expiresAt: string | null;
  lastError: DeliveryError | null;
  senderDocumentId: string | null;
  duplicateOf: string | null;
  invoices: Record<string, unknown>[] | null;
  legalHold: boolean;
  contentErasedAt: string | null;
}

export interface DocumentRow extends Omit<
  Document,
  'direction' | 'createdAt' | 'deliveredAt' | 'expiresAt' | 'contentErasedAt'
> {
  createdAt: Date;
  deliveredAt: Date | null;
  expiresAt: Date | null;
  bodyErasedAt: Date | null;
}

/** In a statement about `documents`: the columns of a `DocumentRow`. */
export function documentColumns(sql: Queryable): Fragment {
  return sql`
    documents.id, documents.status, documents.company_id, documents.peer_device_id, documents.content_type,
    documents.filename, documents.size, documents.sha256, documents.created_at, documents.delivered_at,
    documents.expires_at, documents.sender_document_id, documents.duplicate_of, documents.invoices,
    documents.legal_hold, documents.body_erased_at,
    case documents.status
      when 'queued' then (select last_error from lanes where lanes.id = documents.peer_id)
      else documents.last_error
    end as last_error`;
}

export function showDocument(row: DocumentRow): Document {
  return {
    id: row.id,
    direction: row.status === 'received' ? 'inbound' : 'outbound',
    status: row.status,
    companyId: row.companyId,
    peerDeviceId: row.peerDeviceId,
    contentType: row.contentType,
    filename: row.filename,
    size: row.size,
    sha256: row.sha256,
    createdAt: row.createdAt.toISOString(),
    deliveredAt: row.deliveredAt?.toISOString() ?? null,
    expiresAt: row.status === 'queued' ? (row.expiresAt?.toISOString() ?? null) : null,
    lastError: row.lastError,
    senderDocumentId: row.senderDocumentId,
    duplicateOf: row.duplicateOf,
    invoices: row.invoices,
    legalHold: row.legalHold,
    contentErasedAt: row.bodyErasedAt?.toISOString() ?? null,
  };
}

export async function getDocument({ sql }: Store, tenantId: string, id: string): Promise<Document> {
  const [row] = await sql<DocumentRow[]>`
    select ${documentColumns(sql)} from ${documentById(sql, id)} where tenant_id = ${tenantId}`;

  return showDocument(found(row, 'document'));
}

/** `offset 0` keeps the planner from starting at the index of whatever else the statement filters by. */
export function documentById(sql: Queryable, id: string | Fragment): Fragment {
  return sql`(select * from documents where id = ${id} offset 0) as documents`;
}
