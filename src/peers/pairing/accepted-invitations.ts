// The codes that a company has accepted and their inviters have not taken. lifecycle/pairing/join.ts makes them.
import { withinAccess, type AccessScope } from '../../accounts/access-scope.js';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { LIMITS } from '../../base/limits.js';
import { pageArguments, toPage, type Page, type PageRequest } from '../../base/pages.js';
import { notFound } from '../../base/problem.js';
import { trustedNow } from '../../store/clock.js';
import type { AcceptedInvitation, Prisma } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';

export const ACCEPTED_STATES = ['waiting', 'refused'] as const;

export type AcceptedState = (typeof ACCEPTED_STATES)[number];

export const IN_STATE: Record<AcceptedState, Prisma.AcceptedInvitationWhereInput> = {
  waiting: { refusal: null, peerId: { not: null } },
  refused: { refusal: { not: null }, dismissed: false },
};

export async function listAcceptedInvitations(
  { prisma }: Store,
  access: AccessScope,
  { state, peerId, ...page }: PageRequest & { state?: AcceptedState; peerId?: string },
): Promise<Page<AcceptedInvitation>> {
  const where = { ...withinAccess(access), peerId, OR: state ? [IN_STATE[state]] : Object.values(IN_STATE) };

  return toPage(await prisma.acceptedInvitation.findMany(pageArguments(where, page)), page);
}

export async function dismissRefusal(tenantId: string, id: string, audit: AuditRecord): Promise<void> {
  await audit.commit(async ({ acceptedInvitation: accepted }) => {
    const where = { tenantId, id, refusal: { not: null } };

    if ((await accepted.updateMany({ where, data: { dismissed: true } })).count === 0)
      throw notFound('refused invitation');
  });
}

/** Those of the peers whose inviters have not answered. */
export async function peersAwaitingInviter({ sql }: Store, peerIds: string[]): Promise<Set<string>> {
  const rows = await sql<
    { peerId: string }[]
  >`select peer_id from accepted_invitations where peer_id = any(${peerIds})`;

  return new Set(rows.map(({ peerId }) => peerId));
}

/** Even a dismissed refusal stays for a minute, so that every request which waits for it learns its cause. */
export async function forgetAcceptedInvitations({ reportSql: sql }: Store): Promise<void> {
  await sql`
    delete from accepted_invitations where peer_id is null and (
      refusal is null or dismissed and refused_at < now() - interval '1 minute'
      or refused_at < ${trustedNow(sql)} - make_interval(days => ${LIMITS.invitations.keptDays})
    )`;
}
