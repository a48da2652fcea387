import { compareDeviceIds } from '../identity/device-id.js';
import type { Session } from './session.js';

/** Two sessions opened within this time of each other count as dialled at once. Later, the older may be half open. */
export const RIVALRY_MS = 5000;

/** When both sides dial at once, the session dialled by the lower Device ID stays. */
export function isPreferred({ link }: Session): boolean {
  const localIsLower = compareDeviceIds(link.local.deviceId, link.remote.deviceId) < 0;

  return localIsLower === (link.direction === 'outbound');
}

/** Whether a new session gives way to the existing one. Otherwise it replaces it. */
export function yieldsTo(newer: Session, existing: Session): boolean {
  const isYoung = newer.connectedAt.getTime() - existing.connectedAt.getTime() < RIVALRY_MS;

  return existing.state === 'connected' && isYoung && isPreferred(existing) && !isPreferred(newer);
}
