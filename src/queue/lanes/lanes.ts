import { sendingIsPaused } from '../../store/deployment.js';
import type { Fragment, Queryable } from '../../store/store.js';
import { TRANSFER_ERROR } from './transfers.js';

/** Why a document waits, or why it failed. */
export interface DeliveryError {
  code: string;
  message: string;
}

/** What a writer must know of a lane to get its new work noticed. */
export interface LaneState {
  laneId: string;
  /** The worker with a live lease. */
  owner: string | null;
  /** False while the lane is backing off or paused. */
  due: boolean;
}

/** One worker's right to run a lane. It holds until the lane is taken or restarted, which raises its epoch. */
export interface Lease {
  /** The id of the lane's peer, webhook or mailbox. */
  laneId: string;
  tenantId: string;
  kind: 'peer' | 'webhook' | 'mailbox';
  /** The channel that runs the lane. Null for a webhook. */
  channel: string | null;
  epoch: number;
  /** How many tries in a row had failed when the lease was given. */
  failures: number;
  /** Documents were waiting for the peer's first answer when the lease was given. */
  isWaiting: boolean;
}

/** In a statement about `lanes`: its owner if that worker is alive, else null. */
export function liveOwner(sql: Queryable): Fragment {
  return sql`(select workers.id from workers where workers.id = lanes.owner and workers.expires_at > now())`;
}

/** In a statement about `lanes`: whether its own pause, or the operator's pause of all sending, stops it. */
export function isStopped(sql: Queryable): Fragment {
  return sql`(lanes.paused or lanes.kind = 'peer' and ${sendingIsPaused(sql)})`;
}

/** In a statement about `lanes`: its pause or its last failure, as a `DeliveryError`. Null if it has neither. */
export function laneError(sql: Queryable): Fragment {
  return sql`
    case when lanes.paused then jsonb_build_object(
      'code', 'paused', 'message', 'This peer is paused here. Resume it to send.'
    ) else coalesce(${sql.unsafe(TRANSFER_ERROR)}, lanes.last_error) end`;
}

/** In a statement about `lanes`: why its documents wait. The operator's pause comes before the lane's own trouble. */
export function waitingReason(sql: Queryable): Fragment {
  return sql`
    case when ${sendingIsPaused(sql)} then jsonb_build_object(
      'code', 'sending_paused', 'message', 'Sending is paused on this gateway. Its operator can resume it.'
    ) else ${laneError(sql)} end`;
}

/** In a statement about `lanes`: the columns of a `LaneState`. */
export function laneStateColumns(sql: Queryable): Fragment {
  return sql`
    lanes.id as lane_id, ${liveOwner(sql)} as owner,
    coalesce(lanes.retry_at <= now(), true) and not ${isStopped(sql)} as due`;
}

/** In a statement about `lanes`: when it will next be tried, if it is waiting for a time. */
export function nextAttemptAt(sql: Queryable): Fragment {
  return sql`(select at from coalesce(lanes.retry_at, lanes.reconnect_at) as at where at >= now())`;
}
