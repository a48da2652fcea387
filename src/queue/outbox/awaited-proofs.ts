import { groupBy } from '../../base/group-by.js';
import { Batcher } from '../../store/batcher.js';
import { companiesOf, lock, tenantsOf, whenUnlocked } from '../../store/locks.js';
import { records } from '../../store/records.js';
import { inOneCommit, statement, type Part } from '../../store/statements.js';
import type { Store } from '../../store/store.js';
import { BATCH_LIMITS } from '../batching.js';
import type { QueueContext } from '../context.js';
import { documentById } from '../documents/documents.js';
import { laneStateColumns, type LaneState } from '../lanes/lanes.js';

const RESENDS_PER_COMMIT = 500;

/** A document that has been sent, and whose proof comes later. */
export interface AwaitedProof {
  tenantId: string;
  laneId: string;
  position: string;
  waitMs: number;
}

interface Overdue extends Omit<AwaitedProof, 'waitMs'> {
  companyId: string;
}

/**
 * Returns the function that sets a sent document aside until its proof is due. The document stays queued, and so still
 * expires, but its lane goes on without it. If the proof has come first, the outbox row is gone and nothing happens.
 */
export function proofAwaiter({ sql }: Store): (awaited: AwaitedProof) => Promise<void> {
  const setAside: Part<AwaitedProof> = {
    inputs: {
      lane_id: { type: 'text', of: ({ laneId }) => laneId },
      position: { type: 'bigint', of: ({ position }) => position },
      wait_ms: { type: 'float8', of: ({ waitMs }) => waitMs },
    },
    steps: {
      set_aside: `
        update outbox set proof_due_at = least(proof_due_at, now() + make_interval(secs => wait_ms / 1000))
        from (
          select wait_ms, (select ctid from outbox where lane_id = input.lane_id and position = input.position) as address
          from input offset 0
        ) as awaited
        where outbox.ctid = awaited.address`,
    },
  };

  const limits = { maxItems: BATCH_LIMITS.maxItems, ownerOf: ({ tenantId }: AwaitedProof) => tenantId };

  const batcher = new Batcher(limits, async (batch: AwaitedProof[]) => {
    await sql.batch([lock(sql, 'events', tenantsOf(batch)), statement(sql, batch, [setAside])]);

    return [];
  });

  return (awaited) => batcher.submit(awaited);
}

/** Has a queued document sent again soon, since its proof will not come. This holds even if it is set aside only afterwards. */
export async function stopAwaitingProof(
  store: Store,
  tenantId: string,
  laneId: string,
  documentId: string,
): Promise<void> {
  const { sql } = store;

  await whenUnlocked(store, tenantId, () =>
    sql.batch([
      lock(sql, 'events', [tenantId]),
      sql`
        update outbox set proof_due_at = now()
        where lane_id = ${laneId} and position = (select lane_position from documents where id = ${documentId})`,
    ]),
  );
}

/** The document with this id, if it may have been sent to this peer. */
export async function findSentDocument(
  { sql }: Store,
  peerId: string,
  documentId: string,
): Promise<{ tenantId: string } | undefined> {
  const [sent] = await sql<{ tenantId: string }[]>`
    select tenant_id from ${documentById(sql, documentId)}
    where peer_id = ${peerId} and (
      may_have_arrived or status = 'delivered'
      or status = 'queued' and lane_position <= (select sent_through from lanes where id = ${peerId})
    )`;

  return sent;
}

/** After the clock was set back. A resend that comes early may double a document, so each wait is cut only to its full length. */
export async function shortenProofWaits(store: Store): Promise<void> {
  const { reportSql: sql } = store;
  const fullWait = sql`(select now() + make_interval(secs => (as2 ->> 'mdnWaitSeconds')::int) from peers where id = lane_id)`;
  const tenants = await sql<
    { tenantId: string }[]
  >`select distinct tenant_id from outbox where proof_due_at > ${fullWait}`;

  for (const { tenantId } of tenants) {
    await whenUnlocked(store, tenantId, () =>
      sql.batch([
        lock(sql, 'events', [tenantId]),
        sql`update outbox set proof_due_at = ${fullWait} where tenant_id = ${tenantId} and proof_due_at > ${fullWait}`,
      ]),
    );
  }
}

/** Puts the documents whose proofs are overdue at the back of their lanes, to be sent again under the same ids. */
export async function resendUnproved(queue: QueueContext, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const overdue = await queue.store.sql<Overdue[]>`
      select tenant_id, lane_id, position, (select company_id from peers where id = lane_id) as company_id
      from outbox where proof_due_at <= now() order by proof_due_at limit ${RESENDS_PER_COMMIT}`;
    if (overdue.length === 0) return;

    for (const [tenantId, own] of groupBy(overdue, (each) => each.tenantId)) await moveToBack(queue, tenantId, own);
  }
}

async function moveToBack({ store, signals }: QueueContext, tenantId: string, overdue: Overdue[]): Promise<void> {
  const { sql } = store;
  const rows = overdue.map(({ laneId, position }) => ({ lane_id: laneId, position }));

  const { lanes } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      outboxLocks: lock(sql, 'outbox', companiesOf(overdue)),
      eventLocks: lock(sql, 'events', [tenantId]),
      lanes: sql<LaneState[]>`
        with placed as (
          select *, nextval('positions') as new_position from (
            select found.* from ${records(sql, rows)} as input (lane_id text, position bigint)
            cross join lateral (
              select ctid as address, (select ctid from documents where id = document_id) as document_address
              from outbox where lane_id = input.lane_id and position = input.position limit 1
            ) as found
            order by input.position
          ) as in_order
        ),
        moved as (
          update outbox set position = new_position, proof_due_at = null from placed where outbox.ctid = placed.address
          returning lane_id
        ),
        noted as (
          update documents set lane_position = new_position, may_have_arrived = true
          from placed where documents.ctid = placed.document_address
        )
        select ${laneStateColumns(sql)} from lanes where id = any(array(select distinct lane_id from moved))`,
    }),
  );

  signals.wake(lanes);
}
