import type { AuditRecord } from '../../accounts/audit-record.js';
import { Problem } from '../../base/problem.js';
import { taxKeyOf } from '../../base/tax-id.js';
import type { PeerFields } from '../../peers/peers.js';
import type { QueueContext } from '../../queue/context.js';
import type { SenderRef } from '../../queue/mailboxes/senders.js';
import { addPeer } from '../peer-changes.js';

/**
 * Makes a mail's sender a peer, unless it is that peer already. A second peer for a tax id is refused: it would make a
 * stranger's address pass for a known seller's, and leave invoices to that tax id without a route.
 */
export async function addSenderAsPeer(
  queue: QueueContext,
  { tenantId, companyId, address }: SenderRef,
  fields: Pick<PeerFields, 'name' | 'taxId'>,
  audit: AuditRecord,
): Promise<void> {
  const taxKey = taxKeyOf(fields.taxId ?? null);
  const where = { companyId, ...(taxKey === null ? { email: address } : { taxKey, taxIdClaimed: false }) };
  const holders = await queue.store.prisma.peer.findMany({ where });

  if (holders.some(({ email }) => email === address)) return;

  if (holders.length > 0) {
    throw new Problem(
      'peer_exists',
      `A peer has the tax id ${String(fields.taxId)} already. If ${address} really is its address, set that on the peer.`,
    );
  }

  await addPeer(queue, { tenantId, companyId }, { ...fields, channel: 'email', email: address }, audit);
}
