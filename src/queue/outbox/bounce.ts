import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { QueueContext } from '../context.js';
import type { BodyRef } from '../documents/bodies.js';
import { tally } from '../documents/tallies.js';
import { raiseEvents, type Raised } from '../events/raise.js';
import type { DeliveryError } from '../lanes/lanes.js';
import { failRefusedLate } from './fail.js';

type Bounce = BodyRef & { error: DeliveryError };

/**
 * Fails a mailed document that has come back, and forgets its envelope: a retry is then a new mail, and the same bounce
 * cannot fail it again. The caller must have checked that the bounce quotes this mail's secret.
 */
export async function failBounced(queue: QueueContext, ref: BodyRef, message: string): Promise<void> {
  const { store, signals } = queue;
  const { sql } = store;
  const { tenantId, documentId } = ref;
  const error = { code: 'bounced', message };

  const [queued] = await sql<{ laneId: string }[]>`
    select peer_id as lane_id from documents where id = ${documentId} and status = 'queued' and channel = 'email'`;

  // A bounce can overtake the commit that settles its mail. If that commit wins after all, the next one undoes it.
  if (queued) await failRefusedLate(queue, { tenantId, laneId: queued.laneId }, documentId, error);

  const happened = `
    select 0 as rank, tenant_id, company_id, 'document.failed' as type, id as document_id,
      jsonb_build_object('lastError', last_error) as details
    from bounced`;

  const { undone } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      lock: lock(sql, 'events', [tenantId]),
      undone: statement<Bounce, Raised>(
        sql,
        [{ ...ref, error }],
        [UNDO_DELIVERY, tally('bounced', { failed: '1', failures: '1', bounced: '1' }), raiseEvents(sql, happened)],
      ),
    }),
  );

  signals.wake(onlyRow(undone).calledLanes);
}

/** Its step `bounced` has the document as it is afterwards. The timeline keeps the time at which the server took it. */
const UNDO_DELIVERY: Part<Bounce> = {
  inputs: {
    of_document: { type: 'text', of: ({ documentId }) => documentId },
    of_tenant: { type: 'text', of: ({ tenantId }) => tenantId },
    error: { type: 'jsonb', of: ({ error }) => error },
  },
  steps: {
    taken: `
      select error, document.* from input cross join lateral (
        select ctid as address, id, tenant_id, status, proof, delivered_at from documents where id = of_document limit 1
      ) as document
      where tenant_id = of_tenant`,
    bounced: `
      update documents set status = 'failed', last_error = error, delivered_at = null, may_have_arrived = true
      from taken where documents.ctid = address and taken.status = 'delivered' and taken.proof = 'mail_server'
      returning documents.*, taken.delivered_at as taken_at`,
    noted: `
      insert into attempts (id, tenant_id, lane_id, document_id, outcome, error, at)
      select new_id('att'), tenant_id, peer_id, id, 'delivered', null, taken_at + interval '999 microseconds' from bounced
      union all
      select new_id('att'), tenant_id, peer_id, id, 'failed', last_error, statement_timestamp() from bounced`,
    forgotten: `
      delete from envelopes where document_id = (select id from taken where proof is null or proof = 'mail_server')`,
  },
};
