import { isDeviceId, parseDeviceId } from '../p2p/identity/device-id.js';
import type { Fragment, Queryable } from '../store/store.js';

/**
 * What a document records of its peer. A partner that is deleted and added again is a new peer with a new id, but if it
 * has the same Device ID or address its documents can still be retried. A peer that changes its channel keeps its id.
 * This file alone knows those rules: the queue passes a recorded peer on, and never looks inside.
 */
export interface RecordedPeer {
  /** Empty for a document that came from no peer. */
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
  return first.peerId !== '' && (first.peerId === second.peerId || partnerName(first) === partnerName(second));
}

/** Whether a request's `to` names this partner: by its peer's id, its Device ID or its address. */
export function namesPartner(to: string, record: RecordedPeer & { peerAddress: string | null }): boolean {
  const { peerId, peerDeviceId, peerAddress } = record;

  return to === peerId || to.toLowerCase() === peerAddress || (isDeviceId(to) && parseDeviceId(to) === peerDeviceId);
}

/** The columns of `documents` that hold its peer's record. Below, a "record" is any row with these and `company_id`. */
export const RECORD_COLUMNS = {
  peer_id: 'peer_id',
  peer_device_id: 'peer_device_id',
  channel: 'channel',
  peer_address: 'peer_address',
  test: 'test',
};

/** In a statement about `peers`: its e-mail address or AS2 id, whichever its channel uses. Null on zcatp2p. */
export const PEER_ADDRESS = "case channel when 'email' then email else as2_id end";

/** In a statement about `peers`: the peer as a record. */
export const PEER_AS_RECORD = `
  id as peer_id, coalesce(device_id, '') as peer_device_id, company_id, channel, test,
  ${PEER_ADDRESS} as peer_address`;

/** For an `update documents`: gives it the record of the named row. */
export function assignRecord(source: string): string {
  return Object.keys(RECORD_COLUMNS)
    .map((column) => `${column} = ${source}.${column}`)
    .join();
}

/** In SQL: the named row's columns of a `RecordedPeer`. */
export function recordColumnsOf(sql: Queryable, record: string): Fragment {
  return sql.unsafe(`${record}.peer_id, ${record}.peer_device_id`);
}

/** In SQL: whether two records, named by their tables' aliases, are of one company and one partner. */
export function haveSamePartner(sql: Queryable, first: string, second: string): Fragment {
  const areEqual = (column: string): string => `${first}.${column} = ${second}.${column} and ${second}.${column} <> ''`;

  return sql.unsafe(
    `(${first}.company_id = ${second}.company_id and (${areEqual('peer_id')} or ${areEqual('peer_device_id')}))`,
  );
}

/**
 * In SQL: a column of the current peer of a record's partner, or null if that partner is no peer. An e-mail address
 * that several peers share names none of them.
 */
export function currentPeer(
  sql: Queryable,
  record: string,
  column: 'id' | 'name' | 'tax_id' | 'tax_id_claimed' | 'channel' | 'language',
): Fragment {
  const ofCompany = `from peers where peers.company_id = ${record}.company_id`;

  return sql.unsafe(`(
    select value from (
      select peers.${column} as value from peers where peers.id = ${record}.peer_id
      union all
      select peers.${column} ${ofCompany} and peers.device_id = ${record}.peer_device_id
      union all
      select peers.${column} ${ofCompany} and peers.as2_id = ${record}.peer_address and ${record}.channel = 'as2'
      union all
      select (array_agg(peers.${column}))[1] ${ofCompany} and peers.email = ${record}.peer_address and ${record}.channel = 'email'
      having count(*) = 1
    ) as found limit 1
  )`);
}

/** In a statement about `documents`: it was exchanged with this peer's partner, over any channel and under any peer id. */
export function isOfPeer(sql: Queryable, peerId: string): Fragment {
  const ofPeer = (column: string): Fragment => sql`(select ${sql(column)} from peers where id = ${peerId})`;

  return sql`(
    documents.peer_id = ${peerId}
    or documents.company_id = ${ofPeer('company_id')} and (
      documents.peer_device_id = ${ofPeer('device_id')}
      or documents.peer_address in (${ofPeer('email')}, ${ofPeer('as2_id')}) and ${currentPeer(sql, 'documents', 'id')} = ${peerId}
    )
  )`;
}
