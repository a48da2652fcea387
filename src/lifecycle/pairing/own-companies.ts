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
  replacesPeerId: string | undefined,
  audit: AuditRecord,
): Promise<{ peer: Peer; othersPeer: Peer; isNew: boolean }> {
  // After a first request, the mail peer is that company.
  const isReplaced = await queue.store.prisma.peer.count({
    where: { id: replacesPeerId ?? '', companyId: company.id, deviceId: other.deviceId },
  });
  const replaces = isReplaced ? undefined : await mailPeerToReplace(queue.store, company, replacesPeerId, other.taxId);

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
    { party: partyOf(company), isTaxIdConfirmed: true, connectInMs: 0 },
    audit,
  );

  return { peer: ours.peer, othersPeer: theirs.peer, isNew: ours.isNew || theirs.isNew };
}

function refOf({ tenantId, id }: Company): CompanyRef {
  return { tenantId, companyId: id };
}

/** Inside one deployment no address is needed. */
function partyOf({ deviceId, name, taxId }: Company): Party {
  return { deviceId, name, taxId, addresses: [] };
}
