import { compareDeviceIds } from '../identity/device-id.js';
import type { Session } from './session.js';

/**
 * Sessions opened within this time of each other count as simultaneous, and rank decides. After it the newer session
 * wins, because the older may be half open.
 */
export const RIVALRY_MS = 5000;

/** The least rank of a session that is not relayed. */
export const DIRECT_RANK = 2;

/** Of two simultaneous sessions the higher rank stays: a direct one, then the one dialled by the lower Device ID. */
export function rankOf({ link }: Session): number {
  const localIsLower = compareDeviceIds(link.local.deviceId, link.remote.deviceId) < 0;
  const isDialledByLower = localIsLower === (link.direction === 'outbound');

  return (link.transport === 'relay' ? 0 : DIRECT_RANK) + (isDialledByLower ? 1 : 0);
}

/** Whether the newer session should be closed in favour of the existing one. If not, the newer replaces it. */
export function yieldsTo(newer: Session, existing: Session): boolean {
  const isYoung = newer.connectedAtMs - existing.connectedAtMs < RIVALRY_MS;

  return existing.state === 'connected' && isYoung && rankOf(existing) > rankOf(newer);
}
