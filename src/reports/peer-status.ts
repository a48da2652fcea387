import { groupBy } from '../base/group-by.js';
import { formatAddress, parseAddress } from '../p2p/transport/address.js';
import { knownAddressesOf } from '../peers/address-book.js';
import { addressesToDial } from '../peers/pairing/told-cards.js';
import { laneError, liveOwner, nextAttemptAt, type DeliveryError } from '../queue/lanes/lanes.js';
import type { DeviceAddress, Peer } from '../store/generated/client.js';
import type { Fragment, Queryable, Store } from '../store/store.js';

export interface ShownAddress {
  address: string;
  source: string;
  expiresAt: string | null;
  lastResult: { at: string; error: string | null } | null;
}

export interface PeerStatus {
  connected: boolean;
  transport: string | null;
  remoteAddress: string | null;
  lastSeenAt: string | null;
  bytesSent: number;
  bytesReceived: number;
  lastError: DeliveryError | null;
  nextAttemptAt: string | null;
  knownAddresses: ShownAddress[];
}

interface Row extends Omit<PeerStatus, 'lastSeenAt' | 'nextAttemptAt' | 'knownAddresses'> {
  id: string;
  lastSeenAt: Date | null;
  nextAttemptAt: Date | null;
}

/** In a statement about `lanes` and their `sessions`: whether the session is still open. */
export function sessionIsOpen(sql: Queryable): Fragment {
  return sql`(sessions.epoch = lanes.epoch and ${liveOwner(sql)} is not null)`;
}

export async function peerStatuses(store: Store, peers: Peer[]): Promise<Map<string, PeerStatus>> {
  const { sql } = store;
  const peersById = new Map(peers.map((peer) => [peer.id, peer]));
  const addresses = groupBy(
    await knownAddressesOf(
      store,
      peers.flatMap(({ deviceId }) => deviceId ?? []),
    ),
    (row) => row.deviceId,
  );

  const rows = await sql<Row[]>`
    select id, ${laneError(sql)} as last_error, ${nextAttemptAt(sql)} as next_attempt_at,
      coalesce(${sessionIsOpen(sql)}, false) as connected, transport, remote_address, last_seen_at,
      coalesce(bytes_sent, 0)::float8 as bytes_sent, coalesce(bytes_received, 0)::float8 as bytes_received
    from lanes left join lateral (select * from sessions where lane_id = lanes.id limit 1) as sessions on true
    where id = any(${[...peersById.keys()]})`;

  return new Map(
    rows.map(({ id, ...row }) => {
      const peer = peersById.get(id);

      const status = {
        ...row,
        transport: row.connected ? row.transport : null,
        lastSeenAt: row.lastSeenAt?.toISOString() ?? null,
        nextAttemptAt: row.nextAttemptAt?.toISOString() ?? null,
        knownAddresses: peer ? addressesInUse(peer, addresses.get(peer.deviceId ?? '') ?? []) : [],
      };

      return [id, status];
    }),
  );
}

/**
 * The known addresses that apply to this peer. The address book is shared by the whole deployment, so a static address
 * is shown only if this peer has it configured: it could be another tenant's.
 */
function addressesInUse(peer: Peer, rows: DeviceAddress[]): ShownAddress[] {
  const configured = addressesToDial(peer, true).map(parseAddress);
  const own = configured.flatMap((address) => (address.kind === 'dynamic' ? [] : formatAddress(address)));
  const isDynamic = own.length < configured.length;

  return rows
    .filter(({ source, address }) => (source === 'static' ? own.includes(address) : isDynamic))
    .map(({ address, source, expiresAt, dialledAt, dialError }) => ({
      address,
      source,
      expiresAt: source === 'static' ? null : expiresAt.toISOString(),
      lastResult: dialledAt && { at: dialledAt.toISOString(), error: dialError },
    }));
}
