import { sendingIsPaused } from '../../store/deployment.js';
import type { Fragment } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { noteShortCut } from '../short-cuts.js';
import type { Submission } from './accept-statement.js';

interface Claimed {
  position: string;
}

export interface ClaimAtOnce {
  /** Runs in the accepting commit, after the document has been stored. */
  statement: Fragment<Claimed>;
  /** Call it after the commit. False if the lane did not get the document this way, and must be woken as usual. */
  handOver(rows: Claimed[], acceptedAt: Date): boolean;
}

/**
 * A short cut for a lone, small document whose lane is connected and idle in this process: the commit that accepts the
 * document claims it too, which spares a commit and reading the body back. Nothing is claimed if the lease is lost,
 * another document is ahead, or the lane's row is locked: waiting for that lock would hold up every POST.
 */
export function claimAtOnce({ store: { sql }, signals }: QueueContext, batch: Submission[]): ClaimAtOnce | undefined {
  const [submission, second] = batch;
  if (!submission || second) return undefined;

  const { id, route, contentType, filename, replyTo, body, statusChange, idempotencyKey = null } = submission;
  const { size, sha256, chunk } = body;
  const lane = signals.idleLane(route.peerId);
  if (!lane || !chunk || replyTo !== null || statusChange) return undefined;

  const { lease, after } = lane;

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

    handOver([claimed], acceptedAt) {
      if (!claimed) return false;

      const facts = { id, contentType, filename, size, sha256, replyTo, acceptedAt, idempotencyKey };
      const document = {
        firstId: null,
        receipt: null,
        isRepeat: false,
        chunk,
        ...claimed,
        ...facts,
      };
      const isTaken = lane.offer({ documents: [document], more: false });
      if (isTaken) noteShortCut('claim at once');

      return isTaken;
    },
  };
}
