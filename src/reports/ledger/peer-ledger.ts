import { ownIdOf } from '../../queue/documents/documents.js';
import type { Alarm, Difference, Ledger, Outcome } from '../../queue/ledger/ledgers.js';
import { NOTHING, totalOf, type Direction } from '../../queue/ledger/sums.js';
import { AS_SEEN_HERE } from '../../queue/ledger/tokens.js';
import type { Peer } from '../../store/generated/client.js';
import { records } from '../../store/records.js';
import type { Store } from '../../store/store.js';

export const LEDGER_STATES = ['agrees', 'healing', 'differs', 'stopped', 'not_compared', 'unsupported'] as const;
export const ALARM_REASONS = ['rolled_back', 'partner_rolled_back', 'cloned', 'partner_cloned'] as const;

export interface ShownAlarm {
  reason: (typeof ALARM_REASONS)[number];
  reportedBy: 'this_gateway' | 'partner';
}

export interface ShownDifference extends Pick<Difference, 'reason'> {
  direction: Direction;
  senderDocumentId: string;
  /** Null if this gateway has no such document. */
  documentId: string | null;
  filename: string | null;
  missing: 'here' | 'at_partner' | null;
}

export interface PeerLedger {
  state: (typeof LEDGER_STATES)[number];
  /** The earlier of the two directions' times. */
  comparedAt: string | null;
  requestedAt: string | null;
  approvedUntil: string | null;
  needsAttention: boolean;
  alarms: ShownAlarm[];
  /** The entries here. */
  sent: number;
  received: number;
  healing: number;
  differing: number;
  differences: ShownDifference[];
}

export async function getPeerLedger(store: Store, peer: Peer): Promise<PeerLedger> {
  const { sql } = store;
  const { tenantId, companyId, deviceId } = peer;
  const ref = deviceId === null ? undefined : { tenantId, companyId, deviceId };

  const [ledger] = await sql<
    Ledger[]
  >`select * from ledgers where company_id = ${companyId} and device_id = ${deviceId}`;
  const [session] = await sql<{ canCompare: boolean }[]>`select can_compare from sessions where lane_id = ${peer.id}`;
  const isSupported = ref !== undefined && session?.canCompare !== false;

  const outcomes = [ledger?.sent, ledger?.received];
  const [comparedAt = null] = outcomes.every(Boolean) ? outcomes.map((each) => each?.comparedAt).sort() : [];
  const total = (name: 'healing' | 'differing'): number => outcomes.reduce((sum, each) => sum + (each?.[name] ?? 0), 0);
  const approvedUntil = ledger?.approvedUntil && ledger.approvedUntil > store.now() ? ledger.approvedUntil : undefined;

  const shown = {
    comparedAt,
    requestedAt: ledger?.requestedAt?.toISOString() ?? null,
    approvedUntil: approvedUntil?.toISOString() ?? null,
    needsAttention: ledger?.needsAttention ?? false,
    alarms: alarmsOf(ledger?.alarm ?? null, ledger?.partnerAlarm ?? null),
    sent: (ref ? await totalOf(store, ref, 'outbound') : NOTHING).count,
    received: (ref ? await totalOf(store, ref, 'inbound') : NOTHING).count,
    healing: total('healing'),
    differing: total('differing'),
    differences: [
      ...(await describe(store, peer, 'outbound', ledger?.sent)),
      ...(await describe(store, peer, 'inbound', ledger?.received)),
    ],
  };

  return { state: stateOf(shown, isSupported), ...shown };
}

export function alarmsOf(alarm: Alarm | null, partnerAlarm: Alarm | null): ShownAlarm[] {
  return [
    ...(alarm === null ? [] : [{ reason: alarm, reportedBy: 'this_gateway' } as const]),
    ...(partnerAlarm === null ? [] : [{ reason: AS_SEEN_HERE[partnerAlarm], reportedBy: 'partner' } as const]),
  ];
}

function stateOf(
  { alarms, healing, differing, comparedAt }: Omit<PeerLedger, 'state'>,
  isSupported: boolean,
): PeerLedger['state'] {
  if (alarms.length > 0) return 'stopped';
  if (healing > 0) return 'healing';
  if (differing > 0) return 'differs';
  if (!isSupported) return 'unsupported';

  return comparedAt === null ? 'not_compared' : 'agrees';
}

/** The ids may be the partner's inventions, so they name only documents that were exchanged with that partner. */
async function describe(
  { sql }: Store,
  { companyId, deviceId }: Peer,
  direction: Direction,
  outcome: Outcome | null | undefined,
): Promise<ShownDifference[]> {
  if (!outcome || outcome.differences.length === 0) return [];

  const here = direction === 'outbound' ? 'sender' : 'receiver';
  const ownId =
    direction === 'outbound'
      ? ownIdOf(sql, sql`"documentId"`)
      : sql`(select document_id from duplicate_keys where key = "documentId" and company_id = ${companyId} and namespace = ${deviceId})`;

  return sql<ShownDifference[]>`
    select ${direction}::text as direction, "documentId" as sender_document_id, documents.id as document_id, filename, reason,
      case when "missingAt" = ${here} then 'here' when "missingAt" is not null then 'at_partner' end as missing
    from ${records(sql, outcome.differences)} as difference ("documentId" text, "missingAt" text, reason text)
    left join lateral (select * from documents where id = ${ownId} offset 0) as documents
      on company_id = ${companyId} and peer_device_id = ${deviceId}`;
}
