import { Ban, Check, Clock, Hourglass } from 'lucide-react';
import type { ReactNode } from 'react';
import { LIMITS } from '../../base/limits.js';
import type { Schemas } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { ShortDeviceId } from '../companies/short-device-id.js';
import { Link } from '../navigation/link.js';
import { usePaging } from '../navigation/paging.js';
import { peerName, peerPath } from '../peers/peer-reference.js';
import { inviting } from '../texts/pairing/inviting.js';
import type { Appearance } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Item } from '../ui/item.js';
import { Pager } from '../ui/paged-table.js';
import { Time } from '../ui/time.js';
import { usePeerWithDevice } from './invitation-peers.js';

type Invitation = Schemas['Invitation'];

/** Fewer than in other lists, since each used invitation asks for its peer. */
const PAGE_SIZE = 10;

const APPEARANCES: Record<Invitation['state'], Appearance> = {
  open: { tone: 'info', icon: Hourglass },
  used: { tone: 'good', icon: Check },
  revoked: { tone: 'neutral', icon: Ban },
  expired: { tone: 'neutral', icon: Clock },
};

/** Renders nothing while the company has made none. */
export function Invitations({ companyId }: { companyId: string }): ReactNode {
  const paging = usePaging('invitationCursor');
  const query = { ...paging.query, limit: PAGE_SIZE };
  const { data: page } = useAnswer('listInvitations', { params: { id: companyId }, query });
  if (!page || (page.data.length === 0 && query.cursor === undefined)) return null;

  return (
    <Card title={inviting.list} description={inviting.listHelp} flush>
      <ul className="items" aria-label={inviting.list}>
        {page.data.map((invitation) => (
          <InvitationItem key={invitation.id} invitation={invitation} />
        ))}
      </ul>
      <Pager paging={paging} nextCursor={page.nextCursor} />
    </Card>
  );
}

export function InvitationItem({ invitation }: { invitation: Invitation }): ReactNode {
  const valija = useValija();
  const { change } = useRights();
  const { id, companyId, state, expectedTaxId, expiresAt, revokedAt, usedAt, usedBy } = invitation;
  const name = invitation.name ?? expectedTaxId ?? inviting.unnamed;

  const revoking = (
    <FormDialog
      title={inviting.revokeTitle(name)}
      description={inviting.revokeHelp}
      danger
      submitLabel={inviting.revoke}
      submit={() =>
        valija.call('revokeInvitation', { params: { id } }).catch(rewording('invitation_used', inviting.usedMeanwhile))
      }
      success={inviting.revoked}
    />
  );

  const revoke = change && state === 'open' && (
    <DialogButton small aria-label={inviting.revokeOf(name)} opens={revoking}>
      {inviting.revoke}
    </DialogButton>
  );

  return (
    <Item {...APPEARANCES[state]} title={name} companyId={companyId} actions={revoke}>
      <small>
        {inviting.states[state]} <Time at={usedAt ?? revokedAt ?? expiresAt} />
        {expectedTaxId !== null && ` · ${inviting.onlyFor(expectedTaxId)}`}
      </small>
      {state === 'used' && usedBy !== null && <UsedBy companyId={companyId} deviceId={usedBy} />}
      <WrongTries invitation={invitation} />
    </Item>
  );
}

export function UsedBy({ companyId, deviceId }: { companyId: string; deviceId: string }): ReactNode {
  const peer = usePeerWithDevice(companyId, deviceId);

  return (
    <small>
      {inviting.usedBy}{' '}
      {peer ? <Link to={peerPath(peer)}>{peerName(peer)}</Link> : <ShortDeviceId deviceId={deviceId} />}
      {peer === null && `, ${inviting.peerGone}`}
    </small>
  );
}

export function WrongTries({ invitation: { state, wrongTries, wrongTaxId } }: { invitation: Invitation }): ReactNode {
  return (
    wrongTries > 0 && (
      <small>
        {inviting.wrongTries(wrongTries)}. {inviting.wrongTaxId(wrongTaxId)}{' '}
        {state !== 'used' && inviting.wrongTriesHelp(LIMITS.invitations.wrongTries)}
      </small>
    )
  );
}
