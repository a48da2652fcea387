// The inviter's side of a code that comes back.
import { LIMITS } from '../../base/limits.js';
import { taxIdsMatch } from '../../base/tax-id.js';
import type { Listing, Party } from '../../peers/pairing/card.js';
import { hashOfSecret, inState, stateOf } from '../../peers/pairing/invitations.js';
import type { InvitationRefusal } from '../../peers/pairing/refusals.js';
import type { QueueContext } from '../../queue/context.js';
import type { Invitation } from '../../store/generated/client.js';
import type { Store } from '../../store/store.js';
import { pairWith, peerWithDevice, type CompanyRef } from './pair-with.js';
import { auditOfPeer, raisePairing } from './traces.js';

/**
 * Makes the holder of a code a peer, or says why not. The code is first reserved for that Device ID, and only then is
 * the peer added. So two holders cannot both get in, and after a crash or a lost answer the first can simply ask again.
 */
export async function redeemInvitation(
  queue: QueueContext,
  company: CompanyRef,
  secret: Buffer,
  holder: Party,
  ip: string | undefined,
): Promise<InvitationRefusal | undefined> {
  const { store } = queue;
  const invitation = await reserve(store, company, secret, holder);
  if (typeof invitation === 'string') return invitation;

  const { id, expectedTaxId, replacesPeerId, vouching } = invitation;
  const { deviceId } = holder;

  // A peer that a user has deleted does not come back with its old code.
  if (invitation.usedAt) return (await peerWithDevice(store, company, deviceId)) ? undefined : 'invitation_used';

  const replaces = await store.prisma.peer.findFirst({
    where: { ...company, id: replacesPeerId ?? '', channel: 'email' },
  });
  const subject = { type: 'invitation', id, name: invitation.name } as const;
  const changes = { invitationId: id, taxId: holder.taxId };

  const { peer } = await pairWith(
    queue,
    company,
    {
      party: { ...holder, taxId: expectedTaxId ?? holder.taxId },
      isTaxIdConfirmed: expectedTaxId !== null,
      replaces: replaces ?? undefined,
      trust: { vouching: vouching as Listing },
    },
    auditOfPeer(store, company, { action: 'useInvitation', by: deviceId, subject, changes, ip }),
  );

  await raisePairing(
    queue,
    company,
    'peer.paired',
    { id: peer.id, deviceId, name: peer.name, cause: 'invitation', invitationId: id },
    (event) => store.sql`
      update invitations set used_at = now(), peer_id = ${peer.id} where id = ${id} and used_at is null returning ${event}`,
  );

  return undefined;
}

async function reserve(
  store: Store,
  company: CompanyRef,
  secret: Buffer,
  holder: Party,
): Promise<Invitation | InvitationRefusal> {
  const { invitation: invitations } = store.prisma;
  const now = store.now();

  const invitation = await invitations.findFirst({ where: { ...company, hash: hashOfSecret(secret) } });
  if (!invitation) return 'invitation_unknown';

  const { id, usedBy, expectedTaxId } = invitation;
  if (usedBy !== null) return usedBy === holder.deviceId ? invitation : 'invitation_used';

  const state = stateOf(invitation, now);
  if (state !== 'open') return `invitation_${state}`;

  if (expectedTaxId !== null && !taxIdsMatch(expectedTaxId, holder.taxId ?? '')) {
    await store.sql`
      update invitations
      set wrong_tries = wrong_tries + 1, wrong_tax_id = ${holder.taxId},
        revoked_at = coalesce(revoked_at, case when wrong_tries + 1 >= ${LIMITS.invitations.wrongTries} then now() end)
      where id = ${id} and used_by is null`;

    return 'invitation_for_other';
  }

  const [reserved] = await invitations.updateManyAndReturn({
    where: { id, usedBy: null, ...inState('open', now) },
    data: { usedBy: holder.deviceId },
  });

  // If it has been revoked or taken meanwhile, a second look says which.
  return reserved ?? reserve(store, company, secret, holder);
}
