import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { Answer, Peer, Schemas } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { useValija } from '../api/connection.js';
import { TranslatedError } from '../api/problems.js';
import { channelChange, channels } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { peers, pendingPeers } from '../texts/peers.js';
import { words } from '../texts/words.js';
import { Copyable } from '../ui/copy.js';
import { FormDialog } from '../ui/dialog.js';
import { Notice } from '../ui/notice.js';
import { Loaded } from '../ui/states.js';
import type { PeerBody } from './channels/channel.js';
import { CHANNELS, OFFERED_CHANNELS } from './channels/table.js';
import { ChannelChoice } from './peer-fields.js';
import { PeerPicker } from './peer-picker.js';
import { peerName } from './peer-reference.js';

type Queued = Answer<'previewChannelChange'>;

export function ChangeChannelDialog({ peer }: { peer: Peer }): ReactNode {
  const { id, companyId } = peer;
  const others = OFFERED_CHANNELS.filter((each) => each !== peer.channel);
  const [channel, setChannel] = useState(others[0] ?? peer.channel);
  const { AddressFields, SettingsFields, read } = CHANNELS[channel] ?? {};
  const { effects, change } = useChannelChange(companyId, id);

  return (
    <FormDialog
      title={channelChange.title(peerName(peer))}
      description={channelChange.help(channels.names[peer.channel])}
      submitLabel={channelChange.action}
      submit={(values) => change({ channel, ...read?.(values) })}
      success={channelChange.done}
    >
      <ChannelChoice among={others} value={channel} onChange={setChannel} />
      {AddressFields && <AddressFields companyId={companyId} peer={peer} />}
      {SettingsFields && <SettingsFields companyId={companyId} peer={peer} />}
      {effects}
    </FormDialog>
  );
}

/** Gives a caller's Device ID to a peer that has had another channel so far. */
export function ExistingPeerDialog({ pending }: { pending: Schemas['PendingPeer'] }): ReactNode {
  const { companyId, deviceId } = pending;
  const [peerId, setPeerId] = useState<string>();
  const params = { id: companyId, peerId: peerId ?? '' };
  const { data: peer } = useAnswer('getPeer', { params }, { pace: 'still', enabled: peerId !== undefined });
  const { effects, change } = useChannelChange(companyId, peerId);

  const submit = (): Promise<Peer> => {
    if (!peer) throw new TranslatedError(channelChange.choosePeer);
    if (peer.deviceId !== '') throw new TranslatedError(channelChange.hasDeviceId(peerName(peer)));

    return change({ channel: 'zcatp2p', deviceId });
  };

  return (
    <FormDialog
      title={channelChange.existingTitle}
      description={channelChange.existingHelp}
      submitLabel={channelChange.action}
      submit={submit}
      success={channelChange.done}
    >
      <PeerPicker
        label={words.peer}
        companyId={companyId}
        none={peerId === undefined ? common.choose : undefined}
        value={peerId}
        onPick={setPeerId}
      />
      <Notice tone="warning">{pendingPeers.acceptWarning}</Notice>
      <Copyable label={words.deviceId}>{deviceId}</Copyable>
      {peer?.deviceId === '' && effects}
    </FormDialog>
  );
}

interface ChannelChange {
  /** Says what the change would do to the peer's queued documents. */
  effects: ReactNode;
  change: (body: PeerBody) => Promise<Peer>;
}

function useChannelChange(companyId: string, peerId: string | undefined): ChannelChange {
  const valija = useValija();
  const params = { id: companyId, peerId: peerId ?? '' };

  // Static, so that the counts that the user has read are the ones that `change` compares with.
  const preview = useQuery({
    queryKey: ['previewChannelChange', params],
    queryFn: () => valija.call('previewChannelChange', { params }),
    enabled: peerId !== undefined,
    staleTime: 'static',
    gcTime: 0,
  });

  // Nothing may fail after the dialog has said that nothing will.
  const change = async (body: PeerBody): Promise<Peer> => {
    if (!failsAny(preview.data) && failsAny((await preview.refetch({ throwOnError: true })).data))
      throw new TranslatedError(channelChange.failsMeanwhile);

    return valija.call('changePeer', { params, body });
  };

  return { effects: <Loaded from={preview}>{(queued) => <Effects queued={queued} />}</Loaded>, change };
}

function Effects({ queued }: { queued: Queued }): ReactNode {
  const { moving, mayHaveArrived, statusMessages } = queued;
  if (moving === 0 && !failsAny(queued)) return <Notice tone="neutral">{peers.nothingQueued}</Notice>;

  return (
    <Notice tone={failsAny(queued) ? 'warning' : 'info'}>
      {moving > 0 && <p>{channelChange.moving(moving)}</p>}
      {statusMessages > 0 && <strong>{peers.willFail.statusMessages(statusMessages)}</strong>}
      {mayHaveArrived > 0 && (
        <p>
          <strong>{channelChange.mayHaveArrived(mayHaveArrived)}</strong> {channelChange.askFirst}
        </p>
      )}
    </Notice>
  );
}

function failsAny(queued: Queued | undefined): boolean {
  return queued !== undefined && queued.mayHaveArrived + queued.statusMessages > 0;
}
