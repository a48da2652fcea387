import { groupBy } from '../base/group-by.js';
import { formatAddress, parseAddress } from '../p2p/transport/address.js';
import { knownAddressesOf } from '../peers/address-book.js';
import { laneError, liveOwner, nextAttemptAt, type DeliveryError } from '../queue/lanes/lanes.js';
import type { DeviceAddress, Peer } from '../store/generated/client.js';
import { lockLanes } from '../store/locks.js';
import { records } from '../store/records.js';
import type { Store } from '../store/store.js';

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

export interface Traffic {
  laneId: string;
  sent: number;
  received: number;
}

interface Row extends Omit<PeerStatus, 'lastSeenAt' | 'nextAttemptAt' | 'knownAddresses'> {
  id: string;
  lastSeenAt: Date | null;
  nextAttemptAt: Date | null;
}

export async function peerStatuses(store: Store, peers: Peer[]): Promise<Map<string, PeerStatus>> {
  const { sql } = store;
  const peersById = new Map(peers.map((peer) => [peer.id, peer]));
  const addresses = groupBy(
    await knownAddressesOf(
      store,
      peers.map(({ deviceId }) => deviceId),
    ),
    (row) => row.deviceId,
  );

  const rows = await sql<Row[]>`
    select id, ${laneError(sql)} as last_error, transport, remote_address, last_seen_at, bytes_sent::float8, bytes_received::float8,
      session_started_at is not null and ${liveOwner(sql)} is not null as connected,
      ${nextAttemptAt(sql)} as next_attempt_at
    from lanes where id = any(${[...peersById.keys()]})`;

  return new Map(
    rows.map(({ id, ...row }) => {
      const peer = peersById.get(id);

      const status = {
        ...row,
        transport: row.connected ? row.transport : null,
        lastSeenAt: row.lastSeenAt?.toISOString() ?? null,
        nextAttemptAt: row.nextAttemptAt?.toISOString() ?? null,
        knownAddresses: peer ? addressesInUse(peer, addresses.get(peer.deviceId) ?? []) : [],
      };

      return [id, status];
    }),
  );
}

export async function recordTraffic({ sql }: Store, traffic: Traffic[]): Promise<void> {
  const laneIds = traffic.map(({ laneId }) => laneId);

  await sql.batch([
    lockLanes(sql, laneIds),
    sql`
      update lanes
      set bytes_sent = bytes_sent + counted.sent, bytes_received = bytes_received + counted.received,
        last_seen_at = case when counted.received > 0 then now() else last_seen_at end
      from (
        select (select ctid from lanes where id = input."laneId") as address, sum(sent) as sent, sum(received) as received
        from ${records(sql, traffic)} as input ("laneId" text, sent bigint, received bigint) group by "laneId"
      ) as counted
      where lanes.ctid = counted.address`,
  ]);
}

/** The book is the whole deployment's, and a static address in it may be another tenant's configuration. */
function addressesInUse(peer: Peer, rows: DeviceAddress[]): ShownAddress[] {
  const configured = peer.addresses.map(parseAddress);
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
