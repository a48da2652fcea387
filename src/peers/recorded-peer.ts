import { isDeviceId, parseDeviceId } from '../p2p/identity/device-id.js';
import type { Peer } from '../store/generated/client.js';
import type { Fragment, Queryable } from '../store/store.js';

/**
 * What a document records of its peer. A partner that is deleted and added again is a new peer with a new id, but if it
 * has the same Device ID its documents can still be retried, answered and resent. This file alone knows that rule: the
 * queue passes a recorded peer on, and never looks inside.
 */
export interface RecordedPeer {
  peerId: string;
  /** Empty for a peer without a Device ID. */
  peerDeviceId: string;
}

/** Takes only the record from something larger, such as a document or a route. */
export function recordIn({ peerId, peerDeviceId }: RecordedPeer): RecordedPeer {
  return { peerId, peerDeviceId };
}

/** The partner's Device ID, or the peer's id if it has none. For messages, and as a request's `to`. */
export function partnerName({ peerId, peerDeviceId }: RecordedPeer): string {
  return peerDeviceId === '' ? peerId : peerDeviceId;
}

export function isSamePartner(first: RecordedPeer, second: RecordedPeer): boolean {
  return partnerName(first) === partnerName(second);
}

/** Whether a request's `to` names this partner, by its peer's id or by its Device ID. */
export function namesPartner(to: string, { peerId, peerDeviceId }: RecordedPeer): boolean {
  return to === peerId || (isDeviceId(to) && parseDeviceId(to) === peerDeviceId);
}

/** The columns of `documents` that hold a `RecordedPeer`. Below, a "record" is any row with these and `company_id`. */
export const RECORD_COLUMNS = { peer_id: 'peer_id', peer_device_id: 'peer_device_id' };

/** In a statement about `peers`: the peer as a record. */
export const PEER_AS_RECORD = "id as peer_id, coalesce(device_id, '') as peer_device_id, company_id";

/** Selects a peer that has been read as a record. Its values are constants, which the planner can choose an index by. */
export function recordOf(sql: Queryable, { id, companyId, deviceId }: Peer): Fragment {
  return sql`select ${id}::text as peer_id, ${deviceId ?? ''}::text as peer_device_id, ${companyId}::text as company_id`;
}

/** In SQL: the named row's columns of a `RecordedPeer`. */
export function recordColumnsOf(sql: Queryable, record: string): Fragment {
  return sql.unsafe(`${record}.peer_id, ${record}.peer_device_id`);
}

/** In SQL: whether two records, named by their tables' aliases, are of one company and one partner. */
export function haveSamePartner(sql: Queryable, first: string, second: string): Fragment {
  return sql.unsafe(`(
    ${first}.company_id = ${second}.company_id and ${first}.peer_device_id = ${second}.peer_device_id
    and (${second}.peer_device_id <> '' or ${first}.peer_id = ${second}.peer_id)
  )`);
}

/** In SQL: a column of the current peer of a record's partner, or null if that partner is no longer a peer. */
export function currentPeer(sql: Queryable, record: string, column: 'id' | 'name' | 'tax_id'): Fragment {
  return sql.unsafe(`
    case when ${record}.peer_device_id = '' then (select ${column} from peers where peers.id = ${record}.peer_id)
    else (
      select ${column} from peers
      where peers.company_id = ${record}.company_id and peers.device_id = ${record}.peer_device_id
    ) end`);
}
