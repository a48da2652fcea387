import postgres from 'postgres';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow, statement, type Part } from '../../store/statements.js';
import type { Fragment, Queryable, Store } from '../../store/store.js';
import type { QueueContext } from '../context.js';
import { raiseEvents, type Raised } from '../events/raise.js';
import type { LedgerRef, Sum } from './sums.js';

/**
 * Why healing has stopped, as one side has found it: it has lost documents without a restore; the partner has
 * forgotten a session without one; or two gateways take turns as the partner.
 */
export const ALARMS = ['rolled_back', 'partner_rolled_back', 'partner_cloned'] as const;

/** Why a difference was not healed. docs/ledgers.md explains each. */
export const REASONS = [
  ...['content_erased', 'stayed_behind', 'not_signed', 'other_content', 'cancelled', 'needs_approval'],
  ...['stopped', 'rate_limited', 'over_quota', 'resend_failed'],
] as const;

export type Alarm = (typeof ALARMS)[number];
export type Reason = (typeof REASONS)[number];

export interface Difference {
  /** As its sender gave it. */
  documentId: string;
  /** Null if both have it, with different content. */
  missingAt: 'sender' | 'receiver' | null;
  reason: Reason;
}

/** What a round of a comparison says of one direction. The sender works it out, and reports it to the receiver. */
export interface Round {
  /** How many documents differed when the round began. */
  found: number;
  /** How many of them are still on their way. */
  healing: number;
  /** How many cannot be healed, and the first of those. */
  differing: number;
  differences: Difference[];
}

/** The latest `Round`. Its `found` is the highest since nothing was last being healed. */
export interface Outcome extends Round {
  comparedAt: string;
}

export interface Ledger extends LedgerRef {
  revision: number;
  /** Stands for this company's history. A restore or a user's decision makes a new one, and so does an import. */
  beginning: string;
  /** Those that the partner was given lately. See `tokens.ts`. */
  tokens: string[];
  partnerBeginning: string | null;
  partnerToken: string | null;
  /** The partner's earlier beginnings. */
  abandoned: string[];
  alarm: Alarm | null;
  /** The partner's `alarm`, as it has reported it. */
  partnerAlarm: Alarm | null;
  /** One side has a new beginning, which explains why documents are missing. Over once they are healed. */
  mayHeal: boolean;
  /** What the partner's sum exceeds ours by, through known differences and what stayed behind when the company moved. */
  gap: Sum | null;
  sent: Outcome | null;
  received: Outcome | null;
  requestedAt: Date | null;
  /** Until when documents of any age may be handed to the partner. */
  approvedUntil: Date | null;
  needsAttention: boolean;
  givenSince: Date;
}

export interface LedgerEvent {
  type: 'peer.reconciled' | 'peer.diverged';
  details: object;
}

export interface LedgerChange {
  set: Partial<Ledger>;
  events?: LedgerEvent[];
}

export function isStopped({ alarm, partnerAlarm }: Pick<Ledger, 'alarm' | 'partnerAlarm'>): boolean {
  return alarm !== null || partnerAlarm !== null;
}

/** Makes the row if there is none. */
export async function openLedger({ sql }: Store, { tenantId, companyId, deviceId }: LedgerRef): Promise<Ledger> {
  const read = (): Fragment<Ledger> =>
    sql`select * from ledgers where company_id = ${companyId} and device_id = ${deviceId}`;

  const [known] = await read();
  if (known) return known;

  const { ledger } = await inOneCommit(sql, {
    made: sql`
      insert into ledgers (company_id, device_id, tenant_id) values (${companyId}, ${deviceId}, ${tenantId})
      on conflict do nothing`,
    ledger: read(),
  });

  return onlyRow(ledger);
}

/**
 * Commits what `decide` makes of the row, with its events, and returns the row as it is then. Both directions of a
 * session write here, and so do users. Whoever finds that the row has changed meanwhile decides again.
 */
export async function changeLedger(
  { store, signals }: QueueContext,
  ref: LedgerRef,
  decide: (ledger: Ledger) => LedgerChange,
  audit?: AuditRecord,
): Promise<Ledger> {
  const { sql } = store;

  for (;;) {
    const before = await openLedger(store, ref);
    const { set, events = [] } = decide(before);

    const commit = (): Promise<{ changed: Changed[] }> =>
      inOneCommit(sql, {
        lock: events.length > 0 ? lock(sql, 'events', [ref.tenantId]) : undefined,
        changed: statement<LedgerEvent, Changed>(sql, events, [
          updateRow(sql, before, set),
          ...(events.length > 0 ? [EVENT_INPUTS, raiseEvents(sql, HAPPENED)] : []),
          audit ? { steps: { audited: audit.statement(sql, sql`exists (select from changed)`) } } : {},
        ]),
      });

    const { changed } = await (events.length > 0 ? whenUnlocked(store, ref.tenantId, commit) : commit());
    const { isChanged, calledLanes = [] } = onlyRow(changed);

    signals.wake(calledLanes);
    if (isChanged) return { ...before, ...set, revision: before.revision + 1 };
  }
}

interface Changed extends Partial<Raised> {
  isChanged: boolean;
}

const COLUMNS = `
  revision, beginning, tokens, partner_beginning, partner_token, abandoned, alarm, partner_alarm, may_heal, gap, sent,
  received, requested_at, approved_until, needs_attention, given_since`;

/** Its step `changed` has the row, unless another writer came first. */
function updateRow(sql: Queryable, { companyId, deviceId, revision }: Ledger, set: Partial<Ledger>): Part<unknown> {
  const values = Object.entries({ ...set, revision: revision + 1 }).map(([name, value]) => [
    postgres.fromCamel(name),
    value,
  ]);

  return {
    steps: {
      changed: sql`
        update ledgers set (${sql.unsafe(COLUMNS)}) = (
          select ${sql.unsafe(COLUMNS)} from json_populate_record(ledgers, ${JSON.stringify(Object.fromEntries(values))}::text::json)
        )
        where company_id = ${companyId} and device_id = ${deviceId} and revision = ${revision}
        returning tenant_id, company_id, device_id`,
    },
    outputs: { is_changed: 'exists (select from changed)' },
  };
}

const EVENT_INPUTS: Part<LedgerEvent> = {
  inputs: { type: { type: 'text', of: ({ type }) => type }, details: { type: 'jsonb', of: ({ details }) => details } },
};

const HAPPENED = `
  select rank, changed.tenant_id, changed.company_id, type, null::text as document_id,
    details || jsonb_build_object('id', peer.id, 'companyId', changed.company_id, 'deviceId', device_id, 'name', peer.name) as details
  from input, changed cross join lateral (
    select id, name from peers where company_id = changed.company_id and device_id = changed.device_id limit 1
  ) as peer`;

/** In a restore's commit: tells every partner that what is missing here has a reason, and forgets what they last said. */
export function beginAllLedgersAnew(sql: Queryable): Fragment {
  return sql`
    update ledgers
    set beginning = default, tokens = '{}', partner_beginning = null, partner_token = null, abandoned = '{}', alarm = null,
      partner_alarm = null, may_heal = true, gap = null, sent = null, received = null, needs_attention = false`;
}
