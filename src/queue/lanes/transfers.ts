// How far a large document has got. It is kept on the lane's row, and counts only while that document is still queued.
import type { Store } from '../../store/store.js';

/** A document's error says so once it has been started again this often without getting further. */
const CUTS_SHOWN = 2;

export interface Progress {
  bytes: number;
  /** The peer has confirmed that it has stored these bytes, and will go on from them. Otherwise they are only written. */
  resumes: boolean;
  /** How often it has been started again without getting further. */
  interruptions: number;
}

export interface TransferStep extends Omit<Progress, 'interruptions'> {
  /** Of the document's outbox row. */
  position: string;
  isStart: boolean;
}

/** In a statement about `documents`: its `Progress`, or null. */
export const PROGRESS_OF_DOCUMENT = `case when documents.status = 'queued' then (
  select json_build_object('bytes', transfer_bytes, 'resumes', transfer_resumes, 'interruptions', transfer_cuts)
  from lanes where lanes.id = documents.peer_id and transfer_position = documents.lane_position
) end`;

/**
 * In a statement about `lanes`: the `DeliveryError` of a transfer that is cut again and again, or null. The lane's own
 * error cannot tell that, since each new session clears it. Any error but a lost connection says more, and comes first.
 */
export const TRANSFER_ERROR = `case
  when lanes.transfer_cuts >= ${CUTS_SHOWN}
    and coalesce(lanes.last_error ->> 'code' in ('connection_closed', 'timed_out'), true)
  then (
    select jsonb_build_object('code', 'transfer_interrupted', 'message', format(
      'The connection has been cut %s times in the middle of %s, and %s. Give that document up to let those behind it go.',
      lanes.transfer_cuts, document_id,
      case when lanes.transfer_resumes then 'it got no further' else 'the peer cannot resume a transfer' end
    ))
    from outbox where lane_id = lanes.id and position = lanes.transfer_position
  )
end`;

export async function recordTransfer(
  { sql }: Store,
  { laneId, epoch }: { laneId: string; epoch: number },
  { position, bytes, resumes, isStart }: TransferStep,
): Promise<void> {
  await sql`
    update lanes
    set transfer_position = ${position}, transfer_bytes = ${bytes}, transfer_resumes = ${resumes}, transfer_cuts = case
      when transfer_position is distinct from ${position} or ${resumes} and ${bytes} > transfer_bytes then 0
      else transfer_cuts + ${Number(isStart)}
    end
    where id = ${laneId} and epoch = ${epoch}`;
}
