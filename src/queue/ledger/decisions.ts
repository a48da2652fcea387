// What a user can do about a peer's ledger.
import type { AuditRecord } from '../../accounts/audit-record.js';
import { LIMITS } from '../../base/limits.js';
import { Problem } from '../../base/problem.js';
import type { Peer } from '../../store/generated/client.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import type { Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { documentById, getDocument, type Document } from '../documents/documents.js';
import { hurryLane } from '../lanes/peer-lanes.js';
import { DAY_MS } from './allowance.js';
import { changeLedger, isStopped, type Ledger } from './ledgers.js';
import type { LedgerRef } from './sums.js';
import { newBeginning } from './tokens.js';

/** Has the ledgers compared now or, if the peer is not connected, when it next is. */
export function requestComparison(queue: QueueContext, peer: Peer, audit: AuditRecord): Promise<void> {
  return decideAndCompare(queue, peer, audit, () => ({}));
}

/** Lets the partner have documents of any age for some days, and starts its daily allowance anew. */
export function approveHealing(queue: QueueContext, peer: Peer, audit: AuditRecord): Promise<void> {
  const approvedUntil = new Date(queue.store.now().getTime() + LIMITS.healing.approvalDays * DAY_MS);

  return decideAndCompare(queue, peer, audit, () => ({ approvedUntil, givenSince: new Date(0) }));
}

export async function withdrawApproval(queue: QueueContext, peer: Peer, audit: AuditRecord): Promise<void> {
  await changeLedger(queue, ledgerOf(peer), () => ({ set: { approvedUntil: null } }), audit);
}

/** The user says that one gateway runs on each side. Without an alarm, as on a second click, it only compares. */
export function resumeHealing(queue: QueueContext, peer: Peer, audit: AuditRecord): Promise<void> {
  return decideAndCompare(queue, peer, audit, (ledger) => (isStopped(ledger) ? newBeginning() : {}));
}

/** Takes the present differences off the overview, or puts them back. An alarm stays until it is decided. */
export async function dismissDifferences(
  queue: QueueContext,
  peer: Peer,
  isDismissed: boolean,
  audit: AuditRecord,
): Promise<void> {
  const decide = (ledger: Ledger): { set: Partial<Ledger> } => {
    const differing = (ledger.sent?.differing ?? 0) + (ledger.received?.differing ?? 0);

    return { set: { needsAttention: isStopped(ledger) || (!isDismissed && differing > 0) } };
  };

  await changeLedger(queue, ledgerOf(peer), decide, audit);
}

/** Says that a user has looked at a recovered document, or undoes that. */
export async function setReviewed(
  store: Store,
  tenantId: string,
  id: string,
  isReviewed: boolean,
  audit: AuditRecord,
): Promise<Document> {
  const { sql } = store;

  await whenUnlocked(store, tenantId, () =>
    sql.batch([
      lock(sql, 'events', [tenantId]),
      sql`
        with changed as (
          update documents set reviewed_at = case when ${isReviewed} then coalesce(reviewed_at, now()) end
          where id = (select id from ${documentById(sql, id)} where tenant_id = ${tenantId} and recovered_at is not null)
          returning id
        )
        ${audit.statement(sql, sql`exists (select from changed)`)}`,
    ]),
  );

  const document = await getDocument(store, tenantId, id);
  if (document.recovered) return document;

  throw new Problem('not_recovered', 'This document was never lost here, so it needs no review.');
}

function ledgerOf({ tenantId, companyId, deviceId, channel }: Peer): LedgerRef {
  if (deviceId !== null) return { tenantId, companyId, deviceId };

  throw new Problem('no_ledger', `This peer is reached by ${channel}. Only Valija gateways compare ledgers.`);
}

async function decideAndCompare(
  queue: QueueContext,
  peer: Peer,
  audit: AuditRecord,
  decide: (ledger: Ledger) => Partial<Ledger>,
): Promise<void> {
  const requestedAt = queue.store.now();

  await changeLedger(queue, ledgerOf(peer), (ledger) => ({ set: { ...decide(ledger), requestedAt } }), audit);

  queue.signals.nudge(peer.channel);
  await hurryLane(queue, peer.id);
}
