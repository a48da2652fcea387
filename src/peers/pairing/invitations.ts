// The inviter's side: making, listing and revoking codes. lifecycle/pairing/redeem.ts takes them.
import { hash, randomBytes } from 'node:crypto';
import { withinAccess, type AccessScope } from '../../accounts/access-scope.js';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { idCursor, pageSize, toPage, type Page, type PageRequest } from '../../base/pages.js';
import { found, invalidField, Problem, requireRoom } from '../../base/problem.js';
import { taxIdsMatch } from '../../base/tax-id.js';
import { trustedNow } from '../../store/clock.js';
import type { Company, Invitation, Peer, Prisma } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import type { Listing } from './card.js';
import { SECRET_BYTES, writeCode } from './invitation-code.js';

const DAY_MS = 24 * 60 * 60 * 1000;

export const INVITATION_STATES = ['open', 'used', 'revoked', 'expired'] as const;

export type InvitationState = (typeof INVITATION_STATES)[number];

export interface InvitationRequest {
  name?: string;
  days?: number;
  expectedTaxId?: string;
  replacesPeerId?: string;
  vouching?: Listing;
  addresses: string[];
}

/** Only this is stored. The secret is too random to guess, so a slow hash would add nothing. */
export function hashOfSecret(secret: Buffer): string {
  return hash('sha256', secret);
}

export function stateOf({ usedAt, revokedAt, expiresAt }: Invitation, now: Date): InvitationState {
  if (usedAt) return 'used';
  if (revokedAt) return 'revoked';

  return expiresAt <= now ? 'expired' : 'open';
}

export function inState(state: InvitationState, now: Date): Prisma.InvitationWhereInput {
  if (state === 'used') return { usedAt: { not: null } };
  if (state === 'revoked') return { usedAt: null, revokedAt: { not: null } };

  return { usedAt: null, revokedAt: null, expiresAt: state === 'open' ? { gt: now } : { lte: now } };
}

export async function createInvitation(
  store: Store,
  company: Company,
  request: InvitationRequest,
  audit: AuditRecord,
): Promise<{ invitation: Invitation; code: string }> {
  const { id: companyId, tenantId } = company;
  const { days = LIMITS.invitations.defaultDays, replacesPeerId, vouching } = request;
  const createdAt = store.now();

  const open = await store.prisma.invitation.count({ where: { tenantId, companyId, ...inState('open', createdAt) } });
  requireRoom(open, LIMITS.invitations.openPerCompany, 'open invitations for one company');

  const replaced = await mailPeerToReplace(store, company, replacesPeerId, request.expectedTaxId ?? null);
  const name = request.name ?? replaced?.name ?? replaced?.email ?? null;
  const expectedTaxId = request.expectedTaxId ?? replaced?.taxId;

  const id = newId('inv');
  const secret = randomBytes(SECRET_BYTES);
  const expiresAt = new Date(createdAt.getTime() + days * DAY_MS);
  const data = { id, tenantId, companyId, name, expectedTaxId, replacesPeerId, vouching, createdAt, expiresAt };

  audit.creates({ type: 'invitation', id, name });
  const invitation = await audit.commit((transaction) =>
    transaction.invitation.create({ data: { ...data, hash: hashOfSecret(secret) } }),
  );

  return { invitation, code: writeCode({ ...company, addresses: request.addresses, secret, expiresAt }) };
}

/** The mail peer whose place, and history, the partner with this tax id is to take. */
export async function mailPeerToReplace(
  { prisma }: Store,
  { id: companyId }: Company,
  id: string | undefined,
  taxId: string | null,
): Promise<Peer | undefined> {
  if (id === undefined) return undefined;

  const peer = found(await prisma.peer.findFirst({ where: { id, companyId, channel: 'email' } }), 'mail peer');
  if (taxId === null || peer.taxId === null || taxIdsMatch(taxId, peer.taxId)) return peer;

  throw invalidField(
    { field: 'replacesPeerId', rule: 'not_allowed' },
    `That mail peer has the tax id ${peer.taxId}, so ${taxId} cannot take its place.`,
  );
}

/** Newest first. */
export async function listInvitations(
  store: Store,
  access: AccessScope,
  { state, ...page }: PageRequest & { state?: InvitationState },
): Promise<Page<Invitation>> {
  const id = page.cursor === undefined ? undefined : { lt: idCursor(page.cursor) };
  const where = { ...withinAccess(access), id, ...(state && inState(state, store.now())) };

  return toPage(
    await store.prisma.invitation.findMany({ where, orderBy: { id: 'desc' }, take: pageSize(page) + 1 }),
    page,
  );
}

export async function getInvitation({ prisma }: Store, tenantId: string, id: string): Promise<Invitation> {
  return found(await prisma.invitation.findFirst({ where: { tenantId, id } }), 'invitation');
}

export function revokeInvitation(store: Store, tenantId: string, id: string, audit: AuditRecord): Promise<Invitation> {
  return audit.commit(async ({ invitation: invitations }) => {
    await invitations.updateMany({ where: { tenantId, id, revokedAt: null }, data: { revokedAt: store.now() } });

    const invitation = found(await invitations.findFirst({ where: { tenantId, id } }), 'invitation');
    if (invitation.usedBy === null) return invitation;

    throw new Problem('invitation_used', 'It has been used, so there is nothing to revoke. Delete the peer instead.');
  });
}

export async function forgetOldInvitations({ reportSql: sql }: Store): Promise<void> {
  await sql`
    delete from invitations where expires_at < ${trustedNow(sql)} - make_interval(days => ${LIMITS.invitations.keptDays})`;
}

/** After the clock was set back: an invitation that it had dated in the future lasts as long as was meant, from now. */
export async function redateInvitations({ reportSql: sql }: Store): Promise<void> {
  await sql`
    update invitations set expires_at = now() + (expires_at - created_at), created_at = now() where created_at > now()`;
}
