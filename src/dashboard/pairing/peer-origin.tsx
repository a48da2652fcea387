// How a peer came to be one, where that still matters: it may be taken away again with nobody here removing it.
import { UserRoundX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { rewording } from '../api/problems.js';
import { peerName, peerParams } from '../peers/peer-reference.js';
import { RemovePeerDialog } from '../peers/remove-peer-dialog.js';
import { awaitedInviter, vanishedPeer } from '../texts/pairing/claims.js';
import { introducers } from '../texts/pairing/introducers.js';
import { ButtonLink } from '../ui/button.js';
import { Card } from '../ui/card.js';
import { DialogButton } from '../ui/dialog-button.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { Empty } from '../ui/states.js';

interface OnPageProps {
  peer: Peer;
  /** The list of the company's peers. */
  listPath: string;
}

export function introductionOf({ introducedBy: deviceId, introducedByPeer }: Peer): string | null {
  return deviceId && introducers.introducedBy(peerName({ name: introducedByPeer?.name ?? null, deviceId }));
}

export function OriginNotices({ peer, listPath }: OnPageProps): ReactNode {
  const { change } = useRights();
  const introduction = introductionOf(peer);

  const giveUp = change && (
    <DialogButton small opens={<GiveUpDialog peer={peer} listPath={listPath} />}>
      {awaitedInviter.giveUp}
    </DialogButton>
  );

  const keep = change && (
    <DialogButton small opens={<KeepPeerDialog peer={peer} />}>
      {introducers.keep}
    </DialogButton>
  );

  return (
    <>
      {peer.awaitsInviter && (
        <Notice tone="info" title={awaitedInviter.title} actions={giveUp}>
          {awaitedInviter.help}
        </Notice>
      )}
      {introduction !== null && (
        <Notice tone="info" title={introduction} actions={keep}>
          {introducers.introducedHelp}
        </Notice>
      )}
    </>
  );
}

/** Removes only a peer that the code has made. */
function GiveUpDialog({ peer, listPath }: OnPageProps): ReactNode {
  const valija = useValija();
  const query = { companyId: peer.companyId, peerId: peer.id };
  const accepted = useAnswer('listAcceptedInvitations', { query }, { pace: 'once' });

  const formerPeer = accepted.data?.data[0]?.formerPeer;

  if (accepted.isPending) return null;
  if (formerPeer === 'none') return <RemovePeerDialog peer={peer} thenGoTo={listPath} />;

  return (
    <FormDialog
      title={awaitedInviter.giveUpTitle(peerName(peer))}
      description={awaitedInviter.giveUpHelp}
      submitLabel={awaitedInviter.giveUp}
      submit={() =>
        valija
          .call('giveUpInvitation', { params: peerParams(peer) })
          .catch(rewording('not_found', awaitedInviter.waitsNoMore))
      }
      success={awaitedInviter.givenUp}
    >
      {formerPeer === 'email' && <Notice tone="warning">{awaitedInviter.backToMail}</Notice>}
    </FormDialog>
  );
}

export function KeepPeerDialog({ peer }: { peer: Peer }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={introducers.keepTitle(peerName(peer))}
      description={introducers.keepHelp}
      submitLabel={introducers.keep}
      submit={() => valija.call('changePeer', { params: peerParams(peer), body: { introducedBy: null } })}
      success={introducers.kept}
    />
  );
}

/** For a peer that went while its page was open. `peer` is as it was last seen. */
export function VanishedPeer({ peer, listPath }: OnPageProps): ReactNode {
  const cause = peer.awaitsInviter ? 'invited' : peer.introducedBy === null ? 'removed' : 'introduced';

  return (
    <Card flush>
      <div role="status">
        <Empty
          icon={UserRoundX}
          title={vanishedPeer.title(peerName(peer))}
          action={<ButtonLink to={listPath}>{vanishedPeer.toPeers}</ButtonLink>}
        >
          {vanishedPeer[cause]}
        </Empty>
      </div>
    </Card>
  );
}
