import { hurryDevice, reviveUnfoundPeers } from '../../../lifecycle/peer-changes.js';
import { Network } from '../../../p2p/network/network.js';
import { StoredAddressBook } from '../../../peers/address-book.js';
import type { Queue } from '../../../queue/context.js';
import { canDiscover, type WorkerSettings } from '../../settings.js';

/** The library's network, over the address book in Postgres. A peer that turns up somewhere new is dialled at once. */
export async function startNetwork(queue: Queue, { network: config, timeouts }: WorkerSettings): Promise<Network> {
  const { store } = queue;
  const onWarning = (error: unknown): void =>
    store.log.warn({ err: error }, 'Discovery or NAT traversal has a problem');

  if (canDiscover(config)) await reviveUnfoundPeers(queue);

  const network = await Network.start({ config, timeouts, book: new StoredAddressBook(store), onWarning });

  network.on('discovered', ({ deviceId, isNew, restarted }) => {
    if (isNew || restarted) hurryDevice(queue, deviceId).catch(onWarning);
  });

  return network;
}
