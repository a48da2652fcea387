import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { Bench } from '../bench.js';
import { startEnd } from '../ends/end.js';
import { SELLER_TAX_ID } from '../load/invoice.js';
import type { ProcessGroup } from '../system/usage.js';
import { together, waitUntil } from '../system/wait.js';
import type { Contender } from './contender.js';
import { startGateway, type Gateway } from './gateway.js';
import { buildRelease, RELEASED } from './release.js';

export const VALIJA = 'Valija';

const LANES_SET_UP_AT_ONCE = 8;

/** A company, and the peer that it has on the other side. */
export interface LaneEnd {
  companyId: string;
  peerId: string;
  peerDeviceId: string;
}

export interface Lane {
  sending: LaneEnd;
  receiving: LaneEnd;
}

export interface ValijaPair extends Contender {
  sender: Gateway;
  receiver: Gateway;
  webhookId: string;
  lanes: Lane[];
}

export interface PairOptions {
  name?: string;
  /** How many companies each gateway has. They are paired one to one. */
  companies?: number;
  /** Instead of `companies`: for each lane, the tax id that the receiver records for its peer. */
  sellers?: (string | null)[];
  /** If set, even to 0, a proxy between the gateways adds this round-trip time. */
  roundTripMs?: number;
  /** What the webhook is called for. By default everything, so that an unexpected event fails the round. */
  events?: string[];
  /** Both gateways run the last release instead of this version. */
  isRelease?: boolean;
}

interface Company {
  id: string;
  deviceId: string;
}

/** Two gateways with shipped defaults. Resolves once every lane's session is open. */
export async function startValija(bench: Bench, options: PairOptions = {}): Promise<ValijaPair> {
  const {
    isRelease,
    name = isRelease ? RELEASED : VALIJA,
    sellers,
    companies = sellers?.length ?? 1,
    roundTripMs,
    events,
  } = options;

  // Two gateways that start at once must not both build it.
  if (isRelease) await buildRelease(bench);

  const [sender, receiver] = await together(
    startGateway(bench, name, 'sender', { isRelease }),
    startGateway(bench, name, 'receiver', { isRelease }),
  );
  const webhook = await receiver.post<{ id: string }>('/v1/webhooks', { url: bench.receiver.url, events });

  const proxy = roundTripMs === undefined ? undefined : await startProxy(bench, receiver.peerPort, roundTripMs);
  const address = proxy?.address ?? `tcp://127.0.0.1:${receiver.peerPort}`;
  const lanes = await addLanes(sender, receiver, address, companies, sellers);

  return {
    name,
    sender,
    receiver,
    lanes,
    webhookId: webhook.id,
    entrance: {
      origin: sender.origin,
      token: sender.apiKey,
      routes: lanes.map(routeOf),
    },
    groups: [
      ...[sender, receiver].flatMap(({ node, readers, postgres }) => [node, readers, postgres]),
      ...(proxy ? [proxy.group] : []),
    ],
    isDrained: () =>
      isDrained(
        sender,
        receiver,
        lanes.map(({ sending }) => sending.peerId),
      ),
  };
}

/** Pairs so many new companies. Resolves once their sessions are open. */
export async function addLanes(
  sender: Gateway,
  receiver: Gateway,
  address: string,
  count: number,
  sellers?: PairOptions['sellers'],
): Promise<Lane[]> {
  const sessions = (await countSessions(sender)) + count;
  const lanes: Lane[] = [];

  while (lanes.length < count) {
    const length = Math.min(LANES_SET_UP_AT_ONCE, count - lanes.length);
    const taxIds = sellers?.slice(lanes.length, lanes.length + length) ?? Array.from({ length }, () => SELLER_TAX_ID);

    lanes.push(...(await Promise.all(taxIds.map((taxId) => addLane(sender, receiver, address, taxId)))));
  }

  for (const gateway of [sender, receiver]) {
    await waitUntil(
      `the ${gateway.node.name} has ${sessions} open sessions`,
      async () => (await countSessions(gateway)) === sessions,
    );
  }

  return lanes;
}

export function routeOf({ sending }: Lane): string {
  return `from=${sending.companyId}&to=${sending.peerId}`;
}

export async function countSessions({ sql, isRelease }: Gateway): Promise<number> {
  const open = isRelease
    ? sql`lanes where session_started_at is not null`
    : sql`sessions join lanes on id = lane_id where sessions.epoch = lanes.epoch`;
  const [{ sessions }] = await sql<[{ sessions: number }]>`
    select count(*)::int as sessions from ${open} and owner is not null`;

  return sessions;
}

async function startProxy(
  bench: Bench,
  targetPort: number,
  roundTripMs: number,
): Promise<{ address: string; group: ProcessGroup }> {
  const addressFile = path.join(await bench.teardown.temporaryDirectory(), 'address');
  const pid = await startEnd(bench, 'delaying-proxy', { targetPort, delayMs: roundTripMs / 2, addressFile });

  return { address: await readFile(addressFile, 'utf8'), group: { name: 'proxy', pid, withChildren: false } };
}

async function addLane(sender: Gateway, receiver: Gateway, address: string, sellerTaxId: string | null): Promise<Lane> {
  const [from, to] = await Promise.all([
    sender.post<Company>('/v1/companies', { name: 'Sending company' }),
    receiver.post<Company>('/v1/companies', { name: 'Receiving company' }),
  ]);

  // The receiver trusts first, so that the sender's first dial is accepted and no backoff begins.
  const receiving = await addPeer(receiver, to.id, from.deviceId, undefined, sellerTaxId ?? undefined);
  const sending = await addPeer(sender, from.id, to.deviceId, [address]);

  return { sending, receiving };
}

export async function addPeer(
  gateway: Gateway,
  companyId: string,
  deviceId: string,
  addresses?: string[],
  taxId?: string,
): Promise<LaneEnd> {
  const peer = await gateway.post<{ id: string }>(`/v1/companies/${companyId}/peers`, { deviceId, addresses, taxId });

  return { companyId, peerId: peer.id, peerDeviceId: deviceId };
}

/** Only the lanes to these peers count: a scenario may keep a backlog for a peer that is offline. */
export async function isDrained(sender: Gateway, receiver: Gateway, peerIds: string[]): Promise<boolean> {
  return (await hasSentAll(sender, peerIds)) && hasPublishedAll(receiver);
}

async function hasSentAll({ sql }: Gateway, peerIds: string[]): Promise<boolean> {
  const waiting = await sql`
    select from unnest(${peerIds}::text[]) as lane (id)
    cross join lateral (select from outbox where lane_id = lane.id order by position limit 1) as first`;

  return waiting.length === 0;
}

async function hasPublishedAll({ sql }: Gateway): Promise<boolean> {
  const [{ done }] = await sql<[{ done: boolean }]>`
    select not exists (select from inbox) and not exists (select from webhook_calls) as done`;

  return done;
}
