import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAnswer } from '../api/answers.js';
import { FilingNotices, TypedBadge } from '../filing/filing-notices.js';
import { PhotoOriginal } from '../filing/photo.js';
import { TypingPanel, useIsTyping } from '../filing/typing/typing-panel.js';
import { DocumentLinks } from '../guests/document-links.js';
import { exchangeOf, MessageCard } from '../as2/exchange.js';
import { PdfOriginal } from '../invoice/pdf-original.js';
import { SentMail } from '../mail/sent-mail.js';
import { DocumentMail } from '../mailboxes/mail-text.js';
import { Link } from '../navigation/link.js';
import { useWayBack } from '../navigation/origin.js';
import { usePathParameter } from '../navigation/parameters.js';
import { books } from '../texts/books/books.js';
import { documents } from '../texts/documents.js';
import { lists } from '../texts/register/lists.js';
import { words } from '../texts/words.js';
import { Badge } from '../ui/badge.js';
import { Card } from '../ui/card.js';
import { Page } from '../ui/page.js';
import { PendingPage } from '../ui/pending-page.js';
import { usable } from '../ui/states.js';
import { Time } from '../ui/time.js';
import { DeliveryBadge, UnprovedBadge } from './badges.js';
import { DocumentControls } from './document-controls.js';
import { DocumentDetails } from './document-details.js';
import { DocumentNotices } from './document-notices.js';
import { DocumentRoute } from './document-peer.js';
import { InvoiceCards } from './invoice-cards.js';
import { documentName, isStatusMessage } from './naming.js';
import { Preview } from './preview.js';
import { Timeline } from './timeline.js';

const DOCUMENTS = { to: '/documents', label: words.documents };
const OTHER_LISTS = [
  { to: '/invoices', label: lists.title },
  { to: '/books', label: books.title },
];

export function DocumentView(): ReactNode {
  const params = { id: usePathParameter('id') };
  const back = useWayBack(DOCUMENTS, OTHER_LISTS);
  const answer = useAnswer('getDocument', { params }, { pace: 'brisk' });
  const timeline = useAnswer('getDocumentTimeline', { params }, { pace: 'brisk' });

  const document = usable(answer);
  const isTyping = useIsTyping(document);
  if (!document) return <PendingPage title={words.document} back={back} from={answer} />;

  const { companyId, createdAt, legalHold } = document;
  const { currentPeer: peer, nextAttemptAt, contentErasesAt } = timeline.data ?? {};
  const exchange = exchangeOf(document, timeline.data);

  const description = (
    <>
      <DocumentRoute document={document} peer={peer} /> · <Time at={createdAt} />
    </>
  );

  const badges = (
    <span className="row" role="status">
      <DeliveryBadge document={document} />
      <UnprovedBadge document={document} />
      <TypedBadge document={document} />
      {legalHold && <Badge icon={Lock}>{documents.held}</Badge>}
    </span>
  );

  return (
    <Page
      title={documentName(document)}
      companyId={companyId}
      description={description}
      back={back}
      badges={badges}
      actions={<DocumentControls document={document} peer={peer} exchange={exchange} />}
    >
      <DocumentNotices document={document} peer={peer} nextAttemptAt={nextAttemptAt} />
      {isTyping ? <TypingPanel document={document} peerTaxId={peer?.taxId} /> : <FilingNotices document={document} />}
      <div className="columns">
        <div className="stack">
          <InvoiceCards document={document} peer={peer} />
          {!isTyping && <PdfOriginal document={document} />}
          {!isTyping && <PhotoOriginal document={document} />}
          <div className="stack last">
            <Preview document={document} />
            <DocumentDetails document={document} erasesAt={contentErasesAt} />
            {exchange && <MessageCard exchange={exchange} />}
          </div>
        </div>
        <div className="stack">
          <Timeline document={document} from={timeline} />
          <SentMail mail={timeline.data?.mail} />
          <DocumentLinks document={document} />
          <DocumentMail document={document} />
          <Replies id={document.id} />
        </div>
      </div>
    </Page>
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
