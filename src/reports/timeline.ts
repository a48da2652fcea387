import type { AccessScope } from '../accounts/access-scope.js';
import type { PeerChannel } from '../base/channels.js';
import { showSentMail, type MailFacts, type SentMail } from '../peers/mail/sent-mail.js';
import { currentPeer } from '../peers/recorded-peer.js';
import { documentById, getDocument } from '../queue/documents/documents.js';
import { findEnvelope } from '../queue/documents/envelopes.js';
import { erasureTimeOf } from '../queue/documents/erasable.js';
import type { Payment, Verdict } from '../queue/documents/status-document.js';
import { nextAttemptAt, type DeliveryError } from '../queue/lanes/lanes.js';
import type { Sql, Store } from '../store/store.js';
import { ATTEMPT_OUTCOMES, withAttemptHistory } from './attempts.js';
import type { StatusSource } from '../queue/documents/invoices.js';
import {
  deadlineFacts,
  deadlineOf,
  NO_DEADLINE,
  type Deadline,
  type DeadlineFacts,
} from '../queue/invoices/deadlines.js';

/** A timeline shows only the latest so many attempts, and as many webhook calls and status changes. */
const ENTRIES_OF_A_KIND = 1000;

export const TIMELINE_TYPES = [
  'queued',
  'received',
  'filed',
  ...ATTEMPT_OUTCOMES,
  'webhook_call',
  'invoice_status',
  'content_erased',
  'recovered',
] as const;

export interface TimelineEntry {
  at: string;
  type: (typeof TIMELINE_TYPES)[number];
  error?: DeliveryError;
  /** Consecutive attempts that failed with the same code are one entry, with their count and the time of the last. */
  repeats?: { count: number; lastAt: string };
  webhookCall?: {
    webhookId: string;
    url: string;
    eventId: string;
    eventType: string;
    outcome: string;
    statusCode: number | null;
    error: string | null;
  };
  invoiceStatus?: StatusEntry & Deadline;
}

interface StatusEntry extends Verdict {
  index: number;
  statusDocumentId: string;
  source: StatusSource;
  effectiveOn: string | null;
  payments: Payment[] | null;
}

export interface Timeline {
  entries: TimelineEntry[];
  /** When the peer is tried next, if the document is queued and its lane is backing off. */
  nextAttemptAt: string | null;
  contentErasesAt: string | null;
  currentPeer: { id: string; channel: PeerChannel; taxId: string | null } | null;
  mail?: SentMail;
}

type Timed<Fields> = NonNullable<Fields> & { at: Date };

/** All that has happened to a document, oldest first. */
export async function getTimeline(store: Store, access: AccessScope, id: string): Promise<Timeline> {
  const sql = store.reportSql;
  const { direction, channel, status, createdAt, contentErasedAt, peerId } = await getDocument(
    store,
    access.tenantId,
    id,
  );

  const later: TimelineEntry[] = [
    ...(direction === 'outbound' && status !== 'filed' ? await attemptsOf(sql, id) : []),
    ...(await webhookCallsOf(sql, access, id)),
    ...(await statusChangesOf(sql, id)),
    ...(await recoveryOf(sql, id)),
    ...(contentErasedAt === null ? [] : [{ at: contentErasedAt, type: 'content_erased' as const }]),
  ];

  const [lane] = await sql<{ at: Date | null }[]>`
    select ${nextAttemptAt(sql)} as at from lanes where id = ${peerId} and ${status === 'queued'}`;

  return {
    entries: [
      { at: createdAt, type: status === 'received' || status === 'filed' ? status : 'queued' },
      ...later.sort((first, second) => first.at.localeCompare(second.at)),
    ],
    nextAttemptAt: lane?.at?.toISOString() ?? null,
    contentErasesAt: (await erasureTimeOf(sql, id))?.toISOString() ?? null,
    currentPeer: await currentPeerOf(sql, id),
    mail: channel === 'email' && direction === 'outbound' ? await sentMailOf(store, access.tenantId, id) : undefined,
  };
}

/** A document whose peer has changed its channel may still have the former channel's envelope. */
async function sentMailOf(store: Store, tenantId: string, documentId: string): Promise<SentMail | undefined> {
  const envelope = await findEnvelope<MailFacts>(store, { tenantId, documentId });

  return envelope && 'bouncesSeen' in envelope.facts ? showSentMail(envelope.facts, envelope.answer) : undefined;
}

async function currentPeerOf(sql: Sql, id: string): Promise<Timeline['currentPeer']> {
  const [peer] = await sql<NonNullable<Timeline['currentPeer']>[]>`
    select peers.id, peers.channel, peers.tax_id from peers join companies on companies.id = peers.company_id
    where peers.id = (select ${currentPeer(sql, 'documents', 'id')} from documents where id = ${id})
      and companies.retired_at is null`;

  return peer ?? null;
}

async function recoveryOf(sql: Sql, id: string): Promise<TimelineEntry[]> {
  const recoveries = await sql<{ at: Date }[]>`
    select recovered_at as at from ${documentById(sql, id)} where recovered_at is not null`;

  return recoveries.map(({ at }) => ({ at: at.toISOString(), type: 'recovered' }));
}

async function attemptsOf(sql: Sql, id: string): Promise<TimelineEntry[]> {
  type Run = Timed<{ outcome: TimelineEntry['type']; error: DeliveryError | null; count: number; lastAt: Date }>;

  const runs = await sql<Run[]>`
    ${withAttemptHistory(sql, id)}
    select outcome, min(at) as at, max(at) as last_at, count(*)::int, (array_agg(error order by at desc))[1] as error
    from (
      select *, row_number() over (order by at, id)
        - row_number() over (partition by outcome, error ->> 'code' order by at, id) as run
      from history
    ) as numbered
    group by outcome, error ->> 'code', run order by min(at) desc limit ${ENTRIES_OF_A_KIND}`;

  return runs.reverse().map(({ at, outcome, error, count, lastAt }) => ({
    at: at.toISOString(),
    type: outcome,
    ...(error && { error }),
    ...(count > 1 && { repeats: { count, lastAt: lastAt.toISOString() } }),
  }));
}

async function webhookCallsOf(sql: Sql, { companyIds }: AccessScope, id: string): Promise<TimelineEntry[]> {
  const calls = await sql<Timed<TimelineEntry['webhookCall']>[]>`
    select at, webhook_id, url, event_id, outcome, status_code, error,
      (select type from events where id = event_id) as event_type
    from webhook_attempts join webhooks on webhooks.id = webhook_id
    where document_id = ${id} ${companyIds ? sql`and company_id = any(${companyIds})` : sql``}
    order by at desc limit ${ENTRIES_OF_A_KIND}`;

  return calls.reverse().map(({ at, ...webhookCall }) => ({ at: at.toISOString(), type: 'webhook_call', webhookCall }));
}

async function statusChangesOf(sql: Sql, id: string): Promise<TimelineEntry[]> {
  const changes = await sql<Timed<StatusEntry & { deadline: DeadlineFacts | null }>[]>`
    select at, index, status, reason, to_char(paid_on, 'YYYY-MM-DD') as paid_on, source,
      effective_on::text, payments, ${deadlineFacts(sql)} as deadline,
      case source when 'message' then status_document_id else '' end as status_document_id
    from invoice_status_changes as change where document_id = ${id} order by at desc limit ${ENTRIES_OF_A_KIND}`;

  return changes.reverse().map(({ at, deadline, ...change }) => ({
    at: at.toISOString(),
    type: 'invoice_status',
    invoiceStatus: { ...change, ...(deadline ? deadlineOf(deadline) : NO_DEADLINE) },
  }));
}
