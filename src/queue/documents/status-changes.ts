import { LIMITS } from '../../base/limits.js';
import { lock } from '../../store/locks.js';
import { isoTime, records } from '../../store/records.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import { calledLanes, raiseEvents } from '../events/raise.js';
import type { LaneState } from '../lanes/lanes.js';
import { identityOf, type NoInvoiceReason } from './invoice-rows.js';
import type { StatusDocument, Verdict } from './status-document.js';

export interface StatusChange extends Verdict {
  tenantId: string;
  /** The document that carries the change. */
  statusDocumentId: string;
  /** With `index`, the invoice. */
  documentId: string;
  index: number;
  at: string;
}

export const TOO_MANY_CHANGES = `An invoice's status can change at most ${LIMITS.statusChangesPerInvoice} times.`;

/** What a document that carries a change has in place of invoices. */
export function carriesStatus({ status, documentId }: StatusChange): NoInvoiceReason {
  return { code: 'invoice_status', message: `It marks an invoice of ${documentId} as ${status}.` };
}

/** The invoice that a peer's status document is about, and its changes so far. Only one that went to that peer counts. */
export async function findSentInvoice(
  { sql }: Store,
  { companyId, peerDeviceId }: { companyId: string; peerDeviceId: string },
  { documentId, sha256, index, invoice }: StatusDocument,
): Promise<{ documentId: string; changes: number } | undefined> {
  const named =
    documentId === null
      ? sql`company_id = ${companyId} and identity = ${identityOf(invoice)}`
      : sql`document_id = ${documentId}`;

  const [found] = await sql<{ documentId: string; changes: number }[]>`
    select invoice.document_id, ${changesSoFar(sql)} as changes
    from (select * from invoices where ${named} offset 0) as invoice
    cross join lateral (select * from documents where id = invoice.document_id offset 0) as document
    where invoice.index = ${index} and not invoice.inbound and document.status <> 'cancelled'
      and document.company_id = ${companyId} and document.peer_device_id = ${peerDeviceId} and document.sha256 = ${sha256}
    order by invoice.position limit 1`;

  return found;
}

/** In a statement about `invoice`. */
export function changesSoFar(sql: Queryable): Fragment {
  return sql`(
    select count(*)::int from invoice_status_changes where document_id = invoice.document_id and index = invoice.index
  )`;
}

/**
 * The statements that record changes whose documents exist, each once. The latest by its own time is the invoice's
 * status, so that a status document which failed and was retried cannot undo a later one.
 */
export function recordStatusChanges(sql: Queryable, changes: StatusChange[]): [] | [Fragment, Fragment<LaneState>] {
  if (changes.length === 0) return [];

  const input = changes.map((change, rank) => ({
    rank,
    status_document_id: change.statusDocumentId,
    document_id: change.documentId,
    index: change.index,
    status: change.status,
    reason: change.reason,
    paid_on: change.paidOn,
    at: change.at,
  }));

  return [
    lock(
      sql,
      'events',
      changes.map(({ tenantId }) => tenantId),
    ),
    sql<LaneState[]>`
      with given as (
        select input.*, invoice.*, carrier.peer_device_id, row_number() over each_invoice as nth,
          max(at) over each_invoice as latest_at
        from ${records(sql, input)} as input (
          rank int, status_document_id text, document_id text, index int, status text, reason text, paid_on date,
          at timestamptz(3)
        )
        cross join lateral (select peer_device_id from documents where id = input.status_document_id limit 1) as carrier
        cross join lateral (
          select ctid as address, tenant_id, company_id, inbound, facts, status_at from invoices
          where document_id = input.document_id and index = input.index limit 1
        ) as invoice
        where (select true from invoice_status_changes where status_document_id = input.status_document_id) is null
        window each_invoice as (partition by document_id, index order by rank)
      ),
      allowed as (
        select * from given as invoice where ${changesSoFar(sql)} + nth <= ${LIMITS.statusChangesPerInvoice}
      ),
      recorded as (
        insert into invoice_status_changes (status_document_id, tenant_id, document_id, index, status, reason, paid_on, at)
        select status_document_id, tenant_id, document_id, index, status, reason, paid_on, at from allowed
      ),
      news as (select * from allowed where at >= greatest(status_at, latest_at)),
      changed as (
        update invoices set status = latest.status, status_reason = reason, paid_on = latest.paid_on, status_at = at
        from (select distinct on (address) * from news order by address, rank desc) as latest
        where invoices.ctid = latest.address
      ),
      happened as (
        select rank, tenant_id, company_id, 'invoice.status_changed' as type, null::text as document_id,
          jsonb_build_object(
            'documentId', document_id, 'index', index, 'companyId', company_id, 'peerDeviceId', peer_device_id,
            'direction', case when inbound then 'inbound' else 'outbound' end, 'invoice', facts,
            'status', status, 'reason', reason, 'paidOn', paid_on, 'at', ${isoTime(sql, sql`at`)},
            'statusDocumentId', status_document_id
          ) as details
        from news
      ),
      ${raiseEvents(sql)}
      ${calledLanes(sql)}`,
  ];
}
