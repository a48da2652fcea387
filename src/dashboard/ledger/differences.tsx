import { useState, type ReactNode } from 'react';
import { useRights } from '../access/rights.js';
import { DocumentName } from '../documents/document-link.js';
import { Link } from '../navigation/link.js';
import { adviceFor, differences, type Difference } from '../texts/ledger/differences.js';
import { Button } from '../ui/button.js';
import { TwoLines } from '../ui/two-lines.js';
import { ApproveButton } from './approval.js';
import type { LedgerProps } from './ledger-props.js';

const SHOWN = { atFirst: 5, thenMore: 50 };

/** Documents that are missing on the same side for the same reason have one remedy. */
interface Group extends Pick<Difference, 'reason' | 'missing'> {
  members: Difference[];
}

export function Differences({ peer, ledger }: LedgerProps): ReactNode {
  const unlisted = ledger.differing - ledger.differences.length;
  if (ledger.differing === 0) return null;

  return (
    <>
      <ul className="stack" aria-label={differences.title}>
        {[...groupsOf(ledger.differences)].map(([key, group]) => (
          <DifferenceGroup key={key} peer={peer} ledger={ledger} group={group} />
        ))}
      </ul>
      {unlisted > 0 && <p>{differences.unlisted(unlisted)}</p>}
    </>
  );
}

function groupsOf(all: Difference[]): Map<string, Group> {
  const groups = new Map<string, Group>();

  for (const difference of all) {
    const { reason, missing } = difference;
    const key = `${reason} ${missing ?? ''}`;
    const group = groups.get(key) ?? { reason, missing, members: [] };

    group.members.push(difference);
    groups.set(key, group);
  }

  return groups;
}

function DifferenceGroup({ peer, ledger, group }: LedgerProps & { group: Group }): ReactNode {
  const { reason, missing, members } = group;
  const [shown, setShown] = useState(SHOWN.atFirst);
  const awaitsOurApproval = reason === 'needs_approval' && missing === 'at_partner' && ledger.approvedUntil === null;
  const mayApprove = useRights().change && awaitsOurApproval;

  return (
    <li className="stack-tight">
      <TwoLines second={adviceFor(group)}>
        <strong>{differences.sides[missing ?? 'neither'](members.length)}</strong>
      </TwoLines>
      <ul>
        {members.slice(0, shown).map((difference, index) => (
          <DifferingDocument key={index} difference={difference} />
        ))}
      </ul>
      {members.some(({ documentId }) => documentId === null) && <small className="muted">{differences.findById}</small>}
      {(mayApprove || members.length > shown) && (
        <div className="row">
          {mayApprove && <ApproveButton peer={peer} ledger={ledger} count={members.length} />}
          {members.length > shown && (
            <Button small onClick={() => setShown(shown + SHOWN.thenMore)}>
              {differences.showMore(members.length - shown)}
            </Button>
          )}
        </div>
      )}
    </li>
  );
}

/** Of a document that is not here, only its sender's id is known. */
function DifferingDocument({ difference }: { difference: Difference }): ReactNode {
  const { documentId, senderDocumentId, filename, direction } = difference;

  return (
    <li>
      {documentId === null ? (
        <code>{senderDocumentId}</code>
      ) : (
        <Link to={`/documents/${documentId}`}>{filename ?? <DocumentName id={documentId} />}</Link>
      )}{' '}
      <small className="muted">· {differences.directions[direction]}</small>
    </li>
  );
}
