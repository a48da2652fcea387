import { ChevronDown } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { Document } from '../../client/index.js';
import { sheetOf } from '../../invoice/paper/sheet.js';
import { isTyped } from '../filing/filed-document.js';
import { locale } from '../preferences/language.js';
import { wholeInvoice } from '../texts/whole-invoice.js';
import { Button } from '../ui/button.js';
import { Failure, Loading, usable } from '../ui/states.js';
import { Attachments, ReadingCopyButton } from './downloads.js';
import { RelatedInvoices } from './related-invoices.js';
import { SheetBlock } from './sheet-block.js';
import { useWholeInvoice, type WholeInvoice } from './use-whole-invoice.js';

/** The gateway reads the whole file for each invoice, so those of a larger batch are opened one by one. */
const OPEN_AT_ONCE = 3;

interface Props {
  document: Document;
  index: number;
  /** What is stored of the invoice. It stands in until the whole invoice is there, and once the content is erased. */
  summary: ReactNode;
  /** Shown beside the invoice's own parties. */
  moreParties?: ReactNode;
}

export function WholeInvoiceView({ document, index, summary, moreParties }: Props): ReactNode {
  const { id, invoices, contentErasedAt } = document;
  const [isOpen, setIsOpen] = useState((invoices?.length ?? 0) <= OPEN_AT_ONCE);

  // Typed facts need no original.
  const isGone = contentErasedAt !== null && !isTyped(document);
  const answer = useWholeInvoice(document, index, isOpen && !isGone);
  const invoice = usable(answer);

  if (isGone) return summary;
  if (isOpen && invoice) return <InvoiceSheet id={id} index={index} invoice={invoice} moreParties={moreParties} />;

  return (
    <>
      {summary}
      {isOpen && (answer.error ? <Failure from={answer} /> : <Loading />)}
      {!isOpen && (
        <div className="row">
          <Button icon={ChevronDown} onClick={() => setIsOpen(true)}>
            {wholeInvoice.show}
          </Button>
        </div>
      )}
    </>
  );
}

type SheetProps = Pick<Props, 'index' | 'moreParties'> & { id: string; invoice: WholeInvoice };

function InvoiceSheet({ id, index, invoice, moreParties }: SheetProps): ReactNode {
  const sheet = useMemo(() => sheetOf(invoice, locale), [invoice]);

  // The card's warnings say what the findings would.
  const blocks = sheet.blocks.filter(({ name }) => name !== 'findings');

  return (
    <div className="sheet stack">
      <RelatedInvoices related={invoice.related} />
      {blocks.map((block) => (
        <div key={block.name} className="stack-tight">
          {block.title !== null && <h3>{block.title}</h3>}
          {block.name === 'attachments' ? (
            <Attachments id={id} index={index} invoice={invoice} />
          ) : (
            <SheetBlock block={block} moreParties={moreParties} />
          )}
        </div>
      ))}
      {invoice.format !== 'typed' && (
        <div className="row">
          <ReadingCopyButton id={id} index={index} invoice={invoice} />
        </div>
      )}
    </div>
  );
}
