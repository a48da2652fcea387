import { ArchiveRestore, Check, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { useRights } from '../access/rights.js';
import { useChange } from '../api/changes.js';
import { useValija } from '../api/connection.js';
import { isStatusMessage } from '../documents/naming.js';
import { documentPage } from '../texts/document-page.js';
import { recovered } from '../texts/ledger/recovered.js';
import { Badge } from '../ui/badge.js';
import { Button } from '../ui/button.js';
import { Choice } from '../ui/fields.js';
import { Notice } from '../ui/notice.js';
import { ExactTime } from '../ui/time.js';

interface RecoveredProps {
  document: Document;
}

/** Whether it could be booked or paid a second time. The overview counts these. */
export function needsReview(document: Document): boolean {
  return (
    document.recovered && document.reviewedAt === null && document.direction === 'inbound' && !isStatusMessage(document)
  );
}

export function RecoveredBadge({ document }: RecoveredProps): ReactNode {
  if (!document.recovered) return null;

  return needsReview(document) ? (
    <Badge tone="warning" icon={ArchiveRestore}>
      {recovered.uncheckedBadge}
    </Badge>
  ) : (
    <Badge icon={ArchiveRestore}>{recovered.badge}</Badge>
  );
}

export function RecoveredNotice({ document }: RecoveredProps): ReactNode {
  const valija = useValija();
  const { change } = useRights();
  const { id, reviewedAt } = document;
  const isReviewed = reviewedAt !== null;
  const toggle = useChange(() => valija.call(isReviewed ? 'unreviewDocument' : 'reviewDocument', { params: { id } }));

  if (!document.recovered || isStatusMessage(document)) return null;

  const { title, help } = wordsFor(document);

  const toggling = change && (
    <Button small icon={isReviewed ? Undo2 : Check} busy={toggle.busy} onClick={() => toggle.run()}>
      {isReviewed ? documentPage.undismiss : recovered.review}
    </Button>
  );

  return (
    <Notice tone={needsReview(document) ? 'warning' : 'neutral'} title={title} actions={toggling}>
      {isReviewed ? (
        <p>
          {recovered.reviewed} <ExactTime at={reviewedAt} />
        </p>
      ) : (
        help
      )}
    </Notice>
  );
}

/** Explains why a document's receipt and statuses can be older than the document. */
export function RepeatedNotice({ document }: RecoveredProps): ReactNode {
  return (
    document.firstId !== null && (
      <Notice tone="neutral" title={recovered.repeated}>
        {recovered.repeatedHelp}
      </Notice>
    )
  );
}

/** For the form that marks an invoice as paid. */
export function PaidBeforeWarning({ document }: RecoveredProps): ReactNode {
  return (
    needsReview(document) && (
      <>
        <Notice tone="warning" title={wordsFor(document).title}>
          {wordsFor(document).help}
        </Notice>
        <Choice label={recovered.paymentChecked} required />
      </>
    )
  );
}

function wordsFor({ mailId, direction }: RecoveredProps['document']): { title: string; help: string } {
  return mailId === null
    ? { title: recovered.title, help: recovered.help[direction] }
    : { title: recovered.mailTitle, help: recovered.mailHelp };
}
