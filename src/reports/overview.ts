import { narrowed, withinAccess, type AccessScope } from '../accounts/access-scope.js';
import { quotasReached, type QuotasReached } from '../accounts/usage.js';
import type { PeerChannel } from '../base/channels.js';
import { IN_STATE } from '../peers/pairing/accepted-invitations.js';
import { PEER_ADDRESS } from '../peers/recorded-peer.js';
import { isErasureDelayed } from '../queue/documents/erasable.js';
import { IS_STATUS_MESSAGE } from '../queue/documents/invoice-rows.js';
import { talliesOf } from '../queue/documents/tallies.js';
import { owedCallColumns, type OwedCalls } from '../queue/events/missed-calls.js';
import { laneError, nextAttemptAt, type DeliveryError } from '../queue/lanes/lanes.js';
import { isSendingPaused } from '../store/deployment.js';
import { isoTime } from '../store/records.js';
import type { Fragment, Sql, Store } from '../store/store.js';
import { listDivergedPeers, type DivergedPeer } from './ledger/diverged-peers.js';
import { getMailOverview, type MailOverview } from './mail/mailboxes.js';
import { backlogOf, firstQueued, type PeerBacklog } from './peer-backlog.js';
import { listExpiringCertificates, type ExpiringCertificate } from './as2/expiring.js';

/** How many of each kind of trouble are listed. */
export const LISTED = 20;

export interface Counts {
  queued: number;
  failed: number;
  sent: number;
  delivered: number;
  received: number;
  /** Sales that were filed here, and not sent. */
  filed: number;
}

export interface StuckPeer extends PeerBacklog {
  id: string;
  companyId: string;
  channel: PeerChannel;
  deviceId: string;
  address: string | null;
  name: string | null;
  paused: boolean;
  test: boolean;
  lastError: DeliveryError;
  nextAttemptAt: string | null;
}

export interface FailingWebhook extends OwedCalls {
  id: string;
  companyId: string | null;
  url: string;
  disabledReason: string | null;
  failingSince: string | null;
}

/** Documents past their retention, whose content is kept because a webhook has missed them. */
interface DelayedErasures {
  count: number;
  /** When the first of them is erased all the same. */
  until: string | null;
}

/** The first few items, and how many there are in all. */
interface Sample<Item> {
  count: number;
  data: Item[];
}

export interface Overview {
  documents: Counts;
  /** The part of `documents` that carries invoices' statuses. */
  statusMessages: Counts;
  /** The part of `documents.failed` that needs no more attention. */
  dismissed: number;
  quotasReached: QuotasReached;
  unreachablePeers: Sample<StuckPeer>;
  divergedPeers: Sample<DivergedPeer>;
  /** Received documents that were recovered, and that nobody has looked at. Status messages need no review. */
  unreviewed: number;
  failingWebhooks: Sample<FailingWebhook>;
  /** Enabled and not failing now, but with calls that were missed or that wait for a retry. */
  webhooksBehind: Sample<FailingWebhook>;
  expiringCertificates: Sample<ExpiringCertificate>;
  pendingPeers: number;
  refusedInvitations: number;
  mail: MailOverview;
  delayedErasures: DelayedErasures;
  sendingPaused: boolean;
  /** While sending is paused: when the first queued document's time to live ends. */
  firstExpiresAt: string | null;
}

/** Counts, and what needs attention. None of its queries gets slower as the history grows. */
export async function getOverview(store: Store, caller: AccessScope, companyId?: string): Promise<Overview> {
  const { reportSql: sql, prisma } = store;
  const access = narrowed(caller, companyId);

  // A webhook for all companies serves the chosen one too. A caller who is limited to companies may not see it.
  const isShown = sql`tenant_id = ${access.tenantId} and (
    true ${ofCompanies(sql, access)} or company_id is null and ${caller.companyIds === undefined}
  )`;

  const documents = await countsOf(sql, access, sql`true`);
  const sendingPaused = await isSendingPaused(store);

  const [{ dismissed }] = await sql<[{ dismissed: number }]>`
    select count(*)::int as dismissed from documents
    where tenant_id = ${access.tenantId} and dismissed_at is not null ${ofCompanies(sql, access)}`;

  const [{ unreviewed }] = await sql<[{ unreviewed: number }]>`
    select count(*)::int as unreviewed from documents
    where tenant_id = ${access.tenantId} and status = 'received' and recovered_at is not null and reviewed_at is null
      and not ${sql.unsafe(IS_STATUS_MESSAGE)} ${ofCompanies(sql, access)}`;

  const [delayedErasures] = await sql<[DelayedErasures]>`
    select count(*)::int, ${isoTime(sql, sql`min(erasure_delayed_until)`)} as until from documents
    where ${isErasureDelayed(sql, access.tenantId)} ${ofCompanies(sql, access)}
      and exists (select from missed_calls where document_id = documents.id)`;

  return {
    documents,
    statusMessages: await countsOf(sql, access, sql`of_statuses`),
    dismissed,
    quotasReached: await quotasReached(store, access.tenantId),
    delayedErasures,
    unreachablePeers: sampleOf(await stuckPeers(sql, access)),
    divergedPeers: sampleOf(await listDivergedPeers(sql, access, LISTED)),
    unreviewed,
    failingWebhooks: sampleOf(await webhooksWhere(sql, sql`${isShown} and ${isFailing(sql)}`)),
    webhooksBehind: sampleOf(await webhooksWhere(sql, sql`${isShown} and ${isBehind(sql)}`)),
    expiringCertificates: sampleOf(await listExpiringCertificates(sql, access, LISTED)),
    pendingPeers: await prisma.pendingPeer.count({ where: { ...withinAccess(access), ignored: false } }),
    refusedInvitations: await prisma.acceptedInvitation.count({
      where: { ...withinAccess(access), ...IN_STATE.refused },
    }),
    mail: await getMailOverview(sql, caller, companyId, LISTED),
    sendingPaused,
    firstExpiresAt: sendingPaused && documents.queued > 0 ? await firstExpiryOf(sql, access) : null,
  };
}

async function countsOf(sql: Sql, access: AccessScope, condition: Fragment): Promise<Counts> {
  const [counts] = await sql<[Counts]>`
    select coalesce(sum(queued), 0)::float8 as queued, coalesce(sum(failed), 0)::float8 as failed,
      coalesce(sum(sent), 0)::float8 as sent, coalesce(sum(delivered - bounced), 0)::float8 as delivered,
      coalesce(sum(received), 0)::float8 as received, coalesce(sum(filed), 0)::float8 as filed
    from ${talliesOf(sql, access)} where ${condition}`;

  return counts;
}

function stuckPeers(sql: Sql, access: AccessScope): Promise<(StuckPeer & { count: number })[]> {
  return sql`
    select lanes.id, company_id, channel, coalesce(device_id, '') as device_id, address, name, paused, test, count,
      ${laneError(sql)} as last_error, backlog.*, ${isoTime(sql, nextAttemptAt(sql))} as next_attempt_at
    from (
      select lanes.*, company_id, channel, device_id, ${sql.unsafe(PEER_ADDRESS)} as address, name, test, count(*) over ()::int
      from lanes join peers on peers.id = lanes.id cross join lateral ${firstQueued(sql, sql`lanes.id`, 1)}
      where lanes.tenant_id = ${access.tenantId} and ${laneError(sql)} is not null ${ofCompanies(sql, access)}
      order by waiting_since nulls last, lanes.id limit ${LISTED}
    ) as lanes
    cross join lateral (${backlogOf(sql, sql`lanes.id`)}) as backlog
    order by waiting_since nulls last, lanes.id`;
}

async function firstExpiryOf(sql: Sql, access: AccessScope): Promise<string | null> {
  const [first] = await sql<{ at: string }[]>`
    select ${isoTime(sql, sql`expires_at`)} as at from outbox
    where lane_id in (select id from peers where tenant_id = ${access.tenantId} ${ofCompanies(sql, access)})
    order by expires_at limit 1`;

  return first?.at ?? null;
}

/** Its last call failed, or Valija has disabled it. */
function isFailing(sql: Sql): Fragment {
  return sql`coalesce(disabled_reason <> 'manual', (health ->> 'failures')::int > 0, false)`;
}

function isBehind(sql: Sql): Fragment {
  return sql`disabled_reason is null and not ${isFailing(sql)} and (
    exists (select from missed_calls where webhook_id = webhooks.id)
    or exists (select from webhook_calls where lane_id = webhooks.id and due_at > 'epoch')
  )`;
}

function webhooksWhere(sql: Sql, condition: Fragment): Promise<(FailingWebhook & { count: number })[]> {
  return sql`
    select id, company_id, url, disabled_reason, count(*) over ()::int, ${owedCallColumns(sql)},
      ${isoTime(sql, sql`to_timestamp((health ->> 'failingSince')::float8 / 1000)`)} as failing_since
    from webhooks where ${condition} order by id limit ${LISTED}`;
}

function ofCompanies(sql: Sql, { companyIds }: AccessScope): Fragment {
  return companyIds ? sql`and company_id = any(${companyIds})` : sql``;
}

function sampleOf<Item extends { count: number }>(rows: Item[]): Sample<Item> {
  return { count: rows[0]?.count ?? 0, data: rows };
}
