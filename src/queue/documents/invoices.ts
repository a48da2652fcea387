import { LIMITS } from '../../base/limits.js';
import type { Invoice } from '../../invoice/invoice.js';
import { haveSamePartner } from '../../peers/recorded-peer.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { showWarnings, type Warning, type Warnings } from '../invoices/warnings.js';
import { deadlineFacts, deadlineOf, NO_DEADLINE, type Deadline, type DeadlineFacts } from '../invoices/deadlines.js';
import { BUSINESS_STATUSES, type Payment } from './status-document.js';

export const INVOICE_STATUSES = ['pending', ...BUSINESS_STATUSES] as const;

/** The size that an invoice counts as, where a batch is bounded by bytes. */
export const INVOICE_BYTES = 1024;

/** Only the next so many records that cancel an invoice are looked at, so that a flood of them cannot slow its reading. */
const MAX_CANCELLATIONS = 20;

export type InvoiceStatus = (typeof INVOICE_STATUSES)[number];

/** Where a status has come from: a document between the two companies, a user here who told nobody, or a guest link. */
export const STATUS_SOURCES = ['message', 'not_reported', 'guest_link'] as const;

export type StatusSource = (typeof STATUS_SOURCES)[number];

/** The document that carries an invoice's present status, and how far that document has got. */
export interface StatusMessage {
  id: string;
  status: 'queued' | 'delivered' | 'failed' | 'received';
}

/** An invoice as the API and webhooks show it. */
export interface ShownInvoice extends Invoice, Deadline {
  status: InvoiceStatus;
  statusReason: string | null;
  paidOn: string | null;
  effectiveOn: string | null;
  payments: Payment[];
  statusMessage: StatusMessage | null;
  /** Null while it is pending. */
  statusSource: StatusSource | null;
  /** The document with the record that cancels this invoice. */
  cancelledBy: string | null;
  warnings: Warning[];
  confirmedAccounts: string[];
}

export interface InvoiceRow {
  facts: Invoice;
  status: InvoiceStatus;
  statusReason: string | null;
  paidOn: string | null;
  latestChange: {
    source: StatusSource;
    message: StatusMessage | null;
    effectiveOn: string | null;
    payments: Payment[] | null;
    deadline: DeadlineFacts | null;
  } | null;
  cancelledBy: string | null;
  inbound: boolean;
  warnings: Warnings | null;
  confirmedAccounts?: string[] | null;
}

/** In a statement about `documents`: its `InvoiceRow`s, or null if it has none. */
export function invoicesOfDocument(sql: Queryable): Fragment {
  return sql`
    case when documents.no_invoice_reason is null then (
      select json_agg(${invoiceRowOf(sql)} order by index) from invoices where invoices.document_id = documents.id
    ) end`;
}

/** In a statement about `invoices`: its `InvoiceRow`. */
export function invoiceRowOf(sql: Queryable): Fragment {
  return sql`
    json_build_object(
      'facts', facts, 'status', invoices.status, 'statusReason', status_reason, 'paidOn', paid_on,
      'inbound', inbound, 'warnings', warnings, 'confirmedAccounts', confirmed_accounts, 'latestChange', ${latestChangeOf(sql)},
      'cancelledBy', ${cancellationOf(sql, 'invoices')}
    )`;
}

/** In SQL: the latest list of payments that has been stated for the invoice of the named row, or null. */
export function paymentsOf(sql: Queryable, table: string): Fragment {
  return sql.unsafe(`(
    select stated.payments from invoice_status_changes as stated
    where stated.document_id = ${table}.document_id and stated.index = ${table}.index and stated.payments is not null
    order by stated.at desc limit 1
  )`);
}

/** In a statement about `invoices`: the `latestChange` of an `InvoiceRow`. */
export function latestChangeOf(sql: Queryable): Fragment {
  return sql`
    case when status_at is not null then (
      select json_build_object(
        'source', source, 'effectiveOn', effective_on, 'payments', ${paymentsOf(sql, 'invoices')}, 'deadline', ${deadlineFacts(sql)},
        'message', (select json_build_object('id', id, 'status', status) from documents where id = status_document_id)
      )
      from invoice_status_changes as change
      where change.document_id = invoices.document_id and change.at = status_at and change.index = invoices.index limit 1
    ) end`;
}

/**
 * In SQL: the document with a later record that cancels this invoice. The record must have gone the same way between the
 * same two, from a proved sender, unless a user has uploaded or confirmed it.
 */
function cancellationOf(sql: Queryable, table: string): Fragment {
  const invoice = sql(table);

  return sql`(
    select record.document_id from (
      select * from invoices as record where cancels = ${invoice}.identity and position >= ${invoice}.position
      order by position limit ${sql.unsafe(String(MAX_CANCELLATIONS))}
    ) as record
    where (record.position, record.index) > (${invoice}.position, ${invoice}.index) and record.inbound = ${invoice}.inbound
      and (
        select later.status <> 'cancelled' and later.company_id = earlier.company_id and (
          later.proof = 'uploader' or record.trust = 'confirmed'
          or later.proof is distinct from 'none' and ${haveSamePartner(sql, 'earlier', 'later')}
        )
        from (select * from documents where id = ${invoice}.document_id offset 0) as earlier,
          (select * from documents where id = record.document_id offset 0) as later
      )
    limit 1
  )`;
}

/** In a statement about `invoices as invoice`: it is pending, and neither a cancellation, cancelled by one, a proforma nor a copy. */
export function awaitsDecision(sql: Queryable): Fragment {
  // `coalesce` keeps the planner from assuming that the subquery is rarely null.
  return sql`
    invoice.status = 'pending' and invoice.cancels is null and coalesce(invoice.facts ->> 'mark' is null and ${cancellationOf(sql, 'invoice')} is null, false)`;
}

/** The row of an invoice that is being sent. */
export function newInvoiceRow(facts: Invoice, warnings: Warnings): InvoiceRow {
  return {
    facts,
    status: 'pending',
    statusReason: null,
    paidOn: null,
    latestChange: null,
    cancelledBy: null,
    inbound: false,
    warnings,
  };
}

/** In a statement about `documents`: how many invoices it has. */
export function invoiceCount(sql: Queryable): Fragment {
  return sql`coalesce(
    case when documents.no_invoice_reason is null then (
      select max(index) + 1 from invoices where invoices.document_id = documents.id
    ) end, 0
  )`;
}

/** The column `fits_page`, false once a page of documents has too many invoices. One file can hold thousands. */
export function fitsPage(sql: Queryable, order: Fragment): Fragment {
  return sql`
    coalesce(sum(${invoiceCount(sql)}) over (order by ${order} rows between unbounded preceding and 1 preceding), 0)
      < ${LIMITS.invoicesPerPage} as fits_page`;
}

/** Rows that release 0.1.0 stored lack these fields, until they are read again. */
function addedSinceFirstRelease(
  stored: Partial<Invoice>,
): Pick<Invoice, 'mark' | 'net' | 'tax' | 'withheld' | 'gross'> {
  const { mark = null, net = null, tax = null, withheld = null, gross = null } = stored;

  return { mark, net, tax, withheld, gross };
}

export function showInvoice(row: InvoiceRow): ShownInvoice {
  const { facts, status, statusReason, paidOn, latestChange, cancelledBy } = row;
  const warnings = showWarnings(row.warnings, row.inbound);

  return Object.assign({}, facts, addedSinceFirstRelease(facts), {
    status,
    statusReason,
    paidOn,
    effectiveOn: latestChange?.effectiveOn ?? null,
    payments: latestChange?.payments ?? [],
    ...(latestChange?.deadline ? deadlineOf(latestChange.deadline) : NO_DEADLINE),
    statusMessage: latestChange?.message ?? null,
    statusSource: latestChange?.source ?? null,
    cancelledBy,
    warnings,
    confirmedAccounts: row.confirmedAccounts ?? [],
  });
}
