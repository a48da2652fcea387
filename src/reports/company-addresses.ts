import { formatAddress, parseAddress, parseListenAddress } from '../p2p/transport/address.js';
import { listPresences, listWorkerNetworks, type AsJson, type WorkerNetwork } from '../peers/network-state.js';
import { isSendingPaused } from '../store/deployment.js';
import type { Company } from '../store/generated/client.js';
import type { Store } from '../store/store.js';

/** How partners can reach a company, as far as the running workers know. Nothing here has been tried from outside. */
export interface CompanyAddresses {
  addresses: string[];
  /** The ports at which workers listen for it. */
  ports: number[];
  /** Where its Device ID is announced, so that a partner who looks there needs no address. */
  discovery: { local: boolean; global: boolean };
}

type Worker = AsJson<WorkerNetwork>;

export async function getCompanyAddresses(store: Store, { id, tenantId, port }: Company): Promise<CompanyAddresses> {
  const workers = await listWorkerNetworks(store);
  const [presence] = (await listPresences(store, { tenantId, companyIds: [id] }, {})).data;

  // During a pause nothing is announced and no relay is joined, but the last status stays stored.
  const status = (await isSendingPaused(store)) ? undefined : presence?.status;
  const announcer = status && workers.find((worker) => worker.id === presence?.workerId);

  return {
    addresses: addressesAmong(workers, port, status?.relay.address),
    ports: [...new Set(workers.flatMap((worker) => portsOf(worker, port)))],
    discovery: {
      local: Object.values(announcer?.localDiscovery ?? {}).includes(true),
      global: status?.announcements.some(({ error }) => error === null) ?? false,
    },
  };
}

/** Those of a company that has this port of its own, if any, and has joined this relay, if any. */
export function addressesAmong(workers: Worker[], port: number | null, relay: string | null | undefined): string[] {
  const addresses = [
    ...workers.flatMap((worker) => advertisedBy(worker, port)),
    ...workers.flatMap((worker) => openToInternet(worker, portsOf(worker, port))),
    ...(relay ? [relay] : []),
  ];

  return [...new Set(addresses)];
}

function portsOf({ listenAddresses, companyPorts }: Worker, ownPort: number | null): number[] {
  if (ownPort === null) return listenAddresses.map((address) => parseListenAddress(address).port);

  return companyPorts.some(({ port, error }) => port === ownPort && error === null) ? [ownPort] : [];
}

/** A company's own port takes the place of the advertised one, as it does in announcements. */
function advertisedBy({ advertisedAddresses }: Worker, ownPort: number | null): string[] {
  return advertisedAddresses.map(parseAddress).flatMap((address) => {
    if (address.kind === 'dynamic') return [];

    return formatAddress(address.kind === 'tcp' ? { ...address, port: ownPort ?? address.port } : address);
  });
}

/** The IP address that STUN saw, with the ports that lead here: all if there is no NAT, and else those that the router maps. */
function openToInternet({ externalIp, natType, mappings }: Worker, ports: number[]): string[] {
  if (externalIp === null) return [];

  const mapped = mappings.filter(({ internalPort }) => ports.includes(internalPort));
  const open = natType === 'none' ? ports : mapped.map(({ externalPort }) => externalPort);

  return open.map((port) => formatAddress({ kind: 'tcp', host: externalIp, port, family: 0 }));
}
