import type { AuditRecord } from '../../accounts/audit-record.js';
import { Problem } from '../../base/problem.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { documentById, type Document, type Status } from '../documents/documents.js';
import { storedReason, storeInvoices, type Findings } from '../documents/invoice-rows.js';
import { provenanceColumns, type Provenance } from '../documents/provenance.js';
import { NO_TERMS, searchTermsOf, storeSearchTerms } from '../documents/search-rows.js';
import { tally } from '../documents/tallies.js';
import { documentEvents, raiseEvents, type Raised } from '../events/raise.js';
import { compareIssued, compareWithHistory } from '../invoices/history-warnings.js';
import type { LaneState } from '../lanes/lanes.js';
import { markStale } from '../register/stale.js';

const AFTER_EVERY_POSITION = '9223372036854775807';

export interface Restatement {
  tenantId: string;
  /** As the caller has seen it. */
  document: Document;
  findings: Findings;
  /** Only a document with no transport can change between `received` and `filed`. */
  turnsInto?: 'received' | 'filed';
  /** Whether a user's confirmation of its one invoice still holds. */
  keepsTrust?: boolean;
  alongside?: (sql: Queryable) => Fragment;
  audit: AuditRecord;
}

interface Stored extends Provenance {
  status: Status;
  reasonCode: string | null;
  isConfirmed: boolean | null;
}

/**
 * Replaces what is known of a document's invoices, and raises `document.changed`. Statuses stay, and the warnings of the
 * invoices that were compared with the old ones are worked out anew.
 */
export async function restate({ store, signals }: QueueContext, restatement: Restatement): Promise<void> {
  const { tenantId, document, findings, turnsInto, keepsTrust, alongside, audit } = restatement;
  const { id, companyId } = document;

  const change = async (sql: Queryable): Promise<LaneState[]> => {
    const stored = await lockUnchanged(sql, tenantId, document);
    const status = turnsInto ?? stored.status;
    const trusts = keepsTrust && stored.isConfirmed ? ['confirmed' as const] : [];
    const received = status === 'received' ? { ...stored, companyId, trusts } : undefined;
    const laterSales = await laterCopiesOfSales(sql, id);

    const { restated } = await inOneCommit(sql, {
      forgotten: forgetInvoices(sql, id),
      restated: statement<Restatement, Raised>(
        sql,
        [restatement],
        [
          UPDATE_DOCUMENT,
          storeInvoices('restated', [{ findings, received }]),
          storeSearchTerms('restated', [searchTermsOf(document, findings.invoices) ?? NO_TERMS], 'replace'),
          status === stored.status ? {} : tally('restated', COUNTS_OF_TURN, { at: 'min(created_at)' }),
          raiseEvents(sql, documentEvents('document.changed', 'restated')),
        ],
      ),
      statuses: applyStatusesAgain(sql, id),
      compared: compareWithHistory(sql, [id]),
      comparedSales: compareIssued(sql, status === 'filed' ? [id, ...laterSales] : laterSales),
      alongside: alongside?.(sql),
      audited: audit.statement(sql),
    });

    return onlyRow(restated).calledLanes;
  };

  signals.wake(await whenUnlocked(store, tenantId, () => store.sql.begin(change)));
}

const COUNTS_OF_TURN = {
  received: "case status when 'received' then 1 else -1 end",
  filed: "case status when 'filed' then 1 else -1 end",
};

/** Takes the event lock. What the caller has checked must still be true under it. */
async function lockUnchanged(sql: Queryable, tenantId: string, document: Document): Promise<Stored> {
  const { rows } = await inOneCommit(sql, {
    lock: lock(sql, 'events', [tenantId]),
    rows: sql<Stored[]>`
      select status, no_invoice_reason ->> 'code' as reason_code, ${provenanceColumns(sql)},
        (select trust = 'confirmed' from invoices where document_id = documents.id and index = 0) as is_confirmed
      from ${documentById(sql, document.id)}`,
  });
  const [stored] = rows;
  const isDiscarded = (code: string | null | undefined): boolean => code === 'discarded';

  if (stored && isDiscarded(stored.reasonCode) === isDiscarded(document.noInvoiceReason?.code)) return stored;

  throw new Problem('not_changeable', 'Somebody has just discarded or restored this document. Look at it again.');
}

/** The filed documents that may be flagged as copies of this one's sales. */
async function laterCopiesOfSales(sql: Queryable, id: string): Promise<string[]> {
  const copies = await sql<{ documentId: string }[]>`
    select distinct other.document_id from (select * from invoices where document_id = ${id} offset 0) as invoice
    cross join lateral (
      select * from invoices where company_id = invoice.company_id and identity = invoice.identity offset 0
    ) as other
    where other.warnings -> 'duplicate_invoice' ->> 'documentId' = ${id} and not other.inbound`;

  return copies.map(({ documentId }) => documentId);
}

/** A seller whose accounts were known from these invoices keeps only those that users have confirmed, until its review. */
function forgetInvoices(sql: Queryable, id: string): Fragment {
  return sql`
    with gone as (delete from invoices where document_id = ${id} returning company_id, tenant_id, seller_key, document_id, index),
    outdated as (${sql.unsafe(markStale('gone'))}),
    concerned as (select distinct company_id, tenant_id, seller_key from gone where seller_key is not null),
    founded as (
      select seller.* from concerned cross join lateral (
        select ctid as address, document_id, confirmed_accounts = '{}' as is_empty from sellers
        where company_id = concerned.company_id and key = concerned.seller_key limit 1
      ) as seller
      where document_id = ${id}
    ),
    deleted as (delete from sellers where ctid = any(array(select address from founded where is_empty))),
    emptied as (
      update sellers set accounts = '{}', document_id = null, position = ${AFTER_EVERY_POSITION}
      where ctid = any(array(select address from founded where not is_empty))
    )
    insert into invoice_reviews (company_id, seller_key, position, tenant_id)
    select company_id, seller_key, nextval('positions'), tenant_id from concerned`;
}

function applyStatusesAgain(sql: Queryable, id: string): Fragment {
  return sql`
    update invoices set status = latest.status, status_reason = reason, paid_on = latest.paid_on, status_at = at
    from (
      select distinct on (index) * from (select * from invoice_status_changes where document_id = ${id} offset 0) as changes
      order by index, at desc
    ) as latest
    where invoices.document_id = ${id} and invoices.index = latest.index`;
}

/** Its step `restated` has the document as it is afterwards, and the inputs of the other parts. */
const UPDATE_DOCUMENT: Part<Restatement> = {
  inputs: {
    of_document: { type: 'text', of: ({ document }) => document.id },
    new_status: { type: 'text', of: ({ turnsInto }) => turnsInto },
    reason: { type: 'jsonb', of: ({ findings }) => storedReason(findings.reason) },
  },
  steps: {
    restated: `
      update documents set no_invoice_reason = reason, status = coalesce(new_status, status)
      from (select *, (select ctid from documents where id = of_document) as address from input offset 0) as given
      where documents.ctid = address returning given.*, documents.*`,
  },
};
