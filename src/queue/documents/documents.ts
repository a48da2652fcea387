import { authorName, authorOf, formerName, type Author } from '../../accounts/former-names.js';
import { found, Problem } from '../../base/problem.js';
import { currentPeer, type RecordedPeer } from '../../peers/recorded-peer.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { waitingReason, type DeliveryError } from '../lanes/lanes.js';
import { PROGRESS_OF_DOCUMENT, type Progress } from '../lanes/transfers.js';
import { NOT_AN_INVOICE, type NoInvoiceReason } from './invoice-rows.js';
import { invoicesOfDocument, showInvoice, type InvoiceRow, type ShownInvoice } from './invoices.js';
import type { DocumentChannel } from '../../base/channels.js';
import { PROOF_OF_DOCUMENT, type ProofName } from './provenance.js';

export const OUTBOUND_STATUSES = ['queued', 'delivered', 'failed', 'cancelled', 'filed'] as const;
export const STATUSES = [...OUTBOUND_STATUSES, 'received'] as const;

export type Status = (typeof STATUSES)[number];

export const RESEND_STATUSES = ['queued', 'delivered', 'failed'] as const;

/** The latest time that a delivered document was sent again. Its outcome never undoes the delivery. */
export interface Resend {
  status: (typeof RESEND_STATUSES)[number];
  requestedAt: string;
  error: DeliveryError | null;
}

/** A document as the API and webhooks show it. */
export interface Document extends RecordedPeer {
  id: string;
  direction: 'outbound' | 'inbound';
  status: Status;
  companyId: string;
  channel: DocumentChannel;
  peerAddress: string | null;
  /** Null while a sent document is not delivered. */
  proof: ProofName | null;
  mailId: string | null;
  peerName: string | null;
  contentType: string;
  filename: string | null;
  size: number;
  sha256: string;
  createdAt: string;
  deliveredAt: string | null;
  expiresAt: string | null;
  lastError: DeliveryError | null;
  progress: Progress | null;
  firstId: string | null;
  recovered: boolean;
  reviewedAt: string | null;
  dismissedAt: string | null;
  resend: Resend | null;
  sentBy: Author | null;
  senderDocumentId: string | null;
  duplicateOf: string | null;
  replyTo: string | null;
  reference: string | null;
  bookedAt: string | null;
  test: boolean;
  invoices: ShownInvoice[] | null;
  noInvoiceReason: NoInvoiceReason | null;
  legalHold: boolean;
  contentErasedAt: string | null;
}

export interface DocumentRow extends Omit<
  Document,
  | 'direction'
  | 'createdAt'
  | 'deliveredAt'
  | 'expiresAt'
  | 'contentErasedAt'
  | 'invoices'
  | 'noInvoiceReason'
  | 'dismissedAt'
  | 'reviewedAt'
  | 'bookedAt'
  | 'resend'
  | 'sentBy'
> {
  invoices: InvoiceRow[] | null;
  noInvoiceReason: Partial<NoInvoiceReason> | null;
  createdAt: Date;
  deliveredAt: Date | null;
  expiresAt: Date | null;
  bodyErasedAt: Date | null;
  dismissedAt: Date | null;
  reviewedAt: Date | null;
  bookedAt: Date | null;
  sentBy: string | null;
  sentByName: string | null;
  resentAt: Date | null;
  resendError: DeliveryError | null;
}

/** In a statement about `documents`: the columns of a `DocumentRow`. */
export function documentColumns(sql: Queryable): Fragment {
  return sql`
    documents.id, documents.status, documents.company_id, documents.peer_device_id, documents.content_type,
    documents.filename, documents.size, documents.sha256, documents.created_at, documents.delivered_at,
    documents.expires_at, documents.sender_document_id, documents.duplicate_of, documents.reply_to,
    documents.legal_hold, documents.body_erased_at, documents.no_invoice_reason, documents.peer_id,
    documents.resent_at, documents.resend_error, documents.dismissed_at, documents.sent_by,
    documents.channel, documents.peer_address, documents.mail_id, ${sql.unsafe(PROOF_OF_DOCUMENT)} as proof,
    documents.first_id, documents.recovered_at is not null as recovered, documents.reviewed_at,
    documents.reference, documents.booked_at, documents.test,
    ${sql.unsafe(PROGRESS_OF_DOCUMENT)} as progress,
    ${authorName(sql, sql`documents.sent_by`)} as sent_by_name,
    coalesce(${currentPeer(sql, 'documents', 'name')}, ${formerName(sql, sql`documents.peer_id`)}) as peer_name,
    ${invoicesOfDocument(sql)} as invoices,
    case documents.status
      when 'queued' then (select ${waitingReason(sql)} from lanes where lanes.id = documents.peer_id)
      else documents.last_error
    end as last_error`;
}

export function showDocument(row: DocumentRow): Document {
  return {
    id: row.id,
    direction: row.status === 'received' ? 'inbound' : 'outbound',
    status: row.status,
    companyId: row.companyId,
    channel: row.channel,
    proof: row.deliveredAt !== null || row.status === 'received' || row.status === 'filed' ? row.proof : null,
    mailId: row.mailId,
    peerAddress: row.peerAddress,
    peerId: row.peerId,
    peerDeviceId: row.peerDeviceId,
    peerName: row.peerName,
    contentType: row.contentType,
    filename: row.filename,
    size: row.size,
    sha256: row.sha256,
    createdAt: row.createdAt.toISOString(),
    deliveredAt: row.deliveredAt?.toISOString() ?? null,
    expiresAt: row.status === 'queued' ? (row.expiresAt?.toISOString() ?? null) : null,
    lastError: row.lastError,
    progress: row.progress,
    firstId: row.firstId,
    recovered: row.recovered,
    reviewedAt: row.reviewedAt?.toISOString() ?? null,
    dismissedAt: row.dismissedAt?.toISOString() ?? null,
    resend: showResend(row),
    sentBy: authorOf(row.sentBy, row.sentByName),
    senderDocumentId: row.senderDocumentId,
    duplicateOf: row.duplicateOf,
    replyTo: row.replyTo,
    reference: row.reference,
    bookedAt: row.bookedAt?.toISOString() ?? null,
    test: row.test,
    invoices: row.noInvoiceReason ? [] : (row.invoices?.map(showInvoice) ?? null),
    noInvoiceReason: row.noInvoiceReason && { ...NOT_AN_INVOICE, ...row.noInvoiceReason },
    legalHold: row.legalHold,
    contentErasedAt: row.bodyErasedAt?.toISOString() ?? null,
  };
}

export function isDiscarded({ noInvoiceReason }: Pick<Document, 'noInvoiceReason'>): boolean {
  return noInvoiceReason?.code === 'discarded';
}

function showResend({ status, resentAt, resendError: error }: DocumentRow): Resend | null {
  if (resentAt === null) return null;

  return {
    status: status === 'queued' ? status : error ? 'failed' : 'delivered',
    requestedAt: resentAt.toISOString(),
    error,
  };
}

export async function getDocument({ sql }: { sql: Queryable }, tenantId: string, id: string): Promise<Document> {
  const [row] = await sql<DocumentRow[]>`
    select ${documentColumns(sql)} from ${documentById(sql, id)} where tenant_id = ${tenantId}`;

  return showDocument(found(row, 'document'));
}

/** Like `getDocument`, but throws if retention has erased the document's content. */
export async function getKeptDocument(store: Store, tenantId: string, id: string): Promise<Document> {
  return requireKept(await getDocument(store, tenantId, id));
}

export function requireKept(document: Document): Document {
  if (document.contentErasedAt === null) return document;

  throw new Problem('content_erased', `The tenant's retention erased this content at ${document.contentErasedAt}.`);
}

/** One document as the table `documents`, found by its primary key whatever else the statement filters by. */
export function documentById(sql: Queryable, id: string | Fragment): Fragment {
  return sql`(select * from documents where id = ${id} offset 0) as documents`;
}

/** In SQL: the id here of the sent document that a partner knows by this id. See `firstId` in the schema. */
export function ownIdOf(sql: Queryable, id: string | Fragment): Fragment {
  return sql`coalesce(
    (select id from documents as named where named.id = ${id}),
    (select id from documents as renamed where renamed.first_id = ${id} limit 1)
  )`;
}

/** A document's id, for one that may be its `firstId`. */
export async function resolveFirstId({ sql }: Store, id: string): Promise<string> {
  const [document] = await sql<{ id: string | null }[]>`select ${ownIdOf(sql, id)} as id`;

  return document?.id ?? id;
}
