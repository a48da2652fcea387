import { canAccess, withinAccess, type AccessScope } from '../../accounts/access-scope.js';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { notFound, Problem } from '../../base/problem.js';
import type { PeerFields } from '../../peers/peers.js';
import { getPendingPeer, ignoreDevice } from '../../peers/pending-peers.js';
import type { QueueContext } from '../../queue/context.js';
import type { Peer, PendingPeer } from '../../store/generated/client.js';
import { addPeer } from '../peer-changes.js';
import { followIntroducers } from './introduce.js';
import { declaredFields } from './pair-with.js';

export const PENDING_DECISIONS = ['accept', 'ignore'] as const;

export interface PendingOutcome {
  id: string;
  outcome: 'accepted' | 'ignored' | 'failed';
  peerId: string | null;
  error: { code: string; message: string } | null;
}

/** With `useDeclared`, what the caller has declared stands in for a name or tax id that is left out. The tax id is a claim. */
export async function acceptPendingPeer(
  queue: QueueContext,
  { tenantId, companyId, deviceId, declaredName, declaredTaxId }: PendingPeer,
  { useDeclared, ...fields }: PeerFields & { useDeclared?: boolean },
  audit: AuditRecord,
): Promise<Peer> {
  const company = { tenantId, companyId };
  const party = {
    deviceId,
    name: declaredName,
    taxId: fields.taxId === undefined ? declaredTaxId : null,
    addresses: [],
  };
  const declared = useDeclared ? await declaredFields(queue.store, company, { party }) : {};

  return addPeer(queue, company, { ...declared, ...fields, deviceId, declaredName, declaredTaxId }, audit);
}

/** A device that is no longer ignored becomes a peer again if an introducer vouches for it. */
export async function forgetPendingPeer(
  queue: QueueContext,
  tenantId: string,
  id: string,
  audit: AuditRecord,
): Promise<void> {
  const { companyId, ignored } = await getPendingPeer(queue.store, tenantId, id);

  await audit.commit((transaction) => transaction.pendingPeer.deleteMany({ where: { tenantId, id } }));
  if (ignored) await followIntroducers(queue, { tenantId, companyId });
}

/** One that fails does not stop the others. */
export async function decideOnPendingPeers(
  queue: QueueContext,
  access: AccessScope,
  ids: string[],
  decision: (typeof PENDING_DECISIONS)[number],
  audit: AuditRecord,
): Promise<PendingOutcome[]> {
  const decide = async (id: string): Promise<Pick<PendingOutcome, 'outcome' | 'peerId'>> => {
    const pending = await getPendingPeer(queue.store, access.tenantId, id);
    if (!canAccess(access, pending.companyId)) throw notFound('pending peer');

    if (decision === 'accept') {
      return {
        outcome: 'accepted',
        peerId: (await acceptPendingPeer(queue, pending, { useDeclared: true }, audit)).id,
      };
    }

    await ignoreDevice(queue.store, pending, audit);

    return { outcome: 'ignored', peerId: null };
  };

  // The entry must say whom the decision was about, and their rows are gone once they are accepted.
  const named = await queue.store.prisma.pendingPeer.findMany({ where: { ...withinAccess(access), id: { in: ids } } });
  audit.notes({ deviceIds: named.map(({ deviceId }) => deviceId) });

  const outcomes: PendingOutcome[] = [];

  for (const id of new Set(ids)) {
    try {
      outcomes.push({ id, error: null, ...(await decide(id)) });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;

      outcomes.push({ id, outcome: 'failed', peerId: null, error: { code: error.code, message: error.message } });
    }
  }

  return outcomes;
}
