import { useState, type ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { InviteButton } from '../pairing/invite-dialog.js';
import { JoinButton } from '../pairing/join-dialog.js';
import { OwnCompanyButton } from '../pairing/own-companies.js';
import { common } from '../texts/common.js';
import { peers } from '../texts/peers.js';
import { testPartner } from '../texts/test-partner.js';
import { FormDialog } from '../ui/dialog.js';
import { NameField, readName } from '../ui/fields.js';
import { PeerBacklog } from './backlog.js';
import { OFFERED_CHANNELS } from './channels/table.js';
import { ChannelChoice, PeerFields, readPeerFields, type Party } from './peer-fields.js';
import { peerName, peerParams } from './peer-reference.js';

interface AddPeerProps {
  companyId: string;
  /** The channel that is chosen at first. */
  firstChannel?: Peer['channel'];
  party?: Party;
  onAdded?: (peer: Peer) => void;
}

export function AddPeerDialog({ companyId, firstChannel = 'zcatp2p', party, onAdded }: AddPeerProps): ReactNode {
  const valija = useValija();
  const [channel, setChannel] = useState(firstChannel);

  return (
    <FormDialog
      title={peers.add}
      submitLabel={peers.add}
      submit={(values) =>
        valija.call('createPeer', { params: { id: companyId }, body: { channel, ...readPeerFields(channel, values) } })
      }
      success={peers.added}
      onDone={onAdded}
    >
      <div className="stack-tight">
        <strong>{peers.easyWays}</strong>
        <div className="row">
          <InviteButton companyId={companyId} party={party} />
          <JoinButton companyId={companyId} onAdded={onAdded} />
          <OwnCompanyButton companyId={companyId} onAdded={onAdded} />
        </div>
      </div>
      <strong className="alternative">{peers.byHand}</strong>
      <ChannelChoice among={OFFERED_CHANNELS} value={channel} onChange={setChannel} />
      <PeerFields channel={channel} companyId={companyId} party={party} />
    </FormDialog>
  );
}

export function EditPeerDialog({ peer }: { peer: Peer }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={peers.edit}
      submitLabel={common.save}
      submit={(values) =>
        values.saveChanges(
          (given) => readPeerFields(peer.channel, given),
          (body) => valija.call('changePeer', { params: peerParams(peer), body }),
          ['as2'],
        )
      }
      success={common.saved}
    >
      <PeerFields channel={peer.channel} companyId={peer.companyId} peer={peer} />
    </FormDialog>
  );
}

/** All that there is to edit of a test partner. */
export function RenamePeerDialog({ peer }: { peer: Peer }): ReactNode {
  const valija = useValija();

  return (
    <FormDialog
      title={testPartner.rename}
      submitLabel={common.save}
      submit={(values) =>
        values.saveChanges(readName, (body) => valija.call('changePeer', { params: peerParams(peer), body }))
      }
      success={common.saved}
    >
      <NameField defaultValue={peerName(peer)} />
    </FormDialog>
  );
}

export function PausePeerDialog({ peer }: { peer: Peer }): ReactNode {
  const valija = useValija();
  const pause = (): Promise<Peer> => valija.call('changePeer', { params: peerParams(peer), body: { paused: true } });

  return (
    <FormDialog
      title={peers.pauseTitle(peerName(peer))}
      description={peer.channel === 'email' ? peers.pauseMailHelp : peers.pauseHelp}
      submitLabel={peers.pause}
      submit={pause}
      success={peers.pauseDone}
    >
      <PeerBacklog peer={peer} />
    </FormDialog>
  );
}
