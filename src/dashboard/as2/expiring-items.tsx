import { Ellipsis, FileBadge } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from '../navigation/link.js';
import type { Overview } from '../overview/use-overview.js';
import { peerPath } from '../peers/peer-reference.js';
import { certificates, expiring } from '../texts/as2-identity.js';
import { Item } from '../ui/item.js';
import { ExactTime, useNow } from '../ui/time.js';
import { as2Path } from './use-identity.js';

/** The overview's items for AS2 certificates near their end, the soonest first. */
export function ExpiringCertificates({ data, count }: Overview['expiringCertificates']): ReactNode {
  const nowMs = useNow();

  return (
    <>
      {data.map(({ companyId, companyName, certificateId, peerId, peerName, expiresAt }) => {
        const isOver = Date.parse(expiresAt) <= nowMs;
        const path = peerId === null ? as2Path(companyId) : peerPath({ id: peerId, companyId });

        return (
          <Item
            key={certificateId ?? peerId}
            tone={isOver ? 'danger' : 'warning'}
            icon={FileBadge}
            title={<Link to={path}>{expiring.title(peerName ?? companyName, isOver)}</Link>}
          >
            <small>
              {certificates.expires} <ExactTime at={expiresAt} />.{' '}
              {peerId === null ? expiring.ownHelp : expiring.peerHelp(companyName)}
            </small>
          </Item>
        );
      })}
      {count > data.length && (
        <Item tone="neutral" icon={Ellipsis} title={expiring.more(count - data.length)}>
          <small>{expiring.moreHelp}</small>
        </Item>
      )}
    </>
  );
}
