import { withinAccess, type AccessScope } from '../../accounts/access-scope.js';
import { groupBy } from '../../base/group-by.js';
import { LIMITS } from '../../base/limits.js';
import { taxKeyOf } from '../../base/tax-id.js';
import type { Party } from '../../peers/pairing/card.js';
import { askIntroducer, type Askers, type LookupAnswer } from '../../peers/pairing/party-lookups.js';
import { fitsQuestion, type PartyQuestion } from '../../peers/pairing/vouching.js';
import type { Company, Peer } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { peerStatuses } from '../peer-status.js';

export interface FoundParty extends Party {
  /** Set if it is one of the caller's own companies. */
  companyId: string | null;
  through: { peerId: string; name: string | null; taxIdClaimed: boolean }[];
  /** Set if it is a peer already. */
  peerId: string | null;
  ignored: boolean;
}

export interface FoundParties {
  data: FoundParty[];
  /** Several Device IDs answer to the tax id that was asked for. */
  hasRivals: boolean;
  hasMore: boolean;
  introducers: { peerId: string; name: string | null; outcome: LookupAnswer['outcome'] }[];
}

type Sighting = Omit<FoundParty, 'peerId' | 'ignored'>;

/** Looks among the caller's other companies, and asks each of the company's introducers. It changes no peer. */
export async function findParties(
  store: Store,
  access: AccessScope,
  company: Company,
  question: PartyQuestion,
  workers: Askers,
): Promise<FoundParties> {
  const own = await ownCompanies(store, access, question);
  const answers = await askAll(store, company, question, workers);

  const sightings: Sighting[] = [
    ...own.map(({ id, deviceId, name, taxId }) => ({
      deviceId,
      name,
      taxId,
      addresses: [],
      companyId: id,
      through: [],
    })),
    ...answers.flatMap(({ introducer: { id: peerId, name }, parties }) =>
      parties.slice(0, LIMITS.lookups.parties).map(({ taxIdClaimed, ...party }) => ({
        ...party,
        companyId: null,
        through: [{ peerId, name, taxIdClaimed }],
      })),
    ),
  ].filter((party) => party.deviceId !== company.deviceId && fitsQuestion(party, question));

  const data = await withStanding(store, company, merged(sightings));

  return {
    data,
    hasRivals: question.taxId !== undefined && data.length > 1,
    hasMore: [own, ...answers.map(({ parties }) => parties)].some(({ length }) => length > LIMITS.lookups.parties),
    introducers: answers.map(({ introducer: { id, name }, outcome }) => ({ peerId: id, name, outcome })),
  };
}

function ownCompanies({ prisma }: Store, access: AccessScope, question: PartyQuestion): Promise<Company[]> {
  const { tenantId, companyId: id } = withinAccess(access);
  const { taxId, deviceId, contentType } = question;

  return prisma.company.findMany({
    where: {
      ...{ tenantId, id, deviceId, retiredAt: null },
      taxKey: taxId === undefined ? undefined : (taxKeyOf(taxId) ?? ''),
      contentTypes: contentType === undefined ? undefined : { has: contentType },
    },
    orderBy: { id: 'asc' },
    take: LIMITS.lookups.parties + 1,
  });
}

async function askAll(
  store: Store,
  { id: companyId }: Company,
  question: PartyQuestion,
  workers: Askers,
): Promise<(LookupAnswer & { introducer: Peer })[]> {
  const introducers = await store.prisma.peer.findMany({
    where: { companyId, introducer: true },
    orderBy: { id: 'asc' },
  });
  const statuses = await peerStatuses(store, introducers);

  return Promise.all(
    introducers.map(async (introducer) =>
      statuses.get(introducer.id)?.connected
        ? { introducer, ...(await askIntroducer(store, introducer, question, workers)) }
        : { introducer, outcome: 'offline' as const, parties: [] },
    ),
  );
}

/** One for each Device ID and tax id, so that two introducers who disagree on a party are both shown. */
function merged(sightings: Sighting[]): Sighting[] {
  const groups = groupBy(sightings, ({ deviceId, taxId }) => `${deviceId} ${taxKeyOf(taxId) ?? ''}`);

  return [...groups.values()].map((group) =>
    group.reduce((first, other) => ({
      ...first,
      addresses: [...new Set([...first.addresses, ...other.addresses])].slice(0, LIMITS.card.addresses),
      through: [...first.through, ...other.through],
    })),
  );
}

async function withStanding({ prisma }: Store, { id: companyId }: Company, parties: Sighting[]): Promise<FoundParty[]> {
  const where = { companyId, deviceId: { in: parties.map(({ deviceId }) => deviceId) } };
  const peers = await prisma.peer.findMany({ where, select: { id: true, deviceId: true } });
  const ignored = await prisma.pendingPeer.findMany({ where: { ...where, ignored: true } });

  return parties.map((party) => ({
    ...party,
    peerId: peers.find(({ deviceId }) => deviceId === party.deviceId)?.id ?? null,
    ignored: ignored.some(({ deviceId }) => deviceId === party.deviceId),
  }));
}
