import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useValija } from '../api/connection.js';
import { useCompany } from '../companies/use-companies.js';
import { common } from '../texts/common.js';
import { peers } from '../texts/peers.js';
import { FormDialog } from '../ui/dialog.js';
import { PeerBacklog } from './backlog.js';
import { DeviceIdField } from './device-id-field.js';
import { PeerFields, readPeerFields } from './peer-fields.js';
import { peerName, peerParams } from './peer-reference.js';

export function AddPeerDialog({ companyId }: { companyId: string }): ReactNode {
  const valija = useValija();
  const company = useCompany(companyId).data;

  return (
    <FormDialog
      title={peers.add}
      description={peers.addHelp}
      submitLabel={peers.add}
      submit={(values) =>
        valija.call('createPeer', {
          params: { id: companyId },
          body: { deviceId: values.text('deviceId'), ...readPeerFields(values) },
        })
      }
      success={peers.added}
    >
      <DeviceIdField ownDeviceId={company?.deviceId} />
      <PeerFields companyId={companyId} />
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
        values.saveChanges(readPeerFields, (body) => valija.call('changePeer', { params: peerParams(peer), body }))
      }
      success={common.saved}
    >
      <PeerFields companyId={peer.companyId} peer={peer} />
    </FormDialog>
  );
}

export function PausePeerDialog({ peer }: { peer: Peer }): ReactNode {
  const valija = useValija();
  const pause = (): Promise<Peer> => valija.call('changePeer', { params: peerParams(peer), body: { paused: true } });

  return (
    <FormDialog
      title={peers.pauseTitle(peerName(peer))}
      description={peers.pauseHelp}
      submitLabel={peers.pause}
      submit={pause}
      success={peers.pauseDone}
    >
      <PeerBacklog peer={peer} />
    </FormDialog>
  );
}
