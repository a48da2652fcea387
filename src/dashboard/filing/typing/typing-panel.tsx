import { Keyboard } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Document } from '../../../client/index.js';
import { useRights } from '../../access/rights.js';
import { useAnswer } from '../../api/answers.js';
import { CompanyName } from '../../companies/company-name.js';
import { isPdf, PdfOriginal } from '../../invoice/pdf-original.js';
import { useFilters } from '../../navigation/parameters.js';
import { useScopedNavigate } from '../../navigation/scope.js';
import { typing } from '../../texts/filing.js';
import { Card } from '../../ui/card.js';
import type { MenuEntry } from '../../ui/menu.js';
import { Notice } from '../../ui/notice.js';
import { Loaded } from '../../ui/states.js';
import { hasNoTransport, isPhoto, isTypeableReason, isTyped, TYPING_PARAMETER, typingPath } from '../filed-document.js';
import { PhotoOriginal } from '../photo.js';
import { TypingForm } from './typing-form.js';

/** The form opens by itself for a PDF or a photo that was uploaded or mailed, and for any other file when asked. */
export function useIsTyping(document: Document | undefined): boolean {
  const { change } = useRights();
  const isAsked = useFilters()[0][TYPING_PARAMETER] !== undefined;
  if (!change || !document) return false;
  if (!isTypeableReason(document.noInvoiceReason)) return isAsked && isTyped(document);

  return isAsked || (hasNoTransport(document) && canBeShown(document));
}

/** For the menu of a document's page. */
export function useTypingEntry(document: Document): MenuEntry | false {
  const go = useScopedNavigate();
  if (useIsTyping(document) || !isTypeableReason(document.noInvoiceReason)) return false;

  return { label: typing.start, icon: Keyboard, run: () => go(typingPath(document.id)) };
}

export function TypingPanel({ document, peerTaxId }: { document: Document; peerTaxId?: string | null }): ReactNode {
  const corrects = isTyped(document);

  // A sender is not filled in as the seller, since it may have passed on somebody else's invoice.
  const buyerTaxId = document.direction === 'outbound' && !hasNoTransport(document) ? peerTaxId : null;

  return (
    <div className="halves typing">
      <div className="typing-original">
        {!canBeShown(document) ? (
          <Notice tone="neutral">{typing.noPreview}</Notice>
        ) : isPdf(document) ? (
          <PdfOriginal document={document} />
        ) : (
          <PhotoOriginal document={document} />
        )}
      </div>
      <Card
        title={corrects ? typing.correctTitle : typing.title}
        description={
          <>
            <CompanyName id={document.companyId} /> · {typing.help}
          </>
        }
      >
        {corrects ? <Correction document={document} /> : <TypingForm document={document} buyerTaxId={buyerTaxId} />}
      </Card>
    </div>
  );
}

function Correction({ document }: { document: Document }): ReactNode {
  const typed = useAnswer('getTypedInvoice', { params: { id: document.id } }, { pace: 'once' });

  return <Loaded from={typed}>{({ fields }) => <TypingForm document={document} earlier={fields} />}</Loaded>;
}

export function canBeShown(document: Document): boolean {
  return document.contentErasedAt === null && (isPdf(document) || isPhoto(document));
}
