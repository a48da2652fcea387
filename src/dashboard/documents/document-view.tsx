import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useAnswer } from '../api/answers.js';
import { CompanyName } from '../companies/company-name.js';
import { formatBytes } from '../formats/numbers.js';
import { Link } from '../navigation/link.js';
import { usePathParameter } from '../navigation/parameters.js';
import { peerPath } from '../peers/peer-reference.js';
import { common } from '../texts/common.js';
import { documents } from '../texts/documents.js';
import { sending } from '../texts/sending.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { Fact, Facts } from '../ui/facts.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { ExactTime, Time } from '../ui/time.js';
import { DeliveryBadge } from './badges.js';
import { DocumentControls } from './document-controls.js';
import { DocumentLink } from './document-link.js';
import { DocumentNotices } from './document-notices.js';
import { InvoiceCards } from './invoice-cards.js';
import { documentName, isStatusMessage, peerOfDocument } from './naming.js';
import { Preview } from './preview.js';
import { Timeline } from './timeline.js';

const BACK = { to: '/documents', label: words.documents };

export function DocumentView(): ReactNode {
  const params = { id: usePathParameter('id') };
  const answer = useAnswer('getDocument', { params }, { pace: 'brisk' });
  const timeline = useAnswer('getDocumentTimeline', { params }, { pace: 'brisk' });

  const document = usable(answer);
  if (!document) return <PendingPage title={words.document} back={BACK} from={answer} />;

  const { direction, companyId, peerId, createdAt, legalHold } = document;

  const description = (
    <>
      {direction === 'outbound' ? documents.sentTo : documents.receivedFrom}{' '}
      <Link to={peerPath({ id: peerId, companyId })}>{peerOfDocument(document)}</Link> · <Time at={createdAt} />
    </>
  );

  const badges = (
    <span className="row" role="status">
      <DeliveryBadge document={document} />
      {legalHold && <Badge icon={Lock}>{documents.held}</Badge>}
    </span>
  );

  return (
    <Page
      title={documentName(document)}
      companyId={companyId}
      description={description}
      back={BACK}
      badges={badges}
      actions={<DocumentControls document={document} />}
    >
      <DocumentNotices document={document} nextAttemptAt={timeline.data?.nextAttemptAt} />
      <div className="columns">
        <div className="stack">
          <InvoiceCards document={document} />
          <div className="stack last">
            <Preview document={document} />
            <Details document={document} />
          </div>
        </div>
        <div className="stack">
          <Timeline document={document} from={timeline} />
          <Replies id={document.id} />
        </div>
      </div>
    </Page>
  );
}

function Details({ document }: { document: Document }): ReactNode {
  const { id, companyId, filename, contentType, size, sha256, expiresAt, replyTo } = document;

  return (
    <Card title={common.details}>
      <Facts>
        <Fact label={words.company}>
          <CompanyName id={companyId} />
        </Fact>
        <Fact label={documents.file}>{filename}</Fact>
        <Fact label={documents.size}>{formatBytes(size)}</Fact>
        <Fact label={documents.contentType}>{contentType}</Fact>
        <Fact label={documents.triedUntil}>{expiresAt && <ExactTime at={expiresAt} />}</Fact>
        <Fact label={sending.replyingTo}>{replyTo && <DocumentLink id={replyTo} />}</Fact>
        <Fact label={common.identifier} wide>
          <code>{id}</code>
        </Fact>
        <Fact label={documents.fingerprint} wide>
          <code>{sha256}</code>
        </Fact>
      </Facts>
    </Card>
  );
}

/** Status messages are left out, because the timeline already shows them. */
function Replies({ id }: { id: string }): ReactNode {
  const { data: page } = useAnswer('listDocuments', { query: { replyTo: id } });
  const replies = page?.data.filter((reply) => !isStatusMessage(reply)) ?? [];
  if (replies.length === 0) return null;

  return (
    <Card title={documents.replies}>
      <ul className="stack-tight">
        {replies.map((reply) => (
          <li key={reply.id} className="row">
            <Link to={`/documents/${reply.id}`}>{documentName(reply)}</Link>
            <DeliveryBadge document={reply} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
