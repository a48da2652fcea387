import { LIMITS } from '../../base/limits.js';
import { haveSamePartner } from '../../peers/recorded-peer.js';
import { isoTime } from '../../store/records.js';
import { statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { raiseEvents, type Raised } from '../events/raise.js';
import { ownIdOf } from './documents.js';
import { identityOf, type NoInvoiceReason } from './invoice-rows.js';
import type { Particulars, StatusDocument, Verdict } from './status-document.js';
import { paymentsOf, type StatusSource } from './invoices.js';

export interface StatusChange extends Verdict, Particulars {
  tenantId: string;
  /** The document that carries the change or, if none does, an id of the change's own. */
  statusDocumentId: string;
  /** Default: `message`. */
  source?: StatusSource;
  /** The document that holds the invoice. `index` is the invoice's place in that document. */
  documentId: string;
  index: number;
  at: string;
  /** If set, the change is dropped unless the invoice has had exactly so many changes before it. */
  afterChanges?: number;
}

export const TOO_MANY_CHANGES = `An invoice's status can change at most ${LIMITS.statusChangesPerInvoice} times.`;

/** The `noInvoiceReason` of a status document. */
export function carriesStatus({ status, documentId }: Pick<StatusChange, 'status' | 'documentId'>): NoInvoiceReason {
  return { code: 'invoice_status', message: `It marks an invoice of ${documentId} as ${status}.` };
}

/**
 * The invoice that a received status document is about, and how often its status has changed. Only an invoice that was
 * sent to that same partner counts. A plain peer knows no document ids, so its status is matched by `identityOf`.
 */
export async function findSentInvoice(
  { sql }: Store,
  { id: statusDocumentId, companyId }: { id: string; companyId: string },
  { documentId, sha256, index, invoice }: StatusDocument,
): Promise<{ documentId: string; changes: number } | undefined> {
  const named =
    documentId === null
      ? sql`company_id = ${companyId} and identity = ${identityOf(invoice)}`
      : sql`document_id = ${ownIdOf(sql, documentId)}`;

  const [found] = await sql<{ documentId: string; changes: number }[]>`
    select invoice.document_id, ${changesSoFar(sql)} as changes
    from (select * from invoices where ${named} offset 0) as invoice
    cross join lateral (select * from documents where id = invoice.document_id offset 0) as document
    cross join (select * from documents where id = ${statusDocumentId} offset 0) as status_document
    where invoice.index = ${index} and not invoice.inbound and document.status <> 'cancelled'
      and ${haveSamePartner(sql, 'document', 'status_document')} and document.sha256 = ${sha256}
    order by invoice.position limit 1`;

  return found;
}

/** In a statement about `invoice`: how often its status has changed. */
export function changesSoFar(sql: Queryable): Fragment {
  return sql`(
    select count(*)::int from invoice_status_changes where document_id = invoice.document_id and index = invoice.index
  )`;
}

/**
 * The statement that records changes, each once and only if its document has been stored; or nothing if there are none.
 * The tenants' event locks must be held. The latest change by its own time is the invoice's status, so that a status
 * document which failed and was retried cannot undo a later one.
 */
export function recordStatusChanges(sql: Queryable, changes: StatusChange[]): Fragment<Raised> | undefined {
  if (changes.length === 0) return undefined;

  const happened = sql`
    select rank, tenant_id, company_id, 'invoice.status_changed' as type, null::text as document_id,
      jsonb_build_object(
        'documentId', document_id, 'index', index, 'companyId', company_id, 'peerDeviceId', peer_device_id,
        'direction', case when inbound then 'inbound' else 'outbound' end, 'invoice', facts,
        'status', status, 'reason', reason, 'paidOn', paid_on, 'at', ${isoTime(sql, sql`at`)},
        'effectiveOn', effective_on, 'payments', coalesce(payments, ${paymentsOf(sql, 'news')}, '[]'),
        'statusDocumentId', case source when 'message' then status_document_id else '' end, 'source', source,
        'reference', reference, 'test', test
      ) as details
    from news`;

  return statement(sql, changes, [newChanges(sql), APPLY_LATEST, raiseEvents(sql, happened)]);
}

const RECORDED =
  'status_document_id, source, tenant_id, document_id, index, status, reason, paid_on, effective_on, payments, at';

/** Records the changes that are new and within the limit. Its step `allowed` has those. */
function newChanges(sql: Queryable): Part<StatusChange> {
  return {
    inputs: {
      status_document_id: { type: 'text', of: ({ statusDocumentId }) => statusDocumentId },
      source: { type: 'text', of: ({ source = 'message' }) => source },
      document_id: { type: 'text', of: ({ documentId }) => documentId },
      index: { type: 'int', of: ({ index }) => index },
      status: { type: 'text', of: ({ status }) => status },
      reason: { type: 'text', of: ({ reason }) => reason },
      paid_on: { type: 'date', of: ({ paidOn }) => paidOn },
      effective_on: { type: 'date', of: ({ effectiveOn }) => effectiveOn },
      payments: { type: 'jsonb', of: ({ payments }) => payments },
      at: { type: 'timestamptz(3)', of: ({ at }) => at },
      after_changes: { type: 'int', of: ({ afterChanges }) => afterChanges },
    },
    steps: {
      given: `
        select input.*, invoice.*, status_document.*, document.*, row_number() over each_invoice as nth,
          max(at) over each_invoice as latest_at
        from input
        cross join lateral (
          select peer_device_id from documents
          where id = case source when 'message' then input.status_document_id else input.document_id end limit 1
        ) as status_document
        cross join lateral (select reference, test from documents where id = input.document_id limit 1) as document
        cross join lateral (
          select ctid as address, tenant_id, company_id, inbound, facts, status_at from invoices
          where document_id = input.document_id and index = input.index limit 1
        ) as invoice
        where (select true from invoice_status_changes where status_document_id = input.status_document_id limit 1) is null
        window each_invoice as (partition by document_id, index order by rank)`,
      allowed: sql`
        select * from given as invoice
        where ${changesSoFar(sql)} + nth <= ${LIMITS.statusChangesPerInvoice}
          and (after_changes is null or after_changes = ${changesSoFar(sql)})`,
      recorded: `
        insert into invoice_status_changes (${RECORDED}) select ${RECORDED} from allowed`,
    },
  };
}

/** Its step `news` has the changes that are not older than their invoice's status. Only those are applied. */
const APPLY_LATEST: Part<StatusChange> = {
  steps: {
    news: 'select * from allowed where at >= greatest(status_at, latest_at)',
    changed: `
      update invoices set status = latest.status, status_reason = reason, paid_on = latest.paid_on, status_at = at
      from (select distinct on (address) * from news order by address, rank desc) as latest
      where invoices.ctid = latest.address`,
  },
};
