import type { AuditRecord } from '../../accounts/audit-record.js';
import { invalidField } from '../../base/problem.js';
import type { Party } from '../../peers/pairing/card.js';
import { mailPeerToReplace } from '../../peers/pairing/invitations.js';
import type { QueueContext } from '../../queue/context.js';
import type { Company, Peer } from '../../store/generated/client.js';
import { pairWith, type CompanyRef } from './pair-with.js';

/**
 * Makes two companies of one tenant each other's peers. Its users have typed both tax ids, so neither is a claim. A side
 * that has the other already is left so, which also lets a repeated request finish one that failed halfway.
 */
export async function pairOwnCompanies(
  queue: QueueContext,
  company: Company,
  other: Company,
  { replacesPeerId, othersReplacesPeerId }: { replacesPeerId?: string; othersReplacesPeerId?: string },
  audit: AuditRecord,
): Promise<{ peer: Peer; othersPeer: Peer; isNew: boolean }> {
  const replaces = await replacedBy(queue, company, other, replacesPeerId);
  const othersReplaces = await replacedBy(queue, other, company, othersReplacesPeerId);

  if (company.id === other.id) {
    throw invalidField({ field: 'companyId', rule: 'not_allowed' }, 'A company cannot be its own peer. Name another.');
  }

  const ours = await pairWith(
    queue,
    refOf(company),
    { party: partyOf(other), isTaxIdConfirmed: true, replaces },
    audit,
  );
  const theirs = await pairWith(
    queue,
    refOf(other),
    { party: partyOf(company), isTaxIdConfirmed: true, replaces: othersReplaces, connectInMs: 0 },
    audit,
  );

  return { peer: ours.peer, othersPeer: theirs.peer, isNew: ours.isNew || theirs.isNew };
}

async function replacedBy(
  { store }: QueueContext,
  company: Company,
  other: Company,
  peerId?: string,
): Promise<Peer | undefined> {
  // After a first request, the mail peer is that company.
  const where = { id: peerId ?? '', companyId: company.id, deviceId: other.deviceId };

  return (await store.prisma.peer.count({ where }))
    ? undefined
    : mailPeerToReplace(store, company, peerId, other.taxId);
}

function refOf({ tenantId, id }: Company): CompanyRef {
  return { tenantId, companyId: id };
}

/** Inside one deployment no address is needed. */
function partyOf({ deviceId, name, taxId }: Company): Party {
  return { deviceId, name, taxId, addresses: [] };
}
