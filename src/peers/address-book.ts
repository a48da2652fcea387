import { printable } from '../base/text.js';
import type { DeviceId } from '../p2p/identity/device-id.js';
import { NETWORK_LIMITS } from '../p2p/limits.js';
import type { AddressBook, AddressSource, BookEntry, KnownAddress, Sighting } from '../p2p/network/address-book.js';
import type { DeviceAddress } from '../store/generated/client.js';
import { lockDevice } from '../store/locks.js';
import type { Fragment, Sql, Store } from '../store/store.js';

const MAX_ERROR_LENGTH = 500;

/** The address book in Postgres, so that all workers share it and it survives restarts. */
export class StoredAddressBook implements AddressBook {
  readonly #sql: Sql;

  constructor({ sql }: Store) {
    this.#sql = sql;
  }

  async read(deviceId: DeviceId): Promise<BookEntry> {
    const sql = this.#sql;

    const [rows, [lookup]] = await sql.batch([
      unexpiredAddresses(sql, [deviceId]),
      sql<{ lookUpAfter: Date }[]>`select look_up_after from device_lookups where device_id = ${deviceId}`,
    ]);

    return { addresses: rows.map(knownAddress), lookUpAfter: lookup?.lookUpAfter ?? null };
  }

  /** Stores only announcements of Device IDs that are some company's peer, so strangers cannot grow the table. */
  async noteAnnouncements(sightings: Sighting[]): Promise<{ deviceId: DeviceId; isNew: boolean }[]> {
    const peers = await this.#sql<{ deviceId: DeviceId }[]>`
      select distinct device_id from peers where device_id = any(${sightings.map(({ deviceId }) => deviceId)})`;
    const kept = [];

    for (const sighting of sightings) {
      const { deviceId } = sighting;

      if (peers.some((peer) => peer.deviceId === deviceId)) {
        kept.push({ deviceId, isNew: await this.#merge(sighting, 'local') });
      }
    }

    return kept;
  }

  async noteLookup(sighting: Sighting, lookUpAfter: Date): Promise<{ isNew: boolean }> {
    await this.#sql`
      insert into device_lookups (device_id, look_up_after) values (${sighting.deviceId}, ${lookUpAfter})
      on conflict (device_id) do update
      set look_up_after = greatest(device_lookups.look_up_after, excluded.look_up_after)`;

    return { isNew: sighting.addresses.length > 0 && (await this.#merge(sighting, 'global')) };
  }

  async noteResult(
    deviceId: DeviceId,
    { source, address, expiresAt, lastResult, failures, retryAt }: KnownAddress,
  ): Promise<void> {
    const sql = this.#sql;
    const error = typeof lastResult?.error === 'string' ? printable(lastResult.error, MAX_ERROR_LENGTH) : null;

    await sql.batch([
      lockDevice(sql, deviceId),
      sql`
        insert into device_addresses (device_id, source, address, expires_at, dialled_at, dial_error, failures, retry_at)
        values (${deviceId}, ${source}, ${address}, ${expiresAt}, ${lastResult?.at ?? null}, ${error}, ${failures}, ${retryAt})
        on conflict (device_id, source, address) do update
        set expires_at = greatest(device_addresses.expires_at, excluded.expires_at), dialled_at = excluded.dialled_at,
          dial_error = excluded.dial_error, failures = excluded.failures, retry_at = excluded.retry_at`,
      dropExcessAddresses(sql, deviceId, source),
    ]);
  }

  /** Stores the addresses, and returns whether any of them was new. */
  async #merge({ deviceId, addresses, expiresAt }: Sighting, source: AddressSource): Promise<boolean> {
    const sql = this.#sql;

    const [, before] = await sql.batch([
      lockDevice(sql, deviceId),
      unexpiredAddresses(sql, [deviceId]),
      sql`
        insert into device_addresses (device_id, source, address, expires_at)
        select ${deviceId}, ${source}, address, ${expiresAt} from unnest(${[...new Set(addresses)]}::text[]) as address
        on conflict (device_id, source, address) do update set expires_at = excluded.expires_at`,
      dropExcessAddresses(sql, deviceId, source),
    ]);

    return addresses.some((address) => !before.some((row) => row.source === source && row.address === address));
  }
}

export async function knownAddressesOf({ sql }: Store, deviceIds: string[]): Promise<DeviceAddress[]> {
  return unexpiredAddresses(sql, deviceIds);
}

export async function forgetExpiredAddresses({ reportSql: sql }: Store): Promise<void> {
  await sql`
    delete from device_addresses
    where ctid = any(array(select ctid from device_addresses where expires_at < now() for update skip locked))`;
  await sql`delete from device_lookups where look_up_after < now()`;
}

function unexpiredAddresses(sql: Sql, deviceIds: string[]): Fragment<DeviceAddress> {
  return sql`select * from device_addresses where device_id = any(${deviceIds}) and expires_at > now()`;
}

function dropExcessAddresses(sql: Sql, deviceId: string, source: AddressSource): Fragment {
  return sql`
    delete from device_addresses where ctid = any(array(
      select ctid from device_addresses where device_id = ${deviceId} and source = ${source}
      order by expires_at desc offset ${NETWORK_LIMITS.addresses}
    ))`;
}

function knownAddress({
  address,
  source,
  expiresAt,
  dialledAt,
  dialError,
  failures,
  retryAt,
}: DeviceAddress): KnownAddress {
  const lastResult = dialledAt && { at: dialledAt, error: dialError };

  return { address, source: source as AddressSource, expiresAt, lastResult, failures, retryAt };
}
