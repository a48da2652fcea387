import type { Bench } from '../bench.js';
import { together } from '../system/wait.js';
import type { Contender } from './contender.js';
import { startGateway, type Gateway } from './gateway.js';
import { isDrained } from './valija.js';

export interface As2Pair extends Contender {
  sender: Gateway;
  receiver: Gateway;
}

export interface As2PairOptions {
  name: string;
  /** How many companies send to the receiver's one. */
  partners?: number;
  nodeFlags?: string[];
}

interface Party {
  gateway: Gateway;
  companyId: string;
  as2: { id: string; url: string; certificate: string };
}

/** Two gateways joined by AS2 with its defaults: signed, encrypted, and with a signed synchronous MDN. It adds no webhook. */
export async function startAs2Pair(bench: Bench, { name, partners = 1, nodeFlags }: As2PairOptions): Promise<As2Pair> {
  const [sender, receiver] = await together(
    startGateway(bench, name, 'sender', { nodeFlags }),
    startGateway(bench, name, 'receiver', { nodeFlags }),
  );

  const customer = await addParty(receiver, 'CUSTOMER');
  const lanes: { companyId: string; peerId: string }[] = [];

  while (lanes.length < partners) {
    const supplier = await addParty(sender, `SUPPLIER-${lanes.length + 1}`);

    await addPeer(customer, supplier);
    lanes.push({ companyId: supplier.companyId, peerId: await addPeer(supplier, customer) });
  }

  const routes = lanes.map(({ companyId, peerId }) => `from=${companyId}&to=${peerId}`);
  const peerIds = lanes.map(({ peerId }) => peerId);

  return {
    name,
    sender,
    receiver,
    entrance: { origin: sender.origin, token: sender.apiKey, routes },
    groups: [sender.node, sender.postgres, receiver.node, receiver.postgres],
    isDrained: () => isDrained(sender, receiver, peerIds),
  };
}

/** A document that failed has left its lane too, and one with a weaker proof has cost less. */
export async function requireSignedMdns({ name, sender: { sql } }: As2Pair): Promise<void> {
  const [{ others }] = await sql<[{ others: number }]>`
    select count(*)::int as others from documents where status <> 'delivered' or proof is distinct from 'mdn'`;

  if (others > 0) throw new Error(`${name}: ${others} documents were not delivered with a signed MDN.`);
}

async function addParty(gateway: Gateway, as2Id: string): Promise<Party> {
  const company = await gateway.post<{ id: string }>('/v1/companies', { name: as2Id });
  const { id, url, certificate } = await gateway.put<Party['as2']>(`/v1/companies/${company.id}/as2`, { id: as2Id });

  return { gateway, companyId: company.id, as2: { id, url, certificate } };
}

async function addPeer({ gateway, companyId }: Party, { as2 }: Party): Promise<string> {
  return (await gateway.post<{ id: string }>(`/v1/companies/${companyId}/peers`, { channel: 'as2', as2 })).id;
}
