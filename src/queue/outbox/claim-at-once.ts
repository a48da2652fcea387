import { sendingIsPaused } from '../../store/deployment.js';
import type { Fragment } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { unpackChunk } from '../documents/bodies.js';
import type { Submission } from './accept-statement.js';

interface Claimed {
  position?: string;
}

export interface ClaimAtOnce {
  /** The last of the accepting commit. */
  statement: Fragment<Claimed>;
  /** After the commit. False if the session does not get the document this way, and must be woken. */
  handOver(rows: Claimed[]): boolean;
}

/**
 * Claims a document in the commit that accepts it, when its session is idle in this process. That spares a commit and
 * reading the document back. It claims nothing if the lease is lost, if another document is before this one, or if the
 * lane's row is locked, since no accept may wait for one lane.
 */
export function claimAtOnce({ store: { sql }, signals }: QueueContext, batch: Submission[]): ClaimAtOnce | undefined {
  const [submission, second] = batch;
  if (!submission || second) return undefined;

  const { id, route, contentType, filename, replyTo, body, statusChange } = submission;
  const { size, sha256, chunk } = body;
  const [session] = signals.idleSessions.of(route.peerId);
  if (!session || !chunk || replyTo !== null || statusChange) return undefined;

  const { lease, after } = session.request;

  return {
    statement: sql`
      update lanes set sent_through = greatest(sent_through, next.position)
      from (
        select position, document_id from outbox where lane_id = ${lease.laneId} and position > ${after}
        order by position limit 1
      ) as next
      where next.document_id = ${id} and not ${sendingIsPaused(sql)} and lanes.id = (
        select id from lanes where id = ${lease.laneId} and epoch = ${lease.epoch} for no key update skip locked
      )
      returning next.position`,

    handOver(rows) {
      const position = rows[0]?.position;
      if (position === undefined) return false;

      const document = { id, position, contentType, filename, size, sha256, replyTo, bytes: unpackChunk(chunk) };

      return session.offer({ documents: [document], more: false });
    },
  };
}
