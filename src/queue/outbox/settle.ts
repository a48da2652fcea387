import { Batcher } from '../../store/batcher.js';
import { lock, tenantsOf } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { BATCH_LIMITS, GATHER_MS } from '../batching.js';
import type { QueueContext } from '../context.js';
import { assignmentsOf, type DocumentPart } from '../documents/document-parts.js';
import { deliveryCounts, tally, type Changes } from '../documents/tallies.js';
import { documentEvents, raiseEvents, type Raised } from '../events/raise.js';
import { addToLedger } from '../ledger/sums.js';
import { keepProofs, type ProvedDelivery } from './proofs.js';

/**
 * Returns the function that settles a document. It checks no lease, because a proof is true whichever worker got it and
 * however late. So a document or a resend that has failed meanwhile becomes delivered too. Only a bounce stands,
 * since it comes after the server has taken the mail, and may be recorded first.
 */
export function deliverySettler({
  store: { sql },
  signals,
}: QueueContext): (delivery: ProvedDelivery) => Promise<void> {
  const limits = {
    maxItems: BATCH_LIMITS.maxItems,
    gatherMs: GATHER_MS,
    ownerOf: ({ tenantId }: ProvedDelivery) => tenantId,
  };

  const batcher = new Batcher(limits, async (batch: ProvedDelivery[]) => {
    const { settled } = await inOneCommit(sql, {
      locks: lock(sql, 'events', tenantsOf(batch)),
      settled: settleStatement(sql, batch),
    });

    signals.wake(onlyRow(settled).calledLanes);

    return [];
  });

  return (delivery) => batcher.submit(delivery);
}

function settleStatement(sql: Queryable, batch: ProvedDelivery[]): Fragment<Raised> {
  const features: DocumentPart<ProvedDelivery>[] = [
    DELIVERED_STATUS,
    ...keepProofs(batch),
    LEAVE_OUTBOX,
    addToLedger('outbound', NEWLY_RECEIPTED),
    NOTE_REPEAT,
    tally('delivered', COUNTS),
    raiseEvents(sql, documentEvents('document.delivered', 'delivered')),
  ];

  return statement(sql, batch, [updateDocuments(sql, features), ...features]);
}

/**
 * Sets the features' columns, which read the inputs as `proved`. Its step `delivered` has the documents as they are
 * afterwards, with their status before as `was`, and `is_first` unless they had been delivered once already.
 */
function updateDocuments(sql: Queryable, features: DocumentPart<ProvedDelivery>[]): Part<ProvedDelivery> {
  return {
    inputs: { id: { type: 'text', of: ({ documentId }) => documentId } },
    steps: {
      delivered: sql`
        update documents set ${assignmentsOf(sql, features)}
        from (
          select input.*, document.address, document.status as was, document.delivered_at is null as is_first,
            document.had_receipt
          from input cross join lateral (
            select ctid as address, status, delivered_at, resend_error, receipt_signature is not null as had_receipt
            from documents
            where id = input.id and last_error ->> 'code' is distinct from 'bounced' limit 1
          ) as document
          where document.status in ('queued', 'failed') or document.resend_error is not null offset 0
        ) as proved
        where documents.ctid = proved.address
        returning documents.*, proved.rank, proved.was, proved.is_first, proved.had_receipt, delivered_at - created_at as took`,
    },
  };
}

const DELIVERED_STATUS: DocumentPart<ProvedDelivery> = {
  columns: {
    status: "'delivered'",
    last_error: 'null',
    resend_error: 'null',
    dismissed_at: 'null',
    delivered_at: "coalesce(delivered_at, date_trunc('milliseconds', statement_timestamp()))",
  },
};

const NEWLY_RECEIPTED = `
  select tenant_id, company_id, peer_device_id, coalesce(first_id, id), sha256 from delivered
  where receipt_signature is not null and not had_receipt`;

const LEAVE_OUTBOX: Part<ProvedDelivery> = {
  steps: {
    dequeued: `
      delete from outbox where ctid = any(array(
        select (select ctid from outbox where lane_id = peer_id and position = lane_position) from delivered
      ))`,
  },
};

/** The timeline takes the first delivery from `delivered_at`. Only a resend's needs a row in `attempts`. */
const NOTE_REPEAT: Part<ProvedDelivery> = {
  steps: {
    noted: `
      insert into attempts (id, tenant_id, lane_id, document_id, outcome, at)
      select new_id('att'), tenant_id, peer_id, id, 'delivered', statement_timestamp() from delivered where not is_first`,
  },
};

const COUNTS: Changes = {
  queued: "-(was = 'queued')::int",
  failed: "-(was = 'failed')::int",
  ...deliveryCounts('took', 'is_first'),
};
