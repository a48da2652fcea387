import { ArrowLeftRight, BadgeCheck, History, Pause, Pencil, Pin, Play, PlugZap, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useChange, type Change } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { SetUpMailServer } from '../mail/outgoing-mail.js';
import { ConfirmTaxIdDialog } from '../pairing/claims.js';
import { KeepPeerDialog } from '../pairing/peer-origin.js';
import { PresenceButton } from '../test-partner/controls.js';
import { channelChange } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { claims } from '../texts/pairing/claims.js';
import { introducers } from '../texts/pairing/introducers.js';
import { peers, resending } from '../texts/peers.js';
import { testPartner } from '../texts/test-partner.js';
import { Button } from '../ui/button.js';
import { DialogButton } from '../ui/dialog-button.js';
import { MoreMenu } from '../ui/menu.js';
import { ChangeChannelDialog } from './change-channel.js';
import { ConnectionTestDialog, testWordingOf } from './connection-test.js';
import { EditPeerDialog, PausePeerDialog, RenamePeerDialog } from './peer-dialogs.js';
import { peerName, peerParams, type PeerReference } from './peer-reference.js';
import { RemovePeerDialog } from './remove-peer-dialog.js';
import { ResendDialog } from './resend-dialog.js';

function useResume(peer: PeerReference): Change<void> {
  const valija = useValija();

  return useChange(() => valija.call('changePeer', { params: peerParams(peer), body: { paused: false } }), {
    success: peers.resumeDone,
  });
}

interface RemedyProps {
  peer: PeerReference;
  isPaused: boolean;
  /** Why its latest try failed. */
  error: { code: string } | null;
  small?: boolean;
}

/** The main button for a peer that is not receiving: what lifts a known obstacle, or else the connection test. */
export function PeerRemedy({ peer, isPaused, error, small }: RemedyProps): ReactNode {
  const resume = useResume(peer);

  if (isPaused) {
    return (
      <Button small={small} icon={Play} busy={resume.busy} onClick={() => resume.run()}>
        {peers.resume}
      </Button>
    );
  }

  if (peer.test && error?.code === 'paused_by_peer')
    return <PresenceButton small={small} companyId={peer.companyId} isOffline />;

  if (error?.code === 'no_mail_server') return <SetUpMailServer small={small} companyId={peer.companyId} />;

  return (
    <DialogButton small={small} icon={PlugZap} opens={<ConnectionTestDialog peer={peer} />}>
      {testWordingOf(peer).title}
    </DialogButton>
  );
}

/** A peer's actions. On the peer's own view, pass `listPath`: the page to go to once the peer is removed. */
export function PeerMenu({ peer, listPath }: { peer: Peer; listPath?: string }): ReactNode {
  const resume = useResume(peer);
  const isInList = listPath === undefined;
  const claimed = peer.taxIdClaimed ? peer.taxId : null;

  return (
    <MoreMenu
      of={isInList ? peerName(peer) : undefined}
      entries={[
        isInList &&
          claimed !== null && {
            label: claims.confirm,
            icon: BadgeCheck,
            opens: <ConfirmTaxIdDialog peer={peer} taxId={claimed} />,
          },
        isInList &&
          peer.introducedBy !== null && { label: introducers.keep, icon: Pin, opens: <KeepPeerDialog peer={peer} /> },
        isInList && { label: testWordingOf(peer).title, icon: PlugZap, opens: <ConnectionTestDialog peer={peer} /> },
        peer.test
          ? { label: testPartner.rename, icon: Pencil, opens: <RenamePeerDialog peer={peer} /> }
          : { label: common.edit, icon: Pencil, opens: <EditPeerDialog peer={peer} /> },
        !peer.test && { label: channelChange.action, icon: ArrowLeftRight, opens: <ChangeChannelDialog peer={peer} /> },
        peer.channel === 'zcatp2p' &&
          !peer.test && { label: resending.title, icon: History, opens: <ResendDialog peer={peer} /> },
        peer.paused
          ? { label: peers.resume, icon: Play, run: resume.run }
          : { label: peers.pause, icon: Pause, opens: <PausePeerDialog peer={peer} /> },
        {
          label: peers.remove,
          icon: Trash2,
          danger: true,
          opens: <RemovePeerDialog peer={peer} thenGoTo={listPath} />,
        },
      ]}
    />
  );
}
