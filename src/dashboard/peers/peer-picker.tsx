import { useState, type ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { channels } from '../texts/channels.js';
import { testPartner } from '../texts/test-partner.js';
import type { Labelling } from '../ui/fields.js';
import { OptionList, Picker, PICKER_PAGE_SIZE, type Picking } from '../ui/picker.js';
import { peerName } from './peer-reference.js';

type PeerPicking = Picking & { companyId: string; channel?: Peer['channel'] };

export function PeerPicker(props: Labelling & PeerPicking & { value: string | undefined }): ReactNode {
  const { companyId, channel, value, none, onPick, ...labelling } = props;
  const params = { id: companyId, peerId: value ?? '' };
  const { data: peer } = useAnswer('getPeer', { params }, { pace: 'still', enabled: value !== undefined });

  return (
    <Picker {...labelling} chosen={value === undefined ? none : peer ? peerName(peer) : '…'} onPick={onPick}>
      {(pick) => <PeerOptions companyId={companyId} channel={channel} none={none} onPick={pick} />}
    </Picker>
  );
}

function PeerOptions({ companyId, channel, ...picking }: PeerPicking): ReactNode {
  const [q, setQ] = useState('');
  const input = { params: { id: companyId }, query: { q, channel, limit: PICKER_PAGE_SIZE } };
  const found = useAnswer('listPeers', input, { keepsLast: true });

  return <OptionList search={q} onSearch={setQ} found={found} nameOf={nameWithChannel} {...picking} />;
}

/** Valija is the usual channel, so only the others are named. */
function nameWithChannel(peer: Peer): string {
  if (peer.test) return `${peerName(peer)} · ${testPartner.badge}`;

  return peer.channel === 'zcatp2p' ? peerName(peer) : `${peerName(peer)} · ${channels.names[peer.channel]}`;
}
