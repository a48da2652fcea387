import { Network } from '../../../p2p/network/network.js';
import { StoredAddressBook } from '../../../peers/address-book.js';
import type { QueueContext } from '../../../queue/context.js';
import { liveOwner } from '../../../queue/lanes/lanes.js';
import { hurryLane } from '../../../queue/lanes/peer-lanes.js';
import { canDiscover, type WorkerSettings } from '../../settings.js';

/** The library's network, over the address book in Postgres. A peer that turns up somewhere new is dialled at once. */
export async function startNetwork(
  queue: QueueContext,
  { network: config, timeouts, networkTimers: timers, outbound }: WorkerSettings,
): Promise<Network> {
  const { store } = queue;
  const onWarning = (error: unknown): void =>
    store.log.warn({ err: error }, 'Discovery or NAT traversal has a problem');

  if (canDiscover(config)) await reviveUnfoundPeers(queue);

  const book = new StoredAddressBook(store);
  const network = await Network.start({ config, timeouts, timers, book, https: outbound.httpsAccess, onWarning });

  network.on('discovered', ({ deviceId, isNew, restarted }) => {
    if (isNew || restarted) hurryDevice(queue, deviceId).catch(onWarning);
  });

  return network;
}

/** A device has a new address or has restarted: its peers that are waiting to dial again do so now. */
export async function hurryDevice(queue: QueueContext, deviceId: string): Promise<void> {
  const lanes = await queue.store.sql<{ id: string }[]>`
    select id from lanes
    where id = any(array(select id from peers where device_id = ${deviceId} and 'dynamic' = any(addresses)))
      and ${liveOwner(queue.store.sql)} is null`;

  for (const { id } of lanes) await hurryLane(queue, id);
}

/** Without discovery, a peer with no address is not dialled again. A worker with discovery resumes such peers. */
export async function reviveUnfoundPeers({ store: { sql } }: QueueContext): Promise<void> {
  await sql`
    update lanes set reconnect_at = now(), retry_at = null where id = any(array(
      select id from lanes where kind = 'peer' and reconnect_at is null and not paused
        and (select channel from peers where peers.id = lanes.id) = 'zcatp2p'
      for no key update skip locked
    ))`;
}
