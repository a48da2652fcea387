// What each channel knows a peer by.
import type { PeerChannel } from '../base/channels.js';
import { invalidField, Problem } from '../base/problem.js';
import { Prisma, type Company, type Peer } from '../store/generated/client.js';
import type { Store } from '../store/store.js';
import { NO_PAIRING } from './pairing/trust-fields.js';
import type { PeerColumns } from './peers.js';

type Addressed = Pick<Peer, 'channel' | 'deviceId' | 'email' | 'as2Id'>;

/** For each channel: the column with its address, and the request's field that sets it. */
const ADDRESSES = {
  zcatp2p: { column: 'deviceId', field: 'deviceId' },
  email: { column: 'email', field: 'email' },
  as2: { column: 'as2Id', field: 'as2' },
} as const;

/** A peer of any channel may have an e-mail address, but only its own channel's other addresses. */
const EXCLUSIVE = {
  zcatp2p: { deviceId: null, ...NO_PAIRING },
  as2: { as2Id: null, as2: Prisma.DbNull, as2ExpiresAt: null, sealedAs2Password: null },
};

export function addressOf(peer: Partial<Addressed>): string | null {
  return peer[ADDRESSES[(peer.channel ?? 'zcatp2p') as PeerChannel].column] ?? null;
}

/** Checks that a new or changed peer has its channel's address and no other's, and clears those of a channel that it leaves. */
export function withAddress(company: Pick<Company, 'deviceId'>, columns: PeerColumns, before?: Peer): PeerColumns {
  const channel = (columns.channel ?? before?.channel ?? 'zcatp2p') as PeerChannel;
  const others = Object.entries(EXCLUSIVE).filter(([name]) => name !== channel);

  for (const [name] of others) {
    const { column, field } = ADDRESSES[name as PeerChannel];
    const message = `"${field}" is for the channel ${name}, and this peer's is ${channel}. Set "channel" too.`;

    if (columns[column] !== undefined) throw invalidField({ field, rule: 'not_allowed' }, message);
  }

  if (before?.deviceId && columns.deviceId && columns.deviceId !== before.deviceId) {
    const message = 'Another Device ID is another partner. Add it as a new peer.';

    throw invalidField({ field: 'deviceId', rule: 'not_allowed' }, message);
  }

  if (columns.deviceId) requireOtherDevice(company, columns.deviceId);

  const { column, field } = ADDRESSES[channel];
  const address = columns[column] === undefined ? before?.[column] : columns[column];
  if (!address) throw invalidField({ field, rule: 'required' }, `"${field}" is required for the channel ${channel}.`);

  return others.reduce<PeerColumns>((all, [, cleared]) => ({ ...all, ...cleared }), columns);
}

export function requireOtherDevice(company: { deviceId: string }, deviceId: string): string {
  if (deviceId !== company.deviceId) return deviceId;

  throw new Problem('invalid_device_id', "That is this company's own Device ID. Give the partner's.");
}

/** Several partners may share an e-mail address, such as their accountant's, if their tax ids tell them apart. */
export async function requireNoTwin(
  { peer: peers }: Pick<Store['prisma'], 'peer'>,
  peer: Partial<Addressed & Pick<Peer, 'taxKey'>> & Pick<Peer, 'id' | 'companyId'>,
): Promise<void> {
  const { id, companyId, channel = 'zcatp2p', taxKey = null } = peer;
  const address = addressOf(peer);
  const same = { [ADDRESSES[channel as PeerChannel].column]: address, ...(channel === 'email' && { channel, taxKey }) };

  if (await peers.findFirst({ where: { companyId, id: { not: id }, ...same } })) throw peerExists(address);
}

export function peerExists(address: string | null): Problem {
  return new Problem('peer_exists', `${String(address)} is a peer of this company already. Change it with PATCH.`);
}
