// After a restore, an invoice and its statuses come back in either order. A status that finds no invoice waits here.
import { groupBy } from '../../base/group-by.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { records } from '../../store/records.js';
import { inOneCommit, statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { documentById, ownIdOf } from '../documents/documents.js';
import { carriesStatus, recordStatusChanges, type StatusChange } from '../documents/status-changes.js';
import type { StatusDocument } from '../documents/status-document.js';
import { recountStatusMessages } from '../documents/tallies.js';
import type { LaneState } from '../lanes/lanes.js';

const STATUSES_PER_COMMIT = 500;

type Said = Omit<StatusDocument, 'documentId' | 'invoice'>;

interface Waiting {
  statusDocumentId: string;
  tenantId: string;
  said: Said;
}

interface Candidate extends Waiting {
  /** The document that it names, if that is here. */
  documentId: string | null;
  /** `unread`: it cannot be told yet whether that document has the invoice. */
  match: 'found' | 'unread' | 'none';
}

/**
 * The part that keeps the statuses of the documents in the step `source`, given in the order of the batch. `source` has
 * the inputs, `id`, `tenant_id`, `company_id` and `peer_device_id`.
 */
export function keepUnmatched(
  source: string,
  direction: 'inbound' | 'outbound',
  statuses: (StatusDocument | undefined)[],
): Part<unknown> {
  if (!statuses.some((each) => each?.documentId)) return {};

  const said = statuses.map((each): Said | undefined => {
    if (!each) return undefined;

    const { sha256, index, status, reason, paidOn, effectiveOn, payments, at } = each;

    return { sha256, index, status, reason, paidOn, effectiveOn, payments, at };
  });

  return {
    inputs: {
      document_key: { type: 'text', of: (_, rank) => statuses[rank]?.documentId },
      said: { type: 'jsonb', of: (_, rank) => said[rank] },
    },
    steps: {
      unmatched: `
        insert into unmatched_statuses (status_document_id, tenant_id, company_id, device_id, document_key, inbound, said)
        select id, tenant_id, company_id, peer_device_id, document_key, ${String(direction === 'inbound')}, said
        from ${source} where length(document_key) <= 64 and peer_device_id <> ''`,
    },
  };
}

/** A step for a commit that brings sent documents back. `ids` selects the ids that the partner knows them by. */
export function lookForStatusesOf(ids: string): string {
  return `update unmatched_statuses set is_due = true where document_key = any(array(${ids}))`;
}

/** The statuses that this company had given a received document before it lost it, for the commit that announces it. */
export async function statusesOfRecovered(
  { sql }: Store,
  document: { id: string; companyId: string; peerDeviceId: string; recoveredKey: string | null },
): Promise<StatusChange[]> {
  const { id, companyId, peerDeviceId, recoveredKey } = document;
  if (recoveredKey === null) return [];

  const waiting = await sql<Waiting[]>`
    update unmatched_statuses set is_due = true
    where document_key = ${recoveredKey} and company_id = ${companyId} and device_id = ${peerDeviceId} and not inbound
      and said ->> 'sha256' = (select sha256 from documents where id = ${id})
    returning status_document_id, tenant_id, said`;

  return changesOf(waiting.map((each) => ({ ...each, documentId: id })));
}

/** Applies the statuses whose invoices have come. A change that is recorded already is only tidied up after. */
export async function matchStatuses({ store, signals }: QueueContext, onlyTenantId?: string): Promise<void> {
  const { sql } = store;
  const tenants = await sql<{ tenantId: string }[]>`select distinct tenant_id from unmatched_statuses where is_due`;

  for (const { tenantId } of tenants.filter((each) => each.tenantId === (onlyTenantId ?? each.tenantId))) {
    let settled: number;

    do {
      const result = await whenUnlocked(store, tenantId, () => sql.begin((own) => matchSome(own, tenantId)));

      signals.wake(result.lanes);
      settled = result.settled;
    } while (settled === STATUSES_PER_COMMIT);
  }
}

async function matchSome(sql: Queryable, tenantId: string): Promise<{ settled: number; lanes: LaneState[] }> {
  const named = sql`
    case when inbound then ${ownIdOf(sql, sql`document_key`)} else (
      select document_id from duplicate_keys
      where key = document_key and company_id = waiting.company_id and namespace = device_id
    ) end`;

  const { candidates } = await inOneCommit(sql, {
    lock: lock(sql, 'events', [tenantId]),
    candidates: sql<Candidate[]>`
      select status_document_id, waiting.tenant_id, said, documents.id as document_id, case
        when exists (select from invoices where document_id = documents.id and index = (said ->> 'index')::int) then 'found'
        when documents.id is not null and documents.no_invoice_reason is null
          and not exists (select from invoices where document_id = documents.id) then 'unread'
        else 'none'
      end as match
      from (
        select * from unmatched_statuses where tenant_id = ${tenantId} and is_due limit ${STATUSES_PER_COMMIT} for update
      ) as waiting
      left join lateral ${documentById(sql, named)}
        on documents.company_id = waiting.company_id and documents.peer_device_id = device_id
        and documents.sha256 = said ->> 'sha256' and documents.status <> 'cancelled'
        and (documents.status = 'received') <> inbound`,
  });

  const byMatch = groupBy(candidates, ({ match }) => match);
  const changes = changesOf(byMatch.get('found') ?? []);
  const unfound = (byMatch.get('none') ?? []).map(({ statusDocumentId }) => statusDocumentId);

  const { changed } = await inOneCommit(sql, {
    changed: recordStatusChanges(sql, changes),
    linked: statement(sql, changes, [LINK_TO_INVOICE, recountStatusMessages('once_refused')]),
    flagged: flagHiddenPayments(sql, changes),
    rested: sql`update unmatched_statuses set is_due = false where status_document_id = any(${unfound})`,
  });

  return { settled: changes.length + unfound.length, lanes: changed.flatMap(({ calledLanes }) => calledLanes) };
}

/**
 * A user may have given an invoice a status after the restore, not knowing that it had been paid. That later status
 * stands, so the invoice is put up for review like one that was lost itself.
 */
function flagHiddenPayments(sql: Queryable, changes: StatusChange[]): Fragment | undefined {
  const payments = changes.filter(({ status, payments: listed = [] }) => status === 'paid' || listed.length > 0);
  if (payments.length === 0) return undefined;

  const input = payments.map(({ documentId, index, at }) => ({ id: documentId, index, at }));

  return sql`
    update documents set recovered_at = coalesce(recovered_at, now()), reviewed_at = null
    where id = any(array(
      select id from ${records(sql, input)} as payment (id text, index int, at timestamptz)
      where (select status = 'received' from documents where id = payment.id) and exists (
        select from invoice_status_changes as later
        where document_id = payment.id and later.index = payment.index and later.at > payment.at
          and (select recovered_at from documents where id = later.status_document_id) is null
      )
    ))`;
}

/** Oldest first, so that each change is announced. */
function changesOf(matched: (Waiting & { documentId: string | null })[]): StatusChange[] {
  return matched
    .flatMap(({ said, documentId, statusDocumentId, tenantId }) =>
      documentId === null ? [] : [{ ...said, documentId, statusDocumentId, tenantId }],
    )
    .sort((first, second) => Date.parse(first.at) - Date.parse(second.at));
}

/** Makes each status document a reply to its invoice. Its step `once_refused` has the received ones. */
const LINK_TO_INVOICE: Part<StatusChange> = {
  inputs: {
    id: { type: 'text', of: ({ statusDocumentId }) => statusDocumentId },
    answers: { type: 'text', of: ({ documentId }) => documentId },
    reason: { type: 'jsonb', of: carriesStatus },
  },
  steps: {
    linked: `
      update documents set no_invoice_reason = reason, reply_to = answers
      from (select reason, answers, (select ctid from documents where id = input.id) as address from input offset 0) as given
      where documents.ctid = given.address returning documents.*`,
    once_refused: "select * from linked where status = 'received'",
    forgotten: 'delete from unmatched_statuses where status_document_id = any(array(select id from input))',
  },
};
