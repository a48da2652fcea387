// The fields by which a user extends trust from one peer to others.
import { LIMITS } from '../../base/limits.js';
import { invalidField, requireRoom } from '../../base/problem.js';
import type { Peer, Prisma } from '../../store/generated/client.js';
import type { Listing } from './card.js';

export interface TrustFields {
  introducer?: boolean;
  skipIntroductionRemovals?: boolean;
  vouching?: Listing;
  visibility?: Listing;
}

const NO_TRUST = {
  introducer: false,
  skipIntroductionRemovals: false,
  vouching: 'none',
  visibility: 'none',
} satisfies Required<TrustFields>;

/** What a peer loses when it leaves zcatp2p. */
export const NO_PAIRING = {
  ...NO_TRUST,
  introducedBy: null,
  introductionsDigest: null,
  cardHash: null,
  declaredName: null,
  declaredTaxId: null,
  declaredAddresses: [],
  declaredVouching: 'none',
  declaredVisibility: 'none',
} satisfies Partial<Peer>;

/** The fields that give some trust, as opposed to those that are left out or take it away. */
export function trustGivenBy(fields: Partial<Record<keyof TrustFields, unknown>>): Partial<TrustFields> {
  const given = Object.entries(NO_TRUST).flatMap(([name, none]) => {
    const value = fields[name as keyof TrustFields];

    return value === undefined || value === none ? [] : [[name, value]];
  });

  return Object.fromEntries(given) as Partial<TrustFields>;
}

export function requireTrustFits(fields: TrustFields, channel: string): void {
  const [field] = Object.keys(trustGivenBy(fields));
  if (field === undefined || channel === 'zcatp2p') return;

  throw invalidField(
    { field, rule: 'not_allowed' },
    `"${field}" is for the channel zcatp2p, and this peer's is ${channel}.`,
  );
}

export async function requireRoomForTrust(
  { peer: peers }: Prisma.TransactionClient,
  { id, companyId }: Pick<Peer, 'id' | 'companyId'>,
  { introducer, vouching }: Partial<Pick<Peer, 'introducer' | 'vouching'>>,
): Promise<void> {
  const others = { companyId, id: { not: id } };

  if (introducer) {
    const count = await peers.count({ where: { ...others, introducer } });

    requireRoom(count, LIMITS.introducersPerCompany, 'introducers for one company');
  }

  if (vouching === 'introduced') {
    const count = await peers.count({ where: { ...others, vouching } });

    requireRoom(count, LIMITS.introducedPerIntroducer, 'peers that one company introduces; any number can be listed');
  }
}
