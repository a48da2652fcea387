import { FileSpreadsheet, Handshake, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Peer } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useAnswer } from '../api/answers.js';
import { ExportButton } from '../importing/export-button.js';
import { ImportPeersDialog } from '../importing/import-dialogs.js';
import { usePaging } from '../navigation/paging.js';
import { useFilters } from '../navigation/parameters.js';
import { PeerTaxId } from '../pairing/claims.js';
import { VouchForManyDialog } from '../pairing/listing-dialogs.js';
import { introductionOf } from '../pairing/peer-origin.js';
import { channels } from '../texts/channels.js';
import { common } from '../texts/common.js';
import { importing } from '../texts/importing.js';
import { vouching } from '../texts/pairing/introducers.js';
import { peers } from '../texts/peers.js';
import { words } from '../texts/words.js';
import { DialogButton } from '../ui/dialog-button.js';
import { PagedTable } from '../ui/paged-table.js';
import { SearchBox } from '../ui/search-box.js';
import { SelectionBar, selectionColumn, useSelection } from '../ui/selection.js';
import { Empty, NoMatches } from '../ui/states.js';
import { RelativeTime } from '../ui/time.js';
import { TwoLines } from '../ui/two-lines.js';
import { CHANNELS } from './channels/table.js';
import { PeerMenu } from './peer-controls.js';
import { AddPeerDialog } from './peer-dialogs.js';
import { peerName, peerPath } from './peer-reference.js';
import { PeerState, transportName } from './peer-state.js';

export function AddPeerButton({ companyId }: { companyId: string }): ReactNode {
  return (
    <DialogButton variant="primary" icon={Plus} opens={<AddPeerDialog companyId={companyId} />}>
      {peers.add}
    </DialogButton>
  );
}

/** Without `companyId`, it imports and exports the peers of every company. */
export function PeerActions({ companyId }: { companyId?: string }): ReactNode {
  const { change } = useRights();

  return (
    <>
      <ExportButton of="peers" companyId={companyId} />
      {change && (
        <DialogButton icon={FileSpreadsheet} opens={<ImportPeersDialog companyId={companyId} />}>
          {importing.button}
        </DialogButton>
      )}
      {change && companyId !== undefined && <AddPeerButton companyId={companyId} />}
    </>
  );
}

export function PeerList({ companyId }: { companyId: string }): ReactNode {
  const { change } = useRights();
  const [{ q }, changeFilters] = useFilters();
  const paging = usePaging();
  const input = { params: { id: companyId }, query: { q, ...paging.query } };
  const list = useAnswer('listPeers', input, { pace: 'brisk', keepsLast: true });

  const vouchable = list.data?.data.filter(({ channel, test }) => change && channel === 'zcatp2p' && !test) ?? [];
  const selection = useSelection(vouchable, list.data && !list.isPlaceholderData ? JSON.stringify(input) : undefined);

  const none = (
    <Empty icon={Handshake} title={peers.empty}>
      {peers.emptyHelp}
    </Empty>
  );

  return (
    <>
      <div className="toolbar">
        <SearchBox label={common.searchByName} value={q} onSearch={(text) => changeFilters({ q: text })} />
      </div>
      <PagedTable
        label={words.peers}
        list={list}
        paging={paging}
        linkOf={peerPath}
        empty={q ? <NoMatches /> : none}
        columns={[
          selectionColumn(selection, vouching.selectAll, peerName),
          { label: common.name, kind: 'title', cell: (peer) => <NameCell peer={peer} /> },
          { label: channels.channel, cell: (peer) => <ChannelCell peer={peer} /> },
          { label: common.status, kind: 'short', cell: (peer) => <PeerState peer={peer} /> },
          { label: peers.transport, cell: transportName },
          { label: peers.lastSeen, cell: lastSeen },
          change && { label: common.actions, kind: 'actions', cell: (peer) => <PeerMenu peer={peer} /> },
        ]}
      />
      <SelectionBar selection={selection}>
        <DialogButton small opens={<VouchForManyDialog peers={selection.selected} onDone={selection.clear} />}>
          {vouching.change}
        </DialogButton>
      </SelectionBar>
    </>
  );
}

function NameCell({ peer }: { peer: Peer }): ReactNode {
  const standing = [
    introductionOf(peer),
    peer.introducer && vouching.introducerMark,
    peer.vouching !== 'none' && vouching.marks[peer.vouching],
  ].filter(Boolean);

  return (
    <span className="lines">
      <span>{peerName(peer)}</span>
      {peer.taxId !== null && (
        <small>
          <PeerTaxId peer={peer} />
        </small>
      )}
      {standing.length > 0 && <small>{standing.join(' · ')}</small>}
    </span>
  );
}

function ChannelCell({ peer }: { peer: Peer }): ReactNode {
  const { Address } = CHANNELS[peer.channel] ?? {};

  return <TwoLines second={Address && <Address peer={peer} />}>{channels.names[peer.channel]}</TwoLines>;
}

function lastSeen({ channel, lastSeenAt }: Peer): ReactNode {
  if (channel !== 'zcatp2p') return null;

  return lastSeenAt === null ? common.never : <RelativeTime at={lastSeenAt} />;
}
