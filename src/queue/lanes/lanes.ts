import { sendingIsPaused } from '../../store/deployment.js';
import type { Fragment, Queryable } from '../../store/store.js';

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

/** The right to work on a lane, for as long as the lane's epoch is this one. */
export interface Lease {
  laneId: string;
  tenantId: string;
  kind: 'peer' | 'webhook';
  epoch: number;
  failures: number;
}

/** In a statement about `lanes`: its owner if that worker is alive, else null. */
export function liveOwner(sql: Queryable): Fragment {
  return sql`(select workers.id from workers where workers.id = lanes.owner and workers.expires_at > now())`;
}

/** In a statement about `lanes`: whether that pause holds it back. Webhooks go on. */
export function isHeld(sql: Queryable): Fragment {
  return sql`(lanes.kind = 'peer' and ${sendingIsPaused(sql)})`;
}

/** In a statement about `lanes`: why its documents wait. */
export function laneError(sql: Queryable): Fragment {
  return sql`
    case when ${sendingIsPaused(sql)} then jsonb_build_object(
      'code', 'sending_paused', 'message', 'Sending is paused on this gateway. Its operator can resume it.'
    ) else lanes.last_error end`;
}

export function laneStateColumns(sql: Queryable): Fragment {
  return sql`lanes.id as lane_id, ${liveOwner(sql)} as owner, coalesce(lanes.retry_at <= now(), true) and not ${isHeld(sql)} as due`;
}
