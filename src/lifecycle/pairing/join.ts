// The invited side. The inviter is a peer from the moment of accepting, since only a peer's lane keeps dialling.
import { setTimeout as delay } from 'node:timers/promises';
import type { AuditRecord } from '../../accounts/audit-record.js';
import { newId } from '../../base/ids.js';
import { LIMITS } from '../../base/limits.js';
import { found, Problem } from '../../base/problem.js';
import type { Card } from '../../peers/pairing/card.js';
import type { InvitationCode } from '../../peers/pairing/invitation-code.js';
import { mailPeerToReplace } from '../../peers/pairing/invitations.js';
import { refusedInvitation, type InvitationRefusal } from '../../peers/pairing/refusals.js';
import type { TrustFields } from '../../peers/pairing/trust-fields.js';
import { getPeer, type PeerRef } from '../../peers/peers.js';
import type { QueueContext } from '../../queue/context.js';
import type { AcceptedInvitation, Company, Peer, Prisma } from '../../store/generated/client.js';
import { changePeer, removePeer } from '../peer-changes.js';
import { declaredFields, pairWith, peerWithDevice } from './pair-with.js';
import { auditOfPeer, raisePairing } from './traces.js';

const POLL_MS = 50;

export interface JoinChoices extends TrustFields {
  /** The user has checked that the code's tax id is the inviter's. */
  confirmTaxId?: boolean;
  replacesPeerId?: string;
}

export function requireOthersCode(company: Company, { deviceId }: InvitationCode): void {
  if (deviceId !== company.deviceId) return;

  throw new Problem('invalid_invitation', "This is the company's own code. Pass it on to the partner.", {
    facts: { reason: 'own_code' },
  });
}

/** Adds the inviter as a peer, and waits a little for its answer. Throws if it refuses the code within that time. */
export async function acceptInvitation(
  queue: QueueContext,
  company: Company,
  code: InvitationCode,
  choices: JoinChoices,
  audit: AuditRecord,
): Promise<{ peer: Peer; isNew: boolean }> {
  const { store } = queue;
  const ref = { tenantId: company.tenantId, companyId: company.id };
  const { deviceId, name, taxId, secret } = code;
  const isTaxIdConfirmed = choices.confirmTaxId === true;

  requireOthersCode(company, code);
  if (code.expiresAt <= store.now()) throw refusedInvitation('invitation_expired');

  const existing = await peerWithDevice(store, ref, deviceId);
  const replaces = existing ? undefined : await mailPeerToReplace(store, company, choices.replacesPeerId, taxId);
  let acceptedId = '';

  const alongside = async ({ acceptedInvitation }: Prisma.TransactionClient, { id: peerId }: Peer): Promise<void> => {
    // A peer that still waits for its inviter keeps its row, and with it what it was before its first code.
    const waiting = await acceptedInvitation.findUnique({ where: { peerId } });
    const { id, formerPeer } = waiting ?? { id: newId('acc'), formerPeer: (existing ?? replaces)?.channel ?? 'none' };

    acceptedId = id;
    if (waiting && store.vault.open(id, waiting.sealedSecret).equals(secret)) return;

    const update = { sealedSecret: store.vault.seal(id, secret), refusal: null, refusedAt: null, dismissed: false };
    const create = { ...ref, ...update, id, peerId, deviceId, name: name ?? deviceId, formerPeer };

    await acceptedInvitation.upsert({ where: { peerId }, create, update });
  };

  // Anybody can write a code, and a peer that was there before outlasts a refusal. So the code's name and tax id fill that
  // peer's blanks only once the inviter has answered.
  const before = existing ?? replaces;
  const party = before ? { ...code, name: before.name && name, taxId: isTaxIdConfirmed ? taxId : null } : code;
  const pairing = { party, isTaxIdConfirmed, replaces, trust: choices, connectInMs: 0 };

  const { peer, isNew } = await pairWith(queue, ref, existing ? pairing : { ...pairing, alongside }, audit);
  if (existing)
    await changePeer(queue, { ...ref, id: peer.id }, { addresses: withAddressesOf(code, peer) }, audit, { alongside });

  await waitForInviter(queue, acceptedId);

  return { peer: await getPeer(store, { ...ref, id: peer.id }), isNew };
}

function withAddressesOf(code: InvitationCode, { addresses }: Peer): string[] {
  return [...new Set([...addresses, ...code.addresses])].slice(0, LIMITS.addressesPerPeer);
}

/**
 * Returns once the inviter has taken the code, or could not be reached, or has had its time. A closed connection is worth
 * waiting out, since that is also how one of two sessions ends when both sides dial.
 */
async function waitForInviter({ store: { sql }, timings }: QueueContext, id: string): Promise<void> {
  const givesUpAtMs = performance.now() + timings.answerMs;

  while (performance.now() < givesUpAtMs) {
    await delay(POLL_MS);

    const [accepted] = await sql<{ refusal: InvitationRefusal | null; peerId: string | null; isStuck: boolean }[]>`
      select refusal, peer_id, (
        select paused or last_error ->> 'code' <> 'connection_closed' from lanes where id = peer_id
      ) is true or peer_id is null as is_stuck
      from accepted_invitations where id = ${id}`;

    if (!accepted || (accepted.refusal === null && accepted.isStuck)) return;

    if (accepted.refusal !== null && accepted.peerId === null) {
      await sql`update accepted_invitations set dismissed = true where id = ${id}`;

      throw refusedInvitation(accepted.refusal);
    }
  }
}

/** The inviter has taken the code, and has shown its own card. */
export async function completeJoin(queue: QueueContext, acceptedId: string, before: Peer, card: Card): Promise<void> {
  const { store } = queue;
  const { id, tenantId, companyId } = before;
  const company = { tenantId, companyId };
  const deviceId = before.deviceId ?? '';

  const blanks = await declaredFields(
    store,
    company,
    { party: { ...card, deviceId } },
    await getPeer(store, { ...company, id }),
  );
  const subject = { type: 'peer', id, name: before.name ?? card.name } as const;
  const audit = auditOfPeer(store, company, { action: 'takeInvitation', by: deviceId, subject });
  const { name } = await changePeer(queue, { ...company, id }, blanks, audit);

  // An earlier code's refusal needs no more attention.
  await store.prisma.acceptedInvitation.updateMany({
    where: { companyId, deviceId, refusal: { not: null } },
    data: { dismissed: true },
  });

  await raisePairing(
    queue,
    company,
    'peer.paired',
    { id, deviceId, name, cause: 'invitation' },
    (event) => store.sql`delete from accepted_invitations where id = ${acceptedId} returning ${event}`,
  );
}

/** The inviter has refused the code that was sealed as `sealedSecret`. A newer code for the same peer is left alone. */
export async function refuseJoin(
  queue: QueueContext,
  { id, sealedSecret }: Pick<AcceptedInvitation, 'id' | 'sealedSecret'>,
  refusal: InvitationRefusal,
): Promise<void> {
  const [accepted] = await queue.store.prisma.acceptedInvitation.updateManyAndReturn({
    where: { id, sealedSecret, peerId: { not: null } },
    data: { refusal },
  });

  if (accepted) await undo(queue, accepted);
}

/** For the refusals that a crash has left half undone. */
export async function finishRefusedJoins(queue: QueueContext): Promise<void> {
  const where = { refusal: { not: null }, peerId: { not: null } };

  for (const accepted of await queue.store.prisma.acceptedInvitation.findMany({ where })) await undo(queue, accepted);
}

/** A user stops waiting for the inviter. */
export async function giveUpJoin(queue: QueueContext, peer: PeerRef, audit: AuditRecord): Promise<void> {
  const { acceptedInvitation: accepted } = queue.store.prisma;
  const where = { tenantId: peer.tenantId, companyId: peer.companyId, peerId: peer.id, refusal: null };
  const { id, formerPeer } = found(await accepted.findFirst({ where }), 'peer that awaits its inviter');

  await restorePeer(queue, peer, formerPeer, audit);
  await audit.commit(({ acceptedInvitation }) => acceptedInvitation.deleteMany({ where: { id } }));
}

/** Puts the peer back as it was. Documents that wait for a peer which is removed fail, and can be retried. */
async function restorePeer(queue: QueueContext, peer: PeerRef, formerPeer: string, audit: AuditRecord): Promise<void> {
  if (formerPeer === 'none') await removePeer(queue, peer, audit);
  if (formerPeer === 'email') await changePeer(queue, peer, { channel: 'email', addresses: ['dynamic'] }, audit);
}

async function undo(queue: QueueContext, accepted: AcceptedInvitation): Promise<void> {
  const { store } = queue;
  const { id, tenantId, companyId, deviceId, name, formerPeer } = accepted;
  const company = { tenantId, companyId };
  const peer = { ...company, id: accepted.peerId ?? '' };
  const cause = accepted.refusal ?? '';

  await raisePairing(
    queue,
    company,
    'peer.unpaired',
    { id: peer.id, deviceId, name, cause },
    (event) => store.sql`
      update accepted_invitations set refused_at = now() where id = ${id} and refused_at is null returning ${event}`,
  );

  const subject = { type: 'peer', id: peer.id, name } as const;
  const audit = auditOfPeer(store, company, { action: 'refuseInvitation', by: deviceId, subject, changes: { cause } });

  try {
    await restorePeer(queue, peer, formerPeer, audit);
  } catch (error) {
    // A user or another worker was faster, or the peer can no longer be a mail peer. Then it stays as it is.
    if (!(error instanceof Problem)) throw error;
  }

  await store.sql`update accepted_invitations set peer_id = null where id = ${id} and refusal is not null`;
}
