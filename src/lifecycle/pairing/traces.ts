// What a change to the peers leaves behind when no user of this tenant made it: an audit entry and an event.
import { AuditRecord, type AuditFacts } from '../../accounts/audit-record.js';
import type { QueueContext } from '../../queue/context.js';
import { raiseFrom } from '../../queue/events/raise.js';
import { lock, whenUnlocked } from '../../store/locks.js';
import { inOneCommit, onlyRow } from '../../store/statements.js';
import type { Fragment, Store } from '../../store/store.js';
import type { CompanyRef } from './pair-with.js';

export const PEER_ACTIONS = [
  'useInvitation',
  'takeInvitation',
  'refuseInvitation',
  'introducePeer',
  'withdrawPeer',
] as const;

interface PeerAct {
  action: (typeof PEER_ACTIONS)[number];
  /** The Device ID that acts. */
  by: string;
  subject?: AuditFacts['subject'];
  changes?: AuditFacts['changes'];
  ip?: string;
}

/** The data of `peer.paired` and `peer.unpaired`. */
export interface PairingEvent {
  /** The peer's. */
  id: string;
  deviceId: string;
  name: string | null;
  /** `invitation`, `introduction`, or for `peer.unpaired` the inviter's refusal. */
  cause: string;
  invitationId?: string;
  introducedBy?: string;
}

export function auditOfPeer(store: Store, { tenantId, companyId }: CompanyRef, act: PeerAct): AuditRecord {
  const { action, by, subject, changes, ip = '' } = act;

  return new AuditRecord(store, {
    ...{ tenantId, action, subject, ip },
    tenantName: null,
    actor: { type: 'peer', id: null, name: by },
    path: '',
    changes: { companyId, ...changes },
    createsOne: true,
  });
}

/** With `change`, the event is raised in its commit, and only if it returns a row. So a repeated change raises one event. */
export async function raisePairing(
  { store, signals }: QueueContext,
  { tenantId, companyId }: CompanyRef,
  type: 'peer.paired' | 'peer.unpaired',
  event: PairingEvent,
  change: (returning: Fragment) => Fragment = (returning) => store.sql`select ${returning}`,
): Promise<void> {
  const { sql } = store;
  const data = sql.json({ companyId, invitationId: null, introducedBy: null, ...event });

  const { raised } = await whenUnlocked(store, tenantId, () =>
    inOneCommit(sql, {
      locks: lock(sql, 'events', [tenantId]),
      raised: raiseFrom(sql, type, change(sql`${tenantId}::text, ${companyId}::text, ${data}::jsonb`)),
    }),
  );

  signals.wake(onlyRow(raised).calledLanes);
}
