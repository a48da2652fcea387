import { ArchiveRestore, Ellipsis, Scale, Siren } from 'lucide-react';
import type { ReactNode } from 'react';
import { CompanyName } from '../companies/company-name.js';
import { useSpansCompanies } from '../companies/use-companies.js';
import { Link } from '../navigation/link.js';
import type { Overview } from '../overview/use-overview.js';
import { peerName, peerPath } from '../peers/peer-reference.js';
import { alarms, alarmTexts } from '../texts/ledger/alarms.js';
import { comparing } from '../texts/ledger/comparing.js';
import { recovered } from '../texts/ledger/recovered.js';
import { Item } from '../ui/item.js';

type Diverged = Overview['divergedPeers'];

/** All that the answer has are shown, since no other view lists them. */
export function DivergedPeers({ data, count }: Diverged): ReactNode {
  return (
    <>
      {data.map((peer) => (
        <DivergedPeer key={peer.id} peer={peer} />
      ))}
      {count > data.length && (
        <Item tone="neutral" icon={Ellipsis} title={comparing.moreDiverged(count - data.length)}>
          <small>{comparing.moreDivergedHelp}</small>
        </Item>
      )}
    </>
  );
}

function DivergedPeer({ peer }: { peer: Diverged['data'][number] }): ReactNode {
  const spansCompanies = useSpansCompanies();
  const causes = [...new Set(peer.alarms.map(({ reason }) => `${alarmTexts[reason].cause}.`))];
  const isStopped = causes.length > 0;
  const title = isStopped ? alarms.stoppedWith(peerName(peer)) : comparing.differsWith(peer.differing, peerName(peer));

  return (
    <Item
      tone={isStopped ? 'danger' : 'warning'}
      icon={isStopped ? Siren : Scale}
      title={<Link to={peerPath(peer)}>{title}</Link>}
    >
      <small>
        {[...causes, comparing.differsWithHelp].join(' ')}
        {spansCompanies && (
          <>
            {' · '}
            <CompanyName id={peer.companyId} />
          </>
        )}
      </small>
    </Item>
  );
}

export function UnreviewedDocuments({ count }: { count: number }): ReactNode {
  const title = <Link to="/documents?direction=inbound&unreviewed=true">{recovered.unreviewed(count)}</Link>;

  return (
    <Item tone="warning" icon={ArchiveRestore} title={title}>
      <small>{recovered.unreviewedHelp}</small>
    </Item>
  );
}
